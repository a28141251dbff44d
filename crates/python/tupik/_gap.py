"""How far heuristics are from the optimum."""

import json
import os
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from tupik import _native, _tables
from tupik._frames import is_frame
from tupik._instance import Instance, check_counts
from tupik._messages import in_keywords, warn
from tupik._result import Result
from tupik._rules import RULE_KEYWORDS
from tupik._sites import Sites
from tupik._sources import Rounding, given_instance
from tupik._tables import Path, Table

if TYPE_CHECKING:
    import pandas

Heuristic = Callable[[Instance], Sites | Result | None]
Heuristics = Heuristic | Iterable[Heuristic] | Mapping[str, Heuristic]
Instances = Instance | Table | Iterable[Instance | Table] | Mapping[str, Instance | Table]

# The problems that are printed and warned of. A heuristic that fails on every instance would bury the tables.
SHOWN_PROBLEMS = 10


def _first_few(problems: list[str]) -> list[str]:
    more = len(problems) - SHOWN_PROBLEMS
    return problems[:SHOWN_PROBLEMS] + ([f"and {more} more, in the attribute problems"] if more > 0 else [])


class GapStudy:
    """The outcome of `gap`. It prints as the tables of `tupik gap`."""

    #: One dictionary for each instance, and the summary, as in `tupik gap --json`.
    instances: list[dict[str, Any]]
    summary: dict[str, Any]
    #: One line for each instance that failed, and for each time that a heuristic raised or gave no feasible plan.
    problems: list[str]

    def __init__(self, study: _native.Study) -> None:
        text, self._tables = study.texts()
        self._study, report = study, json.loads(text)
        self.instances, self.summary = report["instances"], report["summary"]
        self.problems = [in_keywords(problem) for problem in study.problems()]

    def __str__(self) -> str:
        return "\n".join([self._tables.rstrip(), *_first_few(self.problems)])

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


def _named(instances: Any) -> Iterator[tuple[str, str, Instance | Table]]:
    """Each instance with its folder and its name."""
    if isinstance(instances, Mapping):
        yield from (("", str(name), instance) for name, instance in instances.items())
        return
    is_one = isinstance(instances, Instance) or _tables.is_path(instances) or is_frame(instances)
    for count, item in enumerate([instances] if is_one else instances, 1):
        if _tables.is_path(item):
            yield from ((str(file.parent), file.name, file) for file in _native.Study.find([item]))
        else:
            yield "", str(count), item


def _by_name(heuristics: Heuristics | None) -> Mapping[str, Heuristic]:
    """The heuristics under the names that they are given, or else under their own."""
    if heuristics is None or isinstance(heuristics, Mapping):
        return heuristics or {}
    named: dict[str, Heuristic] = {}
    for heuristic in [heuristics] if callable(heuristics) else heuristics:
        name = getattr(heuristic, "__name__", "heuristic")
        if name in named:
            raise _native.InputError(f"two heuristics have the name {name!r}; give them in a dictionary")
        named[name] = heuristic
    return named


def _describe(error: Exception) -> str:
    """An exception on one line, with the line of the user's code that raised it."""
    package = os.path.dirname(__file__)
    frames = [
        frame for frame in traceback.extract_tb(error.__traceback__) if os.path.dirname(frame.filename) != package
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" ({os.path.basename(own[-1].filename)}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{place}"


class _HeuristicRunner:
    """Calls the user's heuristics, and notes what there is to warn of about each."""

    def __init__(self, heuristics: Heuristics | None) -> None:
        self.by_name = _by_name(heuristics)
        #: For each heuristic, the first doubt about whether its integers are positions.
        self.doubts: dict[str, str] = {}

    def attempts(self, instance: Instance) -> dict[str, list[int] | str]:
        """Each heuristic's open sites, or what went wrong with it. One that returns None has no entry."""
        plans: dict[str, list[int] | str] = {}
        for name, heuristic in self.by_name.items():
            doubts: list[str] = []
            try:
                if (sites := heuristic(instance)) is not None:
                    what = f"heuristic {name}"
                    plans[name] = instance._finder.positions(sites, what, from_heuristic=True, report=doubts.append)
            except Exception as error:
                plans[name] = _describe(error)
            if doubts:
                self.doubts.setdefault(name, doubts[0])
        return plans


def gap(
    *,
    instances: Instances,
    heuristics: Heuristics | None = None,
    threshold: float = 0.06,
    rounding: Rounding | None = None,
    open: Sites = (),
    close: Sites = (),
    min_sites: int | None = None,
    max_sites: int | None = None,
    threads: int | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    **reading: Any,
) -> GapStudy:
    """Measures the paper's heuristic, and yours, against the optimum of each instance, file or folder.

    The restrictions apply to every instance, and any keyword of `read` to every file. Where the paper's plan breaks
    a limit on the count, the priced dead end is measured in its place.

    A heuristic takes an `Instance`, whose `min_sites` and `max_sites` it must keep, and returns the sites to open: as
    positions, as labels (integers through `by_label`) or as a mask. If it raises, the study goes on, and shows the
    exception. On Ctrl-C, the `KeyboardInterrupt` has the rows that are done as its attribute `result`.
    """
    check_counts(min_sites=min_sites, max_sites=max_sites, threads=threads, node_limit=node_limit)
    _tables.check_reading_keywords(reading.keys() - RULE_KEYWORDS)
    runner = _HeuristicRunner(heuristics)
    settings = {"threads": threads, "time_limit": time_limit, "node_limit": node_limit}
    study = _native.Study(list(runner.by_name), threshold, settings)
    try:
        for folder, name, item in _named(instances):
            try:
                instance = given_instance(item, max_sites is not None, rounding=rounding, **reading)
                instance = instance.restricted(open=open, close=close, min_sites=min_sites, max_sites=max_sites)
            except (OSError, _native.InputError) as error:
                study.note_failure(folder, name, str(error))
            else:
                study.measure(folder, name, instance._native, runner.attempts(instance))
    except KeyboardInterrupt as interrupt:
        interrupt.__dict__["result"] = GapStudy(study)
        raise
    result = GapStudy(study)
    for message in [*runner.doubts.values(), *_first_few(result.problems)]:
        warn(message)
    return result
