"""The planner's questions on two sites and three clients, worked out by hand."""

import json

import pytest
import tupik

COSTS = [[1, 1, 9], [5, 4, 6]]


@pytest.mark.parametrize(
    ("question", "objective", "sites"),
    [
        ({"objective": "center", "max_sites": 1}, 6, [1]),
        ({"objective": "cover", "within": 4, "max_sites": 1}, 1, [0]),
        ({"objective": "sites", "within": 6}, 1, [1]),
        ({"opening_costs": 3, "unserved_cost": 5}, 10, [0]),
        ({"opening_costs": 30, "unserved_cost": 5}, 15, []),
    ],
)
def test_each_question_is_answered_certified_and_saved(question, objective, sites, tmp_path, capfd):
    result = tupik.solve(costs=COSTS, **question, certificate=tmp_path / "proof")
    assert (result.status, result.objective, result.open) == ("optimal", objective, sites)
    instance = tupik.Instance(costs=COSTS, opening_costs=question.get("opening_costs", 0))
    for plain in (False, True):
        assert tupik.verify(instance=instance, certificate=tmp_path / "proof", plain=plain).objective == objective
    instance.save(tmp_path / "instance.json")
    for name in ("plan.json", "plan.csv", "plan.html", "plan.xlsx"):
        result.save(tmp_path / name)
    command = ["tupik", "verify", str(tmp_path / "instance.json"), "--json", "--plan", str(tmp_path / "plan.json")]
    assert tupik._native.run_command(command) == 0
    assert json.loads(capfd.readouterr().out)["objective"] == objective


def test_a_comparison_says_who_loses_service():
    result = tupik.solve(costs=COSTS, opening_costs=3, unserved_cost=7, compare=[1])
    assert (result.assignment, result.unserved, result.trips["longest"]) == ([0, 0, None], ["3"], 1)
    assert (result.comparison["saved"], result.comparison["further"]) == (18 - 12, ["3"])
    assert result.to_frame()["cost"].tolist() == [1, 1, 7]


def test_series_give_frames_and_draw_themselves():
    swept = tupik.sweep(costs=COSTS, counts=range(1, 3))
    assert swept.to_frame()["objective"].to_dict() == {1: 11, 2: 8}
    frame = tupik.sensitivity(costs=COSTS, opening_costs=4).to_frame()
    assert (frame["extra_cost"].tolist(), frame["break_even_opening_cost"].tolist()) == ([4, 1], [8, 3])
    assert "srcdoc=" in swept._repr_html_()


def test_ranked_plans_are_refused_for_the_center():
    with pytest.raises(tupik.InputError, match="top="):
        tupik.solve(costs=COSTS, objective="center", max_sites=1, top=2)
