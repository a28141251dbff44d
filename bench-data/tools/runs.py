"""One run of one solver on one instance."""

import csv
import json
import os
import shlex
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TUPIK = ROOT / "target" / "release" / "tupik"

# Reading and model building are not counted, so a process gets this much beyond its time limit.
GRACE_SECONDS = 60.0
# The general solvers that Tupik is compared with.
MIP_SOLVERS = ("HiGHS", "SCIP")


def published() -> dict[tuple[str, str], dict[str, str]]:
    """The rows of published.tsv, by family and instance."""
    with (ROOT / "bench-data" / "published.tsv").open() as file:
        return {(row["family"], row["instance"]): row for row in csv.DictReader(file, delimiter="\t")}


@dataclass(frozen=True)
class Instance:
    """A file, with its published figures where there are any."""

    path: Path
    family: str
    name: str
    optimum: str | None = None
    published_seconds: float | None = None


@dataclass(frozen=True)
class Result:
    """How a run ended: `optimal`, `time_limit` or `failed`. Only an optimal run has an objective."""

    status: str
    seconds: float
    objective: float | None = None


@dataclass(frozen=True)
class Solver:
    """A shell command that prints one JSON object with `objective`, `seconds` and perhaps `status`.

    `{file}`, `{limit}` and `{optimum}` in it are filled in.
    """

    name: str
    command: str
    # It runs on these families alone. Empty means all.
    families: tuple[str, ...] = ()
    # It runs on the sample of each family alone.
    sampled: bool = False

    def run(self, instance: Instance, limit: float) -> Result:
        """Runs the command, and kills it if it ignores the limit."""
        command = self.command
        for key, value in {"file": instance.path, "limit": limit, "optimum": instance.optimum}.items():
            command = command.replace(f"{{{key}}}", shlex.quote(str(value)))
        with subprocess.Popen(
            command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            try:
                output, errors = process.communicate(timeout=limit + GRACE_SECONDS)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                return Result("time_limit", limit)
        try:
            report = json.loads(output.strip().splitlines()[-1])
            status, seconds = report.get("status", "optimal"), float(report["seconds"])
            if status == "time_limit" or seconds > limit:
                return Result("time_limit", limit)
            if status == "optimal":
                return Result(status, seconds, float(report["objective"]))
        except (IndexError, KeyError, TypeError, ValueError):
            pass
        print(f"{self.name} failed on {instance.path}: {errors.strip() or output.strip()}", file=sys.stderr)
        return Result("failed", limit)


def built_in_solvers() -> list[Solver]:
    """Tupik first, then the solvers that it is always compared with."""
    tupik = f"{shlex.quote(str(TUPIK))} solve {{file}} --json --threads 1 --time-limit {{limit}}"
    mip = shlex.join([sys.executable, str(Path(__file__).with_name("mip.py"))])
    return [
        Solver("Tupik", tupik),
        Solver("HiGHS", f"{mip} HiGHS {{file}} {{limit}}", sampled=True),
        Solver("SCIP", f"{mip} SCIP {{file}} {{limit}}", sampled=True),
        Solver("dead end", f"{tupik} --bound dead-end", sampled=True),
    ]
