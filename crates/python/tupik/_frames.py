"""Data frames of pandas, GeoPandas and Polars: their columns, their ids, and their content as CSV.

A frame is known by its attributes, so that none of these libraries is needed unless the user has it.
"""

import csv
import io
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from tupik._axes import Side, plain_name, side_named
from tupik._labels import are_positions
from tupik._messages import warn


@dataclass(frozen=True)
class ListTable:
    """A table that the package makes itself, so that it needs no library of frames."""

    columns: dict[str, list[Any]]

    def __len__(self) -> int:
        return max(map(len, self.columns.values()), default=0)


def materialised(value: Any) -> Any:
    """A lazy frame as a frame, and an array of xarray or a table of Arrow as pandas has it. All else is kept."""
    if hasattr(value, "collect"):
        return value.collect()
    is_labelled_array = hasattr(value, "dims") and getattr(value, "ndim", 1) in (1, 2)
    if hasattr(value, "to_pandas") and (is_labelled_array or hasattr(value, "column_names")):
        return value.to_pandas()
    return value


def is_frame(value: Any) -> bool:
    """Whether a value is a table with named columns."""
    return hasattr(value, "columns")


def is_polars(frame: Any) -> bool:
    """Whether a frame is one of Polars."""
    return hasattr(frame, "get_columns")


def columns_of(frame: Any) -> Iterator[tuple[Hashable, Any]]:
    """Each column with its name, and then each level of the index, unless that only counts the rows."""
    if isinstance(frame, ListTable):
        yield from frame.columns.items()
    elif is_polars(frame):
        yield from zip(frame.columns, frame.get_columns(), strict=True)
    else:
        yield from frame.items() if is_frame(frame) else [(frame.name, frame)]
        if any(frame.index.names) or not _only_counts(frame.index):
            yield from ((name, frame.index.get_level_values(level)) for level, name in enumerate(frame.index.names))


def _only_counts(index: Any) -> bool:
    if type(index).__name__ == "RangeIndex":
        return bool(index.start == 0 and index.step == 1)
    return are_positions(list(index))


def has_labelled_index(frame: Any) -> bool:
    """Whether the index of a pandas frame has a name or holds text, and so is more than the numbers of its rows."""
    return any(frame.index.names) or frame.index.dtype.kind not in "iu"


def is_id_name(name: Hashable, side: Side) -> bool:
    """Whether a column of this name holds the ids of the sites, or of the clients."""
    return plain_name(name) == "id" or side_named(name) == side


def with_columns(frame: Any, columns: dict[str, Any]) -> Any:
    """A copy of a frame with more columns, whose values go by the order of the rows."""
    if isinstance(frame, ListTable):
        return ListTable(frame.columns | columns)
    if is_polars(frame):
        series = type(frame.to_series())
        return frame.with_columns([series(name, values, strict=False) for name, values in columns.items()])
    return frame.assign(**columns)


def _is_geometry(column: Any) -> bool:
    return str(getattr(column, "dtype", "")) == "geometry"


def _geometry_names(frame: Any) -> list[Hashable]:
    """The names of a pandas frame's columns of geometry, the active one first."""
    names = [name for name, dtype in frame.dtypes.items() if str(dtype) == "geometry"]
    active = getattr(getattr(frame, "geometry", None), "name", None) if len(names) > 1 else None
    return sorted(names, key=lambda name: name != active)


def geometry_of(frame: Any) -> Any:
    """The active geometry of a frame or a Series, as an array of GeoPandas with its `crs`, or else None."""
    if not hasattr(frame, "iloc"):
        return None
    if not is_frame(frame):
        return frame.array if _is_geometry(frame) else None
    names = _geometry_names(frame)
    return frame[names[0]].array if names else None


def crs_of(frame: Any) -> Any:
    """The coordinate system of a frame's active geometry, as an object of pyproj, or else None."""
    return getattr(geometry_of(frame), "crs", None)


