"""Times covering and centers against their targets and HiGHS, and a sweep and a sensitivity against single solves.

Run `cargo build --release` first. Every run has one thread, and reading is not timed. Each result is saved as it comes,
and a run that is saved is not made again. It prints Markdown, with a row for every case, proved or not.
"""

import argparse
import json
import math
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from covering_cases import GROUPS, WORK, Case
from runs import GRACE_SECONDS, TUPIK

Report = dict[str, Any]

SWEEP_COUNTS, SENSITIVITY_SITES, REPEATS = 30, 10, 9
# Records of centers are rounded to two decimals.
RECORD_ROUNDING = 0.005


def ours(words: list[str], limit: float) -> Report:
    """Runs a command, and keeps what the tables need of its report."""
    command = [str(TUPIK), *words, "--json", "--threads", "1", "--time-limit", str(limit)]
    try:
        report = json.loads(subprocess.run(command, capture_output=True, timeout=limit + GRACE_SECONDS).stdout)
    except (subprocess.TimeoutExpired, ValueError):
        return {"status": "failed", "seconds": limit}
    kept = {key: report.get(key) for key in ("status", "seconds", "objective", "lower_bound", "gap", "nodes")}
    return kept | {"share_within": (report.get("trips") or {}).get("share_within")}


def run_tupik(case: Case, reference: float) -> Report:
    """The early run, and then the one for a proof, unless the early one is a proof already."""
    words, runs = ["solve", *case.source, *case.flags()], {}
    if case.early:
        runs["early"] = runs["last"] = ours(words, case.early * reference)
    if case.proof and not (runs and is_proved(runs["early"])):
        runs["last"] = ours(words, case.proof * reference)
    return runs


def run_highs(case: Case, limit: float) -> Report:
    """Solves the textbook model. Nothing else needs HiGHS or the package `tupik`."""
    import covering_mip

    return asdict(covering_mip.solve(case, limit))


def is_proved(run: Report) -> bool:
    """Whether a run has ended with its optimum."""
    return bool(run["status"] == "optimal")


def excess(case: Case, run: Report) -> float | None:
    """How much worse the plan is than the record, as a share of that: for `cover`, of the demand that it covers."""
    objective = run.get("objective")
    if case.record is None or objective is None:
        return None
    if case.objective != "cover":
        return 0.0 if abs(objective - case.record) <= RECORD_ROUNDING else float(objective / case.record - 1)
    if objective == 0:
        return 0.0
    return float((objective - case.record) / (objective / (1 - run["share_within"]) - case.record))


@dataclass(frozen=True)
class Row:
    """A case with its runs."""

    case: Case
    early: Report | None
    last: Report
    highs: Report | None

    def misses(self) -> list[str]:
        """The targets that it does not meet."""
        case, misses = self.case, []
        if self.early:
            gap = self.early.get("gap")
            if self.early.get("objective") is None or (excess(case, self.early) or 0) > case.most_excess:
                misses.append("plan")
            if case.most_gap is not None and (gap is None or gap >= case.most_gap):
                misses.append("gap")
        if case.proof and not is_proved(self.last):
            misses.append("proof")
        if self.highs and is_proved(self.highs):
            if self.last["seconds"] > self.highs["seconds"] or not is_proved(self.last):
                misses.append("slower")
            optimum = self.highs["objective"]
            if is_proved(self.last) and not math.isclose(self.last["objective"], optimum, rel_tol=1e-8, abs_tol=1e-4):
                misses.append("OPTIMA DIFFER")
        return misses

    def cells(self) -> list[str]:
        """Its line of the table."""
        early = self.early or {}
        values = [self.case.record, self.last.get("objective"), self.last.get("lower_bound")]
        return [
            self.case.title(),
            percent(excess(self.case, early)),
            percent(early.get("gap")),
            *("" if value is None else f"{value:,.10g}" for value in values),
            seconds(self.last),
            seconds(self.highs) if self.highs else "",
            ", ".join(self.misses()),
        ]


def percent(share: float | None) -> str:
    """A share as a cell."""
    return "" if share is None else f"{100 * share:.2f}%"


def seconds(run: Report) -> str:
    """The time of a proof, or the limit that struck."""
    return "failed" if run["status"] == "failed" else f"{'' if is_proved(run) else '> '}{run['seconds']:.3g}"


def print_group(name: str, rows: list[Row]) -> None:
    """A table, and the count of each kind of miss."""
    headings = [
        "case",
        "early plan over record",
        "early gap",
        "record",
        "objective",
        "bound",
        "proof, s",
        "HiGHS, s",
        "missed",
    ]
    print(f"\n## {name}\n")
    for cells in [headings, ["---"] * len(headings), *(row.cells() for row in rows)]:
        print(f"| {' | '.join(cells)} |")
    misses = [miss for row in rows for miss in row.misses()]
    counts = ", ".join(f"{miss} {misses.count(miss)}" for miss in sorted(set(misses))) or "none"
    print(f"\n{sum(is_proved(row.last) for row in rows)} of {len(rows)} proved. Missed: {counts}.")
    print_lead(rows)


