"""Times Tupik on generated instances, on two threads, and with certificates, and measures its memory.

Run `cargo build --release` first. The public files come from the folder given. It prints Markdown.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from runs import TUPIK

# Reports the peak memory of a command. A fresh, small process does it, since children start at their parent's.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True)
class Run:
    """The JSON that a command printed, its whole time, and its peak memory."""

    report: dict[str, Any]
    wall: float
    megabytes: float

    @property
    def seconds(self) -> float:
        """The time of the solve, without reading."""
        return float(self.report["seconds"])

    @property
    def gap(self) -> float:
        """The share by which the plan may be above the optimum."""
        return float(self.report["gap"])

    def __str__(self) -> str:
        gap = "" if self.report["status"] == "optimal" else f", gap {self.gap:.3%}"
        return f"{self.seconds:.3g} s, {len(self.report['open'])} open{gap}, {self.megabytes:.0f} MB"


def tupik(*arguments: object) -> Run:
    """Runs a command with --json."""
    command = [sys.executable, "-S", "-c", MEASURE, str(TUPIK), *map(str, arguments), "--json"]
    start = time.perf_counter()
    report, kilobytes = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    return Run(json.loads(report), time.perf_counter() - start, int(kilobytes) / 1024)


def solve(*arguments: object, threads: int = 1, limit: float = 50) -> Run:
    """Solves within a time limit."""
    return tupik("solve", *arguments, "--threads", threads, "--time-limit", limit)


def generated(folder: Path, family: str, sites: int, clients: int, *flags: object) -> Path:
    """One instance of `tupik generate`."""
    file = folder / "generated.txt"
    arguments = ["generate", family, "--sites", sites, "--clients", clients, *flags, "--output", file]
    subprocess.run([TUPIK, *map(str, arguments)], check=True)
    return file


def points(file: Path, count: int, seed: int, towns: int) -> Path:
    """Points in a square of side 10,000: uniform, or around so many towns whose sizes follow Zipf's law."""
    draw = random.Random(0)
    centres = [(draw.uniform(0, 1e4), draw.uniform(0, 1e4)) for _ in range(towns)]
    draw.seed(seed)
    if towns:
        chosen = draw.choices(centres, [1 / rank for rank in range(1, towns + 1)], k=count)
        places = [(draw.gauss(x, 60), draw.gauss(y, 60)) for x, y in chosen]
    else:
        places = [(draw.uniform(0, 1e4), draw.uniform(0, 1e4)) for _ in range(count)]
    file.write_text("id,x,y\n" + "".join(f"{k},{x:.1f},{y:.1f}\n" for k, (x, y) in enumerate(places)))
    return file


Rows = Iterator[tuple[str, object]]


def planar(_: Path, folder: Path) -> Rows:
    """Seeds 1 to 3 of each size."""
    for sites, clients in ((1000, 1000), (3000, 3000), (15, 10_000), (100, 100_000)):
        for k in (10, 100, 1000) if sites == clients else (1, 10):
            runs = [solve(generated(folder, "planar", sites, clients, "--k", k, "--seed", seed)) for seed in (1, 2, 3)]
            yield f"planar {sites:,} × {clients:,}, k = {k}, slowest of 3", max(runs, key=lambda run: run.seconds)


def growth(_: Path, folder: Path) -> Rows:
    """The whole command, reading included."""
    for sites, clients in ((200, 2000), (2000, 2000), (200, 20_000)):
        yield (
            f"`tupik bound`, kg-c {sites:,} × {clients:,}",
            f"{tupik('bound', generated(folder, 'kg-c', sites, clients)).wall:.3g} s",
        )


def reading(_: Path, folder: Path) -> Rows:
    """`tupik inspect` on a router's links, to 100 sites from each client. Each time is the best of three."""
    file, draw, runs = folder / "links.csv", random.Random(0), []
    for clients in (10_000, 100_000):
        with file.open("w") as out:
            out.write("from_id,to_id,travel_time\n")
            for client in range(clients):
                out.writelines(f"s{site:03},c{client:06},{draw.uniform(1, 99):.1f}\n" for site in range(100))
        runs.append(min((tupik("inspect", file) for _ in range(3)), key=lambda run: run.wall))
        yield f"reading {100 * clients:,} links", f"{runs[-1].wall:.3g} s, {runs[-1].megabytes:.0f} MB"
    small, large = runs
    yield (
        "ten times the links",
        f"{large.wall / small.wall:.1f}× the time, {large.megabytes / small.megabytes:.1f}× the memory",
    )


