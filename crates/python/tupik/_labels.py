"""The labels that Series and dictionaries bring."""

from collections import Counter
from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

from tupik._native import InputError

Labels = list[Hashable]


class IntegerId(int):
    """An integer id from a frame that went through the reader of tables.

    It joins onto that frame as the integer does, and is never taken for a position. It also equals its text, which is
    what the same table gives as a file.
    """

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return str(self) == other if isinstance(other, str) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return str(self) != other if isinstance(other, str) else super().__ne__(other)

    __hash__ = int.__hash__


def labels_of(values: Any) -> Labels | None:
    """The labels of a Series or a mapping, or None for anything else."""
    return list(values.keys()) if hasattr(values, "keys") and not hasattr(values, "columns") else None


def values_of(values: Any) -> Any:
    """The values of a mapping as a list. Anything else is kept."""
    return list(values.values()) if isinstance(values, Mapping) else values


def are_positions(labels: Labels) -> bool:
    """Whether the labels are 0, 1, 2 and so on, as pandas makes them up."""
    return all(isinstance(label, Integral) and int(label) == place for place, label in enumerate(labels))


def numbered(count: int) -> Labels:
    """The labels "1", "2" and so on, which stand in where the user gives none."""
    return [str(position + 1) for position in range(count)]


def check_not_shuffled(what: str, labels: Labels) -> None:
    """Refuses numbers out of order beside costs without labels: they may mean rows, or may be mere names."""
    texts = [str(label) for label in labels]
    for first in (0, 1):
        counted = [str(first + place) for place in range(len(texts))]
        if texts != counted and set(texts) == set(counted):
            raise InputError(
                f"{what} is numbered out of order, and the costs have no labels to match it to; "
                "sort it, pass a list, or give the costs labels"
            )


def distinct(labels: Labels, what: str) -> Labels:
    """Returns the labels, or refuses them if one repeats."""
    if len(set(labels)) < len(labels):
        raise InputError(f"{what} has the label {Counter(labels).most_common(1)[0][0]!r} more than once")
    return labels


TRANSPOSE = '; costs would fit if transposed, so check rows="sites" or rows="clients"'


def check_same_labels(what: str, own: Labels, wanted: Labels, transposable: bool) -> None:
    """Refuses two lists of labels that are not the same set, and names a few that only one of them has."""
    for problem, these, others in (("lacks", wanted, set(own)), ("has unknown labels:", own, set(wanted))):
        if odd := [repr(label) for label in these if label not in others]:
            shown = ", ".join(odd[:5]) + (f" and {len(odd) - 5} more" if len(odd) > 5 else "")
            raise InputError(f"{what} {problem} {shown}{TRANSPOSE if transposable else ''}")
