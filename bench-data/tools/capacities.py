"""Times capacities and limits on groups against their targets, published times and HiGHS, and two threads against one.

Run `cargo build --release` first. Every other run has one thread, and reading is not timed. Each result is saved as it
comes, and a run that is saved is not made again. It prints Markdown, with a row for every case, proved or not.
"""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from capacity_cases import GROUPS, HIGHS_SAMPLE, LARGE_TREES, WORK, Case
from capacity_runs import Report, is_proved, run_highs, run_threads, run_tupik
from runs import TUPIK

Jobs = dict[str, tuple[Any, ...]]

# A listed value may be off by this many of its last decimal, and one that was computed in floats by this share.
LAST_DIGITS, FLOAT_ERROR = 1.5, 3e-7
# HiGHS keeps its rows only to its tolerances.
HIGHS_ERROR = 1e-6
# The time for each run that compares threads.
THREADS_LIMIT = 20


@dataclass(frozen=True)
class Row:
    """A case with its runs."""

    case: Case
    early: Report | None
    last: Report
    highs: Report | None

    def excess(self) -> float | None:
        """By which share the early plan is worse than the listed value."""
        objective = (self.early or {}).get("objective")
        return None if objective is None or not self.case.value else objective / float(self.case.value) - 1

    def contradicts_value(self) -> bool:
        """Whether a run has a bound above the listed value, a plan below a listed optimum, or no plan at all."""
        case = self.case
        if not case.value:
            return False
        value, decimals = float(case.value), len(case.value.partition(".")[2])
        error = (LAST_DIGITS * 10**-decimals if decimals else 0) + (case.status != "optimal") * FLOAT_ERROR * value
        least = -math.inf if case.status == "upper bound" else value - error
        return any(
            run["status"] == "infeasible"
            or (run.get("lower_bound") or -math.inf) > value + error
            or (run.get("objective") is not None and run["objective"] < least)
            for run in (self.early or self.last, self.last)
        )

    def misses(self) -> list[str]:
        """The targets that it does not meet."""
        case, early = self.case, self.early or {}
        excess, gap, highs = (
            self.excess(),
            early.get("gap"),
            self.highs if self.highs and is_proved(self.highs) else None,
        )
        are_both_proved = highs is not None and is_proved(self.last)
        is_missed = {
            "plan": case.most_excess is not None and (excess is None or excess > case.most_excess),
            "gap": case.most_gap is not None and (gap is None or gap >= case.most_gap),
            "memory": case.most_gigabytes is not None and self.last.get("gigabytes", math.inf) > case.most_gigabytes,
            "proof": case.proof > 0 and not is_proved(self.last),
            "slower": highs is not None and (not are_both_proved or self.last["seconds"] > highs["seconds"]),
            "VALUE DIFFERS": self.contradicts_value(),
            "OPTIMA DIFFER": highs is not None
            and are_both_proved
            and not math.isclose(self.last["objective"], highs["objective"], rel_tol=HIGHS_ERROR),
        }
        return [target for target, missed in is_missed.items() if missed]

    def cells(self) -> dict[str, str]:
        """Its line of the table, by heading."""
        case, last = self.case, self.last
        return {
            "case": case.name,
            "early plan over listed": percent(self.excess()),
            "early gap": percent((self.early or {}).get("gap")),
            "listed": ("≤ " if case.status == "upper bound" else "") + case.value,
            "objective": "" if last.get("objective") is None else f"{last['objective']:.12g}",
            "gap": "" if is_proved(last) else percent(last.get("gap")),
            "nodes": f"{last['nodes']:,}" if "nodes" in last else "",
            "proof, s": seconds(last),
            "GB": f"{last['gigabytes']:.2f}" if case.most_gigabytes and "gigabytes" in last else "",
            "HiGHS, s": seconds(self.highs) if self.highs else "",
            "missed": ", ".join(self.misses()),
        }


def percent(share: float | None) -> str:
    """A share as a cell."""
    return "" if share is None else f"{100 * share:.3f}%"


