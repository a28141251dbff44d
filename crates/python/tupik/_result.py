"""What a solve returns."""

import html
import json
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from tupik import _native
from tupik._instance import Instance, number
from tupik._messages import in_keywords
from tupik._plan_frames import Flow, Layer, PlanFrames
from tupik._sites import ByLabel, ByPosition
from tupik._tables import Path

if TYPE_CHECKING:
    import geopandas
    import pandas


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One of the ranked plans."""

    objective: int | float
    open: list[int]
    open_labels: list[Hashable]
    #: Whether the plan is proved to have its rank.
    proved: bool


class Reported:
    """A result that prints, saves and draws itself."""

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome: _native.Outcome | None = outcome
        self._json, self._summary = outcome.json, in_keywords(outcome.summary)

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_outcome": None}

    def __str__(self) -> str:
        return self._summary.rstrip()

    __repr__ = __str__

    def to_json(self) -> str:
        """The JSON object that the command prints with `--json`."""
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
    #: What reports call the open sites: their names, or else their labels as text.
    open_names: list[str]
    #: The site of each client, or of its largest share, or None for one that goes unserved.
    assignment: list[Any]
    assignment_labels: list[Hashable]
    #: These three are as in the JSON, with labels as text.
    trips: dict[str, Any] | None
    unserved: list[str]
    comparison: dict[str, Any] | None
    #: With capacities, these two are as in the JSON too: each client's shares, and how full each open site is.
    flows: list[dict[str, Any]]
    loads: list[dict[str, Any]]
    #: The ranked plans, cheapest first.
    plans: list[Plan]
    nodes: int
    seconds: float
    #: Whether the independent checker has accepted the proof, as `check=True` asks.
    checked: bool = False

    def __init__(self, instance: Instance, outcome: _native.Outcome) -> None:
        super().__init__(outcome)
        fields, labels = json.loads(self._json), instance.site_labels
        self.status, self.reason = fields["status"], fields["reason"]
        self.objective, self.lower_bound = fields["objective"], fields["lower_bound"]
        self.gap, self.tolerance = fields["gap"], fields["tolerance"]
        self.nodes, self.seconds = fields["nodes"], fields["seconds"]
        self.checked = bool(fields.get("checked"))
        self.trips, self.unserved, self.comparison = fields["trips"], fields["unserved"] or [], fields.get("comparison")
        self.flows, self.loads = fields.get("flows") or [], fields.get("loads") or []

        plans, proved = outcome.plans()
        self.plans = []
        for rank, (cost, sites) in enumerate(plans):
            opened, open_labels = ByPosition(sites), ByLabel(labels[site] for site in sites)
            self.plans.append(Plan(objective=number(cost), open=opened, open_labels=open_labels, proved=rank < proved))
        self.exact_objective = Decimal(plans[0][0]) if plans else None
        self.open = ByPosition(plans[0][1] if plans else ())
        self.open_labels = ByLabel(labels[site] for site in self.open)
        self.open_names = [instance.site_names[site] for site in self.open]

        links = outcome.assignment()
        self.assignment = [site for site, _ in links]
        self.assignment_labels = [None if site is None else labels[site] for site in self.assignment]
        self._frames = PlanFrames(
            sites=instance._sites,
            clients=instance._clients,
            open=self.open,
            opening_costs=instance.opening_costs.tolist(),
            assignment=self.assignment,
            demand=instance.demand[: len(links)].tolist(),
            costs=[cost for _, cost in links],
            trips=outcome.trips() or [None] * len(links),
            frame_crs=instance._frame_crs,
            flows=[Flow(*flow) for flow in outcome.flows()] if "flows" in fields else None,
            loads=self.loads,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"flows": [], "loads": []} | state)
        if "_frames" not in state:  # It was pickled by release 0.1.
            self.open_names = [str(label) for label in self.open_labels]
            self._frames = PlanFrames.from_first_release(state)

    def to_frame(self, *, trips: bool = False) -> "pandas.DataFrame":
        """One row for each client, with its site, its demand, its cost and any names, and on request its trip.

        With capacities, the site and the trip are those of the client's largest `share`, and the cost is of all shares.
        """
        return self._frames.by_client(trips)

    def flows_frame(self) -> "pandas.DataFrame":
        """One row for each client and each site that serves it, with that share, its demand, its cost and its trip."""
        return self._frames.by_flow()

    def sites_frame(self) -> "pandas.DataFrame":
        """One row for each site: whether it is open, how many clients and how much demand it serves, and its costs.

        With capacities an open site also has its `load`, its `capacity`, whether it is `full`, and for split demand
        its `saving_per_unit`.
        """
        return self._frames.by_site()

    def to_geodataframe(self, layer: Layer = "clients") -> "geopandas.GeoDataFrame":
        """The "clients" or the "sites" as points, or the "links" as lines, in the coordinate system of the input."""
        return self._frames.on_map(layer)

    def join(self, *, clients: Any = None, sites: Any = None, on: Hashable = None) -> Any:
        """A copy of your own frame of clients, or of sites, with the plan's columns added.

        The frame may be of pandas, GeoPandas or Polars. Its rows are found by the column `on`, or by whichever holds
        the labels, as text or as integers. A column whose name is taken gets the ending `_result`.
        """
        if (clients is None) == (sites is None):
            raise TypeError("give either clients= or sites=")
        if sites is not None:
            return self._frames.joined(sites, self._frames.sites, on)
        return self._frames.joined(clients, self._frames.clients, on)
