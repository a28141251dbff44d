"""Paths and data frames as the native reader takes them. A frame goes as CSV, so both are read by the same rules."""

import codecs
import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

from tupik import _native
from tupik._instance import Path


class Frame(Protocol):
    """A frame or a series of pandas or GeoPandas, or a frame of Polars."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The rows, and any columns."""


Table = Path | Frame

# The keywords that take a table, and what a series without a name holds there.
_SERIES = {"path": "cost", "sites": "opening_cost", "clients": "demand", "costs": "cost"}


def _csv(frame: Any, keyword: str, decimal: str) -> str:
    if hasattr(frame, "write_csv"):
        return str(frame.write_csv(**({"decimal_comma": True} if decimal == "," else {})))
    if not hasattr(frame, "to_csv"):
        raise TypeError(f"{keyword} must be a path or a data frame, not {type(frame).__name__}")
    if frame.ndim == 1:
        frame = frame.to_frame(_SERIES[keyword] if frame.name is None else frame.name)
    index = frame.index
    if index.nlevels == 2 and not any(index.names):
        frame = frame.rename_axis(["origin", "destination"])
    elif index.nlevels == 1 and index.name is None and index.dtype.kind not in "iu" and "id" not in frame.columns:
        frame = frame.rename_axis("id")
    # An index that was made from a column, which stayed, would be that column twice.
    return str(frame.to_csv(index=index.name is None or index.name not in frame.columns, decimal=decimal))


def _table(keyword: str, keywords: Mapping[str, Any]) -> tuple[Path, bytes | None] | None:
    table = keywords.get(keyword)
    if table is None:
        return None
    if isinstance(table, str | os.PathLike):
        os.stat(table)
        return table, None
    text = _csv(table, keyword, "," if keywords.get("decimal") in (",", "comma") else ".")
    return "the frame" if keyword == "path" else f"the frame of {keyword}", codecs.BOM_UTF8 + text.encode()


def read(keywords: Mapping[str, Any]) -> _native.Instance:
    """Reads what the keywords of `tupik.read` say."""
    path, sites, clients, costs = (keywords.get(name) is not None for name in _SERIES)
    if (path and costs) or not (path or costs or (sites and clients)):
        raise TypeError("give either a path, or costs=, or both sites= and clients=")
    settings = dict(keywords, count_follows=True)
    columns, no_link = keywords.get("columns") or {}, keywords.get("no_link")
    settings["columns"] = [(role, "" if name is None else str(name)) for role, name in columns.items()]
    if no_link is not None:
        is_one = isinstance(no_link, str) or not isinstance(no_link, Iterable)
        settings["no_link"] = [str(value) for value in ([no_link] if is_one else no_link)]
    systems = (getattr(keywords.get(name), "crs", None) for name in _SERIES)
    if settings.get("coordinates") is None and any(getattr(system, "is_geographic", False) for system in systems):
        settings["coordinates"] = "latlon" if not costs or (sites and clients) else None
    return _native.read_tables([_table(name, keywords) for name in _SERIES], settings)
