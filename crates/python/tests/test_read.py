"""Reading planners' tables from paths and data frames."""

import pandas as pd
import pytest
import tupik

pytestmark = pytest.mark.filterwarnings("error")

TIMES = pd.DataFrame({"Ashby": [2, 3, 9], "Brook": [9, 8, 1]}, index=["n1", "n2", "n3"])
PEOPLE = pd.Series({"n3": 50, "n1": 10, "n2": 10})


@pytest.mark.parametrize(
    "costs", [TIMES, TIMES.T, TIMES.stack(), TIMES.stack().reset_index(), TIMES.rename_axis("area").reset_index()]
)
@pytest.mark.parametrize("clients", [PEOPLE, PEOPLE.rename("population").rename_axis("area").reset_index()])
def test_frames_are_joined_by_label(costs, clients):
    result = tupik.solve(instance=tupik.read(costs=costs, clients=clients, max_sites=1))
    assert (result.objective, result.open_labels) == (220, ["Brook"])


def test_a_path_and_a_frame_go_together_under_the_flags_of_the_command(tmp_path):
    path = tmp_path / "times.csv"
    TIMES.replace(3, -1).to_csv(path)
    clients = PEOPLE.to_frame("calls")
    instance = tupik.read(costs=path, clients=clients, columns={"demand": "calls"}, no_link=-1, max_cost=8, max_sites=2)
    assert instance.serving_costs().tolist() == [[float("inf"), 20, float("inf")], [50, float("inf"), 80]]
    with pytest.warns(UserWarning, match="calls"):
        tupik.read(costs=TIMES, clients=clients, max_sites=1)
    with pytest.raises(tupik.InputError, match="n2"):
        tupik.read(costs=TIMES, clients=PEOPLE.drop("n2"), max_sites=1)


def test_inspect_needs_no_opening_costs_and_gives_ranges_and_totals():
    account = tupik.inspect(costs=TIMES, clients=PEOPLE)
    assert (account.sites, account.links, account.demand) == (2, 6, {"min": 10, "max": 50, "total": 70})
    assert "sites in the columns" in str(account)
    with pytest.raises(TypeError, match="colums"):
        tupik.inspect(costs=TIMES, colums={})
