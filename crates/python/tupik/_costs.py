"""Serving costs in each of their containers: as a matrix or as links, with any labels."""

import re
from collections.abc import Hashable, Mapping, Sequence, Sized
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tupik._axes import Side, contrary_axis, plain_name, rows_named, settle_rows, side_named
from tupik._frames import has_labelled_index, is_frame, is_polars, with_one_header
from tupik._labels import Labels, are_positions, check_same_labels, distinct, labels_of, values_of
from tupik._messages import warn
from tupik._native import InputError
from tupik._numbers import row, stack, to_array

LINK_COLUMNS = ["site", "client", "cost"]
# What may head the column of labels in a frame without an index, besides the words for sites and clients.
LABEL_COLUMNS = {"id", "name", "index", ""}
# The usual headings of the two ends of a link.
TRIP_END = re.compile("(origin|destination|from|to|source|target)(id)?")
# The usual headings of what rules need, perhaps with a unit.
RULE_NAME = re.compile(r"(capacity|loads?|min(imum)?load|group)([(\[].*)?")
# Labels that seldom name a place, and so suggest that a frame is more than a matrix of costs.
NOT_A_PLACE = re.compile(
    "demands?|weights?|pop|population|capacity|(opening|fixed|setup)costs?|lat|latitude|lon|lng|longitude"
    f"|(grand)?total|sum|mean|average|all|unnamed:0|index|{TRIP_END.pattern}"
)


class Costs(NamedTuple):
    """A matrix, or with `links` one number for each pair of a site and a client."""

    numbers: NDArray[Any]
    shape: tuple[int, ...]
    labels: list[Labels | None]
    links: list[list[int]] | None = None
    #: Whether anything but the convention of sites × clients says which axis is which.
    is_direction_stated: bool = False
    #: The name of an axis that hints at the other direction, without deciding it.
    contrary_axis: Hashable = None

    def transposed(self) -> "Costs":
        """The same numbers with the two axes exchanged."""
        links = self.links and self.links[::-1]
        return self._replace(numbers=self.numbers.T, shape=self.shape[::-1], labels=self.labels[::-1], links=links)


class Vector(NamedTuple):
    """The opening costs or the demands, which tell of places that the costs leave out."""

    values: Any
    keyword: str


def read(costs: Any, opening_costs: Any, demand: Any, rows: Side | None) -> Costs:
    """The costs as sites × clients, whichever way round they are given."""
    vectors = [Vector(opening_costs, "opening_costs"), Vector(demand, "demand")]
    if is_frame(costs) and _link_columns(costs) is not None:
        if rows is not None:
            raise InputError("rows= is for a matrix, but costs has the columns site, client and cost")
        return _link_frame(costs, vectors)._replace(is_direction_stated=True)
    if is_frame(costs) and not is_polars(costs) and costs.shape[1] == 1 and costs.index.nlevels == 2:
        costs = costs.iloc[:, 0] if rows_named(*costs.index.names) else costs
    elif hasattr(costs, "iloc") and is_frame(costs) and side_named(costs.columns.names[-1]):
        is_matched_to_tuples = any(isinstance(key, tuple) for each in vectors for key in labels_of(each.values) or ())
        costs = costs if is_matched_to_tuples else with_one_header(costs)

    rows = settle_rows(costs, rows)
    found = _read_as_given(costs, vectors[::-1] if rows == "clients" else vectors)
    if len(found.shape) != 2:
        raise InputError(f"costs must be a matrix of sites × clients, but has shape {found.shape}")
    if rows is None:
        return found._replace(contrary_axis=contrary_axis(costs))
    return (found.transposed() if rows == "clients" else found)._replace(is_direction_stated=True)


def needs_reader(frame: Any) -> bool:
    """Whether a frame is a table with columns of labels, which only the reader of tables can make sense of."""
    if _link_columns(frame) is not None:
        return False
    lists_trips = sum(TRIP_END.fullmatch(plain_name(name)) is not None for name in frame.columns) > 1
    if is_polars(frame):
        labels = [column for column in frame.get_columns() if side_named(column.name) or _holds_text(column)]
        return lists_trips or len(labels) > 1
    if not hasattr(frame, "iloc"):
        return False
    has_ids = any(side_named(name) or plain_name(name) == "id" for name in frame.columns)
    # Where the index has the labels, a column such as "depot" is a place.
    if (lists_trips or has_ids) and not has_labelled_index(frame):
        return True
    return any(dtype.kind in "OmM" and _holds_text(frame.iloc[:, at]) for at, dtype in enumerate(frame.dtypes))


def names_rule(costs: Any) -> bool:
    """Whether a frame has a row or a column of capacities, loads or groups, which only the reader of tables knows."""
    if not is_frame(costs):
        return False
    row_labels = costs.index if hasattr(costs, "iloc") else costs.get_columns()[0] if is_polars(costs) else ()
    return any(RULE_NAME.fullmatch(plain_name(label)) for label in (*costs.columns, *row_labels))


def has_default_axis(frame: Any) -> bool:
    """Whether a matrix has the 0, 1, 2 that pandas makes up, as its index or as its columns."""
    if not hasattr(frame, "iloc") or _link_columns(frame) is not None:
        return False
    if any(NOT_A_PLACE.fullmatch(plain_name(name)) for name in frame.columns):
        return False
    return any(type(axis).__name__ == "RangeIndex" and are_positions(list(axis)) for axis in frame.axes)


