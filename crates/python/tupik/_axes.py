"""Which axis of the costs holds the sites: the one that `rows=` or the names of the axes say."""

import re
from collections.abc import Hashable
from typing import Any, Literal

from tupik import _native
from tupik._messages import warn
from tupik._native import InputError

Side = Literal["sites", "clients"]
SIDES: tuple[Side, Side] = ("sites", "clients")

# Words that mostly stand for one side. They are too unsure to decide the direction, but enough for a warning.
_LIKELY_SITES = "hospital|clinic|store|shop|school|station|plant|factory|hub|candidate|supplier|provider|centre|center"
_LIKELY_CLIENTS = "demand|demandpoint|zone|area|tract|block|zip|postcode|district|ward|village|patient|household"
_OTHER: dict[Side | None, Side | None] = {"sites": "clients", "clients": "sites", None: None}


def plain_name(name: Hashable) -> str:
    """The name of an axis or a column, without its case and its word breaks."""
    return re.sub(r"[\s_.-]", "", str(name)).lower()


def side_named(name: Hashable) -> Side | None:
    """What an axis with a name such as `site` or `Customer ID` holds, if the name says."""
    return None if name is None else _native.side_of_heading(str(name))


def rows_named(first: Hashable, second: Hashable) -> Side | None:
    """What the first of two axes holds, by the name of either. Names that contradict each other say nothing."""
    sides = {side_named(first), _OTHER[side_named(second)]} - {None}
    return sides.pop() if len(sides) == 1 else None


def axis_names(costs: Any) -> tuple[Hashable, Hashable]:
    """The names of the two axes of a frame, or of a Series of pairs. An axis without a name has None."""
    if hasattr(costs, "get_columns"):
        return (costs.columns[0] if costs.columns else None), None
    names = getattr(getattr(costs, "index", None), "names", None)
    if names is None:
        return None, None
    if hasattr(costs, "columns"):
        return names[-1], costs.columns.names[-1]
    return names[0], (names[1] if len(names) == 2 else None)


def contrary_axis(costs: Any) -> Hashable:
    """The name of an axis that hints that the rows are the clients, if there is one."""
    for name, words in zip(axis_names(costs), (_LIKELY_CLIENTS, _LIKELY_SITES), strict=True):
        if re.fullmatch(f"({words})s?(id|name|code)?", plain_name(name)):
            return name
    return None


def settle_rows(costs: Any, rows: Side | None) -> Side | None:
    """What the rows of the costs are, if anything says so. `rows` comes before the names of the axes."""
    if rows not in (None, "sites", "clients"):
        raise InputError(f'rows must be "sites" or "clients", not {rows!r}')
    named = rows_named(*axis_names(costs))
    if rows and named and rows != named:
        warn(f'the names of the axes of costs say that its rows are {named}, but it is read as rows="{rows}" says')
    return rows or named
