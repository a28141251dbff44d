"""Serving costs in each of their containers: as a matrix or as links, with any labels."""

from collections.abc import Hashable, Mapping, Sequence, Sized
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tupik._labels import Labels, are_positions, check_same_labels, distinct, labels_of, values_of
from tupik._native import InputError
from tupik._numbers import row, stack, to_array

LINK_COLUMNS = ["site", "client", "cost"]
# What may head the column of sites in a frame without an index.
SITE_COLUMNS = {"site", "sites", "site_id", "id", "name", "facility", "index", ""}


class Costs(NamedTuple):
    """A matrix, or with `links` one number for each pair of a site and a client."""

    numbers: NDArray[Any]
    shape: tuple[int, ...]
    labels: list[Labels | None]
    links: list[list[int]] | None = None


def read(costs: Any, opening_costs: Any, demand: Any) -> Costs:
    """The two vectors tell of sites and clients that the costs leave out."""
    if hasattr(costs, "collect"):
        costs = costs.collect()
    if hasattr(costs, "dims") and hasattr(costs, "to_pandas"):
        costs = costs.to_pandas()
    if hasattr(costs, "columns"):
        return _frame(costs, opening_costs, demand)
    if hasattr(costs, "tocoo"):
        return _sparse(costs)
    if (keys := labels_of(costs)) is not None:
        values = values_of(costs)
        if any(isinstance(value, Sized) and not isinstance(value, str) for value in values):
            return _rows(list(values), keys, opening_costs, demand)
        return _pairs(keys, to_array(values, "costs"), opening_costs, demand)
    if isinstance(costs, list | tuple) and costs:
        # A frame's rows know their labels.
        names = [getattr(item, "name", None) for item in costs]
        named = labels_of(opening_costs) is not None and None not in names and len(set(names)) == len(names)
        return _rows(costs, names if named else None, opening_costs, demand)
    numbers = to_array(costs, "costs")
    return Costs(numbers, numbers.shape, [None, None])


def _frame(frame: Any, opening_costs: Any, demand: Any) -> Costs:
    columns = distinct(list(frame.columns), "costs")
    by_name = {str(column).strip().lower(): column for column in columns}
    if len(columns) == len(LINK_COLUMNS) and set(by_name) == set(LINK_COLUMNS):
        sites, clients, costs = (frame[by_name[name]] for name in LINK_COLUMNS)
        return _pairs(list(zip(sites, clients, strict=True)), to_array(costs, "costs"), opening_costs, demand)
    labels = None
    if hasattr(frame, "index"):
        labels = distinct(list(frame.index), "the index of costs")
    elif hasattr(frame, "get_columns"):
        for name, column in zip(by_name, frame.get_columns(), strict=False):
            if name in SITE_COLUMNS or (len(column) > 0 and isinstance(column[0], str)):
                labels, frame = distinct(column.to_list(), "the sites of costs"), frame.drop(column.name)
                break
    numbers = to_array(frame, "costs")
    return Costs(numbers, numbers.shape, [labels, list(frame.columns)])


def _sparse(matrix: Any) -> Costs:
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1) and not matrix.data.all():
        raise InputError(
            "the blocks of costs hold zeros, which may be gaps or free links; "
            "convert it with tocsr(), and call eliminate_zeros() on that if they are gaps"
        )
    listed = matrix.tocoo(copy=True)
    listed.sum_duplicates()
    return Costs(listed.data, listed.shape, [None, None], [listed.row.tolist(), listed.col.tolist()])


def _rows(rows: Sequence[Any], sites: Labels | None, opening_costs: Any, demand: Any) -> Costs:
    """A dictionary may leave clients out. Series must all have the same."""
    keys = [own for own in map(labels_of, rows) if own is not None]
    arrays = [row(values_of(item), "costs") for item in rows]
    if not keys or (len(keys) == len(rows) and not isinstance(rows[0], Mapping) and all(map(are_positions, keys))):
        numbers = stack(arrays, "costs")
        return Costs(numbers, numbers.shape, [sites, None])
    if len(keys) < len(rows) or any(array.ndim != 1 for array in arrays):
        raise InputError("either every row of costs must be a Series or a dictionary of numbers, or none")
    for item, own in zip(rows, keys, strict=True):
        distinct(own, "a row of costs")
        if not isinstance(item, Mapping):
            check_same_labels("a row of costs", own, keys[0], transposable=False)
    row_of = [place for place, own in enumerate(keys) for _ in own]
    is_full = all(own == keys[0] for own in keys) or not isinstance(rows[0], Mapping)
    clients, column_of = _axis([label for own in keys for label in own], demand, "demand", is_full)
    numbers = to_array([number for array in arrays for number in array], "costs")
    if sites is not None:
        sites, places = _axis(sites, opening_costs, "opening_costs", in_order=True)
        row_of = [places[place] for place in row_of]
    return Costs(numbers, (len(sites or rows), len(clients)), [sites, clients], [row_of, column_of])


def _pairs(pairs: Sequence[Any], numbers: NDArray[Any], opening_costs: Any, demand: Any) -> Costs:
    for pair in pairs:
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InputError(f"costs must be a matrix, or have (site, client) pairs as keys, not {pair!r}")
    distinct(list(pairs), "costs")
    of_sites, of_clients = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    is_full = len(pairs) == len(set(of_sites)) * len(set(of_clients))
    sites, rows = _axis(of_sites, opening_costs, "opening_costs", is_full)
    clients, columns = _axis(of_clients, demand, "demand", is_full)
    return Costs(numbers, (len(sites), len(clients)), [sites, clients], [rows, columns])


def _axis(used: Sequence[Hashable], vector: Any, what: str, in_order: bool) -> tuple[Labels, list[int]]:
    """The sites or the clients, and the position of each that is used.

    `in_order` says whether the order of first use can be trusted to be that of a plain list.
    """
    labels = list(dict.fromkeys([*used, *(labels_of(vector) or ())]))
    if labels_of(vector) is None and np.ndim(vector) == 1:
        if all(isinstance(label, Integral) and 0 <= int(label) < len(vector) for label in labels):
            labels = list(range(len(vector)))
        elif not in_order and labels != sorted(labels, key=str):
            raise InputError(f"{what} has no labels, and the costs give no order; pass it as a dictionary or a Series")
    places = {label: place for place, label in enumerate(labels)}
    return labels, [places[label] for label in used]