def _holds_text(column: Any) -> bool:
    """Whether the first value of a column is a word or a time, and so neither a number nor a gap."""
    first = next(iter(column), None)
    if not isinstance(first, str):
        return hasattr(first, "total_seconds")
    return re.fullmatch(r"[-+.\de]+|nan|inf|none", first.strip().lower()) is None


def _read_as_given(costs: Any, vectors: list[Vector]) -> Costs:
    """The costs with their own first axis first. `vectors` belong to the two axes in that order."""
    if is_frame(costs):
        return _matrix_frame(costs)
    if hasattr(costs, "tocoo"):
        return _sparse(costs)
    if (keys := labels_of(costs)) is not None:
        values = values_of(costs)
        if any(isinstance(value, Sized) and not isinstance(value, str) for value in values):
            return _rows(list(values), keys, vectors)
        return _pairs(keys, to_array(values, "costs"), vectors)
    if isinstance(costs, list | tuple) and costs:
        # A frame's rows know their labels.
        names = [getattr(item, "name", None) for item in costs]
        named = labels_of(vectors[0].values) is not None and None not in names and len(set(names)) == len(names)
        return _rows(costs, names if named else None, vectors)
    numbers = to_array(costs, "costs")
    return Costs(numbers, numbers.shape, [None, None])


def _link_columns(frame: Any) -> list[Hashable] | None:
    """The names of the columns site, client and cost, if the frame has just those."""
    by_name = {str(column).strip().lower(): column for column in frame.columns}
    if len(frame.columns) == len(LINK_COLUMNS) and set(by_name) == set(LINK_COLUMNS):
        return [by_name[name] for name in LINK_COLUMNS]
    return None


def _link_frame(frame: Any, vectors: list[Vector]) -> Costs:
    sites, clients, costs = (frame[name] for name in _link_columns(frame) or ())
    return _pairs(list(zip(sites, clients, strict=True)), to_array(costs, "costs"), vectors)


def _matrix_frame(frame: Any) -> Costs:
    """A matrix whose rows are labelled by the index, or in Polars by a column."""
    distinct(list(frame.columns), "costs")
    labels = None
    if hasattr(frame, "index"):
        labels = distinct(list(frame.index), "the index of costs")
    elif is_polars(frame):
        for column in frame.get_columns():
            has_usual_name = plain_name(column.name) in LABEL_COLUMNS or side_named(column.name) is not None
            if has_usual_name or (len(column) > 0 and isinstance(column[0], str)):
                labels, frame = distinct(column.to_list(), "the rows of costs"), frame.drop(column.name)
                break
    odd = [repr(label) for label in [*(labels or ()), *frame.columns] if NOT_A_PLACE.fullmatch(plain_name(label))]
    if odd:
        warn(
            f"costs is read as a plain matrix, so {', '.join(odd)} would be among its sites or clients; "
            "tupik.read takes a table that holds links, demands, opening costs or coordinates"
        )
    numbers = to_array(frame, "costs")
    return Costs(numbers, numbers.shape, [labels, list(frame.columns)])


def _sparse(matrix: Any) -> Costs:
    """The links that a SciPy matrix stores."""
    if getattr(matrix, "blocksize", (1, 1)) != (1, 1) and not matrix.data.all():
        raise InputError(
            "the blocks of costs hold zeros, which may be gaps or free links; "
            "convert it with tocsr(), and call eliminate_zeros() on that if they are gaps"
        )
    listed = matrix.tocoo(copy=True)
    listed.sum_duplicates()
    return Costs(listed.data, listed.shape, [None, None], [listed.row.tolist(), listed.col.tolist()])


def _rows(rows: Sequence[Any], sites: Labels | None, vectors: list[Vector]) -> Costs:
    """Costs row by row. A row that is a dictionary may leave labels out, but Series must all have the same."""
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
    clients, column_of = _axis([label for own in keys for label in own], vectors[1], is_full)
    numbers = to_array([number for array in arrays for number in array], "costs")
    if sites is not None:
        sites, places = _axis(sites, vectors[0], in_order=True)
        row_of = [places[place] for place in row_of]
    return Costs(numbers, (len(sites or rows), len(clients)), [sites, clients], [row_of, column_of])


def _pairs(pairs: Sequence[Any], numbers: NDArray[Any], vectors: list[Vector]) -> Costs:
    """One number for each pair of labels."""
    for pair in pairs:
        if not (isinstance(pair, tuple) and len(pair) == 2):
            raise InputError(f"costs must be a matrix, or have (site, client) pairs as keys, not {pair!r}")
    distinct(list(pairs), "costs")
    of_sites, of_clients = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    is_full = len(pairs) == len(set(of_sites)) * len(set(of_clients))
    sites, rows = _axis(of_sites, vectors[0], is_full)
    clients, columns = _axis(of_clients, vectors[1], is_full)
    return Costs(numbers, (len(sites), len(clients)), [sites, clients], [rows, columns])


def _axis(used: Sequence[Hashable], vector: Vector, in_order: bool) -> tuple[Labels, list[int]]:
    """The sites or the clients, and the position of each that is used.

    `in_order` says whether the order of first use can be trusted to be that of a plain list.
    """
    values, what = vector
    labels = list(dict.fromkeys([*used, *(labels_of(values) or ())]))
    if labels_of(values) is None and np.ndim(values) == 1:
        if all(isinstance(label, Integral) and 0 <= int(label) < len(values) for label in labels):
            labels = list(range(len(values)))
        elif not in_order and labels != sorted(labels, key=str):
            raise InputError(f"{what} has no labels, and the costs give no order; pass it as a dictionary or a Series")
    places = {label: place for place, label in enumerate(labels)}
    return labels, [places[label] for label in used]