def print_lead(rows: list[Row]) -> None:
    """The speed beside HiGHS. Its unfinished runs count as their limit, and ours as no faster than HiGHS."""
    ratios = {}
    for row in rows:
        if row.highs:
            theirs, own = row.highs["seconds"], row.last["seconds"]
            ratios[row.case.title()] = (theirs, own if is_proved(row.last) else max(own, theirs))
    for least, words in [(0, "cases"), (1, "cases where it needs over a second")]:
        if leads := [theirs / own for theirs, own in ratios.values() if theirs > least]:
            print(f"{geometric_mean(leads):.1f} times as fast as HiGHS, in the geometric mean of {len(leads)} {words}.")


def series(file: str, limit: float) -> Report:
    """A sweep beside its separate solves, and a sensitivity beside one solve."""
    counts = [str(count) for count in range(1, SWEEP_COUNTS + 1)]
    separate = sum(ours(["solve", file, "--min-sites", n, "--max-sites", n], limit)["seconds"] for n in counts)
    sweep = ours(["sweep", file, "--counts", f"1..{SWEEP_COUNTS}"], limit)
    words = [file, "--max-sites", str(SENSITIVITY_SITES)]
    solve = median(ours(["solve", *words], limit)["seconds"] for _ in range(REPEATS))
    found = ours(["sensitivity", *words], limit)
    return {
        "text": f"A sweep takes {seconds(sweep)} s, {sweep['seconds'] / separate:.2f} of the time of {SWEEP_COUNTS} "
        f"solves. A sensitivity takes {seconds(found)} s, as long as {found['seconds'] / solve:.0f} solves."
    }


def main() -> None:
    """Makes the runs that are not saved yet, and prints the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    groups = ["series", *GROUPS]
    parser.add_argument("instances", type=Path, help="the folder with towns/, pmed/, tsplib/, covering/ and gap-c/")
    parser.add_argument("--reference", type=float, required=True, help="the seconds that limits are multiples of")
    parser.add_argument("--groups", nargs="+", choices=groups, default=groups, help="the groups to run, in order")
    compared = [name for name in GROUPS if name != "others"]
    parser.add_argument("--highs", nargs="*", choices=compared, default=compared[:3], help="the groups that HiGHS runs")
    parser.add_argument("--highs-limit", type=float, default=10, help="its limit, as a multiple")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--results", type=Path, default=WORK / "results.jsonl", help="delete it after a new build")
    parser.add_argument("--saved-only", action="store_true", help="print what is saved, and run nothing")
    arguments = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    arguments.results.touch()
    saved: dict[str, Report] = dict(json.loads(line) for line in arguments.results.read_text().splitlines())
    reference, highs_limit = arguments.reference, arguments.highs_limit * arguments.reference
    cases = {name: list(GROUPS[name](arguments.instances)) for name in arguments.groups if name != "series"}

    def own_key(case: Case) -> str:
        return f"Tupik {case.title()}, {case.early * reference:g} s and {case.proof * reference:g} s"

    def highs_key(case: Case) -> str:
        return f"HiGHS {case.title()}, {highs_limit:g} s"

    jobs: dict[str, tuple[Any, ...]] = {}
    if "series" in arguments.groups:
        jobs["series"] = (series, str(arguments.instances / "towns" / "de1139.csv.gz"), 4 * reference)
    for name, group in cases.items():
        jobs |= {own_key(case): (run_tupik, case, reference) for case in group}
        jobs |= {highs_key(case): (run_highs, case, highs_limit) for case in group if name in arguments.highs}
    with ProcessPoolExecutor(arguments.jobs) as pool, arguments.results.open("a") as file:
        waiting = {pool.submit(*job): key for key, job in jobs.items() if key not in saved and not arguments.saved_only}
        for done in as_completed(waiting):
            if done.exception():
                print(f"{waiting[done]} failed: {done.exception()!r}", file=sys.stderr)
                continue
            saved[waiting[done]] = done.result()
            print(json.dumps([waiting[done], done.result()]), file=file, flush=True)

    print(f"The reference time is {reference:g} s.")
    if "series" in saved and "series" in jobs:
        print(f"\n## series\n\n{saved['series']['text']}")
    all_rows = []
    for name, group in cases.items():
        done_cases = [(case, saved[own_key(case)]) for case in group if own_key(case) in saved]
        rows = [Row(case, runs.get("early"), runs["last"], saved.get(highs_key(case))) for case, runs in done_cases]
        print_group(name, rows)
        if len(rows) < len(group):
            print(f"{len(group) - len(rows)} cases have not been run.")
        all_rows += rows
    print("\n## All groups\n")
    print_lead(all_rows)


if __name__ == "__main__":
    main()
