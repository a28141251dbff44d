"""Coordinates in each of their containers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tupik._frames import geometry_of, is_frame, materialised
from tupik._labels import Labels, are_positions, distinct, labels_of
from tupik._messages import warn
from tupik._native import InputError
from tupik._numbers import to_array


def read_points(values: Any, what: str, on_globe: bool) -> tuple[list[list[float]], Labels | None]:
    """Points as the native half takes them, and the labels of a frame or a dictionary."""
    labels = None
    values = materialised(values)
    if hasattr(values, "columns"):
        if hasattr(values, "index"):
            labels = distinct(list(values.index), what)
        elif named := [column for column in values.columns if column.strip().lower() in ("id", "name")]:
            labels = distinct(values[named[0]].to_list(), what)
        values = values[_axes(list(values.columns), what, on_globe)]
    elif isinstance(values, Mapping):
        labels, values = list(values), list(values.values())
    if isinstance(values, list | tuple):
        values = [_in_order(point, what, on_globe) for point in values]
    array = to_array(values, what)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{what} must have one row of two coordinates for each place, but has shape {array.shape}")
    try:
        array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"the coordinates of {what} must be numbers: {error}") from None
    if np.isnan(array).any():
        raise InputError(f"{what} lacks a coordinate at position {np.argwhere(np.isnan(array))[0, 0]}")
    return (array[:, ::-1] if on_globe else array).tolist(), labels


def without_contradicted_geometry(places: Any, what: str, on_globe: bool) -> Any:
    """A frame's columns of coordinates alone, with a warning, if it has those and its geometry lies elsewhere.

    Release 0.1 knew only those columns here, so a program may have made them on purpose.
    """
    geometry = geometry_of(places)
    if geometry is None or not is_frame(places):
        return places
    try:
        names = _axes(list(places.columns), what, on_globe)
        points, _ = read_points(places, what, on_globe)
    except InputError:
        return places

    import shapely

    if on_globe and geometry.crs is not None:
        geometry = geometry.to_crs("EPSG:4326")
    centres = shapely.get_coordinates(shapely.centroid(np.asarray(geometry)))
    if len(centres) == len(points) and np.allclose(centres, points, rtol=1e-6):
        return places
    warn(
        f"the columns {names[0]!r} and {names[1]!r} of {what} are read, but its geometry has other coordinates; "
        "pass the geometry alone, or those columns alone"
    )
    return places[names]


def _axes(keys: Labels, what: str, on_globe: bool) -> Labels:
    """The keys of x and y, or of the latitude and the longitude."""
    names = (("lat", "latitude"), ("lon", "lng", "longitude")) if on_globe else (("x",), ("y",))
    found = [[key for key in keys if str(key).strip().lower() in axis] for axis in names]
    if any(len(columns) != 1 for columns in found):
        hint = "" if on_globe else '; for lat and lon, pass metric="great-circle"'
        raise InputError(f"{what} needs the columns {names[0][0]} and {names[1][0]}{hint}")
    return found[0] + found[1]


def _in_order(point: Any, what: str, on_globe: bool) -> Any:
    """The two coordinates of a point, found by name if it is a Series, a dictionary or a point of Shapely."""
    if getattr(point, "geom_type", None) == "Point":
        return [point.y, point.x] if on_globe else [point.x, point.y]
    keys = labels_of(point)
    return point if keys is None or are_positions(keys) else [point[key] for key in _axes(keys, what, on_globe)]