def seconds(run: Report) -> str:
    """The time of a proof, or the limit that struck."""
    if run["status"] in ("failed", "infeasible"):
        return str(run["status"])
    return f"{'' if is_proved(run) else '> '}{run['seconds']:.3g}"


def print_table(title: str, lines: list[dict[str, str]]) -> None:
    """A table without its empty columns."""
    print(f"\n## {title}\n")
    if lines:
        headings = [heading for heading in lines[0] if any(line[heading] for line in lines)]
        for cells in [headings, ["---"] * len(headings), *([line[heading] for heading in headings] for line in lines)]:
            print(f"| {' | '.join(cells)} |")


def lead(rows: Iterable[Row], their_seconds: Callable[[Row], float | None]) -> str:
    """How many times as fast we are in the geometric mean, and of how many cases.

    Their unfinished runs count as their limit, and ours as no faster than theirs.
    """
    leads = []
    for row in rows:
        if theirs := their_seconds(row):
            own = row.last["seconds"]
            leads.append(theirs / (own if is_proved(row.last) else max(own, theirs)))
    return f"{geometric_mean(leads):.1f} ({len(leads)})" if leads else ""


def highs_seconds(row: Row) -> float | None:
    """The time that HiGHS took, if it ran."""
    return row.highs["seconds"] if row.highs else None


def summary(name: str, rows: list[Row], count: int) -> dict[str, str]:
    """A group's line of the summary. `count` is the number of its cases, run or not."""
    misses = [miss for row in rows for miss in row.misses()]
    times = [row.last["seconds"] for row in rows if is_proved(row.last)]
    is_met = misses.count("proof") <= GROUPS[name].may_miss and set(misses) <= {"proof", "slower"}
    return {
        "group": name,
        "proved": f"{len(times)} of {count}",
        "geometric mean, s": f"{geometric_mean(times):.3g}" if times else "",
        "slowest proof, s": f"{max(times):.3g}" if times else "",
        "times as fast as published": lead(rows, lambda row: row.case.published_seconds),
        "as the experiment": lead(rows, lambda row: row.case.experiment_seconds),
        "as HiGHS": lead(rows, highs_seconds),
        "missed": ", ".join(f"{miss} {misses.count(miss)}" for miss in sorted(set(misses))),
        "within its limits": f"{count - len(rows)} not run" if len(rows) < count else "yes" if is_met else "no",
    }


def print_highs(rows: list[Row]) -> None:
    """The lead over HiGHS for each kind of sourcing, and the cases without one."""
    for sourcing in HIGHS_SAMPLE:
        if found := lead((row for row in rows if row.case.name.endswith(sourcing)), highs_seconds):
            print(f"\nTimes as fast as HiGHS with --capacities {sourcing} (cases): {found}.")
    if any(row.highs for row in rows):
        print(f"\nSlower than HiGHS: {'; '.join(row.case.name for row in rows if 'slower' in row.misses()) or 'none'}.")


def print_threads(runs: dict[str, Report]) -> None:
    """Two threads beside one. Only a case that both prove has a speed-up."""
    lines, speed_ups = [], {}
    for name, run in runs.items():
        line = {"case": name}
        for threads in ("one", "two"):
            line |= {f"{threads}, s": seconds(run[threads]), f"{threads}, nodes": f"{run[threads].get('nodes', 0):,}"}
        if is_proved(run["one"]) and is_proved(run["two"]):
            speed_ups[name] = run["one"]["seconds"] / run["two"]["seconds"]
        lines.append(line | {"speed-up": f"{speed_ups[name]:.2f}" if name in speed_ups else ""})
    print_table("threads", lines)
    if speed_ups:
        print(f"\nTwo threads are {geometric_mean(speed_ups.values()):.2f} times as fast, over {len(speed_ups)} cases.")


