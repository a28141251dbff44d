"""An instance without opening costs serves every question that needs none, and no other."""

import pickle

import pytest
import tupik


@pytest.fixture(params=["read", "from_coordinates", "pickled"])
def towns(request, tmp_path):
    """Three towns on a line, 5 apart."""
    if request.param == "from_coordinates":
        return tupik.from_coordinates(sites=[[0, 0], [3, 4], [6, 8]], demand=[1, 2, 4])
    path = tmp_path / "towns.csv"
    path.write_text("id,x,y,demand\nA,0,0,1\nB,3,4,2\nC,6,8,4\n")
    return tupik.read(path) if request.param == "read" else pickle.loads(pickle.dumps(tupik.read(path)))


def test_questions_that_need_no_opening_costs_are_answered(towns):
    assert [point["objective"] for point in tupik.sweep(instance=towns, counts=range(1, 4)).points] == [20, 5, 0]
    assert tupik.solve(instance=towns, objective="sites", within=5).open == [1]
    assert tupik.solve(instance=towns, objective="center", max_sites=1).objective == 5
    assert tupik.solve(instance=towns, objective="cover", within=4, max_sites=1).objective == 3
    assert tupik.solve(instance=towns, max_sites=1).objective == 20
    assert tupik.solve(instance=towns.restricted(max_sites=1)).objective == 20
    assert [site["extra_cost"] for site in tupik.sensitivity(instance=towns, max_sites=1).sites] == [30, 5, 5]


def test_the_least_cost_is_refused_without_a_count(towns, tmp_path):
    for ask in (tupik.solve, tupik.sensitivity, tupik.bound, lambda instance: instance.save(tmp_path / "out.json")):
        with pytest.raises(tupik.InputError, match="no opening costs"):
            ask(instance=towns)
