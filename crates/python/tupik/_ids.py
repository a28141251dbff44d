"""Finding the labels of an instance again in the frames that it was read from.

A frame goes to the reader as CSV, and so its ids come back as text. Results need them as the frame has them.
"""

from collections.abc import Hashable, Iterator, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from tupik import _frames
from tupik._axes import Side
from tupik._labels import IntegerId, Labels


class FrameKey(NamedTuple):
    """The column or the index that tells apart the rows of a frame of places."""

    name: Hashable
    values: Labels
    #: Whether the values are the labels. If not, the frame had no ids, and they are its index.
    holds_labels: bool


def frame_key(frame: Any, side: Side, texts: list[str]) -> FrameKey | None:
    """The column that has these labels in their order, or else an index without repeats."""
    if isinstance(frame, _frames.ListTable) or len(frame) != len(texts):
        return None
    columns = sorted(_frames.columns_of(frame), key=lambda column: not _frames.is_id_name(column[0], side))
    for name, values in columns:
        if all(str(value).strip() == text for value, text in zip(values, texts, strict=True)):
            return FrameKey(name, list(values), holds_labels=True)
    if hasattr(frame, "iloc") and frame.index.is_unique:
        return FrameKey(None, list(frame.index), holds_labels=False)
    return None


def integer_ids(texts: list[str], side: Side, key: FrameKey | None, frames: Mapping[str, Any]) -> Labels | None:
    """The labels as integers, if that is what they were in their frame of places, or failing that in the costs."""
    if not all(text.removeprefix("-").isdecimal() and str(int(text)) == text for text in texts):
        return None
    if key is not None and key.holds_labels:
        columns: Iterator[Any] = iter([key.values])
    else:
        columns = _label_columns(frames.get("costs", frames.get("path")), side, len(texts))
    wanted = set(texts)
    for column in columns:
        values = set(column)
        if len(values) >= len(wanted) and wanted <= set(map(str, values)):
            return [IntegerId(text) for text in texts] if isinstance(next(iter(column)), Integral) else None
    return None


def _label_columns(costs: Any, side: Side, count: int) -> Iterator[Any]:
    """The columns and axes of a frame of costs that `count` labels may have come from, the likeliest first."""
    if costs is None:
        return
    # The labels of a matrix are its axes, even if they are 0, 1, 2.
    axes = costs.axes if hasattr(costs, "iloc") else ()
    columns = [(axis.names[-1], axis.get_level_values(-1)) for axis in axes if len(axis) == count]
    for name, values in _frames.columns_of(costs):
        if isinstance(next(iter(values), None), str | Integral):
            columns.append((name, values))
    columns.sort(key=lambda column: not _frames.is_id_name(column[0], side))
    yield from (values for _, values in columns)
