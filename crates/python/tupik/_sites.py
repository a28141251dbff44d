"""Which sites the user means: by label, by name, by position, or by a mask."""

import difflib
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Integral, Real
from typing import Any

import numpy as np

from tupik._frames import is_frame, materialised
from tupik._labels import IntegerId, Labels, are_positions, distinct, labels_of, values_of
from tupik._messages import warn
from tupik._native import InputError

Sites = Iterable[Hashable]


class ByPosition(list[int]):
    """A list of sites whose integers are positions, counted from 0."""


class ByLabel(list[Hashable]):
    """A list of sites whose integers are labels."""


def by_position(sites: Iterable[int]) -> ByPosition:
    """Says that these integers are positions, counted from 0, as in `open=tupik.by_position([0, 2])`."""
    return ByPosition(_without_mask(sites))


def by_label(sites: Sites) -> ByLabel:
    """Says that these integers are labels, as in `open=tupik.by_label([101, 205])`."""
    return ByLabel(_without_mask(sites))


def _listed(sites: Any) -> list[Any]:
    return [sites] if isinstance(sites, str | Integral) else list(values_of(sites))


def _without_mask(sites: Any) -> list[Any]:
    listed = _listed(sites)
    if isinstance(sites, Mapping) or any(map(_is_truth, listed)):
        raise InputError("by_label and by_position take a list of the chosen sites, and not a mask")
    return listed


