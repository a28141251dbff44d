"""How far heuristics are from the optimum."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from tupik import _native
from tupik._instance import Instance, Path, Sites, check_counts
from tupik._solve import given_instance
from tupik._sources import Rounding

if TYPE_CHECKING:
    import pandas

Heuristic = Callable[[Instance], Sites | None]
Instances = Instance | Path | Iterable[Instance | Path] | Mapping[str, Instance]


class GapStudy:
    """The outcome of `gap`. It prints as the tables of `tupik gap`."""

    #: One dictionary for each instance, and the summary, as in `tupik gap --json`.
    instances: list[dict[str, Any]]
    summary: dict[str, Any]

    def __init__(self, study: _native.Study) -> None:
        text, self._tables = study.texts()
        self._study, report = study, json.loads(text)
        self.instances, self.summary = report["instances"], report["summary"]

    def __str__(self) -> str:
        return self._tables.rstrip()

    __repr__ = __str__

    def to_frame(self) -> "pandas.DataFrame":
        """One row for each instance. A heuristic's columns begin with its name and a dot."""
        import pandas

        def flat(row: dict[str, Any]) -> dict[str, Any]:
            own = {key: value for key, value in row.items() if key != "heuristics"}
            scores = ((score["name"], key, value) for score in row["heuristics"] for key, value in score.items())
            return own | {f"{name}.{key}": value for name, key, value in scores if key != "name"}

        return pandas.json_normalize([flat(row) for row in self.instances])

    def save(self, path: Path) -> None:
        """Writes the tables as .json, .csv, .md or .tex, or draws the gaps as .svg."""
        self._study.save(path)


def _named(instances: Instances) -> Iterator[tuple[str, str, Instance | Path]]:
    """Each instance with its folder and its name."""
    if isinstance(instances, Mapping):
        yield from (("", str(name), instance) for name, instance in instances.items())
        return
    for count, item in enumerate([instances] if isinstance(instances, Instance | str | os.PathLike) else instances, 1):
        if isinstance(item, Instance):
            yield "", str(count), item
        else:
            yield from ((str(file.parent), file.name, file) for file in _native.Study.find([item]))


def _attempts(instance: Instance, heuristics: Mapping[str, Heuristic]) -> dict[str, list[int] | str]:
    """Each heuristic's open sites, or what went wrong with it. One that returns None has no entry."""
    plans: dict[str, list[int] | str] = {}
    for name, heuristic in heuristics.items():
        try:
            if (sites := heuristic(instance)) is not None:
                plans[name] = instance._positions(sites, prefer_labels=False)
        except Exception as error:
            plans[name] = f"{type(error).__name__}: {error}"
    return plans


def gap(
    *,
    instances: Instances,
    heuristics: Heuristic | Mapping[str, Heuristic] | None = None,
    threshold: float = 0.06,
    rounding: Rounding | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
) -> GapStudy:
    """Measures the paper's heuristic, and yours, against the optimum of each instance, file or folder.

    A heuristic takes an `Instance` and returns the sites to open, as positions, text labels or a mask.
    If it fails on an instance, that is reported in its row. On Ctrl-C, the `KeyboardInterrupt` has the
    rows that are done as its attribute `result`.
    """
    named = {getattr(heuristics, "__name__", "heuristic"): heuristics} if callable(heuristics) else heuristics or {}
    check_counts(threads=threads, node_limit=node_limit)
    settings = {"threads": threads, "time_limit": time_limit, "node_limit": node_limit}
    study = _native.Study(list(named), threshold, settings)
    try:
        for folder, name, item in _named(instances):
            try:
                instance = given_instance(item, rounding=rounding)
            except (OSError, _native.InputError) as error:
                study.note_failure(folder, name, str(error))
            else:
                study.measure(folder, name, instance._native, _attempts(instance, named))
    except KeyboardInterrupt as interrupt:
        interrupt.__dict__["result"] = GapStudy(study)
        raise
    return GapStudy(study)
