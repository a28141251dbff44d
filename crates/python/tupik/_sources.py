"""Instances from files, coordinates and the generators."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any, Literal

from tupik import _arrays, _native, _tables
from tupik._instance import Instance, check_counts
from tupik._labels import labels_of
from tupik._native import InputError
from tupik._points import read_points

Rounding = Literal["none", "nearest", "floor", "ceil"]


def read(
    path: _tables.Table | None = None,
    *,
    sites: _tables.Table | None = None,
    clients: _tables.Table | None = None,
    costs: _tables.Table | None = None,
    columns: Mapping[str, Hashable] | None = None,
    no_link: str | float | Iterable[str | float] | None = None,
    max_cost: float | Decimal | None = None,
    format: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | None = None,
    rows: Literal["sites", "clients"] | None = None,
    coordinates: Literal["xy", "latlon"] | None = None,
    opening_cost: float | Decimal | None = None,
    cost_per_distance: float | Decimal | None = None,
    max_distance: float | None = None,
    rounding: Rounding | None = None,
    max_sites: int | None = None,
) -> Instance:
    """Reads one file, or tables of costs, sites and clients. Each may be a path or a data frame.

    Keywords are the command line's flags. `columns` maps roles to names, as in `{"demand": "calls"}`.
    Opening costs may be missing if the question needs none, or limits the number of sites.
    """
    keywords = dict(locals())  # The native half takes each by its name.
    return Instance._wrap(_tables.read(keywords))


def from_coordinates(
    *,
    sites: Any,
    opening_costs: Any = None,
    clients: Any = None,
    demand: Any = None,
    metric: Literal["euclidean", "great-circle"] = "euclidean",
    cost_per_distance: float | Decimal = 1,
    max_distance: float | None = None,
    rounding: Rounding | None = None,
    max_sites: int | None = None,
) -> Instance:
    """Serving costs of demand × distance × `cost_per_distance`, without a matrix.

    Points are rows of (x, y), or for great-circle kilometres of (latitude, longitude); frames name
    their columns so. Without `clients`, each site is also a client. `rounding` makes the distances whole.
    `opening_costs` may be left out if the question needs none, or limits the number of sites.
    """
    if metric not in ("euclidean", "great-circle"):
        raise InputError(f'metric must be "euclidean" or "great-circle", not {metric!r}')
    on_globe = metric == "great-circle"
    site_points, site_labels = read_points(sites, "sites", on_globe)
    client_points, client_labels = read_points(sites if clients is None else clients, "clients", on_globe)
    if clients is None and site_labels is None and labels_of(demand) is not None:
        # The same places, so the two vectors are matched to each other.
        client_labels = labels_of(opening_costs)
    labels = [site_labels, client_labels]
    places = _arrays.places(
        0 if opening_costs is None else opening_costs, demand, (len(site_points), len(client_points)), labels
    )
    points = [site_points, client_points]
    native = _native.from_locations(places, points, on_globe, str(cost_per_distance), max_distance, rounding or "none")
    if opening_costs is None:
        native = native.awaiting_count()
    return Instance._wrap(native, labels).restricted(max_sites=max_sites)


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
    return Instance._wrap(_native.generate(family, dict(locals(), symmetric=bool(symmetric)), seed))
