"""Times capacities and limits on groups beside published times, HiGHS and SCIP, and two threads against one.

Run `cargo build --release` first. Every other run has one thread, and reading is not timed. Each result is saved as it
comes, and a run that is saved is not made again. It prints Markdown, with a row for every case, proved or not.
"""

import argparse
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from capacity_cases import GROUPS, LARGE_TREES, MIP_SAMPLE, WORK, Case
from capacity_runs import run_mip, run_threads, run_tupik
from runs import MIP_SOLVERS, TUPIK
from saved_runs import Jobs, Report, faster, is_proved, remarks_beside, run_missing, seconds

# A listed value may be off by this many of its last decimal, and one that was computed in floats by this share.
LAST_DIGITS, FLOAT_ERROR = 1.5, 3e-7
# A MIP solver keeps its rows only to its tolerances.
MIP_ERROR = 1e-6
# The seconds for each run that compares threads.
THREADS_LIMIT = 40


@dataclass(frozen=True)
class Row:
    """A case with its runs."""

    case: Case
    early: Report | None
    last: Report
    # The runs of HiGHS and SCIP, if it is one of their sample.
    mips: dict[str, Report | None]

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

    def remarks(self) -> list[str]:
        """Where it is slower than a MIP solver, or disagrees with one or with the listed value."""
        remarks = {"VALUE DIFFERS"} if self.contradicts_value() else set()
        return sorted(remarks | remarks_beside(self.last, self.mips.values(), rel_tol=MIP_ERROR))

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
            "GB": f"{last['gigabytes']:.2f}" if "gigabytes" in last else "",
            **{f"{name}, s": seconds(run) if run else "" for name, run in self.mips.items()},
            "remarks": ", ".join(self.remarks()),
        }


def percent(share: float | None) -> str:
    """A share as a cell."""
    return "" if share is None else f"{100 * share:.3f}%"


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


def mip_seconds(row: Row) -> float | None:
    """The time of the faster of HiGHS and SCIP, if they ran."""
    run = faster(row.mips.values())
    return run["seconds"] if run else None


def summary(name: str, rows: list[Row], count: int) -> dict[str, str]:
    """A group's line of the summary. `count` is the number of its cases, run or not."""
    times = [row.last["seconds"] for row in rows if is_proved(row.last)]
    return {
        "group": name,
        "proved": f"{len(times)} of {count}",
        "geometric mean, s": f"{geometric_mean(times):.3g}" if times else "",
        "slowest proof, s": f"{max(times):.3g}" if times else "",
        "times as fast as published": lead(rows, lambda row: row.case.published_seconds),
        "as HiGHS or SCIP": lead(rows, mip_seconds),
        "remarks": ", ".join(remark for row in rows for remark in row.remarks()),
        "not run": str(count - len(rows) or ""),
    }


def print_lead(rows: list[Row]) -> None:
    """The lead over the faster of HiGHS and SCIP, for each kind of sourcing."""
    for sourcing in MIP_SAMPLE:
        if found := lead((row for row in rows if row.case.name.endswith(sourcing)), mip_seconds):
            print(f"\nTimes as fast as HiGHS or SCIP with --capacities {sourcing} (cases): {found}.")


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


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser, groups = argparse.ArgumentParser(description=__doc__), [*GROUPS, "threads"]
    parser.add_argument("instances", type=Path, help="the folder with capacities/, orlib/, towns/ and roads.py")
    parser.add_argument("--only", nargs="+", action="extend", choices=groups, metavar="GROUP", help=", ".join(groups))
    parser.add_argument("--mip-limit", type=float, default=20, help="seconds for HiGHS and SCIP; 0 for no runs")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, but for those that compare threads")
    parser.add_argument("--tupik", type=Path, default=TUPIK, help="the command to time")
    parser.add_argument("--results", type=Path, default=WORK / "results.jsonl", help="delete it after a new build")
    arguments = parser.parse_args()
    arguments.only = arguments.only or groups
    return arguments


def main() -> None:
    """Makes the runs that are not saved yet, and prints the tables."""
    arguments = parse_arguments()
    WORK.mkdir(parents=True, exist_ok=True)
    tupik, mip_limit = arguments.tupik, arguments.mip_limit
    cases = {name: list(GROUPS[name](arguments.instances)) for name in arguments.only if name in GROUPS}
    trees = []
    if "threads" in arguments.only:
        groups = (group for name, group in GROUPS.items() if name != "roads")
        trees = [case for group in groups for case in group(arguments.instances) if case.name in LARGE_TREES]

    def own_key(case: Case) -> str:
        return f"Tupik {case.name}, {case.early:g} s and {case.proof:g} s"

    def mip_key(solver: str, case: Case) -> str:
        return f"{solver} {case.name}, {mip_limit:g} s"

    def threads_key(case: Case) -> str:
        return f"Threads {case.name}"

    every_case = [case for group in cases.values() for case in group]
    sample = [case for case in every_case if case.is_sampled() and mip_limit > 0]
    jobs: Jobs = {own_key(case): (run_tupik, tupik, case) for case in every_case}
    jobs |= {mip_key(name, case): (run_mip, name, tupik, case, mip_limit) for case in sample for name in MIP_SOLVERS}
    run_missing(jobs, arguments.jobs, arguments.results)
    jobs = {threads_key(case): (run_threads, tupik, case, THREADS_LIMIT) for case in trees}
    saved = run_missing(jobs, 1, arguments.results)

    def row_of(case: Case) -> Row:
        runs, mips = saved[own_key(case)], {name: saved.get(mip_key(name, case)) for name in MIP_SOLVERS}
        return Row(case, runs.get("early"), runs["last"], mips)

    rows = {name: [row_of(case) for case in group if own_key(case) in saved] for name, group in cases.items()}
    for name, group_rows in rows.items():
        print_table(name, [row.cells() for row in group_rows])
    if trees:
        print_threads({case.name: saved[threads_key(case)] for case in trees if threads_key(case) in saved})
    if rows:
        print_table("All groups", [summary(name, rows[name], len(cases[name])) for name in rows])
        print_lead([row for group_rows in rows.values() for row in group_rows])


if __name__ == "__main__":
    main()
