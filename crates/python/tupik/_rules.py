"""The keywords for capacities and groups, which every way of making an instance takes.

They are added to the finished instance, since a vector of capacities is matched to its labels. The reader of tables
is only told beforehand which columns to look for.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, Literal

import numpy as np

from tupik import _frames
from tupik._arrays import aligned
from tupik._labels import Labels, are_positions, labels_of, values_of
from tupik._native import InputError
from tupik._numbers import flatten

Sourcing = Literal["split", "single"]
Counts = int | str | range | tuple[int | None, int | None]
GroupLimits = Mapping[Any, Counts] | str | Iterable[str]

RULE_KEYWORDS = frozenset({"capacities", "capacity", "load", "min_load", "group", "group_limit", "keep", "compare"})
# The keywords that take a value for each place, and the axis of those places.
_VECTORS = {"capacity": 0, "load": 1, "min_load": 0, "group": 0}


def split_off(keywords: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords of the rules that are given, and all others."""
    rules = {name: value for name, value in keywords.items() if name in RULE_KEYWORDS and value is not None}
    if not isinstance(rules.get("capacities", ""), str):
        raise InputError('capacities must be "split" or "single"; the numbers go in capacity=')
    if "keep" in rules and "compare" not in rules:
        raise InputError("keep= needs today's sites, in compare=")
    if "compare" in rules and "keep" not in rules:
        raise InputError("only solve compares plans; here compare= names the sites for keep=, which is missing")
    if "group_limit" in rules:
        rules["group_limit"] = _limits_as_text(rules["group_limit"])
    return rules, {name: value for name, value in keywords.items() if name not in RULE_KEYWORDS}


def for_reader(rules: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that make the reader of tables look for the columns of these rules, and enforce none yet."""
    if not rules:
        return {}
    sourcing = rules.get("capacities", "split" if "capacity" in rules else None)
    return {"rules_follow": True, "capacities": sourcing, "group_limit": rules.get("group_limit")}


def for_native(
    rules: Mapping[str, Any], labels: Sequence[Labels], is_labelled: Sequence[bool], tables: Sequence[Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords with one value, and the vectors in the order of the places, as the native `with_rules` takes them.

    `labels`, `is_labelled` and `tables` speak of the sites and of the clients. A table is what the user gave for them.
    """
    settings = {name: rules.get(name) for name in ("capacities", "group_limit")}
    vectors: dict[str, Any] = dict.fromkeys(_VECTORS)
    for name, axis in _VECTORS.items():
        values = _frames.materialised(rules.get(name))
        if values is None:
            continue
        if isinstance(values, str):
            raise InputError(f'{name}= takes the values; a column is named as in columns={{"{name}": "{values}"}}')
        if name in ("capacity", "min_load") and labels_of(values) is None and np.ndim(values) == 0:
            settings[name] = values
            continue
        axis_labels = _labels_like(values, name, labels[axis], is_labelled[axis], tables[axis])
        if name == "group":
            names = list(values_of(values))
            order = aligned(_positions_like(values, len(names)), name, len(labels[axis]), axis_labels)
            vectors[name] = [_group_name(names[position]) for position in order]
        else:
            vectors[name] = flatten(aligned(values, name, len(labels[axis]), axis_labels))
    return settings, vectors


def _labels_like(values: Any, what: str, labels: Labels, is_labelled: bool, table: Any) -> Labels | None:
    """The labels of the places in the form that a vector is matched to, or None if it goes by order."""
    own = labels_of(values)
    # A column of the frame itself has the frame's index, which need not be its ids.
    if own is None or (hasattr(values, "iloc") and hasattr(table, "iloc") and own == list(table.index)):
        return own
    by_text = {str(label): label for label in own}
    like_own: Labels = [by_text.get(str(label), label) for label in labels]
    if set(like_own) != set(own):
        return like_own if is_labelled else None
    if hasattr(values, "iloc") and are_positions(own) and like_own != own:
        raise InputError(f"the index of {what} could hold labels or positions; give a dictionary or an array")
    return like_own


def _positions_like(values: Any, count: int) -> Any:
    """The numbers from 0 under the labels of a vector, so that its items are matched whatever they are."""
    own = labels_of(values)
    if own is not None and len(set(own)) < len(own):
        raise InputError("group has a label twice")
    return list(range(count)) if own is None else dict(zip(own, range(count), strict=True))


def _group_name(value: Any) -> str | None:
    """The name of a group as text, or None for a gap. A gap turns a column of integers into floats."""
    text = str(value).strip()
    if not isinstance(value, str) and text.lower() in ("none", "nan", "<na>"):
        return None
    return (text.removesuffix(".0") if isinstance(value, float | np.floating) else text) or None


def _limits_as_text(limits: GroupLimits) -> list[str]:
    """Each limit as the flag has it: `North=1..3`."""
    if isinstance(limits, Mapping):
        return [f"{_group_name(group) or ''}={_counts_as_text(group, counts)}" for group, counts in limits.items()]
    return [limits] if isinstance(limits, str) else [str(limit) for limit in limits]


def _counts_as_text(group: Hashable, counts: Any) -> str:
    if isinstance(counts, str | Integral):
        return str(counts)
    if isinstance(counts, range) and counts.step == 1:
        return f"{counts.start}..{counts.stop - 1}"
    if isinstance(counts, tuple | list) and len(counts) == 2:
        return "..".join("" if end is None else str(end) for end in counts)
    raise InputError(f"the limit on the group {group!r} must be a count or (least, most), not {counts!r}")
