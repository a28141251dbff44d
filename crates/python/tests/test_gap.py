"""The gap study under a count, and with heuristics that fail."""

import itertools

import numpy as np
import pandas as pd
import pytest
import tupik

COSTS = np.random.default_rng(3).integers(1, 99, (7, 12))


def first_sites(instance):
    return range(instance.max_sites)


@pytest.mark.filterwarnings("error")
def test_a_count_is_taken_by_the_study_or_by_the_instance(tmp_path):
    optimum = min(COSTS[list(pair)].min(axis=0).sum() for pair in itertools.combinations(range(7), 2))
    tupik.Instance(costs=COSTS, opening_costs=0).save(tmp_path / "costs.json")
    for keywords in (
        {"instances": tupik.Instance(costs=COSTS, max_sites=2)},
        {"instances": tupik.Instance(costs=COSTS), "min_sites": 2, "max_sites": 2},
        {"instances": tmp_path, "max_sites": 2},
    ):
        study = tupik.gap(**keywords, heuristics=first_sites)
        row = study.to_frame().iloc[0]
        assert row["priced"] and row["lower_bound"] <= row["optimum"] == optimum <= row["heuristic"]
        assert row["first_sites.objective"] == COSTS[:2].min(axis=0).sum()
        assert "true gap (priced)" in str(study) and "infeasible" not in str(study)


def test_a_heuristic_that_raises_shows_its_exception():
    def broken(instance):
        return {}["nearest"]

    instances = [tupik.Instance(costs=COSTS, opening_costs=9)] * 12
    with pytest.warns(UserWarning) as caught:
        study = tupik.gap(instances=instances, heuristics=broken)
    shown = f"1: heuristic broken: KeyError: 'nearest' (test_gap.py, line {broken.__code__.co_firstlineno + 1})"
    assert (str(caught[0].message), study.problems[0], len(study.problems)) == (shown, shown, 12)
    assert shown in str(study) and "and 2 more" in str(study)


@pytest.mark.filterwarnings("error")
def test_a_heuristic_sees_the_restrictions():
    def allowed(instance):
        assert (instance.forced_open, instance.forced_closed, instance.min_sites) == ([3], [0], 2)
        return [*instance.forced_open, 1]

    instance = tupik.Instance(costs=COSTS, opening_costs=5)
    study = tupik.gap(instances=instance, heuristics=allowed, open=[3], close=[0], min_sites=2)
    assert study.to_frame()["allowed.objective"].item() == 10 + COSTS[[1, 3]].min(axis=0).sum()


@pytest.mark.filterwarnings("error")
def test_a_frame_is_an_instance_and_a_result_is_a_plan():
    def stopped(instance):
        return tupik.solve(instance=instance, node_limit=1)

    towns = pd.DataFrame({"id": [2, 0, 1], "x": [0, 500, 900], "y": 0})
    row = tupik.gap(instances=towns, heuristics=[stopped], max_sites=1).to_frame().iloc[0]
    assert row["stopped.objective"] == row["optimum"] == 900
