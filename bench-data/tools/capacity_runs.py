"""One run of Tupik or of HiGHS on an instance with rules."""

import json
import os
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from capacity_cases import Case
from runs import GRACE_SECONDS

Report = dict[str, Any]

KILOBYTES_PER_GIGABYTE = 1 << 20


def is_proved(run: Report) -> bool:
    """Whether a run has ended with its optimum."""
    return bool(run["status"] == "optimal")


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


def run_tupik(tupik: Path, case: Case, reference: float) -> Report:
    """The early run, and then the one for a proof, unless the early one is a proof already."""
    runs = {}
    if case.early:
        runs["early"] = runs["last"] = solve(tupik, case, case.early * reference)
    if case.proof and not (runs and is_proved(runs["early"])):
        runs["last"] = solve(tupik, case, case.proof * reference)
    return runs


def run_threads(tupik: Path, case: Case, limit: float) -> Report:
    """One run with one thread, and one with two."""
    return {"one": solve(tupik, case, limit), "two": solve(tupik, case, limit, threads=2)}


def run_highs(tupik: Path, case: Case, limit: float) -> Report:
    """Solves the exported model with one thread and gap 0. Writing and reading it are not timed."""
    import highspy

    model = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": limit}
    for option, value in options.items():
        model.setOptionValue(option, value)
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "model.mps")
        subprocess.run([tupik, "convert", *case.source, "--output", file], check=True, capture_output=True)
        model.readModel(file)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    if model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return {"status": "optimal", "seconds": seconds, "objective": model.getObjectiveValue()}
    if model.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return {"status": "time_limit", "seconds": limit}
    raise RuntimeError(f"HiGHS ended as {model.modelStatusToString(model.getModelStatus())}")
