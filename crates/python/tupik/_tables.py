"""Paths and data frames as the native reader takes them. A frame goes as CSV, so both are read by the same rules."""

import codecs
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from tupik import _frames, _native
from tupik._axes import SIDES, Side, settle_rows, side_named
from tupik._ids import FrameKey, frame_key, integer_ids
from tupik._labels import Labels

Path = str | os.PathLike[str]


class Frame(Protocol):
    """A frame or a Series of pandas, GeoPandas or Polars, an array of xarray, or a table of Arrow."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of rows and of any columns."""


Table = Path | Frame


class Contents(NamedTuple):
    """A native instance, with what only Python knows about it."""

    native: _native.Instance
    #: The labels of the sites and of the clients as the user's own objects, where those are not the native text.
    labels: Sequence[Labels | None] = (None, None)
    #: The coordinate system of the user's frames, in which results are handed back.
    crs: str | None = None
    #: What told the sites, and the clients, apart in the frames that they were read from.
    frame_keys: Sequence[FrameKey | None] = (None, None)
    #: Whether the sites and the clients have labels of their own, where the native instance cannot tell.
    is_labelled: tuple[bool, bool] | None = None


# The keywords that take a table, and what a Series without a name holds there.
_SERIES = {"path": "cost", "sites": "opening_cost", "clients": "demand", "costs": "cost"}
# The other keywords of `tupik.read` that say how to read.
READING_KEYWORDS = frozenset(
    {"columns", "no_link", "max_cost", "symmetric", "self_cost", "format", "encoding", "decimal", "sheet", "layer"}
    | {"rows", "coordinates", "opening_cost", "cost_per_distance", "max_distance", "rounding"}
)


def is_path(value: object) -> bool:
    """Whether a value names a file."""
    return isinstance(value, str | os.PathLike)


def is_table(value: object) -> bool:
    """Whether a value is a path, a frame or a Series, which is all that `read` takes."""
    return is_path(value) or hasattr(value, "iloc") or _frames.is_frame(_frames.materialised(value))


def check_reading_keywords(keywords: Iterable[str]) -> None:
    """Refuses a keyword that `tupik.read` does not have, as Python would."""
    for keyword in keywords:
        if keyword not in READING_KEYWORDS:
            raise TypeError(f"got an unexpected keyword argument {keyword!r}")


def read(keywords: Mapping[str, Any]) -> Contents:
    """Reads what the keywords of `tupik.read` say."""
    tables = {name: _frames.materialised(keywords[name]) for name in _SERIES if keywords.get(name) is not None}
    if {"path", "costs"} <= tables.keys() or tables.keys() < {"sites", "clients"}:
        raise TypeError("give either a path, or costs=, or both sites= and clients=")
    frames = {name: table for name, table in tables.items() if not is_path(table)}

    handed = [_native_table(name, tables.get(name), decimal_mark(keywords)) for name in _SERIES]
    native = _native.read_tables(handed, _settings(keywords, frames))

    # A frame of points that is read alone lists both the sites and the clients.
    points = frames.get("path") if tables.keys() == frames.keys() == {"path"} and any(native.points()) else None
    keys: list[FrameKey | None] = []
    labels: list[Labels | None] = []
    for side, texts in zip(SIDES, (native.site_labels(), native.client_labels()), strict=True):
        places = frames.get(side, points)
        keys.append(None if places is None else frame_key(places, side, texts))
        labels.append(integer_ids(texts, side, keys[-1], frames))
    systems = [crs.to_wkt() for crs in map(_frames.crs_of, frames.values()) if crs is not None]
    return Contents(native, labels, systems[0] if systems else None, keys)


def labels_in(table: Any, side: Side, keywords: Mapping[str, Any]) -> Labels:
    """The labels that the reader finds in a table of sites or of clients, in the order of its rows."""
    if isinstance(table, _frames.ListTable) and "id" in table.columns:
        return table.columns["id"]
    handed = _native_table(side, table, decimal_mark(keywords))
    return list(_native.labels_in(handed, side == "sites", _settings(keywords, {})))


def decimal_mark(keywords: Mapping[str, Any]) -> str:
    """The mark with which frames are written, since the keyword `decimal` holds for every table."""
    return "," if keywords.get("decimal") in (",", "comma") else "."


def column_roles(keywords: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The keyword `columns` as the native half takes it."""
    return [(role, "" if name is None else str(name)) for role, name in (keywords.get("columns") or {}).items()]


def _settings(keywords: Mapping[str, Any], frames: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords in the forms that the native half takes, with the direction that a frame's axes give."""
    settings = {"count_follows": True, **keywords}
    no_link = keywords.get("no_link")
    settings["columns"] = column_roles(keywords)
    layer = keywords.get("layer") or {}
    settings["layer"] = [layer] if isinstance(layer, str) else [f"{table}={name}" for table, name in layer.items()]
    if no_link is not None:
        is_one = isinstance(no_link, str) or not isinstance(no_link, Iterable)
        settings["no_link"] = [str(value) for value in ([no_link] if is_one else no_link)]
    for name in frames.keys() & {"path", "costs"}:
        if _is_matrix_with_named_axis(frames[name]):
            settings["rows"] = settle_rows(frames[name], keywords.get("rows"))
    return settings


def _is_matrix_with_named_axis(frame: Any) -> bool:
    """Whether the header is named for the sites or the clients. CSV keeps only the name of the index."""
    names = getattr(getattr(frame, "columns", None), "names", [None])
    return side_named(names[-1]) is not None


def _native_table(keyword: str, table: Any, decimal: str) -> Path | tuple[str, bytes, str | None] | None:
    """A path alone, or a frame's name in messages with its CSV and its coordinate system."""
    if table is None:
        return None
    if is_path(table):
        os.stat(table)
        return os.fsdecode(table)
    text = _frames.to_csv(table, keyword, _SERIES[keyword], decimal)
    name = "the frame" if keyword == "path" else f"the frame of {keyword}"
    geometry = _frames.geometry_of(table)
    return name, codecs.BOM_UTF8 + text.encode(), None if geometry is None else _frames.crs_as_text(geometry.crs)
