"""Runs whose results are saved as they come, so that a benchmark that is stopped goes on where it was."""

import json
import math
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

Report = dict[str, Any]
# A function and its arguments, under the name that its result is saved by.
Jobs = dict[str, tuple[Any, ...]]


def is_proved(run: Report) -> bool:
    """Whether a run has ended with its optimum."""
    return bool(run["status"] == "optimal")


def seconds(run: Report) -> str:
    """The time of a proof, or the limit that struck."""
    if run["status"] in ("failed", "infeasible"):
        return str(run["status"])
    return f"{'' if is_proved(run) else '> '}{run['seconds']:.3g}"


def early_and_last(solve: Callable[[float], Report], early: float, proof: float) -> Report:
    """The early run, and then the one for a proof, unless the early one is a proof already. 0 leaves one out."""
    runs = {}
    if early:
        runs["early"] = runs["last"] = solve(early)
    if proof and not (runs and is_proved(runs["early"])):
        runs["last"] = solve(proof)
    return runs


def remarks_beside(own: Report, mips: Iterable[Report | None], rel_tol: float, abs_tol: float = 0) -> set[str]:
    """Whether our run is slower than a MIP solver's proof, and whether their optima differ."""
    remarks = set()
    for mip in filter(is_proved, filter(None, mips)):
        if not is_proved(own) or own["seconds"] > mip["seconds"]:
            remarks.add("slower")
        if is_proved(own) and not math.isclose(own["objective"], mip["objective"], rel_tol=rel_tol, abs_tol=abs_tol):
            remarks.add("OPTIMA DIFFER")
    return remarks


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
