"""One run of Tupik or of a MIP solver on an instance with rules."""

import json
import os
import subprocess
import tempfile
import threading
from pathlib import Path

from capacity_cases import Case
from runs import GRACE_SECONDS
from saved_runs import Report, early_and_last

KILOBYTES_PER_GIGABYTE = 1 << 20


def solve(tupik: Path, case: Case, limit: float, threads: int = 1) -> Report:
    """Runs the command, and keeps what the tables need of its report, with its peak of memory."""
    command = [str(tupik), "solve", *case.source, "--json", "--threads", str(threads), "--time-limit", str(limit)]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        watchdog = threading.Timer(limit + GRACE_SECONDS, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        watchdog.cancel()
        output.seek(0)
        errors.seek(0)
        try:
            report = json.load(output)
        except ValueError:
            cause = errors.read().decode(errors="replace").strip() or f"exit code {process.returncode}"
            return {"status": "failed", "seconds": limit, "cause": cause}
    kept = {key: report.get(key) for key in ("status", "seconds", "objective", "lower_bound", "gap", "nodes")}
    return kept | {"gigabytes": usage.ru_maxrss / KILOBYTES_PER_GIGABYTE}


def run_tupik(tupik: Path, case: Case) -> Report:
    """Our runs of a case."""
    return early_and_last(lambda limit: solve(tupik, case, limit), case.early, case.proof)


def run_threads(tupik: Path, case: Case, limit: float) -> Report:
    """One run with one thread, and one with two."""
    return {"one": solve(tupik, case, limit), "two": solve(tupik, case, limit, threads=2)}


def run_mip(solver: str, tupik: Path, case: Case, limit: float) -> Report:
    """Solves the exported model with one thread and gap 0. Writing and reading it are not timed."""
    import highspy
    import mip

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "model.mps")
        subprocess.run([tupik, "convert", *case.source, "--output", file], check=True, capture_output=True)
        model.readModel(file)
    status, objective, seconds = mip.RUN[solver](model, limit)
    if status == "failed":
        raise RuntimeError(f"{solver} ended without a result")
    return {"status": status, "seconds": min(seconds, limit), "objective": objective}
