"""Times sweeps and sensitivity against single solves, and covering and centers against HiGHS, on one thread.

It needs the package `tupik` to read the instances. Reading and building models are not timed.
"""

import argparse
import shlex
from pathlib import Path
from statistics import geometric_mean

import highspy
import numpy as np
import tupik
from mip import Floats, run_highs
from numpy.typing import NDArray
from runs import TUPIK, Instance, Result, Solver

# Each file, with the count of sites and the limit on trips.
CASES = [
    ("towns/de1139.csv.gz", 10, 60),
    ("towns/fr2074.csv.gz", 10, 60),
    ("pmed/pmed2.txt", 10, 60),
    ("pmed/pmed22.txt", 10, 25),
]
COUNTS = 30


def ours(file: Path, words: str, limit: float) -> Result:
    """Runs a command. A sweep has no objective of its own, so it is given one."""
    command = f"{shlex.quote(str(TUPIK))} {words} {{file}} --json --threads 1 --time-limit {{limit}}"
    command += """ | sed 's/^{/{"objective":0,/'""" if words.startswith("sweep") else ""
    return Solver("Tupik", command).run(Instance(file, file.parent.name, file.name), limit)


def covering(near: NDArray[np.bool_], limit: float, demand: Floats | None = None, count: int = 0) -> Result:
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
    status, objective, seconds = run_highs(model, limit)
    return Result(status, min(seconds, limit), objective if status == "optimal" else None)


def center(trips: Floats, count: int, limit: float) -> Result:
    """Bisects the trips, with a set cover for each."""
    radii = np.unique(trips)
    low, high, spent = 0, len(radii) - 1, 0.0
    while low < high:
        middle = (low + high) // 2
        cover = covering(trips <= radii[middle], max(limit - spent, 0.001))
        if cover.objective is None:
            return Result(cover.status, limit)
        spent += cover.seconds
        low, high = (low, middle) if round(cover.objective) <= count else (middle + 1, high)
    return Result("optimal", spent, float(radii[low]))


def series(file: Path, limit: float) -> None:
    """The separate solves share one limit."""
    spent, done = 0.0, 0
    while done < COUNTS and spent < limit:
        done += 1
        spent += ours(file, f"solve --min-sites {done} --max-sites {done}", limit - spent).seconds
    print(f"{done} separate solves: {'at least ' if spent >= limit else ''}{spent:.3f} s")
    print("sweep:", ours(file, f"sweep --counts 1..{COUNTS}", limit))
    for command in ("solve", "sensitivity"):
        print(f"{command} with 10 sites:", ours(file, f"{command} --max-sites 10", limit))


def against_highs(file: Path, count: int, within: int, limit: float) -> list[tuple[str, float]]:
    """Each objective, with how many times as fast we are. A run that is not finished counts as its limit."""
    instance, ratios = tupik.read(file, max_sites=count), []
    trips = instance.serving_costs() / instance.demand
    for flags, theirs in {
        f"cover --within {within} --max-sites {count}": covering(trips <= within, limit, instance.demand, count),
        f"sites --within {within} --min-sites 1": covering(trips <= within, limit),
        f"center --max-sites {count}": center(trips, count, limit),
    }.items():
        own, name = ours(file, f"solve --objective {flags}", limit), f"{file.name} {flags}"
        differ = (
            own.objective is not None
            and theirs.objective is not None
            and not np.isclose(own.objective, theirs.objective, rtol=1e-8)
        )
        print(f"{name}\n  Tupik {own}\n  HiGHS {theirs}{'  THE OPTIMA DIFFER' if differ else ''}", flush=True)
        ratios.append((name, theirs.seconds / own.seconds))
    return ratios


def main() -> None:
    """Prints every run, and then the verdict."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, help="the folder with towns/ and pmed/")
    parser.add_argument("--limit", type=float, default=60.0, help="seconds for each run")
    arguments = parser.parse_args()
    series(arguments.instances / CASES[0][0], arguments.limit)
    ratios = []
    for file, count, within in CASES:
        ratios += against_highs(arguments.instances / file, count, within, arguments.limit)
    print(f"{geometric_mean(ratio for _, ratio in ratios):.1f} times as fast as HiGHS, in geometric mean")
    print("Slower:", "; ".join(name for name, ratio in ratios if ratio < 1) or "nowhere")


if __name__ == "__main__":
    main()
