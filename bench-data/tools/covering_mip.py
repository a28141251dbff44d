"""The textbook models of covering and centers in HiGHS or SCIP, on one thread. The package `tupik` reads files."""

import highspy
import numpy as np
import tupik
from covering_cases import Case
from mip import RUN, Floats
from numpy.typing import NDArray
from runs import Result


def covering(
    solver: str, near: NDArray[np.bool_], limit: float, demand: Floats | None = None, count: int = 0
) -> Result:
    """Set covering, or with demands maximal covering. `near` is sites by clients."""
    (sites, clients), model = near.shape, highspy.Highs()
    model.setOptionValue("output_flag", False)
    costs = np.ones(sites) if demand is None else np.concatenate([np.zeros(sites), demand])
    model.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    model.changeColsCost(len(costs), np.arange(len(costs)), costs)
    model.changeColsIntegrality(sites, np.arange(sites), np.ones(sites, dtype=np.uint8))
    row, column = np.nonzero(near.T if demand is None else np.hstack([near.T, np.eye(clients, dtype=bool)]))
    starts = np.searchsorted(row, np.arange(clients))
    model.addRows(clients, np.ones(clients), np.full(clients, np.inf), len(row), starts, column, np.ones(len(row)))
    if count:
        model.addRow(0, count, sites, np.arange(sites), np.ones(sites))
    status, objective, seconds = RUN[solver](model, limit)
    return Result(status, min(seconds, limit), objective if status == "optimal" else None)


def center(solver: str, trips: Floats, count: int, limit: float) -> Result:
    """Bisects the trips, with a set cover for each."""
    radii = np.unique(trips)
    low, high, spent = 0, len(radii) - 1, 0.0
    while low < high:
        middle = (low + high) // 2
        cover = covering(solver, trips <= radii[middle], max(limit - spent, 0.001))
        if cover.objective is None:
            return Result(cover.status, limit)
        spent += cover.seconds
        low, high = (low, middle) if round(cover.objective) <= count else (middle + 1, high)
    return Result("optimal", spent, float(radii[low]))


def solve(solver: str, case: Case, limit: float) -> Result:
    """Solves a case whose instance is one file. Reading and building the models are not timed."""
    file = case.source[0]
    instance = tupik.read(file, max_sites=case.count or 1, rounding="none" if "--rounding" in case.source else None)
    trips = instance.serving_costs() / instance.demand
    if case.objective == "center":
        return center(solver, trips, case.count, limit)
    demand = instance.demand if case.objective == "cover" else None
    return covering(solver, trips <= float(case.within), limit, demand, case.count)
