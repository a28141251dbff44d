"""From lists, NumPy arrays, SciPy matrices and pandas objects to what the native half takes."""

import warnings
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tupik import _native
from tupik._native import InputError

Labels = list[Hashable]


def to_array(values: Any, what: str) -> NDArray[Any]:
    """Keeps integers exact, also beside floats or None."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.array(None), values.data.astype(object))
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"the rows of {what} differ in length") from None
    if array.dtype.kind == "f" and not isinstance(values, np.ndarray):
        finite = np.abs(array[np.isfinite(array)])
        if finite.max(initial=0) >= 2**53:
            return np.asarray(values.astype(object) if hasattr(values, "astype") else values, dtype=object)
    return array


def flatten(array: NDArray[Any]) -> object:
    """As the native `Numbers`."""
    if array.dtype.kind in "bi" or (array.dtype.kind == "u" and array.itemsize < 8):
        return False, array.astype(np.int64, copy=False).tobytes()
    if array.dtype == np.float64:
        return True, array.tobytes()
    # Shorter floats too: as text, 0.1 stays one tenth.
    return [str(item) for item in array.ravel()]


def labels_of(values: Any) -> Labels | None:
    """The labels of a Series or a mapping."""
    return list(values.keys()) if hasattr(values, "keys") else None


def distinct(labels: Labels, what: str) -> Labels:
    """Refuses labels that repeat."""
    if len(set(labels)) < len(labels):
        raise InputError(f"{what} has the label {Counter(labels).most_common(1)[0][0]!r} more than once")
    return labels


def vector(values: Any, what: str, count: int, labels: Labels | None, transposable: bool = False) -> object:
    """One number for each of `count` places: by label if both sides have labels, or one for all."""
    own = labels_of(values)
    if own is not None:
        by_label = dict(
            zip(distinct(own, what), values.values() if isinstance(values, Mapping) else values, strict=True)
        )
        if labels is not None:
            check_same_labels(what, own, labels, transposable)
        values = [by_label[label] for label in labels or own]
    array = to_array(values, what)
    if array.ndim > 0 and array.shape != (count,):
        hint = TRANSPOSE if transposable else ""
        raise InputError(f"{what} has shape {array.shape}, but {count} numbers are needed{hint}")
    return flatten(np.broadcast_to(array, (count,)))


TRANSPOSE = "; costs must be sites × clients, and would fit if transposed"


def check_same_labels(what: str, own: Labels, wanted: Labels, transposable: bool) -> None:
    """Names a few labels that only one side has."""
    for problem, these, others in (("lacks", wanted, set(own)), ("has unknown labels:", own, set(wanted))):
        if odd := [repr(label) for label in these if label not in others]:
            shown = ", ".join(odd[:5]) + (f" and {len(odd) - 5} more" if len(odd) > 5 else "")
            raise InputError(f"{what} {problem} {shown}{TRANSPOSE if transposable else ''}")


def places(
    opening_costs: Any, demand: Any, shape: tuple[int, ...], labels: list[Labels | None], matrix: bool = False
) -> dict[str, Any]:
    """As the native `Places`. Fills in the labels of sites and clients that only the vectors have."""

    def fits(values: Any, axis: int) -> bool:
        own, wanted = labels_of(values), labels[axis]
        if own is not None and wanted is not None:
            return set(own) == set(wanted)
        return not hasattr(values, "__len__") or len(values) == shape[axis]

    transposable = matrix and fits(opening_costs, 1) and fits(demand, 0)
    fields = {
        "opening_costs": vector(opening_costs, "opening_costs", shape[0], labels[0], transposable),
        "demand": None if demand is None else vector(demand, "demand", shape[1], labels[1], transposable),
    }
    for axis, (key, values) in enumerate((("site_labels", opening_costs), ("client_labels", demand))):
        named = labels[axis] = labels[axis] or labels_of(values)
        fields[key] = named and [str(label) for label in named]
    return fields


def from_costs(opening_costs: Any, costs: Any, demand: Any) -> tuple[_native.Instance, list[Labels | None]]:
    """The instance, and the labels of its sites and clients where it has any."""
    labels: list[Labels | None] = [None, None]
    links = None
    if hasattr(costs, "columns"):
        labels = [distinct(list(costs.index), "the index of costs"), distinct(list(costs.columns), "costs")]
    if hasattr(costs, "tocoo"):
        listed = costs.tocoo(copy=True)
        listed.sum_duplicates()
        shape, numbers, links = listed.shape, listed.data, [listed.row.tolist(), listed.col.tolist()]
    else:
        numbers = to_array(costs, "costs")
        shape = numbers.shape
    if len(shape) != 2:
        raise InputError(f"costs must be a matrix of sites × clients, but has shape {shape}")
    if numbers.dtype.kind == "f" and (missing := np.count_nonzero(np.isnan(numbers))):
        warnings.warn(f"{missing} of the costs are NaN, and those links are forbidden", stacklevel=3)
    fields = places(opening_costs, demand, shape, labels, matrix=True)
    return _native.from_numbers(fields, shape[1], flatten(numbers), links), labels