def crs_as_text(crs: Any) -> str:
    """A coordinate system as the reader takes it: by its EPSG code, in well-known text, or empty for None."""
    if crs is None:
        return ""
    code = crs.to_epsg(min_confidence=100)
    if code is not None:
        return f"EPSG:{code}"
    try:
        return str(crs.to_wkt("WKT1_GDAL"))
    except RuntimeError:  # A few projections have no form in the first version.
        return str(crs.to_wkt())


def to_csv(frame: Any, keyword: str, series_name: str, decimal: str) -> str:
    """A frame as the reader of files takes it. A Series without a name becomes the column `series_name`."""
    if isinstance(frame, ListTable):
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(frame.columns)
        writer.writerows(zip(*frame.columns.values(), strict=True))
        return text.getvalue()
    if hasattr(frame, "to_frame") and not is_frame(frame):
        frame = frame.to_frame(frame.name if frame.name not in (None, "") else series_name)
    if is_polars(frame):
        return str(_polars_as_text(frame, keyword).write_csv(**({"decimal_comma": True} if decimal == "," else {})))
    if not hasattr(frame, "to_csv"):
        raise TypeError(f"{keyword} must be a path or a data frame, not {type(frame).__name__}")
    frame = _with_named_index(_pandas_as_text(with_one_header(frame), keyword))
    # An index that was made from a column, which stayed, would be that column twice.
    return str(frame.to_csv(index=frame.index.name is None or frame.index.name not in frame.columns, decimal=decimal))


def with_one_header(frame: Any) -> Any:
    """Drops the levels of the header that are the same in every column, as `pivot` and `unstack` leave them."""
    while frame.columns.nlevels > 1 and frame.columns.get_level_values(0).nunique() == 1:
        frame = frame.droplevel(0, axis="columns")
    return frame


def _with_named_index(frame: Any) -> Any:
    """Names an index of pairs or of text, which the reader would not know without a heading."""
    index = frame.index
    if index.nlevels == 2 and not any(index.names):
        return frame.rename_axis(["origin", "destination"])
    if index.nlevels == 1 and index.name is None and index.dtype.kind not in "iu" and "id" not in frame.columns:
        return frame.rename_axis("id")
    return frame


def _warn_of_bytes(name: Hashable, keyword: str) -> None:
    if plain_name(name) in ("geometry", "geom", "wkb", "wkbgeometry"):
        warn(f"{name!r} in {keyword} holds bytes, and is ignored; geopandas.read_parquet reads it as geometry")


def _pandas_as_text(frame: Any, keyword: str) -> Any:
    """Makes the active geometry the column `geometry` of well-known text, and empties what has no text form.

    An emptied column keeps a heading, so that the account names it as unused.
    """
    for name, column in frame.items():
        if column.dtype == object and len(column) > 0 and isinstance(column.iloc[0], bytes):
            _warn_of_bytes(name, keyword)
            frame = frame.drop(columns=name)
    names = _geometry_names(frame)
    if not names:
        return frame
    import shapely

    inactive = [name for name in frame.columns if name != names[0] and (name in names or name == "geometry")]
    columns = {f"inactive {name}": "" for name in inactive}
    columns["geometry"] = shapely.to_wkt(frame[names[0]].to_numpy(), rounding_precision=-1)
    return frame.drop(columns=[names[0], *inactive]).assign(**columns)


def _polars_as_text(frame: Any, keyword: str) -> Any:
    """Makes durations minutes, as the reader takes times, and drops the columns that CSV cannot hold."""
    for column in frame.get_columns():
        kind = str(column.dtype.base_type())
        if kind == "Duration":
            frame = frame.with_columns(column.dt.total_milliseconds() / 60_000)
        elif kind == "Binary":
            _warn_of_bytes(column.name, keyword)
            frame = frame.drop(column.name)
        elif column.dtype.is_nested():
            frame = frame.drop(column.name)
    return frame
