"""From costs, opening costs and demands to what the native half takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tupik import _native
from tupik._costs import Costs
from tupik._labels import TRANSPOSE, Labels, check_not_shuffled, check_same_labels, distinct, labels_of, values_of
from tupik._messages import warn
from tupik._native import InputError
from tupik._numbers import count_nan, flatten, to_array


def aligned(values: Any, what: str, count: int, labels: Labels | None, transposable: bool = False) -> NDArray[Any]:
    """One number for each of `count` places: by label if both sides have labels, by order, or one for all.

    If the costs are `transposable`, an error says that they would fit the other way round.
    """
    own, array = labels_of(values), to_array(values_of(values), what)
    if own is not None:
        position_of = {label: position for position, label in enumerate(distinct(own, what))}
        if labels is None:
            check_not_shuffled(what, own)
        else:
            check_same_labels(what, own, labels, transposable)
            array = array[[position_of[label] for label in labels]]
    if array.ndim > 0 and array.shape != (count,):
        hint = TRANSPOSE if transposable else ""
        raise InputError(f"{what} has shape {array.shape}, but {count} numbers are needed{hint}")
    return np.broadcast_to(array, (count,))


def _fits(values: Any, count: int, labels: Labels | None) -> bool:
    """Whether a vector could belong to an axis of this length and with these labels."""
    own = labels_of(values)
    if own is not None and labels is not None:
        return set(own) == set(labels)
    return not hasattr(values, "__len__") or getattr(values, "ndim", 1) == 0 or len(values) == count


def places(
    opening_costs: Any, demand: Any, shape: tuple[int, ...], labels: list[Labels | None], transposable: bool = False
) -> tuple[dict[str, Any], list[Labels | None]]:
    """The fields of the native `PlaceNumbers`, and the labels with those filled in that only the vectors have."""
    opening = aligned(0 if opening_costs is None else opening_costs, "opening_costs", shape[0], labels[0], transposable)
    demands = None if demand is None else aligned(demand, "demand", shape[1], labels[1], transposable)
    sites, clients = labels[0] or labels_of(opening_costs), labels[1] or labels_of(demand)
    fields = {
        "opening_costs": flatten(opening),
        "awaits_count": opening_costs is None,
        "demand": None if demands is None else flatten(demands),
        "site_labels": sites and [str(label) for label in sites],
        "client_labels": clients and [str(label) for label in clients],
    }
    return fields, [sites, clients]


def warn_of_nan(costs: Costs) -> None:
    """Warns of the links that NaN forbids, since it is as often a value that was lost."""
    if missing := count_nan(costs.numbers):
        warn(f"{missing} of the costs are NaN, and those links are forbidden")


def from_costs(costs: Costs, opening_costs: Any, demand: Any) -> tuple[_native.Instance, list[Labels | None]]:
    """The instance, and the labels of its sites and clients where it has any."""
    shape, labels = costs.shape, costs.labels
    warn_of_nan(costs)
    transposable = _fits(opening_costs, shape[1], labels[1]) and _fits(demand, shape[0], labels[0])
    fields, labels = places(opening_costs, demand, shape, labels, transposable)
    is_direction_guessed = transposable and not costs.is_direction_stated
    if is_direction_guessed and costs.contrary_axis is not None:
        warn(
            f"the rows of costs are read as the sites, though an axis is named {costs.contrary_axis!r}; "
            'give rows="clients" or rows="sites"'
        )
    return _native.from_numbers(fields, shape[1], flatten(costs.numbers), costs.links, is_direction_guessed), labels
