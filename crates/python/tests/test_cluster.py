import itertools
import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
import tupik
from distributed import Client, LocalCluster

RECIPE = {"family": "koerkel-ghosh-b", "sites": 230, "seed": 3}


@pytest.fixture(scope="module")
def instance():
    return tupik.generate(**RECIPE)


@pytest.fixture(scope="module")
def optimum(instance):
    return tupik.solve(instance=instance).objective


def test_the_instance_travels_only_to_a_worker_that_asks_for_it(instance, optimum):
    calls = []

    class Counting(ProcessPoolExecutor):
        def submit(self, function, key, task, parcel, unique):
            calls.append((parcel is not None, super().submit(function, key, task, parcel, unique)))
            return calls[-1][1]

    with Counting(1, mp_context=multiprocessing.get_context("spawn")) as executor:
        result = tupik.solve(instance=instance, executor=executor)
    assert (result.status, result.objective) == ("optimal", optimum)
    assert [with_parcel for with_parcel, _ in calls] == [False, True] + [False] * (len(calls) - 2) and len(calls) > 3

    calls.clear()
    with Counting(2, mp_context=multiprocessing.get_context("spawn")) as executor:
        assert tupik.solve(instance=instance, executor=executor).objective == optimum
    assert sum(with_parcel for with_parcel, _ in calls) == sum(answer.result() is None for _, answer in calls)


def test_ranks_counts_and_rounded_costs_work_on_an_executor():
    points = [[(7 * k) % 31 / 3, (11 * k) % 37 / 7] for k in range(60)]
    problem = {"instance": tupik.from_coordinates(sites=points, opening_costs=3.3), "top": 5, "max_sites": 4}
    with ThreadPoolExecutor(2) as executor:
        spread = tupik.solve(**problem, executor=executor)
    assert [plan.objective for plan in spread.plans] == [plan.objective for plan in tupik.solve(**problem).plans]


@pytest.mark.parametrize("failing", [range(2, 4), range(2, 10**6)])
def test_a_failed_task_is_sent_again_and_never_counts_as_done(instance, optimum, failing, tmp_path):
    class Flaky(ThreadPoolExecutor):
        count = 0

        def submit(self, *call):
            self.count += 1
            return super().submit(*((lambda: 1 / 0,) if self.count in failing else call))

    with Flaky(1) as executor:
        try:
            result = tupik.solve(instance=instance, executor=executor, certificate=tmp_path / "proof")
        except ZeroDivisionError as error:
            result = error.result
    assert result.lower_bound <= optimum <= result.objective
    assert result.status == ("optimal" if len(failing) == 2 else "interrupted")
    assert tupik.verify(instance=instance, certificate=tmp_path / "proof", threads=2).lower_bound == result.lower_bound


def test_a_dask_worker_can_be_killed_in_mid_run(instance, optimum):
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        victims, dask, tasks = list(client.run(os.getpid).values())[:1], client.get_executor(), itertools.count()

        class Killing(Executor):
            def submit(self, *call):
                future = dask.submit(*call)
                if next(tasks) == 4:
                    os.kill(victims.pop(), signal.SIGKILL)
                return future

        result = tupik.solve(instance=instance, executor=Killing(), workers=2, check=True)
    assert (victims, result.status, result.objective) == ([], "optimal", optimum)
    assert json.loads(result.to_json())["checked"]


def test_mpi(optimum, tmp_path):
    script = tmp_path / "driver.py"
    script.write_text(f"""
import tupik
from mpi4py.futures import MPIPoolExecutor

if __name__ == "__main__":
    with MPIPoolExecutor() as executor:
        print(tupik.solve(instance=tupik.generate(**{RECIPE}), executor=executor).to_json())
""")
    mpiexec = [Path(sys.executable).with_name("mpiexec"), "-launcher", "fork", "-hosts", "127.0.0.1", "-n", "3"]
    command = [*mpiexec, sys.executable, "-m", "mpi4py.futures", script]
    report = json.loads(subprocess.run(command, check=True, capture_output=True, timeout=300).stdout)
    assert (report["status"], report["objective"]) == ("optimal", optimum)


def test_a_killed_driver_resumes_from_a_checkpoint_that_the_command_line_shares(instance, optimum, tmp_path):
    file, saved = tmp_path / "instance.json", tmp_path / "saved"
    instance.save(file)
    driver = f"""
import itertools, os, signal, tupik
from concurrent.futures import Future, ThreadPoolExecutor

tasks, calls = itertools.count(), itertools.count()

class Stalling(ThreadPoolExecutor):
    # Only the root is searched, so the driver cannot finish before it dies.
    def submit(self, *call):
        return super().submit(*call) if next(tasks) < 2 else Future()

def die(state):
    # A save comes between any two calls.
    if state.nodes > 0 and next(calls) == 1:
        os.kill(os.getpid(), signal.SIGKILL)

tupik.solve(instance={str(file)!r}, executor=Stalling(2), progress=die, time_limit=120,
            checkpoint={str(saved)!r}, checkpoint_interval=0)
"""
    assert subprocess.run([sys.executable, "-c", driver]).returncode == -signal.SIGKILL
    command = [sys.executable, "-m", "tupik", "solve", file, "--json", "--checkpoint", saved, "--node-limit", "10"]
    report = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    assert report["status"] == "node_limit" and report["nodes"] > 10
    with ThreadPoolExecutor(3) as executor:
        result = tupik.solve(instance=file, executor=executor, checkpoint=saved)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_regions_are_tasks_too():
    orchards, tasks = Path(__file__).parents[2] / "cli" / "tests" / "fixtures" / "orchards.csv", []

    class Noting(ThreadPoolExecutor):
        def submit(self, function, key, task, parcel, unique):
            tasks.append(task)
            return super().submit(function, key, task, parcel, unique)

    problem = {"instance": tupik.read(orchards, rounding="nearest", max_sites=37), "time_limit": 600}
    with Noting(1) as executor:
        result = tupik.solve(**problem, executor=executor)
    assert (result.status, result.objective) == ("optimal", tupik.solve(**problem).objective)
    assert any(json.loads(task)["body"]["region"] for task in tasks)
