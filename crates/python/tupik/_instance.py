"""An instance, and how its sites are named."""

import difflib
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain
from numbers import Integral
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tupik import _arrays
from tupik._native import InputError
from tupik._native import Instance as NativeInstance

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
    forbid a link. pandas objects and mappings are matched by label.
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
    def _by_label(self) -> dict[Hashable, int]:
        both = chain(enumerate(self._native.site_labels()), enumerate(self.site_labels))
        return {label: position for position, label in both}

    def _positions(self, sites: Sites, prefer_labels: bool = True) -> list[int]:
        """An integer is a position, unless the labels are integers and are preferred. Booleans are a mask."""
        given, count = [sites] if isinstance(sites, str | Integral) else list(sites), len(self.site_labels)
        if given and all(isinstance(site, bool | np.bool_) for site in given):
            if len(given) != count:
                raise InputError(f"a mask needs one value for each of the {count} sites, not {len(given)}")
            return [position for position, chosen in enumerate(given) if chosen]
        by_position = not (prefer_labels and any(isinstance(label, Integral) for label in self.site_labels))

        def position(site: Any) -> int:
            if by_position and isinstance(site, Integral):
                if not 0 <= int(site) < count:
                    raise InputError(f"there is no site at position {site}: there are {count}, counted from 0")
                return int(site)
            if site not in self._by_label:
                near = difflib.get_close_matches(str(site), self._native.site_labels(), n=1)
                raise InputError(f"there is no site {site!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
            return self._by_label[site]

        return [position(site) for site in given]
