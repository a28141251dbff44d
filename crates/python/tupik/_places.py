"""The sites or the clients of an instance, as results need them: to label rows, and to find them in a user's frame."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from tupik import _frames
from tupik._axes import Side
from tupik._ids import FrameKey
from tupik._labels import IntegerId, numbered
from tupik._native import InputError

Column = tuple[Hashable, Any]


@dataclass(frozen=True, kw_only=True)
class Places:
    """The sites, or the clients."""

    side: Side
    labels: Sequence[Hashable]
    #: Whether the labels came from the user, and are not the numbers from 1 that stand in for them.
    is_labelled: bool = True
    #: What to call each in a report, if the input says.
    names: Sequence[str] | None = None
    #: The x and y, or the longitude and latitude, of each place that has them. Empty if there is no map at all.
    points: Sequence[Sequence[float] | None] = ()
    #: The coordinate system of `points`, if that is known.
    crs: str | None = None
    #: What told the places apart in the frame that they were read from, if there was one.
    frame_key: FrameKey | None = None

    def keys(self, positions: Sequence[int | None]) -> list[Hashable]:
        """The labels at these positions, in the types that the user's frames have."""
        own = self.frame_key.values if self.frame_key and self.frame_key.holds_labels else self.labels
        labels = (None if position is None else own[position] for position in positions)
        return [int(label) if isinstance(label, IntegerId) else label for label in labels]

    def rows_of(self, frame: Any, on: Hashable = None) -> list[int | None]:
        """For each row of a frame, the position of its place, or None if it is no place of the instance.

        Rows are found by the column `on`, or else by a column that holds the labels. Places without labels are found
        by the index that they had, or failing that by their order.
        """
        if on is None and self.frame_key and not self.frame_key.holds_labels and hasattr(frame, "iloc"):
            position_of = {key: position for position, key in enumerate(self.frame_key.values)}
            if set(frame.index) <= position_of.keys() or set(frame.index) >= position_of.keys():
                return [position_of.get(key) for key in frame.index]
        rows = self._rows_by_label(frame, on)
        if rows is not None:
            return rows
        if on is None and list(self.labels) == numbered(len(frame)):
            return list(range(len(frame)))
        where = "no column of the frame holds" if on is None else f"the frame has no column {on!r} that holds"
        raise InputError(f"{where} the labels of the {self.side}, such as {self.labels[0]!r}; name it with on=")

    def _rows_by_label(self, frame: Any, on: Hashable) -> list[int | None] | None:
        """The positions by the first column that has every label, or else by a column of ids that has some."""
        position_of = self._positions_by_text()
        partly = None
        for name, values in self._key_columns(frame, on):
            rows = [position_of.get(str(value), position_of.get(_plain(value))) for value in values]
            found = set(rows) - {None}
            if len(found) == len(self.labels):
                return rows
            if partly is None and found and (on is not None or self._is_id_column(name)):
                partly = rows
        return partly

    def _positions_by_text(self) -> dict[str, int]:
        """The position of each label as text. If no two labels are the same number, "007" is also found as "7"."""
        exact = {str(label): position for position, label in enumerate(self.labels)}
        plain = {_plain(label): position for position, label in enumerate(self.labels)}
        return plain | exact if len(plain) == len(exact) else exact

    def _is_id_column(self, name: Hashable) -> bool:
        return name == self.frame_key.name if self.frame_key else _frames.is_id_name(name, self.side)

    def _key_columns(self, frame: Any, on: Hashable) -> list[Column]:
        """The columns that may hold the labels, the likeliest first."""
        columns = list(_frames.columns_of(frame))
        index: list[Column] = [(None, frame.index)] if hasattr(frame, "iloc") else []
        if on is not None:
            return [(name, values) for name, values in columns if name == on] or (index if on == "index" else [])
        if not self.is_labelled or (self.frame_key and not self.frame_key.holds_labels):
            return []

        ids = [(name, values) for name, values in columns if self._is_id_column(name)]
        if not isinstance(self.labels[0], IntegerId | str) and index and set(frame.index) == set(self.labels):
            # Such labels may have been taken from the index, even if that only counts the rows.
            for name, values in ids:
                if set(values) == set(self.labels) and list(values) != list(frame.index):
                    raise InputError(f'both the index and {name!r} hold the labels; give on="index" or on={name!r}')
            return index
        # Any column of ranks has the numbers from 1, so those show nothing.
        if [str(label) for label in self.labels] == numbered(len(self.labels)):
            return ids
        return ids + columns


def _plain(label: object) -> str:
    """A label without what programs do to it: `read_csv` drops leading zeros, and a gap in a column adds `.0`."""
    text = str(label).strip()
    whole = text.removesuffix(".0")
    return (whole.lstrip("0") or "0") if whole.isdecimal() else text
