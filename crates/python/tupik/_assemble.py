"""An instance from any mixture of arrays, frames and paths.

Arrays alone go straight to the native half. Beside a table of places or a keyword for reading, they are written as
tables too, so that the one reader of files joins, checks and mends them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tupik import _arrays, _costs, _frames, _tables
from tupik._axes import Side
from tupik._costs import Costs
from tupik._frames import ListTable
from tupik._labels import Labels, are_positions, distinct, labels_of, numbered, values_of
from tupik._messages import warn
from tupik._native import InputError
from tupik._numbers import are_links, to_array, to_texts
from tupik._tables import Contents, is_path

_VECTOR_KEYWORDS = {"sites": "opening_costs", "clients": "demand"}
_VECTOR_COLUMNS = {"sites": "opening_cost", "clients": "demand"}


@dataclass
class _GivenPlaces:
    """What the user gave for the sites, or for the clients."""

    side: Side
    #: A frame, a path, a `ListTable`, or None.
    table: Any
    #: The opening costs or the demands, or None.
    vector: Any

    def is_only(self, labels: Labels | None) -> bool:
        """Whether there is no table, or one that says nothing but these labels."""
        return self.table is None or (isinstance(self.table, ListTable) and self.table.columns == {"id": labels})


def assemble(
    costs: Any, opening_costs: Any, demand: Any, keywords: Mapping[str, Any], for_rules: Mapping[str, Any]
) -> Contents:
    """Makes the instance. `keywords` are `sites`, `clients`, and those of `tupik.read` that say how to read.

    `for_rules` are the settings by which the reader finds the columns of rules that follow.
    """
    _tables.check_reading_keywords(keywords.keys() - {"sites", "clients"})
    reading = {name: value for name, value in keywords.items() if value is not None and value is not False}
    sites = _given_places("sites", reading.pop("sites", None), opening_costs)
    clients = _given_places("clients", reading.pop("clients", None), demand)
    has_table = sites.table is not None or clients.table is not None
    costs = _frames.materialised(costs)
    if costs is None and (sites.table is None or clients.table is None):
        raise TypeError("give costs=, or both sites= and clients=")
    if _is_for_reader(costs, has_table, reading) or (for_rules and _costs.names_rule(costs)):
        return _read_as_tables(costs, sites, clients, {**reading, **for_rules})

    found = _costs.read(costs, sites.vector, clients.vector, reading.pop("rows", None))
    labels = [_axis_labels(found, 0, sites, reading), _axis_labels(found, 1, clients, reading)]
    if reading or not (sites.is_only(labels[0]) and clients.is_only(labels[1])):
        return _read_as_links(found, labels, sites, clients, {**reading, **for_rules})
    found = found._replace(labels=labels, is_direction_stated=found.is_direction_stated or has_table)
    return Contents(*_arrays.from_costs(found, sites.vector, clients.vector))


def _given_places(side: Side, places: Any, vector: Any) -> _GivenPlaces:
    return _GivenPlaces(side, _as_table(_frames.materialised(places), side), _frames.materialised(vector))


def _as_table(places: Any, side: Side) -> Any:
    """The table of the sites or of the clients. A Series of numbers or shapes becomes one, and so does a list."""
    if places is None or is_path(places) or _frames.is_frame(places):
        return places
    if _frames.geometry_of(places) is not None:
        return places.to_frame("geometry").rename_axis("id")
    if hasattr(places, "iloc"):
        holds_labels = _frames.is_id_name(places.name, side) or any(isinstance(item, str) for item in places)
        if not holds_labels:
            return places.to_frame(_VECTOR_COLUMNS[side] if places.name is None else places.name)
    if isinstance(places, Mapping) or np.ndim(places) != 1:
        raise InputError(
            f"{side} must be a table, a path or a list of labels; numbers go in {_VECTOR_KEYWORDS[side]}=, "
            "and rows of coordinates in tupik.from_coordinates"
        )
    if any(hasattr(item, "wkt") for item in places):
        return ListTable({"id": numbered(len(places)), "geometry": [getattr(item, "wkt", "") for item in places]})
    return ListTable({"id": distinct(places.tolist() if hasattr(places, "tolist") else list(places), side)})


def _is_for_reader(costs: Any, has_table: bool, reading: Mapping[str, Any]) -> bool:
    """Whether the costs go to the reader of files as they are, and not as numbers that Python has taken apart."""
    if not _frames.is_frame(costs):
        return costs is None or is_path(costs)
    if _costs.needs_reader(costs):
        return True
    return (has_table or "columns" in reading) and not _costs.has_default_axis(costs)


def _axis_labels(found: Costs, axis: int, given: _GivenPlaces, reading: Mapping[str, Any]) -> Labels | None:
    """The labels of one axis of the costs. An axis without any goes by the order of its table's rows."""
    own, count = found.labels[axis], found.shape[axis]
    if given.table is None or (own is not None and not are_positions(own)):
        return own
    of_table = _tables.labels_in(given.table, given.side, reading)
    # The 0, 1, 2 that pandas makes up are labels only if the table has just those.
    if own is not None and set(map(str, own)) == set(map(str, of_table)):
        return own
    if len(of_table) != count:
        hint = '; if the rows of costs are the clients, give rows="clients"' if len(of_table) in found.shape else ""
        raise InputError(f"{given.side} has {len(of_table)} rows, but costs has {count} {given.side}{hint}")
    index = list(given.table.index) if hasattr(given.table, "iloc") else None
    if own is not None and index is not None and index != own and set(index) == set(own):
        warn(
            f"the {given.side} of costs are numbered from 0, and go by the order of the rows of {given.side}, whose "
            "index is in another order; give costs their labels, or sort the table or reset its index"
        )
    return of_table


