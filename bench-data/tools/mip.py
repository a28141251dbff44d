"""Solves one instance with HiGHS or SCIP: `mip.py HiGHS|SCIP FILE SECONDS`.

One thread, gap 0, and the strong formulation without dominated links. The time leaves out building
and reading the model.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy
import numpy as np
import pyscipopt
from numpy.typing import NDArray
from runs import TUPIK

Floats = NDArray[np.float64]


def read(file: str, folder: Path) -> tuple[Floats, Floats, int]:
    """Opening costs, serving costs by site, and how many sites must open (0 for any number)."""
    simple = folder / "instance.txt"
    subprocess.run([TUPIK, "convert", file, "--output", simple, "--to", "simple"], check=True)
    numbers = np.array(simple.read_text().split("\n", 1)[1].split(), dtype=np.float64)
    sites, clients, medians = numbers[:3].astype(int)
    rows = numbers[3:].reshape(sites, clients + 2)
    return rows[:, 1], rows[:, 2:], medians


def strong_model(opening: Floats, serving: Floats, medians: int) -> highspy.Highs:
    """Binary y for the sites, then x for the links, with x_ij <= y_i."""
    sites, clients = serving.shape
    if medians:
        # One of any m - p + 1 sites is open.
        dearest_useful = np.sort(serving, axis=0)[sites - medians]
    else:
        dearest_useful = (serving + np.maximum(opening, 0)[:, None]).min(axis=0)
    client, site = np.nonzero((serving <= dearest_useful).T)
    links, columns = len(site), sites + len(site)
    x = sites + np.arange(links)

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.addVars(columns, np.zeros(columns), np.ones(columns))
    model.changeColsCost(columns, np.arange(columns), np.concatenate([opening, serving[site, client]]))
    model.changeColsIntegrality(sites, np.arange(sites), np.ones(sites, dtype=np.uint8))
    starts = np.searchsorted(client, np.arange(clients))
    model.addRows(clients, np.ones(clients), np.ones(clients), links, starts, x, np.ones(links))
    pairs, signs = np.column_stack([x, site]).ravel(), np.tile([1.0, -1.0], links)
    model.addRows(links, np.full(links, -np.inf), np.zeros(links), 2 * links, 2 * np.arange(links), pairs, signs)
    if medians:
        model.addRow(medians, medians, sites, np.arange(sites), np.ones(sites))
    return model


def run_highs(model: highspy.Highs, limit: float) -> tuple[str, float, float]:
    """The status, the objective and the seconds."""
    model.setOptionValue("threads", 1)
    for option, value in {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "time_limit": limit}.items():
        model.setOptionValue(option, value)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    names = {highspy.HighsModelStatus.kOptimal: "optimal", highspy.HighsModelStatus.kTimeLimit: "time_limit"}
    return names.get(model.getModelStatus(), "failed"), model.getObjectiveValue(), seconds


def run_scip(model: highspy.Highs, limit: float) -> tuple[str, float, float]:
    """The same for SCIP, which uses one thread and gap 0 by default."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder) / "model.mps")
        model.writeModel(file)
        scip.readProblem(file)
    scip.setParam("limits/time", limit)
    start = time.perf_counter()
    scip.optimize()
    seconds = time.perf_counter() - start
    status = {"optimal": "optimal", "timelimit": "time_limit"}.get(scip.getStatus(), "failed")
    return status, scip.getPrimalbound(), seconds


RUN = {"HiGHS": run_highs, "SCIP": run_scip}


def main() -> None:
    """Prints one JSON object."""
    solver, file, limit = sys.argv[1], sys.argv[2], float(sys.argv[3])
    with tempfile.TemporaryDirectory() as name:
        model = strong_model(*read(file, Path(name)))
    found = RUN[solver](model, limit)
    print(json.dumps(dict(zip(("status", "objective", "seconds"), found, strict=True))))


if __name__ == "__main__":
    main()
