"""A plan as data frames: by client, by site, on a map, and beside the user's own rows."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from tupik import _frames
from tupik._native import InputError
from tupik._places import Places

if TYPE_CHECKING:
    import geopandas
    import pandas

Columns = dict[str, list[Any]]
Layer = Literal["clients", "sites", "links"]

_CLOSED = {"load": 0, "capacity": None, "full": False, "saving_per_unit": None}


def _pandas_column(values: list[Any]) -> Any:
    """Keeps integers whole beside None, where pandas would make floats of them."""
    import pandas

    present = [value for value in values if value is not None]
    if 0 < len(present) < len(values) and all(isinstance(value, Integral) for value in present):
        return pandas.array(values, dtype="boolean" if isinstance(present[0], bool) else "Int64")
    return values


def indexed_frame(labels: list[Hashable], name: str, data: Any) -> "pandas.DataFrame":
    """A frame whose index has these labels and this name. A label that is a tuple stays one label."""
    import pandas

    return pandas.DataFrame(data, index=pandas.Index(labels, name=name, tupleize_cols=False))


class Flow(NamedTuple):
    """The share of a client that one site serves."""

    client: int
    site: int
    share: float
    cost: float
    trip: float | None


@dataclass(frozen=True, kw_only=True)
class PlanFrames:
    """All that the frames of one plan are made from. Without a plan, the lists for the clients are empty."""

    sites: Places
    clients: Places
    open: Sequence[int]
    opening_costs: list[float]
    #: For each client: its site, its demand, what it costs, and its trip.
    assignment: Sequence[int | None]
    demand: list[float]
    costs: list[float]
    trips: list[float | None]
    #: The coordinate system of the user's frames, if the instance was read from any.
    frame_crs: str | None
    #: With capacities: the flows, and for each open site its entry in the JSON's `loads`.
    flows: Sequence[Flow] | None = None
    loads: Sequence[dict[str, Any]] = ()

    @classmethod
    def from_first_release(cls, result: dict[str, Any]) -> "PlanFrames":
        """From the attributes of a result that release 0.1 pickled. It knows only the open sites."""
        row_of = {site: row for row, site in enumerate(result["open"])}
        return cls(
            sites=Places(side="sites", labels=result["open_labels"]),
            clients=Places(side="clients", labels=result["_clients"]),
            open=range(len(row_of)),
            opening_costs=[float("nan")] * len(row_of),
            assignment=[row_of.get(site) for site in result["assignment"]],
            demand=result["_demand"],
            costs=result["_costs"],
            trips=result["_trips"],
            frame_crs=None,
        )

    def _all_flows(self) -> Sequence[Flow]:
        if self.flows is not None:
            return self.flows
        served = ((client, site) for client, site in enumerate(self.assignment) if site is not None)
        return [Flow(client, site, 1.0, self.costs[client], self.trips[client]) for client, site in served]

    def _client_columns(self, trips: bool) -> Columns:
        columns: Columns = {"site": self.sites.keys(self.assignment), "demand": self.demand, "cost": self.costs}
        if self.flows is not None:
            shares = {(flow.client, flow.site): flow.share for flow in self.flows}
            columns["share"] = [0.0 if site is None else shares[row, site] for row, site in enumerate(self.assignment)]
        if trips:
            columns["trip"] = self.trips
        if self.clients.names is not None:
            columns["client_name"] = list(self.clients.names[: len(self.assignment)])
        if (names := self.sites.names) is not None:
            columns["site_name"] = [None if site is None else names[site] for site in self.assignment]
        return columns

    def _site_columns(self) -> Columns:
        count = len(self.sites.labels) if self.assignment else 0
        clients, demand, costs = [0] * count, [0.0] * count, [0.0] * count
        for flow in self._all_flows():
            clients[flow.site] += 1
            demand[flow.site] += flow.share * self.demand[flow.client]
            costs[flow.site] += flow.cost
        opened = set(self.open)
        columns: Columns = {
            "open": [site in opened for site in range(count)],
            "clients": clients,
            "served_demand": demand,
            "opening_cost": self.opening_costs[:count],
            "serving_cost": costs,
        }
        loads = dict(zip(self.open, self.loads, strict=False))
        for name in ("load", "capacity", "full", "saving_per_unit"):
            if self.loads and name in self.loads[0]:
                columns[name] = [loads.get(site, _CLOSED)[name] for site in range(count)]
        if self.sites.names is not None:
            columns["site_name"] = list(self.sites.names[:count])
        return columns

    def by_client(self, trips: bool) -> "pandas.DataFrame":
        """One row for each client."""
        columns = {name: _pandas_column(values) for name, values in self._client_columns(trips).items()}
        return indexed_frame(self.clients.keys(range(len(self.assignment))), "client", columns)

    def by_flow(self) -> "pandas.DataFrame":
        """One row for each flow."""
        flows = self._all_flows()
        columns: Columns = {
            "site": self.sites.keys([flow.site for flow in flows]),
            "share": [flow.share for flow in flows],
            "demand": [flow.share * self.demand[flow.client] for flow in flows],
            "cost": [flow.cost for flow in flows],
            "trip": [flow.trip for flow in flows],
        }
        return indexed_frame(self.clients.keys([flow.client for flow in flows]), "client", columns)

    def by_site(self) -> "pandas.DataFrame":
        """One row for each site."""
        columns = self._site_columns()
        return indexed_frame(self.sites.keys(range(len(columns["open"]))), "site", columns)

    def on_map(self, layer: Layer) -> "geopandas.GeoDataFrame":
        """The clients or the sites as points, or the links in use as lines."""
        import geopandas
        import shapely

        if layer == "sites":
            frame = self.by_site()
            shapes = [point and shapely.Point(point) for point in _points(self.sites)[: len(frame)]]
        elif layer == "clients":
            frame = self.by_client(trips=True)
            shapes = [point and shapely.Point(point) for point in _points(self.clients)[: len(frame)]]
        elif layer == "links":
            starts, ends = _points(self.sites), _points(self.clients)
            flows = self._all_flows()
            if self.flows is None:
                frame = self.by_client(trips=True).iloc[[flow.client for flow in flows]]
            else:
                frame = self.by_flow()
            lines = [(starts[flow.site], ends[flow.client]) for flow in flows]
            shapes = [None if None in line else shapely.LineString(line) for line in lines]
        else:
            raise InputError(f'the layer must be "clients", "sites" or "links", not {layer!r}')
        drawn = geopandas.GeoDataFrame(frame, geometry=shapes, crs=self.sites.crs)
        return drawn if self.sites.crs is None or self.frame_crs is None else drawn.to_crs(self.frame_crs)

    def joined(self, frame: Any, places: Places, on: Hashable) -> Any:
        """A copy of the user's frame of these places, with the plan's columns added."""
        frame = _frames.materialised(frame)
        if not _frames.is_frame(frame):
            raise TypeError(f"{places.side} must be a data frame, not {type(frame).__name__}")
        if not self.assignment:
            raise InputError("the result has no plan to join")
        rows = places.rows_of(frame, on)
        columns = self._site_columns() if places is self.sites else self._client_columns(trips=True)
        # What came from the frame in the first place is not added to it.
        for name in ("opening_cost", "capacity", "site_name") if places is self.sites else ("demand", "client_name"):
            columns.pop(name, None)

        added = {}
        for name, values in columns.items():
            in_order = [None if row is None else values[row] for row in rows]
            while name in frame.columns:
                name += "_result"
            added[name] = in_order if _frames.is_polars(frame) else _pandas_column(in_order)
        return _frames.with_columns(frame, added)


def _points(places: Places) -> Sequence[Sequence[float] | None]:
    """The points of these places, of which some may be missing, but not all."""
    if not any(places.points):
        raise InputError(f"the {places.side} have no coordinates; join() adds the plan to a frame of your own")
    return places.points
