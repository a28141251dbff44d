"""Results with capacities: their flows and loads, as lists and as frames, and their searches on an executor."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import tupik

DEPOTS = {
    "costs": pd.DataFrame([[1, 2, 6, 7], [6, 5, 1, 2], [4, 3, 3, 4]], ["West", "East", "Mid"], list("ABCD")),
    "opening_costs": [50, 50, 200],
    "demand": [30, 40, 20, 10],
    "capacity": 60,
}


def test_a_split_client_has_a_row_for_each_share():
    result = tupik.solve(**DEPOTS)
    assert (result.objective, result.assignment_labels) == (280, ["West", "West", "East", "East"])
    assert result.flows[2] == {"client": "B", "site": "East", "share": 0.25}
    assert [(load["site"], load["load"], load["full"]) for load in result.loads] == [
        ("West", 60, True),
        ("East", 40, False),
    ]
    assert result.flows_frame().loc["B"].values.tolist() == [["West", 0.75, 30, 60, 2], ["East", 0.25, 10, 50, 5]]
    assert result.to_frame().loc["B"].tolist() == ["West", 40, 110, 0.75]
    sites = pickle.loads(pickle.dumps(result)).sites_frame()
    assert sites[["served_demand", "serving_cost", "load"]].values.tolist() == [[60, 90, 60], [40, 90, 40], [0, 0, 0]]
    assert (sites["full"].tolist(), sites.loc["West", "saving_per_unit"]) == ([True, False, False], 3)


def test_without_capacities_each_client_is_one_flow():
    result = tupik.solve(**{name: value for name, value in DEPOTS.items() if name != "capacity"})
    assert (result.flows, result.loads, result.flows_frame()["share"].tolist()) == ([], [], [1] * 4)


def test_a_result_is_a_start_with_its_assignment():
    best = tupik.solve(**DEPOTS, capacities="single")
    assert tupik.solve(**DEPOTS, capacities="single", start=best, time_limit=0).objective == best.objective == 400


@pytest.mark.parametrize("capacities", ["split", "single"])
@pytest.mark.parametrize(
    "question",
    [{}, {"unserved_cost": 35}, {"objective": "cover", "within": 20}, {"objective": "sites", "within": 50}],
)
def test_an_executor_gives_the_same_optimum_and_its_proof(capacities, question):
    random = np.random.default_rng(5)
    problem = {"costs": random.integers(1, 100, (12, 24)), "demand": random.integers(3, 20, 24), "opening_costs": 150}
    problem |= {"capacity": 55, "capacities": capacities, "max_sites": 8, **question}
    with ThreadPoolExecutor(2) as executor:
        result = tupik.solve(**problem, executor=executor, check=True)
    assert (result.status, result.objective) == ("optimal", tupik.solve(**problem).objective)
