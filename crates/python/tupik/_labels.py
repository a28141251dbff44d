"""The labels that Series and dictionaries bring."""

from collections import Counter
from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

from tupik._native import InputError

Labels = list[Hashable]


def labels_of(values: Any) -> Labels | None:
    """The labels of a Series or a mapping."""
    return list(values.keys()) if hasattr(values, "keys") and not hasattr(values, "columns") else None


def values_of(values: Any) -> Any:
    """What goes with those labels."""
    return list(values.values()) if isinstance(values, Mapping) else values


def are_positions(labels: Labels) -> bool:
    """Whether they are 0, 1, 2 and so on, as pandas makes them up."""
    return all(isinstance(label, Integral) and int(label) == place for place, label in enumerate(labels))


def check_not_shuffled(what: str, labels: Labels) -> None:
    """Beside costs without labels, numbers out of order may mean rows, or may be mere names."""
    texts = [str(label) for label in labels]
    for first in (0, 1):
        counted = [str(first + place) for place in range(len(texts))]
        if texts != counted and set(texts) == set(counted):
            raise InputError(
                f"{what} is numbered out of order, and the costs have no labels to match it to; "
                "sort it, pass a list, or give the costs labels"
            )


def distinct(labels: Labels, what: str) -> Labels:
    """Refuses labels that repeat."""
    if len(set(labels)) < len(labels):
        raise InputError(f"{what} has the label {Counter(labels).most_common(1)[0][0]!r} more than once")
    return labels


TRANSPOSE = "; costs must be sites × clients, and would fit if transposed"


def check_same_labels(what: str, own: Labels, wanted: Labels, transposable: bool) -> None:
    """Names a few labels that only one side has."""
    for problem, these, others in (("lacks", wanted, set(own)), ("has unknown labels:", own, set(wanted))):
        if odd := [repr(label) for label in these if label not in others]:
            shown = ", ".join(odd[:5]) + (f" and {len(odd) - 5} more" if len(odd) > 5 else "")
            raise InputError(f"{what} {problem} {shown}{TRANSPOSE if transposable else ''}")
