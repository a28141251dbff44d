"""Runs whose results are saved as they come, so that a benchmark that is stopped goes on where it was."""

import json
import sys
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

Report = dict[str, Any]
# A function and its arguments, under the name that its result is saved by.
Jobs = dict[str, tuple[Any, ...]]


def is_proved(run: Report) -> bool:
    """Whether a run has ended with its optimum."""
    return bool(run["status"] == "optimal")


def faster(runs: Iterable[Report | None]) -> Report | None:
    """The first to prove its optimum, of the runs that were made."""
    return min(filter(None, runs), key=lambda run: (not is_proved(run), run["seconds"]), default=None)


def run_missing(jobs: Jobs, at_a_time: int, results: Path) -> dict[str, Report]:
    """Makes the runs that are not saved, and returns all results. A run that raises is shown, and not saved."""
    results.touch()
    saved: dict[str, Report] = dict(json.loads(line) for line in results.read_text().splitlines())
    with ProcessPoolExecutor(at_a_time) as pool, results.open("a") as file:
        waiting = {pool.submit(*job): key for key, job in jobs.items() if key not in saved}
        for done in as_completed(waiting):
            if done.exception():
                print(f"{waiting[done]} failed: {done.exception()!r}", file=sys.stderr)
                continue
            saved[waiting[done]] = done.result()
            print(json.dumps([waiting[done], done.result()]), file=file, flush=True)
    return saved
