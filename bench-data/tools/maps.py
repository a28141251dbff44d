"""Times Tupik on maps: town tables under a count, the published p-median table, and evenly spread points.

Run `cargo build --release` first. The public files come from the folder given. It prints Markdown.
"""

import argparse
import csv
import math
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from scaling import Run, points, solve

COUNTS = (3, 10, 25, 50, 100)
# The counts on usa13509 that one thread does not prove quickly.
HARD_COUNTS = (500, 600, 700, 800, 900, 1000)
SEEDS = (1, 2, 3, 4, 5)


@dataclass(frozen=True)
class Bench:
    """What every group needs."""

    public: Path
    limit: float
    jobs: int

    def each(self, run: Callable[[Any], Run], cases: list[Any]) -> list[Run]:
        """Runs so many at a time."""
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(run, cases))


def cell(run: Run) -> str:
    """The seconds, or the gap that was left."""
    return f"{run.seconds:.3g}" if run.report["status"] == "optimal" else f"*{Decimal(f'{100 * run.gap:.2g}'):f}%*"


def row(*cells: object) -> str:
    """A row of a table."""
    return "| " + " | ".join(map(str, cells)) + " |"


def head(*cells: object) -> str:
    """The head of a table."""
    return row(*cells) + "\n" + row("---", *["---:"] * (len(cells) - 1))


def towns(bench: Bench) -> Iterator[str]:
    """The tables of under 4,000 towns, and the two large ones."""
    files = sorted((bench.public / "towns").glob("*.csv.gz"), key=lambda file: int(file.name[2:].split(".")[0]))
    yield head("table", *(f"{count} sites" for count in COUNTS))
    for file in files[:-2]:
        runs = [solve(file, "--max-sites", count) for count in COUNTS]
        yield row(file.name.split(".")[0], *map(cell, runs))
    yield ""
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


def hard_median(bench: Bench) -> Iterator[str]:
    """The hardest counts of the largest map, on two threads."""
    flags = (bench.public / "tsplib" / "usa13509.tsp", "--rounding", "floor", "--max-sites")
    yield head("sites", *HARD_COUNTS)
    yield row("usa13509", *(cell(solve(*flags, count, threads=2, limit=2 * bench.limit)) for count in HARD_COUNTS))


def price(size: int, count: int) -> int:
    """The opening cost at which about `count` sites open among so many uniform points."""
    return round(1900 * size / math.pow(count, 1.5))


def even(bench: Bench) -> Iterator[str]:
    """Uniform points on two threads, by a count and by a price that opens about as many."""
    yield head("points", "sites", "by a count", "by a price")
    with tempfile.TemporaryDirectory() as folder:
        for size, counts in ((3000, (20, 50, 100, 150)), (6000, (100, 200, 300))):
            file = points(Path(folder) / "points.csv", size, 1, 0)
            for count in counts:
                ways = [("--max-sites", count), ("--opening-cost", price(size, count))]
                runs = [solve(file, *way, threads=2, limit=bench.limit) for way in ways]
                yield row(f"{size:,}", count, *map(cell, runs))


def even_seeds(bench: Bench) -> Iterator[str]:
    """Five draws of 6,000 uniform points on two threads, by a price that opens about 100 sites."""
    with tempfile.TemporaryDirectory() as folder:
        files = [points(Path(folder) / f"{seed}.csv", 6000, seed, 0) for seed in SEEDS]
        runs = [solve(file, "--opening-cost", price(6000, 100), threads=2, limit=bench.limit) for file in files]
    yield head("seed", *SEEDS)
    yield row("6,000 points, by a price for 100 sites", *map(cell, runs))


def main() -> None:
    """Runs the chosen groups."""
    groups = {group.__name__: group for group in (towns, small_median, large_median, hard_median, even, even_seeds)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=groups, default=list(groups))
    parser.add_argument("--limit", type=float, default=20, help="seconds for a run, and twice that in hard_median")
    parser.add_argument("--jobs", type=int, default=1, help="runs of one thread at a time")
    given = parser.parse_args()
    for name in given.only:
        print()
        for line in groups[name](Bench(given.folder, given.limit, given.jobs)):
            print(line, flush=True)


if __name__ == "__main__":
    main()
