"""Every objective on an executor, through checkpoints and ranked, against brute force."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import tupik

TRIPS = np.random.default_rng(5).integers(1, 100, (18, 60))
PLANS = [list(plan) for size in range(1, 5) for plan in itertools.combinations(range(len(TRIPS)), size)]
NEAREST = np.array([TRIPS[plan].min(axis=0) for plan in PLANS])
SIZES = np.array([len(plan) for plan in PLANS])
INSTANCE = tupik.Instance(costs=TRIPS, opening_costs=0, max_sites=4)

# Each question, with the objectives of all its plans in ascending order.
QUESTIONS = {
    "unserved": ({"unserved_cost": 40}, np.sort(np.minimum(NEAREST, 40).sum(axis=1))),
    "cover": ({"objective": "cover", "within": 25}, np.sort((NEAREST > 25).sum(axis=1))),
    "sites": ({"objective": "sites", "within": 66}, np.sort(SIZES[NEAREST.max(axis=1) <= 66])),
    "center": ({"objective": "center"}, np.sort(NEAREST.max(axis=1))),
}


class CountingExecutor(ThreadPoolExecutor):
    tasks = 0

    def submit(self, *call):
        self.tasks += 1
        return super().submit(*call)


@pytest.mark.parametrize("name", QUESTIONS)
def test_an_executor_proves_the_optimum(name):
    question, objectives = QUESTIONS[name]
    with CountingExecutor(2) as executor:
        result = tupik.solve(instance=INSTANCE, **question, executor=executor, check=True)
    assert (result.status, result.objective, result.checked) == ("optimal", objectives[0], True)
    assert executor.tasks > 0


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_stopped_solve_goes_on_from_its_checkpoint(name, tmp_path):
    question, objectives = QUESTIONS[name]
    kept = {"instance": INSTANCE, **question, "checkpoint": tmp_path / "saved", "certificate": tmp_path / "proof"}
    stopped = tupik.solve(**kept, threads=1, node_limit=2)
    assert stopped.status == "node_limit" and stopped.lower_bound <= objectives[0]
    with ThreadPoolExecutor(2) as executor:
        result = tupik.solve(**kept, executor=executor)
    proof = tupik.verify(instance=INSTANCE, certificate=tmp_path / "proof", **question)
    assert (result.status, result.objective) == (proof.status, proof.objective) == ("optimal", objectives[0])


@pytest.mark.parametrize("name", ["unserved", "cover"])
def test_plans_are_ranked(name):
    question, objectives = QUESTIONS[name]
    plans = tupik.solve(instance=INSTANCE, **question, top=6).plans
    assert [plan.objective for plan in plans] == objectives[:6].tolist()
    assert len({tuple(plan.open) for plan in plans if plan.proved}) == 6
