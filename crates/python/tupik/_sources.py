"""Instances from files, frames, coordinates and the generators."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal

from tupik import _arrays, _frames, _native, _rules, _tables
from tupik._assemble import assemble
from tupik._axes import Side
from tupik._costs import needs_reader
from tupik._instance import Instance, check_counts
from tupik._labels import Labels, distinct, labels_of, numbered
from tupik._native import InputError
from tupik._points import read_points, without_contradicted_geometry
from tupik._rules import GroupLimits, Sourcing
from tupik._sites import Sites
from tupik._tables import Contents

Rounding = Literal["none", "nearest", "floor", "ceil"]

# The keywords of `Instance` that bring no opening costs, unless `costs` is a table that holds them.
_BARE_KEYWORDS = frozenset({"costs", "demand", "rows"})
_INSTANCE_OR_COSTS = "give either instance=, or costs= with opening_costs= or max_sites="


def read(
    path: _tables.Table | None = None,
    *,
    sites: _tables.Table | None = None,
    clients: _tables.Table | None = None,
    costs: _tables.Table | None = None,
    columns: Mapping[str, Hashable] | None = None,
    no_link: str | float | Iterable[str | float] | None = None,
    max_cost: float | Decimal | None = None,
    symmetric: bool = False,
    self_cost: float | Decimal | None = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | None = None,
    layer: str | Mapping[str, str] | None = None,
    rows: Side | None = None,
    coordinates: Literal["xy", "latlon"] | None = None,
    opening_cost: float | Decimal | None = None,
    cost_per_distance: float | Decimal | None = None,
    max_distance: float | None = None,
    rounding: Rounding | None = None,
    min_sites: int | None = None,
    max_sites: int | None = None,
    capacities: Sourcing | None = None,
    capacity: Any = None,
    load: Any = None,
    min_load: Any = None,
    group: Any = None,
    group_limit: GroupLimits | None = None,
    keep: int | None = None,
    compare: Sites | None = None,
) -> Instance:
    """Reads one file, or tables of costs, sites and clients. Each may be a path or a data frame.

    Keywords are the command line's flags. `columns` maps roles to names, as in `{"demand": "calls"}`.
    A GeoDataFrame counts by its active geometry, in its own coordinate system. Opening costs may be missing
    if the question needs none, or limits the number of sites. `Instance.restricted` explains the keywords from
    `capacities` on.
    """
    return _read(dict(locals()))  # The native half takes each by its name.


def _read(keywords: Mapping[str, Any]) -> Instance:
    rules, reading = _rules.split_off(keywords)
    return Instance._wrap(_tables.read(reading | _rules.for_reader(rules)))._add_rules(rules, reading)


def given_instance(instance: Instance | _tables.Table | None, count_follows: bool = False, **parts: Any) -> Instance:
    """The instance that a function was given: as it is, as a path, or as the keywords of `Instance`.

    If a limit on the count follows, or a question that needs no opening costs, those may be missing.
    """
    rules, parts = _rules.split_off(parts)
    _tables.check_reading_keywords(parts.keys() - {"opening_costs", "costs", "demand", "sites", "clients"})
    given = {name: value for name, value in parts.items() if value is not None}
    if instance is None:
        costs = _frames.materialised(given.get("costs"))
        is_table = _tables.is_path(costs) or (_frames.is_frame(costs) and needs_reader(costs))
        may_hold_opening_costs = is_table or given.keys() - _BARE_KEYWORDS
        if not given or not (count_follows or may_hold_opening_costs):
            raise TypeError(_INSTANCE_OR_COSTS)
        instance = Instance(**given | rules | {"costs": costs})
    elif given.keys() & {"opening_costs", "costs", "demand"}:
        raise TypeError(_INSTANCE_OR_COSTS)
    elif not isinstance(instance, Instance):
        instance = _read({**given, **rules, "path": instance, "count_follows": count_follows})
    elif given:
        raise InputError(f"the instance is made already; give {next(iter(given))}= to the function that makes it")
    elif rules:
        instance = instance.restricted(**rules)
    if not count_follows:
        instance._native.confirm_count()
    return instance


def from_coordinates(
    *,
    sites: Any,
    opening_costs: Any = None,
    clients: Any = None,
    demand: Any = None,
    metric: Literal["euclidean", "great-circle"] | None = None,
    coordinates: Literal["xy", "latlon"] | None = None,
    cost_per_distance: float | Decimal = 1,
    max_distance: float | None = None,
    rounding: Rounding | None = None,
    min_sites: int | None = None,
    max_sites: int | None = None,
    **rules: Any,
) -> Instance:
    """Serving costs of demand × distance × `cost_per_distance`, without a matrix.

    Points are rows of (x, y), or for great-circle kilometres of (latitude, longitude); frames name
    their columns so. The metric is "euclidean" unless it is given. A GeoDataFrame or a GeoSeries counts by its
    geometry and its coordinate system, as in `read`, and so does the keyword `coordinates`.

    Without `clients`, each site is also a client. `rounding` makes the distances whole.
    `opening_costs` may be left out if the question needs none, or limits the number of sites. The keywords of
    `Instance.restricted`, such as `capacity`, may follow.
    """
    if metric not in (None, "euclidean", "great-circle"):
        raise InputError(f'metric must be "euclidean" or "great-circle", not {metric!r}')
    opening_costs, demand = _frames.materialised(opening_costs), _frames.materialised(demand)
    on_globe = metric == "great-circle"
    sites = without_contradicted_geometry(sites, "sites", on_globe)
    both = [sites, sites if clients is None else without_contradicted_geometry(clients, "clients", on_globe)]
    distances = {"cost_per_distance": cost_per_distance, "max_distance": max_distance, "rounding": rounding}
    if any(_frames.geometry_of(places) is not None for places in both):
        of_metric = {None: None, "euclidean": "xy", "great-circle": "latlon"}[metric]
        reading = {"coordinates": coordinates or of_metric, **distances}
        contents = _from_geometry(both, opening_costs, demand, on_globe, reading)
    elif coordinates is not None:
        raise InputError("coordinates= is for geometry; for rows of numbers, give metric=")
    else:
        site_points, site_labels = read_points(both[0], "sites", on_globe)
        client_points, client_labels = read_points(both[1], "clients", on_globe)
        if clients is None and site_labels is None and labels_of(demand) is not None:
            # The same places, so the two vectors are matched to each other.
            client_labels = labels_of(opening_costs)
        shape = (len(site_points), len(client_points))
        fields, labels = _arrays.places(opening_costs, demand, shape, [site_labels, client_labels])
        contents = Contents(_native.from_locations(fields, [site_points, client_points], on_globe, distances), labels)
    return Instance._wrap(contents).restricted(min_sites=min_sites, max_sites=max_sites, **rules)


def _from_geometry(
    both: list[Any], opening_costs: Any, demand: Any, on_globe: bool, reading: dict[str, Any]
) -> Contents:
    """Sends sites and clients through the reader of tables, which knows coordinate systems and polygons."""
    sites, site_labels = _located_table(both[0], "sites", on_globe)
    clients, client_labels = _located_table(both[1], "clients", on_globe)
    contents = assemble(None, opening_costs, demand, {"sites": sites, "clients": clients, **reading}, {})
    is_labelled = (site_labels is not None, client_labels is not None)
    return contents._replace(labels=[site_labels, client_labels], frame_keys=(None, None), is_labelled=is_labelled)


def _located_table(places: Any, side: Side, on_globe: bool) -> tuple[Any, Labels | None]:
    """A table of nothing but the ids and the locations of these places, and their labels."""
    geometry = _frames.geometry_of(places)
    if geometry is None:
        points, labels = read_points(places, side, on_globe)
        first, second = ("lon", "lat") if on_globe else ("x", "y")
        columns = {first: [point[0] for point in points], second: [point[1] for point in points]}
        return _frames.ListTable({"id": labels or numbered(len(points)), **columns}), labels
    labels = distinct(list(places.index), side)
    return places.index.to_frame(name="id").assign(geometry=geometry), labels


def generate(
    family: str,
    *,
    sites: int = 100,
    clients: int | None = None,
    seed: int = 1,
    opening: tuple[int, int] | None = None,
    serving: tuple[int, int] | None = None,
    symmetric: bool = False,
    side: int | None = None,
    k: int | None = None,
    links: int | None = None,
) -> Instance:
    """The instance that `tupik generate` writes. Keywords are its flags, with ranges as (low, high)."""
    check_counts(sites=sites, clients=clients, seed=seed, side=side, k=k, links=links)
    return Instance._wrap(Contents(_native.generate(family, dict(locals(), symmetric=bool(symmetric)), seed)))
