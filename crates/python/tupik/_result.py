"""What a solve returns."""

import html
import json
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from tupik import _native
from tupik._instance import Instance, Path, number

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One of the ranked plans."""

    objective: int | float
    open: list[int]
    open_labels: list[Hashable]
    #: Whether it is proved to have its rank.
    proved: bool


class Reported:
    """A result that prints, saves and draws itself."""

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome: _native.Outcome | None = outcome
        self._json, self._summary = outcome.json, outcome.summary

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_outcome": None}

    def __str__(self) -> str:
        return self._summary.rstrip()

    __repr__ = __str__

    def to_json(self) -> str:
        """The object of `--json`."""
        return self._json

    def save(self, path: Path) -> None:
        """Writes .html, .xlsx, .json or .csv, and for one plan also .opt, .geojson, or its map as .svg."""
        if self._outcome is None:
            raise RuntimeError("a result that has been pickled cannot be saved; use to_json() or to_frame()")
        self._outcome.save(path)

    def _repr_html_(self) -> str | None:
        if self._outcome is None:
            return None
        page, style = html.escape(self._outcome.html()), "width:100%;height:720px;border:0"
        return f'<iframe title="Report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'


class Result(Reported):
    """The outcome of `solve`. Positions count from 0. Without a plan, its lists are empty.

    Costs are ints when they are whole. `exact_objective` always has every digit.
    """

    #: "optimal", "gap_limit", "time_limit", "node_limit", "interrupted" or "infeasible".
    status: str
    #: Why the instance is infeasible.
    reason: str | None
    objective: int | float | None
    exact_objective: Decimal | None
    lower_bound: int | float | None
    gap: float | None
    #: The most that rounding the input can have changed a plan's cost.
    tolerance: float
    open: list[int]
    open_labels: list[Hashable]
    #: The site of each client, or None for one that goes unserved.
    assignment: list[Any]
    assignment_labels: list[Hashable]
    #: These three are as in the JSON, with labels as text.
    trips: dict[str, Any] | None
    unserved: list[str]
    comparison: dict[str, Any] | None
    #: Cheapest first.
    plans: list[Plan]
    nodes: int
    seconds: float

    def __init__(self, instance: Instance, outcome: _native.Outcome) -> None:
        super().__init__(outcome)
        fields, labels = json.loads(self._json), instance.site_labels
        self.status, self.reason = fields["status"], fields["reason"]
        self.objective, self.lower_bound = fields["objective"], fields["lower_bound"]
        self.gap, self.tolerance = fields["gap"], fields["tolerance"]
        self.nodes, self.seconds = fields["nodes"], fields["seconds"]
        self.trips, self.unserved, self.comparison = fields["trips"], fields["unserved"] or [], fields.get("comparison")

        plans, proved = outcome.plans()
        self.plans = [
            Plan(objective=number(cost), open=sites, open_labels=[labels[site] for site in sites], proved=rank < proved)
            for rank, (cost, sites) in enumerate(plans)
        ]
        self.exact_objective, self.open = (Decimal(plans[0][0]), plans[0][1]) if plans else (None, [])
        self.open_labels = [labels[site] for site in self.open]

        links = outcome.assignment()
        self.assignment, self._costs = [site for site, _ in links], [cost for _, cost in links]
        self.assignment_labels = [None if site is None else labels[site] for site in self.assignment]
        self._trips = outcome.trips() or [None] * len(links)
        self._clients = instance.client_labels[: len(links)]
        self._demand: list[float] = instance.demand[: len(links)].tolist()

    def to_frame(self, *, trips: bool = False) -> "pandas.DataFrame":
        """One row for each client, with its site, its demand and its cost, and on request its trip."""
        import pandas

        columns = {"site": self.assignment_labels, "demand": self._demand, "cost": self._costs}
        columns |= {"trip": self._trips} if trips else {}
        return pandas.DataFrame(columns, index=pandas.Index(list(self._clients), name="client", tupleize_cols=False))
