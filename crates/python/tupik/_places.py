"""The sites or the clients of an instance, as results need them: to label rows, and to find them in a user's frame."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from tupik import _frames
from tupik._axes import Side
from tupik._labels import IntegerId, numbered
from tupik._native import InputError


@dataclass(frozen=True, kw_only=True)
class Places:
    """The sites, or the clients."""

    side: Side
    labels: Sequence[Hashable]
    #: Whether the labels came from the user, and are not the numbers from 1 that stand in for them.
    is_labelled: bool
    #: What to call each in a report, if the input says.
    names: Sequence[str] | None
    #: The x and y, or the longitude and latitude, of each place that has them. Empty if there is no map at all.
    points: Sequence[Sequence[float] | None]
    #: The coordinate system of `points`, if that is known.
    crs: str | None
    #: The column that `columns=` named for the ids, if it named one.
    id_column: Hashable = None

    def keys(self, positions: Sequence[int | None]) -> list[Hashable]:
        """The labels at these positions, in the types that the user's frames have."""
        labels = (None if position is None else self.labels[position] for position in positions)
        return [int(label) if isinstance(label, IntegerId) else label for label in labels]

    def rows_of(self, frame: Any, on: Hashable = None) -> list[int | None]:
        """For each row of a frame, the position of its place, or None if it is no place of the instance.

        Rows are found by the column `on`, or else by a column that holds the labels. Without labels they go by order.
        """
        position_of = self._positions_by_text()
        partly = None
        for name, values in self._key_columns(frame, on):
            rows = [position_of.get(str(value), position_of.get(_as_number(value))) for value in values]
            found = set(rows) - {None}
            if len(found) == len(self.labels):
                return rows
            # Only its name can vouch for a column that has just some of the labels.
            if partly is None and found and (on is not None or self._is_id_column(name)):
                partly = rows
        if partly is not None:
            return partly
        if on is None and list(self.labels) == numbered(len(frame)):
            return list(range(len(frame)))
        where = "no column of the frame holds" if on is None else f"the frame has no column {on!r} that holds"
        raise InputError(f"{where} the labels of the {self.side}, such as {self.labels[0]!r}; name it with on=")

    def _positions_by_text(self) -> dict[str, int]:
        """The position of each label as text. If no two labels are the same number, "007" is also found as "7"."""
        exact = {str(label): position for position, label in enumerate(self.labels)}
        as_numbers = {_as_number(label): position for position, label in enumerate(self.labels)}
        return as_numbers | exact if len(as_numbers) == len(exact) else exact

    def _is_id_column(self, name: Hashable) -> bool:
        return name == self.id_column if self.id_column else _frames.is_id_name(name, self.side)

    def _key_columns(self, frame: Any, on: Hashable) -> list[tuple[Hashable, Any]]:
        """The columns that may hold the labels, the likeliest first."""
        columns = list(_frames.columns_of(frame))
        index = [(None, frame.index)] if hasattr(frame, "iloc") else []
        if on is not None:
            return [(name, values) for name, values in columns if name == on] or (index if on == "index" else [])
        if not self.is_labelled:
            return []
        columns.sort(key=lambda column: not self._is_id_column(column[0]))
        if isinstance(self.labels[0], IntegerId | str) or not index or set(frame.index) != set(self.labels):
            return columns
        # These labels may have been taken from the index, even if that only counts the rows.
        for name, values in columns:
            if self._is_id_column(name) and set(values) == set(self.labels) and list(values) != list(frame.index):
                raise InputError(f'both the index and {name!r} hold the labels; give on="index" or on={name!r}')
        return index


def _as_number(label: object) -> str:
    """A label without what programs do to numbers: `read_csv` drops leading zeros, and a gap in a column adds `.0`."""
    text = str(label)
    whole = text.removesuffix(".0")
    return (whole.lstrip("0") or "0") if whole.isdecimal() else text
