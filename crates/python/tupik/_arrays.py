"""From costs, opening costs and demands to what the native half takes."""

import warnings
from typing import Any

import numpy as np

from tupik import _costs, _native
from tupik._labels import TRANSPOSE, check_not_shuffled, check_same_labels, labels_of, values_of
from tupik._labels import Labels as Labels
from tupik._labels import distinct as distinct
from tupik._native import InputError
from tupik._numbers import count_nan, flatten, to_array


def vector(values: Any, what: str, count: int, labels: Labels | None, transposable: bool = False) -> object:
    """One number for each of `count` places: by label if both sides have labels, or one for all."""
    own, array = labels_of(values), to_array(values_of(values), what)
    if own is not None:
        places = {label: place for place, label in enumerate(distinct(own, what))}
        if labels is None:
            check_not_shuffled(what, own)
        else:
            check_same_labels(what, own, labels, transposable)
            array = array[[places[label] for label in labels]]
    if array.ndim > 0 and array.shape != (count,):
        hint = TRANSPOSE if transposable else ""
        raise InputError(f"{what} has shape {array.shape}, but {count} numbers are needed{hint}")
    return flatten(np.broadcast_to(array, (count,)))


def places(
    opening_costs: Any, demand: Any, shape: tuple[int, ...], labels: list[Labels | None], matrix: bool = False
) -> dict[str, Any]:
    """As the native `Places`. Fills in the labels of sites and clients that only the vectors have."""

    def fits(values: Any, axis: int) -> bool:
        own, wanted = labels_of(values), labels[axis]
        if own is not None and wanted is not None:
            return set(own) == set(wanted)
        return not hasattr(values, "__len__") or getattr(values, "ndim", 1) == 0 or len(values) == shape[axis]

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
    numbers, shape, labels, links = _costs.read(costs, opening_costs, demand)
    if len(shape) != 2:
        raise InputError(f"costs must be a matrix of sites × clients, but has shape {shape}")
    if missing := count_nan(numbers):
        warnings.warn(f"{missing} of the costs are NaN, and those links are forbidden", stacklevel=3)
    fields = places(opening_costs, demand, shape, labels, matrix=True)
    return _native.from_numbers(fields, shape[1], flatten(numbers), links), labels
