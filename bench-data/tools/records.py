"""Runs the Koerkel-Ghosh instances without a published optimum, and writes bench-data/records.tsv.

Run `cargo build --release` first. Every solve has default settings and is handed no value. A row is
saved as soon as its run ends, and the rows of other instances are kept.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from runs import ROOT, TUPIK, published

RECORDS = ROOT / "bench-data" / "records.tsv"
COLUMNS = ["instance", "value", "best_published", "status", "bound", "nodes", "seconds", "proof_checked", "open_sites"]
# Between the stretches of a resumed run, its checkpoint and its time so far are kept here.
STATE = ROOT / "target" / "records"
RESUMED = "ga500b-5"
STRETCH_SECONDS = 120
SHORT_SECONDS = 30


@dataclass(frozen=True)
class Record:
    """The JSON that `tupik solve` printed, and whether `tupik verify` confirmed its value as optimal."""

    report: dict[str, Any]
    checked: bool = False


def solve(file: Path, *flags: str) -> dict[str, Any]:
    """One run on all cores."""
    command = [str(TUPIK), "solve", str(file), "--json", *flags]
    return dict(json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


def certified(file: Path) -> Record:
    """To the optimum, with the certificate piped into the checker."""
    flags = [str(file), "--certificate", "-", "--json"]
    with tempfile.TemporaryFile() as printed:
        with subprocess.Popen([TUPIK, "solve", *flags], stdout=subprocess.PIPE, stderr=printed) as solver:
            checker = subprocess.run([TUPIK, "verify", *flags], check=True, stdin=solver.stdout, stdout=subprocess.PIPE)
        printed.seek(0)
        report, proved = json.loads(printed.readlines()[-1]), json.loads(checker.stdout)
    return Record(report, (proved["status"], proved["objective"]) == ("optimal", report["objective"]))


def resumed(file: Path) -> Record:
    """To the optimum, in stretches that each go on from the last one's checkpoint."""
    STATE.mkdir(parents=True, exist_ok=True)
    checkpoint, spent = STATE / f"{file.stem}.checkpoint", STATE / f"{file.stem}.seconds"
    while True:
        earlier = float(spent.read_text()) if checkpoint.exists() else 0
        report = solve(file, "--checkpoint", str(checkpoint), "--time-limit", str(STRETCH_SECONDS))
        report["seconds"] += earlier
        spent.write_text(str(report["seconds"]))
        if report["status"] == "optimal":
            checkpoint.unlink(missing_ok=True)
            return Record(report)
        if report["status"] != "time_limit":
            sys.exit(f"{file.stem} was stopped; run this again to go on")


def run(name: str, file: Path) -> Record:
    """The 750c instances and one more are proved. The others get a short run."""
    if "750c" in name:
        return certified(file)
    return resumed(file) if name == RESUMED else Record(solve(file, "--time-limit", str(SHORT_SECONDS)))


def save(name: str, best_published: str, record: Record) -> None:
    """Adds or replaces one row."""
    lines = RECORDS.read_text().splitlines() if RECORDS.exists() else []
    rows = {row[0]: row for row in csv.reader(lines[1:], delimiter="\t")}
    report = record.report
    figures = [report["objective"], best_published, report["status"], report["lower_bound"], report["nodes"]]
    proof = [f"{report['seconds']:.1f}", "yes" if record.checked else "no"]
    rows[name] = [name, *map(str, figures), *proof, " ".join(map(str, report["open"]))]
    RECORDS.write_text("".join("\t".join(row) + "\n" for row in [COLUMNS, *sorted(rows.values())]))
    print("\t".join(rows[name][:-1]), flush=True)


def main() -> None:
    """Runs the chosen instances."""
    unsolved = {name: row["value"] for (_, name), row in published().items() if row["status"] == "best-known"}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds koerkel-ghosh/")
    parser.add_argument("--only", nargs="+", choices=unsolved, default=list(unsolved), metavar="NAME")
    arguments = parser.parse_args()
    for name in arguments.only:
        save(name, unsolved[name], run(name, arguments.folder / "koerkel-ghosh" / f"{name}.gz"))


if __name__ == "__main__":
    main()
