"""`solve`."""

import os
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeVar

from tupik import _native
from tupik._cluster import Courier, count_workers
from tupik._instance import Instance, Path, Sites, check_counts
from tupik._native import InputError
from tupik._result import Reported, Result
from tupik._sources import Rounding

Objective = Literal["cost", "cover", "sites", "center"]
Number = float | Decimal
_Found = TypeVar("_Found", bound=Reported)


@dataclass(frozen=True)
class Progress:
    """The state of a running solve."""

    seconds: float
    nodes: int
    objective: float | None
    lower_bound: float | None
    gap: float | None
    #: An estimate of the share of the tree that is done.
    share_done: float | None


def given_instance(
    instance: Instance | Path | None,
    opening_costs: Any = None,
    costs: Any = None,
    demand: Any = None,
    rounding: Rounding | None = None,
    count_follows: bool = False,
) -> Instance:
    """The instance that a function was given, in whichever way. If a count follows, opening may be free."""
    if rounding is not None and (instance is None or isinstance(instance, Instance)):
        raise InputError("rounding= is for a file with coordinates; or give it to read or from_coordinates")
    if instance is None and costs is not None and (opening_costs is not None or count_follows):
        return Instance(opening_costs=0 if opening_costs is None else opening_costs, costs=costs, demand=demand)
    if instance is None or any(part is not None for part in (opening_costs, costs, demand)):
        raise TypeError("give either instance=, or costs= with opening_costs= or max_sites=")
    if isinstance(instance, Instance):
        if not count_follows:
            instance._native.confirm_count()
        return instance
    os.stat(instance)
    return Instance._wrap(_native.read([instance], {"rounding": rounding, "count_follows": count_follows}))


def search(
    kind: Callable[[Instance, _native.Outcome], _Found],
    problem: Instance,
    keywords: dict[str, Any],
    progress: Callable[[Progress], object] | None,
    courier: Courier | None = None,
) -> _Found:
    """Runs a job. An exception that stops it is passed on with the result so far."""

    def watch(*state: Any) -> bool:
        try:
            if progress is not None:
                progress(Progress(*state))
        except StopIteration:
            return True
        return False

    outcome, raised = _native.solve(problem._native, keywords, watch, courier)
    result = kind(problem, outcome)
    if error := raised or (courier and courier.failure):
        error.__dict__["result"] = result
        raise error
    return result


def solve(
    *,
    opening_costs: Any = None,
    costs: Any = None,
    demand: Any = None,
    instance: Instance | Path | None = None,
    rounding: Rounding | None = None,
    open: Sites = (),
    close: Sites = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    objective: Objective = "cost",
    within: Number | None = None,
    share: Number | None = None,
    unserved_cost: Number | None = None,
    compare: Sites | Result | None = None,
    top: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap: float = 0.0,
    bound: Literal["tight", "dead-end"] = "tight",
    start: Sites | Result | None = None,
    certificate: Path | None = None,
    check: bool = False,
    checkpoint: Path | None = None,
    checkpoint_interval: float = 10.0,
    progress: Callable[[Progress], object] | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
) -> Result:
    """Finds the best plan and proves it optimal.

    Give the costs as to `Instance`, or give `instance`: an `Instance` or a path. Most other keywords are
    the flags of `tupik solve`. Sites are given by label, or else by position. With `max_sites` and no
    opening costs anywhere, opening is free.

    `progress` is called about 20 times a second, and may raise `StopIteration` to end the solve with
    the status "interrupted". Any other exception, such as `KeyboardInterrupt`, is passed on with the
    best result so far as its attribute `result`.

    With `executor`, all searching is done there, `workers` tasks at a time (default: its own size).
    """
    may_open_free = max_sites is not None or objective != "cost"
    problem = given_instance(instance, opening_costs, costs, demand, rounding, may_open_free)
    problem = problem.restricted(open=open, close=close, min_sites=min_sites, max_sites=max_sites)
    if (threads if executor is not None else workers) is not None:
        raise InputError("threads= is for a solve on this machine, and workers= for one with executor=")
    if executor is not None:
        threads = count_workers(executor) if workers is None else workers
    check_counts(threads=threads, node_limit=node_limit, top=top)
    limits = {"time_limit": time_limit, "node_limit": node_limit, "gap": gap}
    settings = {"threads": threads, "bound": bound, "top": top, **limits}
    courier = None if executor is None else Courier(executor, problem._native, settings)

    def positions(plan: Sites | Result | None) -> list[int] | None:
        return plan.open if isinstance(plan, Result) else None if plan is None else problem._positions(plan)

    question = {"objective": objective, "within": within, "share": share, "unserved_cost": unserved_cost}
    files = {"certificate": certificate, "checkpoint": checkpoint, "checkpoint_interval": checkpoint_interval}
    plans = {"start": positions(start), "compare": positions(compare)}
    return search(Result, problem, {**settings, **question, **files, **plans, "check": check}, progress, courier)
