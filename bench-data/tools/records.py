"""Runs the Koerkel-Ghosh instances without a published optimum, and writes bench-data/records.tsv.

It needs the Python package. Every solve has default settings and is handed no value. A row is saved as
soon as its run ends. The rows of other instances are kept, and so is a row with a proof that the run lacks.
"""

import argparse
import csv
import hashlib
import json
import random
import statistics
import tempfile
import time
from pathlib import Path

import tupik
from runs import ROOT, published

RECORDS = ROOT / "bench-data" / "records.tsv"
# Between the stretches of a proof, its checkpoint and its times so far are kept here.
STATE = ROOT / "target" / "records"
STRETCH_SECONDS = 120
SURVEY_SECONDS = 10
# The rest of a tree is estimated as the mean of so many samples, each halved again after every stage.
SAMPLES = 3
STAGE_SECONDS = 0.35

Row = dict[str, object]


def columns(result: tupik.Result, seconds: float, core_seconds: float, checked: bool) -> Row:
    """The columns that a run gives."""
    return {
        "value": result.objective,
        "status": result.status,
        "bound": result.lower_bound,
        "nodes": result.nodes,
        "seconds": f"{seconds:.1f}",
        "proof_checked": "yes" if checked else "no",
        "open_sites": " ".join(map(str, result.open_labels)),
        "core_hours": f"{float(f'{core_seconds / 3600:.2g}'):.12g}",
    }


def halve(checkpoint: Path, draw: random.Random) -> None:
    """Keeps every other waiting prefix, in the order of their open sites and bounds. What is left proves nothing."""
    head, body = checkpoint.read_text().split("\n", 1)
    state = json.loads(body)
    prefixes = state["prefixes"]
    kept = sorted(range(len(prefixes)), key=lambda k: (prefixes[k][0].count("1"), prefixes[k][1]))
    places = {old: new for new, old in enumerate(kept[draw.randrange(2) :: 2])}
    state["prefixes"] = [prefixes[old] for old in places]
    for field in state.keys() & {"leashes", "counts"}:
        state[field] = [[places[old], *rest] for old, *rest in state[field] if old in places]
    body = json.dumps(state)
    checkpoint.write_text(f"{head.rsplit(maxsplit=1)[0]} {hashlib.sha256(body.encode()).hexdigest()}\n{body}")


def sample_rest(instance: tupik.Instance, checkpoint: Path, seed: int) -> float:
    """The processor seconds that a checkpoint still needs. Each halving doubles the weight of the work after it."""
    sample, draw, weight, total = checkpoint.with_suffix(".sample"), random.Random(seed), 1, 0.0
    sample.write_bytes(checkpoint.read_bytes())
    while True:
        halve(sample, draw)
        weight, start = 2 * weight, time.process_time()
        result = tupik.solve(instance=instance, checkpoint=sample, time_limit=STAGE_SECONDS)
        total += weight * (time.process_time() - start)
        if result.status == "optimal":
            return total


def survey(file: Path) -> Row:
    """A short run, with an estimate of the processor time for the whole tree."""
    with tempfile.TemporaryDirectory() as folder:
        instance, checkpoint, start = tupik.read(file), Path(folder) / "checkpoint", time.process_time()
        result = tupik.solve(instance=instance, checkpoint=checkpoint, time_limit=SURVEY_SECONDS)
        core_seconds = time.process_time() - start
        if result.status != "optimal":
            core_seconds += statistics.mean(sample_rest(instance, checkpoint, seed) for seed in range(SAMPLES))
    return columns(result, result.seconds, core_seconds, checked=False)


def prove(file: Path) -> Row:
    """To the optimum and checked as it goes, in stretches that each go on from the last one's checkpoint."""
    STATE.mkdir(parents=True, exist_ok=True)
    checkpoint, spent = STATE / f"{file.stem}.checkpoint", STATE / f"{file.stem}.seconds"
    while True:
        seconds, core_seconds = map(float, spent.read_text().split()) if spent.exists() else (0.0, 0.0)
        start = time.process_time()
        result = tupik.solve(instance=file, check=True, checkpoint=checkpoint, time_limit=STRETCH_SECONDS)
        seconds, core_seconds = seconds + result.seconds, core_seconds + time.process_time() - start
        spent.write_text(f"{seconds} {core_seconds}")
        print(f"{file.stem}: {seconds:.0f} s, {result.nodes} nodes, bound {result.lower_bound}", flush=True)
        if result.status == "optimal":
            checkpoint.unlink(missing_ok=True)
            spent.unlink()
            return columns(result, seconds, core_seconds, checked=True)


def saved() -> dict[str, Row]:
    """The rows so far, by instance."""
    with RECORDS.open() as file:
        return {found["instance"]: dict(found) for found in csv.DictReader(file, delimiter="\t")}


def standing(row: Row) -> tuple[bool, bool]:
    """How much a row shows: whether its plan is proved optimal, and whether that proof was checked."""
    return row["status"] == "optimal", row["proof_checked"] == "yes"


def save(name: str, best_published: str, run: Row) -> None:
    """Adds one row, or replaces one that shows no more."""
    new, rows = {"instance": name, "value": run["value"], "best_published": best_published} | run, saved()
    if name in rows and standing(rows[name]) > standing(new):
        print(f"{name}: its row has a proof that this run lacks, and is kept", flush=True)
        return
    rows[name] = new
    with RECORDS.open("w") as file:
        writer = csv.DictWriter(file, list(new), restval="-", delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows[key] for key in sorted(rows))
    print(*(value for column, value in new.items() if column != "open_sites"), sep="\t", flush=True)


def main() -> None:
    """Surveys or proves the chosen instances."""
    unsolved = {name: row["value"] for (_, name), row in published().items() if row["status"] == "best-known"}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds koerkel-ghosh/")
    parser.add_argument("--only", nargs="+", choices=unsolved, metavar="NAME", help="default: all without a proof")
    parser.add_argument("--prove", action="store_true", help="to the end; after a stop, run it again to go on")
    arguments = parser.parse_args()
    proved = {name for name, row in saved().items() if row["proof_checked"] == "yes"}
    run = prove if arguments.prove else survey
    for name in arguments.only or [name for name in unsolved if name not in proved]:
        save(name, unsolved[name], run(arguments.folder / "koerkel-ghosh" / f"{name}.gz"))


if __name__ == "__main__":
    main()