def coordinates(public: Path, folder: Path) -> Rows:
    """To a gap of 0.1%, at full size and at a tenth."""
    whole, tenth = public / "tsplib" / "usa13509.tsp", folder / "tenth.tsp"
    lines = whole.read_text().split("NODE_COORD_SECTION")[1].replace("EOF", "").strip().splitlines()[::10]
    numbered = "".join(f"{k} {line.split(maxsplit=1)[1]}\n" for k, line in enumerate(lines, 1))
    tenth.write_text(f"DIMENSION : {len(lines)}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n{numbered}")
    for name, file in (("every tenth point of usa13509", tenth), ("usa13509", whole)):
        yield f"{name}, opening cost 150,000", solve(file, "--opening-cost", 150_000, "--gap", 0.001)
    for kind, towns, cost in (("in 1,000 towns", 1000, 30_000), ("uniform", 0, 10_000), ("uniform", 0, 80_000)):
        for sites in (200, 2000):
            tables = ["--sites", points(folder / "sites.csv", sites, 1, towns)]
            tables += ["--clients", points(folder / "clients.csv", 100 * sites, 2, towns)]
            # A tenth of the points are about three times as far apart.
            opening = cost if sites == 2000 else 3 * cost
            run = solve(*tables, "--opening-cost", opening, "--gap", 0.001)
            yield f"{sites:,} × {100 * sites:,} {kind}, opening cost {opening:,}", run


def million(_: Path, folder: Path) -> Rows:
    """A million clients, to a gap of 0.5%."""
    tables = ["--sites", points(folder / "sites.csv", 2000, 1, 1000)]
    tables += ["--clients", points(folder / "clients.csv", 1_000_000, 2, 1000)]
    yield "2,000 × 1,000,000 in 1,000 towns, 100 sites", solve(*tables, "--max-sites", 100, "--gap", 0.005)


def threads(public: Path, folder: Path) -> Rows:
    """Speed-ups, as the best of three runs each. Two separate runs at once show what the machine allows."""
    files = [public / "koerkel-ghosh" / "ga250a-3", public / "koerkel-ghosh" / "gs500c-3.gz"]
    files += [public / "gap-c" / "1033GapCS.txt", generated(folder, "planar", 100, 100_000, "--k", 1)]
    files += [public / "towns" / f"{name}.csv.gz" for name in ("fr8937", "us16943")]

    def solve_file(file: Path, threads: int = 1) -> Run:
        return solve(file, *(["--max-sites", 10] if file.parent.name == "towns" else []), threads=threads)

    for file in files:
        with ThreadPoolExecutor(2) as pool:
            tries = [[solve_file(file), solve_file(file, 2), *pool.map(solve_file, [file, file])] for _ in range(3)]
        one, two = (min(runs[count].seconds for runs in tries) for count in (0, 1))
        apart = max(one / runs[2].seconds + one / runs[3].seconds for runs in tries)
        name = "planar 100 × 100,000, k = 1" if file.parent == folder else file.name
        yield f"two threads on {name}", f"{one / two:.2f}× one thread's {one:.3g} s; two separate runs {apart:.2f}×"


def extras(public: Path, folder: Path) -> Rows:
    """Certificates, ranks and counts. Each time is the best of nine, taken in turns."""
    proof = folder / "proof"
    for name in ("ga250b-1", "ga500c-1.gz"):
        file = public / "koerkel-ghosh" / name
        tries = [
            (
                solve(file),
                solve(file, "--certificate", proof).seconds,
                tupik("verify", file, "--certificate", proof).wall,
                solve(file, "--top", 10).seconds,
            )
            for _ in range(9)
        ]
        plains, *others = zip(*tries, strict=True)
        plain = min(plains, key=lambda run: run.seconds)
        writing, checking, ranking = (min(times) / plain.seconds for times in others)
        yield name, plain
        yield f"{name}, writing its proof of {proof.stat().st_size / 1e6:.0f} MB", f"{writing:.2f}× the solve"
        yield f"{name}, checking that proof", f"{checking:.2f}× the solve"
        yield f"{name}, `--top 10`", f"{ranking:.2f}× the solve"
    tables = [
        "--sites",
        points(folder / "sites.csv", 80, 1, 0),
        "--clients",
        points(folder / "clients.csv", 1000, 2, 0),
    ]
    limits = ["--opening-cost", 1000, "--max-distance", 2500, "--min-sites", 70, "--max-sites", 70]
    yield "80 × 1,000 uniform, exactly 70 sites, distance at most 2,500", solve(*tables, *limits)


def memory(public: Path, _: Path) -> Rows:
    """Peak memory as a run goes on."""
    for limit in (10, 60):
        run = solve(public / "koerkel-ghosh" / "ga500b-1.gz", limit=limit)
        yield f"ga500b-1 stopped after {limit} s", f"{run.megabytes:.0f} MB"


def main() -> None:
    """Runs the chosen groups."""
    known: list[Callable[[Path, Path], Rows]] = [planar, growth, reading, coordinates, million, threads, extras, memory]
    groups = {group.__name__: group for group in known}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=groups, default=list(groups))
    arguments = parser.parse_args()
    print("| work | result |\n| --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.only:
            for work, result in groups[name](arguments.folder, Path(folder)):
                print(f"| {work} | {result} |", flush=True)


if __name__ == "__main__":
    main()
