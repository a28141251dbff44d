"""Times sweeps and sensitivity against single solves, and covering and centers against HiGHS, on one thread.

It needs the package `tupik` to read the instances. Reading and building models are not timed.
The sample is two maps with 10 sites and trips of 60 km, and every other pmed file with its own count and
trips of two thirds of its p-center radius. On its 48 cases, HiGHS takes 8 minutes if it always reaches the limit.
"""

import argparse
import shlex
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median

import highspy
import numpy as np
import tupik
from mip import Floats, run_highs
from numpy.typing import NDArray
from runs import TUPIK, Instance, Result, Solver

MAPS = ["towns/de1139.csv.gz", "towns/fr2074.csv.gz"]
MAP_SITES, MAP_WITHIN = 10, 60
SHARE_OF_RADIUS = 2 / 3
REPEATS = 9
COUNTS = 30


def ours(file: Path, words: str, limit: float) -> Result:
    """Runs a command. A sweep has no objective of its own, so it is given one."""
    command = f"{shlex.quote(str(TUPIK))} {words} {{file}} --json --threads 1 --time-limit {{limit}}"
    command += """ | sed 's/^{/{"objective":0,/'""" if words.startswith("sweep") else ""
    return Solver("Tupik", command).run(Instance(file, file.parent.name, file.name), limit)


def covering(near: NDArray[np.bool_], limit: float, demand: Floats | None = None, count: int = 0) -> Result:
    """Set covering, or with demands maximal covering. `near` is sites by clients."""
    (sites, clients), model = near.shape, highspy.Highs()
    model.setOptionValue("output_flag", False)
    costs = np.ones(sites) if demand is None else np.concatenate([np.zeros(sites), demand])
    model.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    model.changeColsCost(len(costs), np.arange(len(costs)), costs)
    model.changeColsIntegrality(sites, np.arange(sites), np.ones(sites, dtype=np.uint8))
    row, column = np.nonzero(near.T if demand is None else np.hstack([near.T, np.eye(clients, dtype=bool)]))
    starts = np.searchsorted(row, np.arange(clients))
    model.addRows(clients, np.ones(clients), np.full(clients, np.inf), len(row), starts, column, np.ones(len(row)))
    if count:
        model.addRow(0, count, sites, np.arange(sites), np.ones(sites))
    status, objective, seconds = run_highs(model, limit)
    return Result(status, min(seconds, limit), objective if status == "optimal" else None)


def center(trips: Floats, count: int, limit: float) -> Result:
    """Bisects the trips, with a set cover for each."""
    radii = np.unique(trips)
    low, high, spent = 0, len(radii) - 1, 0.0
    while low < high:
        middle = (low + high) // 2
        cover = covering(trips <= radii[middle], max(limit - spent, 0.001))
        if cover.objective is None:
            return Result(cover.status, limit)
        spent += cover.seconds
        low, high = (low, middle) if round(cover.objective) <= count else (middle + 1, high)
    return Result("optimal", spent, float(radii[low]))


def series(file: Path, limit: float) -> None:
    """The separate solves share one limit."""
    spent, done = 0.0, 0
    while done < COUNTS and spent < limit:
        done += 1
        spent += ours(file, f"solve --min-sites {done} --max-sites {done}", limit - spent).seconds
    print(f"{done} separate solves: {'at least ' if spent >= limit else ''}{spent:.3f} s")
    sweep = ours(file, f"sweep --counts 1..{COUNTS}", limit)
    print(f"sweep: {sweep.status} in {sweep.seconds:.3f} s, {sweep.seconds / spent:.2f} of their time")
    solve = median(ours(file, f"solve --max-sites {MAP_SITES}", limit).seconds for _ in range(REPEATS))
    found = ours(file, f"sensitivity --max-sites {MAP_SITES}", limit)
    print(f"sensitivity: {found.status} in {found.seconds:.3f} s, {found.seconds / solve:.0f} solves of {solve:.3f} s")


def cases(folder: Path, every: int) -> Iterator[tuple[Path, int, int]]:
    """Each file, with the count of sites and the limit on trips."""
    for name in MAPS:
        yield folder / name, MAP_SITES, MAP_WITHIN
    graphs = sorted((folder / "pmed").glob("pmed*.txt"), key=lambda file: int(file.stem.removeprefix("pmed")))
    for file in graphs[::every]:
        radius = tupik.solve(instance=file, objective="center").objective
        assert radius is not None
        yield file, int(file.read_text().split()[2]), int(SHARE_OF_RADIUS * radius)


def against_highs(file: Path, count: int, within: int, limit: float) -> Iterator[tuple[str, Result, Result]]:
    """Each objective, with our result and theirs."""
    instance = tupik.read(file, max_sites=count)
    trips = instance.serving_costs() / instance.demand
    for flags, theirs in {
        f"cover --within {within} --max-sites {count}": covering(trips <= within, limit, instance.demand, count),
        f"sites --within {within} --min-sites 1": covering(trips <= within, limit),
        f"center --max-sites {count}": center(trips, count, limit),
    }.items():
        own, name = ours(file, f"solve --objective {flags}", limit), f"{file.name} {flags}"
        print(f"{name}\n  Tupik {own}\n  HiGHS {theirs}", flush=True)
        yield name, own, theirs


def differ(own: Result, theirs: Result) -> bool:
    """Whether both have an optimum, and not the same one."""
    if own.objective is None or theirs.objective is None:
        return False
    return not np.isclose(own.objective, theirs.objective, rtol=1e-8, atol=1e-4)


def main() -> None:
    """Prints every run, and then the verdict. A run that is not finished counts as its limit."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", type=Path, help="the folder with towns/ and pmed/")
    parser.add_argument("--limit", type=float, default=10.0, help="seconds for each run")
    parser.add_argument("--every", type=int, default=2, help="take one in so many pmed files")
    arguments = parser.parse_args()
    series(arguments.instances / MAPS[0], arguments.limit)
    runs = [
        run for case in cases(arguments.instances, arguments.every) for run in against_highs(*case, arguments.limit)
    ]
    ratio = geometric_mean(theirs.seconds / own.seconds for _, own, theirs in runs)
    print(f"{ratio:.1f} times as fast as HiGHS, in the geometric mean of {len(runs)} cases")
    for heading, names in {
        "Slower": [name for name, own, theirs in runs if own.seconds > theirs.seconds],
        "Not finished by Tupik": [name for name, own, _ in runs if own.status != "optimal"],
        "Not finished by HiGHS": [name for name, _, theirs in runs if theirs.status != "optimal"],
        "Optima that differ": [name for name, own, theirs in runs if differ(own, theirs)],
    }.items():
        print(f"{heading}: {len(names)}", *names, sep="\n  ")


if __name__ == "__main__":
    main()