def run_missing(jobs: Jobs, at_a_time: int, saved: dict[str, Report], results: Path) -> None:
    """Makes the runs that are not saved, and saves each as it ends. One that raises is shown, and not saved."""
    with ProcessPoolExecutor(at_a_time) as pool, results.open("a") as file:
        waiting = {pool.submit(*job): key for key, job in jobs.items() if key not in saved}
        for done in as_completed(waiting):
            if done.exception():
                print(f"{waiting[done]} failed: {done.exception()!r}", file=sys.stderr)
                continue
            saved[waiting[done]] = done.result()
            line = json.dumps([waiting[done], done.result()])
            print(line, file=file, flush=True)
            print(line, file=sys.stderr, flush=True)


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser, groups = argparse.ArgumentParser(description=__doc__), [*GROUPS, "threads"]
    parser.add_argument("instances", type=Path, help="the folder with capacities/, orlib/, towns/ and roads.py")
    parser.add_argument("--reference", type=float, required=True, help="the seconds that limits are multiples of")
    parser.add_argument("--only", nargs="+", action="extend", choices=groups, metavar="GROUP", help=", ".join(groups))
    parser.add_argument("--highs-limit", type=float, default=20, help="HiGHS's limit, as a multiple; 0 leaves it out")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, but for those that compare threads")
    parser.add_argument("--tupik", type=Path, default=TUPIK, help="the command to time")
    parser.add_argument("--results", type=Path, default=WORK / "results.jsonl", help="delete it after a new build")
    parser.add_argument("--saved-only", action="store_true", help="print what is saved, and run nothing")
    arguments = parser.parse_args()
    arguments.only = arguments.only or groups
    return arguments


def main() -> None:
    """Makes the runs that are not saved yet, and prints the tables."""
    arguments = parse_arguments()
    WORK.mkdir(parents=True, exist_ok=True)
    arguments.results.touch()
    saved: dict[str, Report] = dict(json.loads(line) for line in arguments.results.read_text().splitlines())
    tupik, reference = arguments.tupik, arguments.reference
    highs_limit, threads_limit = arguments.highs_limit * reference, THREADS_LIMIT * reference
    cases = {name: list(GROUPS[name].cases(arguments.instances)) for name in arguments.only if name in GROUPS}
    trees = []
    if "threads" in arguments.only:
        groups = (group for name, group in GROUPS.items() if name != "roads")
        trees = [case for group in groups for case in group.cases(arguments.instances) if case.name in LARGE_TREES]

    def own_key(case: Case) -> str:
        return f"Tupik {case.name}, {case.early * reference:g} s and {case.proof * reference:g} s"

    def highs_key(case: Case) -> str:
        return f"HiGHS {case.name}, {highs_limit:g} s"

    def threads_key(case: Case) -> str:
        return f"Threads {case.name}, {threads_limit:g} s"

    if not arguments.saved_only:
        every_case = [case for group in cases.values() for case in group]
        sample = [case for case in every_case if case.is_sampled() and highs_limit > 0]
        jobs: Jobs = {own_key(case): (run_tupik, tupik, case, reference) for case in every_case}
        jobs |= {highs_key(case): (run_highs, tupik, case, highs_limit) for case in sample}
        run_missing(jobs, arguments.jobs, saved, arguments.results)
        jobs = {threads_key(case): (run_threads, tupik, case, threads_limit) for case in trees}
        run_missing(jobs, 1, saved, arguments.results)

    print(f"The reference time is {reference:g} s.")
    rows: dict[str, list[Row]] = {}
    for name, group in cases.items():
        done = [(case, saved[own_key(case)]) for case in group if own_key(case) in saved]
        rows[name] = [Row(case, runs.get("early"), runs["last"], saved.get(highs_key(case))) for case, runs in done]
        print_table(name, [row.cells() for row in rows[name]])
    if trees:
        print_threads({case.name: saved[threads_key(case)] for case in trees if threads_key(case) in saved})
    if rows:
        print_table("All groups", [summary(name, rows[name], len(cases[name])) for name in rows])
        print_highs([row for group_rows in rows.values() for row in group_rows])


if __name__ == "__main__":
    main()
