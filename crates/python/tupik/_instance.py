"""An instance."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from numbers import Integral
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tupik import _arrays
from tupik._native import InputError
from tupik._native import Instance as NativeInstance
from tupik._sites import SiteNames

Path = str | PathLike[str]
Sites = Iterable[Hashable]


def number(text: str) -> int | float:
    """An int if the text is whole, so that large costs keep every digit."""
    return float(text) if "." in text else int(text)


def check_counts(**counts: object) -> None:
    """Each must be None or a whole number from 0 on."""
    for name, count in counts.items():
        if count is not None and not (isinstance(count, Integral) and 0 <= int(count) < 2**63):
            raise InputError(f"{name} must be a whole number, 0 or more, not {count!r}")


class Instance:
    """Sites with opening costs, clients with serving costs, and restrictions. It never changes.

    `costs` is sites × clients, per unit of `demand`. NaN, inf, None and the gaps of a sparse matrix
    forbid a link. Frames, Series and mappings are matched by label. `costs` may also be a mapping
    of (site, client) pairs, or of sites to mappings of clients. A float, of any width, stands for the
    shortest decimal that gives it.
    """

    _native: NativeInstance
    _labels: Sequence[_arrays.Labels | None]

    def __init__(self, *, opening_costs: Any, costs: Any, demand: Any = None) -> None:
        self._native, self._labels = _arrays.from_costs(opening_costs, costs, demand)

    @classmethod
    def _wrap(cls, native: NativeInstance, labels: Sequence[_arrays.Labels | None] = (None, None)) -> "Instance":
        instance = cls.__new__(cls)
        instance._native, instance._labels = native, labels
        return instance

    def __getstate__(self) -> tuple[bytes, Sequence[_arrays.Labels | None]]:
        return self._native.pack(), self._labels

    def __setstate__(self, state: tuple[bytes, Sequence[_arrays.Labels | None]]) -> None:
        self._native, self._labels = NativeInstance(state[0]), state[1]

    def __repr__(self) -> str:
        return f"<tupik.Instance: {len(self.site_labels)} sites, {len(self.client_labels)} clients>"

    @cached_property
    def site_labels(self) -> tuple[Hashable, ...]:
        """As given, or else "1", "2" and so on."""
        return tuple(self._labels[0] or self._native.site_labels())

    @cached_property
    def client_labels(self) -> tuple[Hashable, ...]:
        """As given, or else "1", "2" and so on."""
        return tuple(self._labels[1] or self._native.client_labels())

    @property
    def opening_costs(self) -> NDArray[np.float64]:
        """A copy, as floats."""
        return np.array(self._native.opening_costs())

    @property
    def demand(self) -> NDArray[np.float64]:
        """A copy, as floats."""
        return np.array(self._native.demand())

    def serving_costs(self) -> NDArray[np.float64]:
        """The sites × clients matrix of costs *with demand included*. A forbidden link is inf."""
        return np.array([np.array(self._native.serving_costs(site)) for site in range(len(self.site_labels))])

    def restricted(
        self, *, open: Sites = (), close: Sites = (), min_sites: int | None = None, max_sites: int | None = None
    ) -> "Instance":
        """The same costs with more restrictions. A site is given by its label or else its position."""
        check_counts(min_sites=min_sites, max_sites=max_sites)
        native = self._native.restricted(self._positions(open), self._positions(close), min_sites, max_sites)
        return self._wrap(native, self._labels)

    def cost(self, open: Sites) -> int | float:
        """The cost of opening these sites. Raises `InputError` if that is not feasible."""
        return number(self._native.cost(self._positions(open)))

    def save(self, path: Path) -> None:
        """Writes .json, .csv, .lp or .mps, as `tupik convert` does."""
        self._native.save(path)

    @cached_property
    def _names(self) -> SiteNames:
        return SiteNames(self.site_labels, self._native.site_labels(), len(self.client_labels))

    def _positions(self, sites: Sites, prefer_labels: bool = True) -> list[int]:
        return self._names.positions(sites, prefer_labels)
