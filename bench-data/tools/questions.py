"""Times covering and centers beside HiGHS and SCIP, and a sweep and a sensitivity beside single solves.

Run `cargo build --release` first. Every run has one thread, and reading is not timed. Each result is saved as it comes,
and a run that is saved is not made again. It prints Markdown, with a row for every case, proved or not.
"""

import argparse
import json
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import geometric_mean, median

from covering_cases import GROUPS, WORK, Case
from runs import GRACE_SECONDS, MIP_SOLVERS, TUPIK
from saved_runs import Jobs, Report, early_and_last, faster, is_proved, remarks_beside, run_missing, seconds

SWEEP_COUNTS, SENSITIVITY_SITES, REPEATS, SERIES_LIMIT = 30, 10, 9, 10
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


def run_tupik(case: Case) -> Report:
    """Our runs of a case."""
    words = ["solve", *case.source, *case.flags()]
    return early_and_last(lambda limit: ours(words, limit), case.early, case.proof)


def run_mip(solver: str, case: Case, limit: float) -> Report:
    """Solves the textbook model. Nothing else needs the MIP solvers or the package `tupik`."""
    import covering_mip

    return asdict(covering_mip.solve(solver, case, limit))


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
    # The runs of HiGHS and SCIP, in the groups that they solve.
    mips: list[Report | None]

    def remarks(self) -> list[str]:
        """Where it is slower than a MIP solver, or disagrees with one."""
        return sorted(remarks_beside(self.last, self.mips, rel_tol=1e-8, abs_tol=1e-4))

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
            *(seconds(run) if run else "" for run in self.mips),
            ", ".join(self.remarks()),
        ]


def percent(share: float | None) -> str:
    """A share as a cell."""
    return "" if share is None else f"{100 * share:.2f}%"


def print_group(name: str, rows: list[Row]) -> None:
    """A table, and how many cases are proved."""
    headings = [
        "case",
        "early plan over record",
        "early gap",
        "record",
        "objective",
        "bound",
        "proof, s",
        *(f"{name}, s" for name in MIP_SOLVERS),
        "remarks",
    ]
    print(f"\n## {name}\n")
    for cells in [headings, ["---"] * len(headings), *(row.cells() for row in rows)]:
        print(f"| {' | '.join(cells)} |")
    print(f"\n{sum(is_proved(row.last) for row in rows)} of {len(rows)} proved.")
    print_lead(rows)


def print_lead(rows: list[Row]) -> None:
    """The speed beside the faster of HiGHS and SCIP. An unfinished run counts as its limit, and ours as no faster."""
    ratios = {}
    for row in rows:
        if mip := faster(row.mips):
            theirs, own = mip["seconds"], row.last["seconds"]
            ratios[row.case.title()] = (theirs, own if is_proved(row.last) else max(own, theirs))
    for least, words in [(0, "cases"), (1, "cases where it needs over a second")]:
        if leads := [theirs / own for theirs, own in ratios.values() if theirs > least]:
            print(f"{geometric_mean(leads):.1f} times as fast, in the geometric mean of {len(leads)} {words}.")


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
    parser.add_argument("--groups", nargs="+", choices=groups, default=groups, help="the groups to run, in order")
    compared = [name for name in GROUPS if name != "others"]
    parser.add_argument("--mip", nargs="*", choices=compared, default=compared[:3], help="groups for HiGHS and SCIP")
    parser.add_argument("--mip-limit", type=float, default=10, help="their limit in seconds")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument("--results", type=Path, default=WORK / "results.jsonl", help="delete it after a new build")
    arguments = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    mip_limit = arguments.mip_limit
    cases = {name: list(GROUPS[name](arguments.instances)) for name in arguments.groups if name != "series"}

    def own_key(case: Case) -> str:
        return f"Tupik {case.title()}, {case.early:g} s and {case.proof:g} s"

    def mip_key(solver: str, case: Case) -> str:
        return f"{solver} {case.title()}, {mip_limit:g} s"

    jobs: Jobs = {}
    if "series" in arguments.groups:
        jobs["series"] = (series, str(arguments.instances / "towns" / "de1139.csv.gz"), SERIES_LIMIT)
    for name, group in cases.items():
        jobs |= {own_key(case): (run_tupik, case) for case in group}
        for solver in MIP_SOLVERS if name in arguments.mip else ():
            jobs |= {mip_key(solver, case): (run_mip, solver, case, mip_limit) for case in group}
    saved = run_missing(jobs, arguments.jobs, arguments.results)

    def row_of(case: Case) -> Row:
        runs, mips = saved[own_key(case)], [saved.get(mip_key(solver, case)) for solver in MIP_SOLVERS]
        return Row(case, runs.get("early"), runs["last"], mips)

    if "series" in saved and "series" in jobs:
        print(f"\n## series\n\n{saved['series']['text']}")
    all_rows = []
    for name, group in cases.items():
        rows = [row_of(case) for case in group if own_key(case) in saved]
        print_group(name, rows)
        if len(rows) < len(group):
            print(f"{len(group) - len(rows)} cases have not been run.")
        all_rows += rows
    print("\n## All groups\n")
    print_lead(all_rows)


if __name__ == "__main__":
    main()