def _read_as_links(
    found: Costs, labels: list[Labels | None], sites: _GivenPlaces, clients: _GivenPlaces, reading: dict[str, Any]
) -> Contents:
    """Hands the numbers to the reader as a table of links. The user's own labels are put back afterwards."""
    if None in labels and found.shape[0] != found.shape[1] and reading.keys() & {"symmetric", "self_cost"}:
        raise InputError("costs is not square, so only labels can say which site and which client are one place")
    _arrays.warn_of_nan(found)

    axes: list[Labels] = []
    own_labels: list[Labels | None] = []
    for given, known, count in zip((sites, clients), labels, found.shape, strict=True):
        own_labels.append(known or labels_of(given.vector))
        axes.append(own_labels[-1] or numbered(count))
        # Labelled links that are to serve both ways may lack a place at one end, so the reader lists the places.
        is_left_to_reader = known is not None and "symmetric" in reading and labels_of(given.vector) is None
        if given.table is None and not (is_left_to_reader and np.ndim(given.vector) == 0):
            given.table = ListTable({"id": axes[-1]})

    links = _link_table(found, axes, _tables.decimal_mark(reading))
    contents = _read_as_tables(links, sites, clients, reading)
    texts = (contents.native.site_labels(), contents.native.client_labels())
    restored = [_restored(texts[axis], own_labels[axis]) or contents.labels[axis] for axis in (0, 1)]
    is_labelled = (own_labels[0] is not None, own_labels[1] is not None)
    return contents._replace(labels=restored, is_labelled=is_labelled)


def _link_table(found: Costs, axes: list[Labels], decimal: str) -> ListTable:
    """One row for each link that is not forbidden."""
    numbers = found.numbers.ravel()
    rows, columns = np.array(found.links, dtype=int) if found.links else np.indices(found.shape).reshape(2, -1)
    site_texts, client_texts = (np.array([str(label) for label in axis], dtype=object) for axis in axes)
    listed = are_links(numbers)
    return ListTable(
        {
            "site": site_texts[rows[listed]].tolist(),
            "client": client_texts[columns[listed]].tolist(),
            "cost": to_texts(numbers[listed], decimal),
        }
    )


def _restored(texts: list[str], labels: Labels | None) -> Labels | None:
    """The user's own labels in the order of these texts, unless they were text all along."""
    if labels is None or all(isinstance(label, str) for label in labels):
        return None
    by_text = {str(label): label for label in labels}
    return [by_text.get(text, text) for text in texts]


def _read_as_tables(costs: Any, sites: _GivenPlaces, clients: _GivenPlaces, reading: Mapping[str, Any]) -> Contents:
    """Hands all to the reader, with the opening costs and the demands as columns of their tables."""
    keywords = {**reading, "costs": costs, "sites": sites.table, "clients": clients.table}
    if sites.vector is not None and "opening_cost" in reading:
        raise TypeError("give either opening_costs= or opening_cost=")
    if sites.vector is not None and _is_one_number(sites.vector):
        keywords["opening_cost"] = sites.vector
    elif sites.vector is not None:
        keywords["sites"] = _with_vector(sites, reading)
    if clients.vector is not None:
        keywords["clients"] = _with_vector(clients, reading)
    return _tables.read(keywords)


def _is_one_number(vector: Any) -> bool:
    return labels_of(vector) is None and np.ndim(vector) == 0


def _with_vector(given: _GivenPlaces, reading: Mapping[str, Any]) -> Any:
    """The table of these places with their opening costs or their demands as a column."""
    keyword, column = _VECTOR_KEYWORDS[given.side], _VECTOR_COLUMNS[given.side]
    table, own, decimal = given.table, labels_of(given.vector), _tables.decimal_mark(reading)
    if is_path(table) or (table is None and _is_one_number(given.vector)):
        raise InputError(f"{keyword} cannot be matched to a file; give it as the column {column} of {given.side}")
    if table is None:
        id_column = {} if own is None or are_positions(own) else {"id": own}
        return ListTable(id_column | {column: to_texts(to_array(values_of(given.vector), keyword), decimal)})

    labels = None if own is None else _labels_like(own, given, reading)
    numbers = _arrays.aligned(given.vector, keyword, len(table), labels)
    return _frames.with_columns(table, {column: to_texts(numbers, decimal)})


def _labels_like(own: Labels, given: _GivenPlaces, reading: Mapping[str, Any]) -> Labels:
    """The labels of a table's rows, in the form that a vector with the labels `own` is matched to."""
    index = list(given.table.index) if hasattr(given.table, "iloc") else None
    # A column of the frame itself has the frame's index, which need not be its ids.
    if own == index:
        return own
    by_text = {str(label): label for label in own}
    labels: Labels = [by_text.get(str(label), label) for label in _tables.labels_in(given.table, given.side, reading)]
    return index if index is not None and set(labels) != set(own) == set(index) else labels