def _is_truth(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _is_bit(value: object) -> bool:
    return _is_truth(value) or (isinstance(value, Real) and float(value) in (0, 1))


def _is_bare_integer(value: object) -> bool:
    """Whether a value is an integer that does not say itself whether it is a label or a position."""
    return isinstance(value, Integral) and not isinstance(value, IntegerId) and not _is_truth(value)


class SiteFinder:
    """Finds the positions of the sites of one instance.

    A bare integer is a label if the instance was made from integer labels, and otherwise a position. From a heuristic
    it is always a position. Where the other reading would fit too and name other sites, there is a warning.
    """

    def __init__(
        self,
        labels: Sequence[Hashable],
        texts: list[str],
        is_labelled: bool,
        client_count: int,
        find_by_name: Callable[[str], int] | None,
    ) -> None:
        self.labels, self.texts, self.is_labelled = labels, texts, is_labelled
        self.count, self.client_count = len(texts), client_count
        self.find_by_name = find_by_name
        self.position_of = {label: position for position, label in chain(enumerate(texts), enumerate(labels))}
        self.has_integers = any(map(_is_bare_integer, labels))

    def positions(
        self, sites: Any, what: str, *, from_heuristic: bool = False, report: Callable[[str], None] = warn
    ) -> list[int]:
        """The positions of these sites. `what` names them in a warning, which goes to `report`."""
        if hasattr(sites, "open_labels"):  # It is a result or a plan, perhaps of an instance in another order.
            sites = ByLabel(sites.open_labels)
        if isinstance(sites, ByPosition):
            return [self._at_position(site) for site in sites]
        if isinstance(sites, ByLabel):
            return [self._with_label(site) for site in sites]
        sites = materialised(sites)
        if is_frame(sites):
            raise InputError("sites must be given as a list, a Series or a dictionary, not as a frame")

        keys, given = labels_of(sites), _listed(sites)
        is_mask = self._is_mask(given)
        if keys is not None:
            is_named = not all(isinstance(key, Integral) for key in keys)
            if isinstance(sites, Mapping) or is_mask or (is_named and all(map(_is_bit, given))):
                return self._chosen(keys, given, isinstance(sites, Mapping), what, report)
        if not is_mask:
            return self._find_all(given, self.has_integers and not from_heuristic, what, report)
        if len(given) != self.count:
            raise InputError(f"a mask needs one value for each of the {self.count} sites, not {len(given)}")
        return [position for position, chosen in enumerate(given) if chosen]

    def _is_mask(self, given: list[Any]) -> bool:
        """Booleans are a mask. So are zeros and ones that repeat, unless they can only be each client's site."""
        if not given or not all(map(_is_bit, given)):
            return False
        if all(map(_is_truth, given)):
            return True
        repeats = len(set(given)) < len(given)
        return repeats and (len(given) == self.count or len(given) not in (2, self.client_count))

    def _chosen(
        self, keys: Labels, values: list[Any], is_mapping: bool, what: str, report: Callable[[str], None]
    ) -> list[int]:
        """The sites that a mask with labels chooses. A site that it leaves out is not chosen."""
        for key, value in zip(distinct(keys, "the mask of sites"), values, strict=True):
            if not _is_bit(value):
                raise InputError(f"the value for site {key!r} must be true or false, not {value!r}")
        are_labels = self.has_integers
        if not are_labels and all(map(_is_bare_integer, keys)):
            as_labels = [self.position_of.get(str(key)) for key in keys]
            are_labels = None not in as_labels and as_labels != keys and (not is_mapping or self.count in keys)
            if not (are_labels or is_mapping or (are_positions(keys) and len(keys) == self.count)):
                raise InputError("the index of the mask holds neither the labels of the sites nor 0, 1, 2 for each")
        positions = [self._find(key, are_labels) for key in keys]
        # An index that was set on purpose holds labels. Only the one that pandas makes up leaves a doubt.
        if self._fit_both_ways(keys) and (are_positions(keys) or not are_labels):
            self._report_doubt(
                [key for key, chosen in zip(keys, values, strict=True) if chosen], are_labels, what, report
            )
        return sorted(position for position, chosen in zip(positions, values, strict=True) if chosen)

    def _find_all(self, given: list[Any], are_labels: bool, what: str, report: Callable[[str], None]) -> list[int]:
        """The positions of a list of sites, whose bare integers are labels or else positions."""
        integers = [site for site in given if _is_bare_integer(site)]
        if self._fit_both_ways(integers):
            self._report_doubt(integers, are_labels, what, report)
        elif self._fit_as_labels(integers):
            are_labels = True
        return [self._find(site, are_labels) for site in given]

    def _fit_as_labels(self, integers: list[Any]) -> bool:
        return self.is_labelled and all(str(integer) in self.position_of for integer in integers)

    def _fit_both_ways(self, integers: list[Any]) -> bool:
        are_in_range = all(_is_bare_integer(integer) and 0 <= integer < self.count for integer in integers)
        return are_in_range and self._fit_as_labels(integers)

    def _report_doubt(self, integers: list[Any], are_labels: bool, what: str, report: Callable[[str], None]) -> None:
        """Says how the integers are read, unless both readings give the same sites."""
        as_labels = {self._with_label(integer) for integer in integers}
        if as_labels == set(integers):
            return
        example = next(integer for integer in integers if self._with_label(integer) not in integers)
        if are_labels:
            reading = f"labels, so {example} is the site at position {self._with_label(example)}"
        else:
            reading = f"positions from 0, so {example} is the site labelled {self.labels[example]!r}"
        report(
            f"the integers of {what} could be labels or positions, and are read as {reading}; "
            "say which with tupik.by_label(...) or tupik.by_position(...)"
        )

    def _find(self, site: Any, integers_are_labels: bool) -> int:
        if _is_bare_integer(site) and not integers_are_labels:
            return self._at_position(site)
        return self._with_label(site)

    def _at_position(self, site: Any) -> int:
        if not isinstance(site, Integral) or _is_truth(site):
            raise InputError(f"a position must be a whole number, not {site!r}")
        if not 0 <= int(site) < self.count:
            raise InputError(f"there is no site at position {site}: there are {self.count}, counted from 0")
        return int(site)

    def _with_label(self, site: Any) -> int:
        if _is_truth(site) or not isinstance(site, Hashable) or site is np.ma.masked:
            raise InputError(f"{site!r} names no site; give labels, positions, or true or false for every site")
        if site in self.position_of:
            return self.position_of[site]
        if isinstance(site, Integral):
            if str(site) in self.position_of:
                return self.position_of[str(site)]
            raise InputError(f"there is no site {site}; for positions, give tupik.by_position(...)")
        if isinstance(site, str) and self.find_by_name is not None:
            return self.find_by_name(site)
        near = difflib.get_close_matches(str(site), self.texts, n=1)
        raise InputError(f"there is no site {site!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
