"""Which sites the user means: by label, by position, or by a mask."""

import difflib
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from numbers import Integral, Real
from typing import Any

import numpy as np

from tupik._labels import Labels, are_positions, distinct, labels_of, values_of
from tupik._native import InputError


def _is_truth(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _is_bit(value: object) -> bool:
    return _is_truth(value) or (isinstance(value, Real) and float(value) in (0, 1))


class SiteNames:
    """The sites of one instance, by their labels and by those labels as text."""

    def __init__(self, labels: Sequence[Hashable], texts: list[str], clients: int) -> None:
        self.texts, self.count, self.clients = texts, len(texts), clients
        self.by_label = {label: position for position, label in chain(enumerate(texts), enumerate(labels))}
        self.has_integers = any(isinstance(label, Integral) for label in labels)

    def positions(self, sites: Any, prefer_labels: bool) -> list[int]:
        """An integer is a position, unless the labels are integers and are preferred."""
        if hasattr(sites, "columns"):
            raise InputError("sites must be given as a list, a Series or a dictionary, not as a frame")
        keys = labels_of(sites)
        given = [sites] if isinstance(sites, str | Integral) else list(values_of(sites))
        is_mask = self._is_mask(given)
        if keys is not None:
            is_named = not all(isinstance(key, Integral) for key in keys)
            if isinstance(sites, Mapping) or is_mask or (is_named and all(map(_is_bit, given))):
                return self._chosen(keys, given, isinstance(sites, Mapping))
        if not is_mask:
            return [self._position(site, prefer_labels) for site in given]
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
        return repeats and (len(given) == self.count or len(given) not in (2, self.clients))

    def _chosen(self, keys: Labels, values: list[Any], is_mapping: bool) -> list[int]:
        """A mask with labels. A site that it leaves out is not chosen."""
        for key, value in zip(distinct(keys, "the mask of sites"), values, strict=True):
            if not _is_bit(value):
                raise InputError(f"the value for site {key!r} must be true or false, not {value!r}")
        if not self.has_integers and all(isinstance(key, Integral) for key in keys):
            as_labels = [self.by_label.get(str(key)) for key in keys]
            if None not in as_labels and as_labels != keys and (not is_mapping or self.count in keys):
                keys = [str(key) for key in keys]
            elif not is_mapping and not (are_positions(keys) and len(keys) == self.count):
                raise InputError("the index of the mask holds neither the labels of the sites nor 0, 1, 2 for each")
        positions = [self._position(key, prefer_labels=True) for key in keys]
        return sorted(position for position, chosen in zip(positions, values, strict=True) if chosen)

    def _position(self, site: Any, prefer_labels: bool) -> int:
        if _is_truth(site) or not isinstance(site, Hashable) or site is np.ma.masked:
            raise InputError(f"{site!r} names no site; give labels, positions, or true or false for every site")
        if isinstance(site, Integral) and not (prefer_labels and self.has_integers):
            if not 0 <= int(site) < self.count:
                raise InputError(f"there is no site at position {site}: there are {self.count}, counted from 0")
            return int(site)
        if site not in self.by_label:
            near = difflib.get_close_matches(str(site), self.texts, n=1)
            raise InputError(f"there is no site {site!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
        return self.by_label[site]
