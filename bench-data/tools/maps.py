"""Times Tupik on maps: town tables under a count, the published p-median table, and evenly spread points.

Run `cargo build --release` first. The public files come from the folder given. It prints Markdown.
"""

import argparse
import csv
import json
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from scaling import Run, points, solve

COUNTS = (3, 10, 25, 50, 100)
# A run of the earlier build that takes longer counts as this, which makes the speed-up a lower bound.
EARLIER_LIMIT = 5.0


@dataclass(frozen=True)
class Bench:
    """What every group needs. A pace is the earlier build's time for the best 3 of the 3,409 US towns."""

    public: Path
    earlier: Path
    limit: float
    jobs: int
    pace: float

    def each(self, run: Callable[[Any], Run], cases: list[Any]) -> list[Run]:
        """Runs so many at a time."""
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(run, cases))


def earlier_seconds(earlier: Path, file: Path, count: int, limit: float) -> float:
    """The earlier build's time for the best so many sites, on one thread."""
    flags = ["--opening-cost", 0, "--max-sites", count, "--threads", 1, "--time-limit", limit, "--json"]
    output = subprocess.run([earlier, "solve", file, *map(str, flags)], check=True, stdout=subprocess.PIPE).stdout
    return min(limit, float(json.loads(output)["seconds"]))


def cell(run: Run) -> str:
    """The seconds, or the gap that was left."""
    return f"{run.seconds:.3g}" if run.report["status"] == "optimal" else f"*{run.report['gap']:.3%}*"


def row(*cells: object) -> str:
    """A row of a table."""
    return "| " + " | ".join(map(str, cells)) + " |"


def head(*cells: object) -> str:
    """The head of a table."""
    return row(*cells) + "\n" + row("---", *["---:"] * (len(cells) - 1))


def towns(bench: Bench) -> Iterator[str]:
    """The tables of under 4,000 towns beside the earlier build, and the two large ones."""
    files = sorted((bench.public / "towns").glob("*.csv.gz"), key=lambda file: int(file.name[2:].split(".")[0]))
    ratios, slowest = [], 0.0
    yield head("table", *(f"{count} sites" for count in COUNTS))
    for file in files[:-2]:
        runs = [solve(file, "--max-sites", count) for count in COUNTS]
        with ThreadPoolExecutor(bench.jobs) as pool:
            before = [pool.submit(earlier_seconds, bench.earlier, file, count, EARLIER_LIMIT) for count in COUNTS]
        ratios += [seconds.result() / run.seconds for seconds, run in zip(before, runs, strict=True)]
        slowest = max(slowest, *(run.seconds for run in runs))
        yield row(file.name.split(".")[0], *map(cell, runs))
    yield f"\nSlowest: {slowest / bench.pace:.2f} paces. Speed-up in geometric mean: {geometric_mean(ratios):.1f}.\n"
    yield head("table", "10 sites", "100 sites", "500 sites")
    for file in files[-2:]:
        runs = [solve(file, "--max-sites", count) for count in (10, 100, 500)]
        yield row(file.name.split(".")[0], *(f"{cell(run)} s, {run.megabytes:.0f} MB" for run in runs))


def median(bench: Bench, names: tuple[str, ...]) -> Iterator[str]:
    """Rows of the published table, each as its count, our seconds and the published ones."""
    with (bench.public / "tsplib" / "p-median.tsv").open() as file:
        cases = [case for case in csv.DictReader(file, delimiter="\t") if case["name"] in names]

    def run_case(case: dict[str, str]) -> Run:
        file = bench.public / "tsplib" / f"{case['name']}.tsp"
        return solve(file, "--rounding", "floor", "--max-sites", case["p"], limit=bench.limit)

    results = list(zip(cases, bench.each(run_case, cases), strict=True))
    yield row("points", "sites: seconds (published)") + "\n" + row("---", "---")
    for name in names:
        own = [(case, run) for case, run in results if case["name"] == name]
        yield row(name, ", ".join(f"{c['p']}: {cell(run)} ({c['published_seconds'] or '–'})" for c, run in own))
    timed = [(float(case["published_seconds"]), run) for case, run in results if case["published_seconds"]]
    ratios = [seconds / run.seconds for seconds, run in timed if run.report["status"] == "optimal"]
    yield f"\nProved {len(ratios)} of {len(timed)}, {sum(ratio < 1 for ratio in ratios)} of them slower than published."
    yield f"Speed-up on those in geometric mean: {geometric_mean(ratios):.1f}."
    for case, run in results:
        if run.report["objective"] != int(case["value"]):
            yield f"- {case['name']} with {case['p']}: {run.report['objective']}, published {case['value']}"


def small_median(bench: Bench) -> Iterator[str]:
    """Up to 3,038 points."""
    return median(bench, ("rl1304", "fl1400", "u1432", "d2103", "pcb3038"))


def large_median(bench: Bench) -> Iterator[str]:
    """The two largest maps."""
    return median(bench, ("rl5934", "usa13509"))


def even(bench: Bench) -> Iterator[str]:
    """Uniform points on two threads, by a count and by a price that opens about as many."""
    yield head("points", "sites", "by a count", "by a price")
    with tempfile.TemporaryDirectory() as folder:
        for size, counts in ((3000, (20, 50, 100, 150)), (6000, (100, 200, 300))):
            file = points(Path(folder) / "points.csv", size, 1, 0)
            for count in counts:
                ways = [("--max-sites", count), ("--opening-cost", round(1900 * size / count**1.5))]
                runs = [solve(file, *way, threads=2, limit=bench.limit) for way in ways]
                yield row(f"{size:,}", count, *map(cell, runs))


def main() -> None:
    """Runs the chosen groups."""
    groups = {group.__name__: group for group in (towns, small_median, large_median, even)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("earlier", type=Path, help="the `tupik` of commit 179a6cc")
    parser.add_argument("--only", nargs="+", choices=groups, default=list(groups))
    parser.add_argument("--limit", type=float, default=180, help="seconds for a run")
    parser.add_argument("--jobs", type=int, default=1, help="runs of one thread at a time")
    given = parser.parse_args()
    pace = earlier_seconds(given.earlier, given.folder / "towns" / "us3409.csv.gz", 3, 60)
    print(f"A pace is {pace:.2f} s.")
    for name in given.only:
        print()
        for line in groups[name](Bench(given.folder, given.earlier, given.limit, given.jobs, pace)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
