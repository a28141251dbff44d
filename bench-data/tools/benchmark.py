"""Runs Tupik on every instance in a folder, and HiGHS, SCIP and the dead-end bound on a sample.

The folder holds one folder for each family. Public instances without a published optimum are left
out. It exits with 1 if any two optima disagree.
"""

import argparse
import math
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import report
from runs import MIP_SOLVERS, ROOT, Instance, Result, Solver, built_in_solvers, published

# Solutions, notes, and tables and points that need more flags to make an instance.
NOT_INSTANCES = {".opt", ".bub", ".md", ".tsv", ".csv", ".tsp"}
# MIP solvers work to tolerances, and published values are rounded.
AGREEMENT = 1e-6


def find_instances(folder: Path) -> list[Instance]:
    """In natural order, each with its published figures."""
    known, found = published(), []
    for path in sorted(folder.rglob("*"), key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(9), str(path))):
        unpacked = path.name.removesuffix(".gz")
        if not path.is_file() or Path(unpacked).suffix in NOT_INSTANCES:
            continue
        family, name = path.resolve().parent.name, unpacked.removesuffix(".txt")
        row = known.get((family, name))
        if row is None:
            found.append(Instance(path, family, name))
        elif row["status"] == "optimal":
            seconds = None if row["published_seconds"] == "-" else float(row["published_seconds"])
            found.append(Instance(path, family, name, row["value"], seconds))
    return found


def sample(instances: list[Instance], count: int) -> set[Instance]:
    """So many of each family, evenly spaced from its first to its last."""
    chosen = set()
    for family in {instance.family for instance in instances}:
        members = [instance for instance in instances if instance.family == family]
        chosen |= {members[k * (len(members) - 1) // max(count - 1, 1)] for k in range(count)}
    return chosen


def peer(text: str) -> Solver:
    """Parses NAME[:FAMILY,...]=COMMAND."""
    head, command = text.split("=", 1)
    name, _, families = head.partition(":")
    return Solver(name, command, tuple(filter(None, families.split(","))))


def disagreements(results: report.Results) -> list[str]:
    """The instances on which two proved or published optima differ."""
    found = []
    for instance, runs in results.items():
        values = {name: run.objective for name, run in runs.items() if run.objective is not None}
        values |= {"published": float(instance.optimum)} if instance.optimum else {}
        if values and max(values.values()) - min(values.values()) > AGREEMENT * max(1, *map(abs, values.values())):
            found.append(f"{instance.path}: {values}")
    return found


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(prog="bench-data/benchmark", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each run (default 30)")
    parser.add_argument(
        "--lead", type=float, default=30, help="HiGHS and SCIP get at least this multiple of Tupik's time (default 30)"
    )
    parser.add_argument("--sample", type=int, default=2, help="instances of each family for HiGHS and SCIP (default 2)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time; at most one for each core (default 1)")
    parser.add_argument("--output", type=Path, default=ROOT / "target" / "benchmark", help="folder for the results")
    parser.add_argument(
        "--peer",
        type=peer,
        action="append",
        default=[],
        metavar="NAME[:FAMILY,...]=COMMAND",
        help="a shell command that prints JSON with objective and seconds; {file}, {limit} and {optimum} are filled in",
    )
    return parser.parse_args()


def main() -> int:
    """Runs everything, and writes runs.tsv, tables.md and solved.svg."""
    arguments = parse_arguments()
    instances = find_instances(arguments.folder)
    if not instances:
        print(f"no instances in {arguments.folder}", file=sys.stderr)
        return 2
    arguments.output.mkdir(parents=True, exist_ok=True)
    chosen = sample(instances, arguments.sample)
    jobs = [
        (instance, solver)
        for instance in instances
        for solver in built_in_solvers() + arguments.peer
        if (instance in chosen or not solver.sampled) and instance.family in (solver.families or [instance.family])
    ]

    results: report.Results = {instance: {} for instance in instances}

    def run(job: tuple[Instance, Solver]) -> Result:
        (instance, solver), limit = job, arguments.time_limit
        if solver.name in MIP_SOLVERS and (ours := results[instance]["Tupik"]).status == "optimal":
            limit = max(limit, math.ceil(arguments.lead * ours.seconds))
        return solver.run(instance, limit)

    with ThreadPoolExecutor(arguments.jobs) as pool, (arguments.output / "runs.tsv").open("w", buffering=1) as log:
        log.write("family\tinstance\tsolver\tstatus\tobjective\tseconds\n")
        for stage in ([job for job in jobs if job[1].sampled == sampled] for sampled in (False, True)):
            for (instance, solver), result in zip(stage, pool.map(run, stage), strict=True):
                results[instance][solver.name] = result
                row = (instance.family, instance.name, solver.name, result.status, result.objective, result.seconds)
                log.write("\t".join("" if value is None else str(value) for value in row) + "\n")
                print(f"{instance.family}/{instance.name}  {solver.name}  {report.cell(result)}", file=sys.stderr)

    tables = f"{report.by_family(results)}\n{report.beside_mip(results)}"
    (arguments.output / "tables.md").write_text(tables)
    report.plot(results, arguments.time_limit, arguments.output / "solved.svg")
    wrong = disagreements(results)
    print(tables)
    print("\n".join(["These optima disagree:", *wrong]) if wrong else "All optima agree.")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
