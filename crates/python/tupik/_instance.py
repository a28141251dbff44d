"""`Instance`: the problem that the other functions solve, bound or check."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tupik import _native, _rules
from tupik._assemble import assemble
from tupik._axes import SIDES, Side
from tupik._native import InputError
from tupik._places import Places
from tupik._sites import ByPosition, SiteFinder, Sites
from tupik._tables import Contents, Path, column_roles


def number(text: str) -> int | float:
    """An int if the text is whole, so that large costs keep every digit, and otherwise a float."""
    return float(text) if "." in text else int(text)


def check_counts(**counts: object) -> None:
    """Refuses each keyword that is neither None nor a whole number from 0 on."""
    for name, count in counts.items():
        if count is not None and not (isinstance(count, Integral) and 0 <= int(count) < 2**63):
            raise InputError(f"{name} must be a whole number, 0 or more, not {count!r}")


class GroupLimit(NamedTuple):
    """How many sites of a group may open."""

    name: str
    #: The positions of its sites.
    sites: list[int]
    min_sites: int
    max_sites: int | None


class Instance:
    """Sites with opening costs, clients with serving costs, and restrictions. It never changes.

    `costs` is sites × clients, per unit of `demand`, unless `rows="clients"` or axes named `client` and `site` say
    otherwise. NaN, inf, None and the gaps of a sparse matrix forbid a link. Frames, Series and mappings are matched
    by label. `costs` may also be a mapping of (site, client) pairs, or of sites to mappings of clients. A float, of
    any width, stands for the shortest decimal that gives it.

    `sites` and `clients` are tables as for `read`, or lists of labels. Any other keyword of `read`, such as
    `symmetric=True`, may follow. Opening costs may be missing if the question needs none, or limits the number of
    sites.

    The keywords for capacities and groups are those of `restricted`.
    """

    def __init__(
        self,
        *,
        opening_costs: Any = None,
        costs: Any = None,
        demand: Any = None,
        rows: Side | None = None,
        sites: Any = None,
        clients: Any = None,
        min_sites: int | None = None,
        max_sites: int | None = None,
        **reading: Any,
    ) -> None:
        check_counts(min_sites=min_sites, max_sites=max_sites)
        rules, reading = _rules.split_off({"rows": rows, "sites": sites, "clients": clients, **reading})
        contents = assemble(costs, opening_costs, demand, reading, _rules.for_reader(rules))
        self._hold(contents._replace(native=contents.native.restricted([], [], min_sites, max_sites)))
        self._add_rules(rules, reading)

    def _hold(self, contents: Contents) -> None:
        self._native, self._labels = contents.native, contents.labels
        self._frame_crs, self._frame_keys = contents.crs, contents.frame_keys
        self._is_labelled = contents.is_labelled or contents.native.is_labelled()

    def _add_rules(self, rules: Mapping[str, Any], reading: Mapping[str, Any]) -> "Instance":
        """Adds rules to an instance that the user does not have yet. `reading` are the keywords that made it."""
        if rules:
            tables = [reading.get("path") if reading.get(side) is None else reading[side] for side in SIDES]
            labels = [list(self.site_labels), list(self.client_labels)]
            settings, vectors = _rules.for_native(rules, labels, self._is_labelled, tables)
            self._native = self._native.with_rules(settings | {"columns": column_roles(reading)}, vectors)
        if "keep" in rules:
            check_counts(keep=rules["keep"])
            self._native = self._native.keeping(self._finder.positions(rules["compare"], "compare"), rules["keep"])
        return self

    @classmethod
    def _wrap(cls, contents: Contents) -> "Instance":
        instance = cls.__new__(cls)
        instance._hold(contents)
        return instance

    def __getstate__(self) -> tuple[Any, ...]:
        beside = {"crs": self._frame_crs, "frame_keys": self._frame_keys, "is_labelled": self._is_labelled}
        return self._native.pack(), self._labels, self._native.crs(), beside

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        # The pickles of release 0.1 have only the first two.
        packed, labels, crs, beside = state if len(state) > 2 else (*state, None, {})
        self._hold(Contents(_native.Instance(packed, crs), labels, **beside))

    def __repr__(self) -> str:
        return f"<tupik.Instance: {len(self.site_labels)} sites, {len(self.client_labels)} clients>"

    @cached_property
    def site_labels(self) -> tuple[Hashable, ...]:
        """The labels of the sites as they were given, or else "1", "2" and so on."""
        return tuple(self._labels[0] or self._native.site_labels())

    @cached_property
    def client_labels(self) -> tuple[Hashable, ...]:
        """The labels of the clients as they were given, or else "1", "2" and so on."""
        return tuple(self._labels[1] or self._native.client_labels())

    @cached_property
    def site_names(self) -> tuple[str, ...]:
        """What reports call each site: its name if the input has one, or else its label as text."""
        return tuple(self._native.site_names())

    @cached_property
    def client_names(self) -> tuple[str, ...]:
        """What reports call each client: its name if the input has one, or else its label as text."""
        return tuple(self._native.client_names())

    @property
    def opening_costs(self) -> NDArray[np.float64]:
        """A copy of the opening costs, as floats."""
        return np.array(self._native.opening_costs())

    @property
    def demand(self) -> NDArray[np.float64]:
        """A copy of the demands, as floats."""
        return np.array(self._native.demand())

    @property
    def min_sites(self) -> int | None:
        """The fewest sites that a plan may open, if that is limited."""
        return self._native.count_limits()[0]

    @property
    def max_sites(self) -> int | None:
        """The most sites that a plan may open, if that is limited."""
        return self._native.count_limits()[1]

    @property
    def forced_open(self) -> list[int]:
        """The positions of the sites that every plan must open."""
        return ByPosition(self._native.forced()[0])

    @property
    def forced_closed(self) -> list[int]:
        """The positions of the sites that no plan may open."""
        return ByPosition(self._native.forced()[1])

    @property
    def capacities(self) -> _rules.Sourcing | None:
        """How the capacities are enforced, or None if there are none."""
        return self._native.sourcing()

    @property
    def capacity(self) -> NDArray[np.float64]:
        """A copy of the capacities that are enforced, as floats. A site without one has inf."""
        return np.array(self._native.load_limits()[0])

    @property
    def load(self) -> NDArray[np.float64]:
        """A copy of what each client uses of a capacity, as floats."""
        return np.array(self._native.load_limits()[1])

    @property
    def min_load(self) -> NDArray[np.float64]:
        """A copy of the least that each site must serve if it is open, as floats."""
        return np.array(self._native.load_limits()[2])

    @property
    def group_limits(self) -> list[GroupLimit]:
        """The limits on groups of sites. That of `keep` is the last of them."""
        limits = self._native.group_limits()
        return [GroupLimit(name, ByPosition(sites), least, most) for name, sites, least, most in limits]

    def serving_costs(self) -> NDArray[np.float64]:
        """The sites × clients matrix of costs *with demand included*. A forbidden link is inf."""
        return np.array([np.array(self._native.serving_costs(site)) for site in range(len(self.site_labels))])

    def restricted(
        self,
        *,
        open: Sites = (),
        close: Sites = (),
        min_sites: int | None = None,
        max_sites: int | None = None,
        capacities: _rules.Sourcing | None = None,
        capacity: Any = None,
        load: Any = None,
        min_load: Any = None,
        group: Any = None,
        group_limit: _rules.GroupLimits | None = None,
        keep: int | None = None,
        compare: Sites | None = None,
    ) -> "Instance":
        """The same costs with more restrictions. Sites are given as to `solve`.

        `capacities` is "split" or "single", and enforces the capacities that the input had. `capacity`, `load` and
        `min_load` give one number for all or one for each place, and `group` a name for each site. A capacity of None,
        NaN or inf is unlimited. `group_limit` is as `{"North": (1, 3), "*": (None, 4)}`, where "*" stands for each
        group. At least `keep` of the sites in `compare` stay open.
        """
        rules, _ = _rules.split_off(locals())
        check_counts(min_sites=min_sites, max_sites=max_sites)
        opened, closed = self._finder.positions(open, "open"), self._finder.positions(close, "close")
        # All that is cached is about the places, and so holds for the copy too.
        restricted = object.__new__(type(self))
        restricted.__dict__.update(self.__dict__, _native=self._native.restricted(opened, closed, min_sites, max_sites))
        return restricted._add_rules(rules, {})

    def cost(self, open: Sites) -> int | float:
        """The cost of opening these sites. Raises `InputError` if that is not feasible."""
        return number(self._native.cost(self._finder.positions(open, "open")))

    def save(self, path: Path) -> None:
        """Writes .json, .csv, .lp or .mps, as `tupik convert` does."""
        self._native.save(path)

    @cached_property
    def _finder(self) -> SiteFinder:
        texts = self._native.site_labels()
        find_by_name = self._native.find_site if list(self.site_names) != texts else None
        return SiteFinder(self.site_labels, texts, self._is_labelled[0], len(self.client_labels), find_by_name)

    @cached_property
    def _sites(self) -> Places:
        return self._places("sites", self.site_labels, self.site_names)

    @cached_property
    def _clients(self) -> Places:
        return self._places("clients", self.client_labels, self.client_names)

    def _places(self, side: Side, labels: tuple[Hashable, ...], names: tuple[str, ...]) -> Places:
        axis = SIDES.index(side)
        return Places(
            side=side,
            labels=labels,
            is_labelled=self._is_labelled[axis],
            names=None if names == tuple(map(str, labels)) else names,
            points=self._native.points()[axis],
            crs=self._native.crs(),
            frame_key=self._frame_keys[axis],
        )
