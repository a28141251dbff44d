"""`solve`, and the call of the native search that it shares with `sweep` and `sensitivity`."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeVar

from tupik import _native
from tupik._axes import Side
from tupik._cluster import Dispatcher, count_workers
from tupik._instance import Instance, check_counts
from tupik._native import InputError
from tupik._result import Reported, Result
from tupik._rules import GroupLimits, Sourcing
from tupik._sites import Sites
from tupik._sources import Rounding, given_instance
from tupik._tables import Path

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
    #: An estimate of the share of the tree that is done, once it has held for long enough to be trusted.
    share_done: float | None


def search(
    kind: Callable[[Instance, _native.Outcome], _Found],
    problem: Instance,
    keywords: dict[str, Any],
    progress: Callable[[Progress], object] | None,
    dispatcher: Dispatcher | None = None,
) -> _Found:
    """Runs the search, and makes a `kind` of its outcome. An exception is passed on with the result so far."""

    def watch(*state: Any) -> bool:
        try:
            if progress is not None:
                progress(Progress(*state))
        except StopIteration:
            return True
        return False

    outcome, raised = _native.solve(problem._native, keywords, watch, dispatcher)
    result = kind(problem, outcome)
    if error := raised or (dispatcher and dispatcher.failure):
        error.__dict__["result"] = result
        raise error
    return result


def _assignment(start: Sites | Result | None, problem: Instance) -> list[int | None] | None:
    """Each client's site in an earlier result with capacities, if that has as many clients. It is only a hint."""
    if not (isinstance(start, Result) and start.flows and len(start.assignment) == len(problem.client_labels)):
        return None
    positions = dict(zip(start.open, problem._finder.positions(start, "start"), strict=True))
    return [positions.get(site) for site in start.assignment]


def solve(
    *,
    opening_costs: Any = None,
    costs: Any = None,
    demand: Any = None,
    rows: Side | None = None,
    sites: Any = None,
    clients: Any = None,
    instance: Instance | Path | None = None,
    rounding: Rounding | None = None,
    open: Sites = (),
    close: Sites = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    capacities: Sourcing | None = None,
    capacity: Any = None,
    load: Any = None,
    min_load: Any = None,
    group: Any = None,
    group_limit: GroupLimits | None = None,
    keep: int | None = None,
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
    title: str | None = None,
    trip_unit: str | None = None,
    demand_unit: str | None = None,
    background: Path | None = None,
    tiles: str | None = None,
    **reading: Any,
) -> Result:
    """Finds the best plan and proves it optimal.

    Give the costs and places as to `Instance`, or give `instance`: an `Instance` or a path. Most other keywords
    are the flags of `tupik solve`, and those of `read` may follow. With `max_sites` and no opening costs anywhere,
    opening is free. `Instance.restricted` explains the keywords from `capacities` to `keep`.

    In `open`, `close`, `start` and `compare`, a site is its label, its name or its position. `by_label` and
    `by_position` say which an integer is.

    `progress` is called about 20 times a second, and may raise `StopIteration` to end the solve with
    the status "interrupted". Any other exception, such as `KeyboardInterrupt`, is passed on with the
    best result so far as its attribute `result`.

    The keywords from `title` to `tiles` word the summary and the reports of `Result.save`, and draw under their map.

    With `executor`, all searching is done there, `workers` tasks at a time (default: its own size).
    """
    may_open_free = max_sites is not None or objective != "cost"
    parts = {"opening_costs": opening_costs, "costs": costs, "demand": demand, "sites": sites, "clients": clients}
    loads = {"capacities": capacities, "capacity": capacity, "load": load, "min_load": min_load}
    groups = {"group": group, "group_limit": group_limit, "keep": keep, "compare": None if keep is None else compare}
    problem = given_instance(
        instance, may_open_free, **parts, **loads, **groups, rows=rows, rounding=rounding, **reading
    )
    problem = problem.restricted(open=open, close=close, min_sites=min_sites, max_sites=max_sites)
    if (threads if executor is not None else workers) is not None:
        raise InputError("threads= is for a solve on this machine, and workers= for one with executor=")
    if executor is not None:
        threads = count_workers(executor) if workers is None else workers
    check_counts(threads=threads, node_limit=node_limit, top=top)
    limits = {"time_limit": time_limit, "node_limit": node_limit, "gap": gap}
    settings = {"threads": threads, "bound": bound, "top": top, **limits}
    dispatcher = None if executor is None else Dispatcher(executor, problem._native, settings)

    def positions(plan: Sites | Result | None, keyword: str) -> list[int] | None:
        return None if plan is None else problem._finder.positions(plan, keyword)

    question = {"objective": objective, "within": within, "share": share, "unserved_cost": unserved_cost}
    files = {"certificate": certificate, "checkpoint": checkpoint, "checkpoint_interval": checkpoint_interval}
    plans: dict[str, object] = {"start": positions(start, "start"), "compare": positions(compare, "compare")}
    plans["start_assignment"] = _assignment(start, problem)
    units = {"trip_unit": trip_unit, "demand_unit": demand_unit}
    report = {"title": title, **units, "background": background, "tiles": tiles}
    keywords = {**settings, **question, **files, **plans, **report, "check": check}
    return search(Result, problem, keywords, progress, dispatcher)
