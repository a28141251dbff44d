"""`sweep` and `sensitivity`: the studies that take many solves."""

import json
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from tupik import _native
from tupik._instance import Instance, check_counts
from tupik._native import InputError
from tupik._plan_frames import indexed_frame
from tupik._result import Reported
from tupik._sites import Sites, by_label
from tupik._solve import Number, Objective, Progress, search
from tupik._sources import Rounding, given_instance
from tupik._tables import Path

if TYPE_CHECKING:
    import pandas


class Sweep(Reported):
    """The outcome of `sweep`. `points` are as in its JSON."""

    def __init__(self, instance: Instance, outcome: _native.Outcome) -> None:
        super().__init__(outcome)
        fields = json.loads(self._json)
        self.status: str = fields["status"]
        self.points: list[dict[str, Any]] = fields["points"]
        opened = (instance._finder.positions(by_label(point["open"] or ()), "the report") for point in self.points)
        self._open_labels = [instance._sites.keys(sites) for sites in opened]

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each count. `open` has the labels as text, and `open_labels` has them as they were given."""
        import pandas

        frame = pandas.json_normalize(self.points).set_index("sites")
        # A sweep that release 0.1 pickled has only the text.
        return frame.assign(open_labels=getattr(self, "_open_labels", frame["open"]))


class Sensitivity(Reported):
    """The outcome of `sensitivity`. `sites` are as in its JSON."""

    def __init__(self, instance: Instance, outcome: _native.Outcome) -> None:
        super().__init__(outcome)
        fields = json.loads(self._json)
        self.status: str = fields["status"]
        self.objective: int | float | None = fields["objective"]
        self.sites: list[dict[str, Any]] = fields["sites"]
        self._labels = instance._sites.keys(range(len(self.sites)))

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each site."""
        return indexed_frame(self._labels, "site", self.sites).drop(columns="site", errors="ignore")


def sweep(
    *,
    counts: Iterable[int],
    opening_costs: Any = None,
    costs: Any = None,
    demand: Any = None,
    instance: Instance | Path | None = None,
    rounding: Rounding | None = None,
    open: Sites = (),
    close: Sites = (),
    objective: Objective = "cost",
    within: Number | None = None,
    unserved_cost: Number | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap: float = 0.0,
    bound: Literal["tight", "dead-end"] = "tight",
    progress: Callable[[Progress], object] | None = None,
    title: str | None = None,
    trip_unit: str | None = None,
    demand_unit: str | None = None,
    background: Path | None = None,
    tiles: str | None = None,
    **reading: Any,
) -> Sweep:
    """The best plan for exactly each of `counts`, such as `range(1, 21)`. The rest is as for `solve`."""
    keywords = dict(locals())  # The native half takes each by its name.
    wanted = list(counts) if isinstance(counts, Iterable) else [counts]
    for count in wanted:
        check_counts(counts=count, threads=threads, node_limit=node_limit)
    if not wanted or None in wanted or wanted != list(range(wanted[0], wanted[0] + len(wanted))):
        raise InputError("counts must rise one by one, as in range(1, 21)")
    parts = {"opening_costs": opening_costs, "costs": costs, "demand": demand, "rounding": rounding}
    problem = given_instance(instance, count_follows=True, **parts, **reading)
    keywords["counts"] = (wanted[0], wanted[-1])
    return search(Sweep, problem.restricted(open=open, close=close), keywords, progress)


def sensitivity(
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
    within: Number | None = None,
    unserved_cost: Number | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    gap: float = 0.0,
    bound: Literal["tight", "dead-end"] = "tight",
    progress: Callable[[Progress], object] | None = None,
    title: str | None = None,
    trip_unit: str | None = None,
    demand_unit: str | None = None,
    background: Path | None = None,
    tiles: str | None = None,
    **reading: Any,
) -> Sensitivity:
    """For each site, the extra cost of the opposite choice. Arguments are as for `solve`."""
    keywords = dict(locals(), sensitivity=True)
    check_counts(threads=threads, node_limit=node_limit)
    parts = {"opening_costs": opening_costs, "costs": costs, "demand": demand, "rounding": rounding}
    problem = given_instance(instance, max_sites is not None, **parts, **reading)
    problem = problem.restricted(open=open, close=close, min_sites=min_sites, max_sites=max_sites)
    return search(Sensitivity, problem, keywords, progress)
