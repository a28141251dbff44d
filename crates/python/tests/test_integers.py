"""Integers as labels and as positions, and results that join back onto the user's frames."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import tupik

pytestmark = pytest.mark.filterwarnings("error")

TOWNS = pd.DataFrame({"id": [1, 2, 3], "x": [0, 500, 900], "y": 0, "demand": [1, 2, 7]})
FAR_IDS = TOWNS.assign(id=[30, 10, 20])
READ = tupik.read(TOWNS, max_sites=1)
MADE = tupik.from_coordinates(sites=TOWNS.set_index("id"), demand=TOWNS.demand.tolist(), max_sites=1)


def opened(instance, sites):
    return tupik.solve(instance=instance, open=sites).open


@pytest.mark.parametrize(("instance", "position", "reading"), [(READ, 1, "positions from 0"), (MADE, 0, "labels")])
def test_an_integer_that_could_be_either_keeps_its_meaning_with_a_warning(instance, position, reading):
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        for sites in ([1], np.array([1]), {1: True}) if instance is READ else ([1], 1):
            with pytest.warns(UserWarning, match=f"read as {reading}.*by_label") as caught:
                assert opened(copy, sites) == [position]
            assert caught[0].filename == __file__
    for keyword in ("close", "start", "compare"):
        with pytest.warns(UserWarning, match=f"integers of {keyword}"):
            tupik.solve(instance=instance, **{keyword: [2]})


@pytest.mark.parametrize("instance", [READ, MADE])
def test_saying_which_gives_no_warning(instance):
    assert opened(instance, tupik.by_label([1])) == opened(instance, ["1"]) == [0]
    assert opened(instance, tupik.by_position([1])) == [1]
    assert opened(instance, tupik.by_label(TOWNS.id[TOWNS.x == 500])) == [1]
    result = tupik.solve(instance=instance)
    assert instance.cost(result.open) == instance.cost(result.open_labels) == result.objective == 900 + 2 * 400


def test_a_mask_is_neither_labels_nor_positions():
    with pytest.raises(tupik.InputError, match="not a mask"):
        tupik.by_label(TOWNS.x == 500)


def test_integers_that_fit_one_way_give_no_warning():
    assert opened(READ, [0]) == [0]
    assert opened(READ, TOWNS.x == 500) == [1]
    assert opened(READ, READ.site_labels[:1]) == [0]
    assert opened(tupik.read(FAR_IDS, max_sites=1), [10]) == [1]
    unlabelled = tupik.Instance(costs=[[1, 5], [4, 1], [3, 3]], max_sites=1)
    assert opened(pickle.loads(pickle.dumps(unlabelled)), [1]) == [1]
    with pytest.raises(tupik.InputError, match="by_position"):
        opened(MADE, [0])


def test_a_heuristic_returns_positions_unless_it_says_otherwise():
    heuristics = {"bare": lambda _: [1], "labels": lambda _: tupik.by_label([1]), "last": lambda _: [3]}
    with pytest.warns(UserWarning, match="heuristic bare could be labels or positions") as caught:
        study = tupik.gap(instances=[MADE, MADE], heuristics=heuristics)
    assert len(caught) == 1
    assert [score["objective"] for score in study.instances[0]["heuristics"]] == [3300, 7300, 1700]


@pytest.mark.parametrize("towns", [FAR_IDS, FAR_IDS.set_index("id"), pl.from_pandas(FAR_IDS)])
def test_integer_ids_come_back_as_integers(towns):
    result = tupik.solve(sites=towns, clients=towns, max_sites=2)
    merged = FAR_IDS.merge(result.to_frame(), left_on="id", right_index=True)
    assert (merged.site.tolist(), merged.site.dtype) == ([10, 10, 20], np.int64)
    assert FAR_IDS[FAR_IDS.id.isin(result.open_labels)].x.tolist() == [500, 900]
    assert FAR_IDS.set_index("id").loc[result.open_labels].x.tolist() == [500, 900]
    assert pl.from_pandas(FAR_IDS).filter(pl.col("id").is_in(result.open_labels)).height == 2
    assert (json.dumps(result.open_labels), result.open_labels) == ("[10, 20]", ["10", "20"])
    assert result.sites_frame().served_demand.to_dict() == {30: 0, 10: 3, 20: 7}
    assert list(tupik.sensitivity(sites=towns, clients=towns, max_sites=1).to_frame().index) == [30, 10, 20]


def test_ids_in_costs_come_back_as_they_were():
    links = pd.DataFrame({"origin": [7, 7, 8, 8], "destination": ["1", "2"] * 2, "minutes": [1, 5, 4, 1]})
    frame = tupik.solve(instance=tupik.read(costs=links, columns={"site": "origin"}), max_sites=1).to_frame()
    assert frame.site.to_dict() == {"1": 8, "2": 8}
    matrix = pd.DataFrame([[1, 5], [4, 1]], index=[7, 8], columns=[1, 2])
    assert tupik.solve(instance=tupik.read(matrix, rows="sites"), max_sites=1).to_frame().site.to_dict() == {1: 8, 2: 8}


def test_unserved_clients_leave_the_ids_whole():
    result = tupik.solve(sites=FAR_IDS, clients=FAR_IDS, max_sites=1, unserved_cost=450)
    assert result.to_frame().site.tolist() == [pd.NA, 20, 20]


def test_join_adds_the_plan_to_any_frame_of_the_places(tmp_path):
    FAR_IDS.to_csv(tmp_path / "towns.csv", index=False)
    result = pickle.loads(pickle.dumps(tupik.solve(instance=tmp_path / "towns.csv", max_sites=2)))
    joined = result.join(clients=FAR_IDS[::-1].assign(cost=0))
    assert (joined.site.tolist(), joined.cost_result.tolist()) == (["20", "10", "10"], [0, 0, 500])
    assert result.join(sites=pl.from_pandas(FAR_IDS))["open"].to_list() == [False, True, True]
    assert result.join(sites=pd.DataFrame({"code": [20, 99]}), on="code").open.tolist() == [True, pd.NA]
    with pytest.raises(tupik.InputError, match="on="):
        result.join(sites=TOWNS.drop(columns="id"))


def test_places_without_labels_join_by_order():
    result = tupik.solve(costs=[[1, 5], [4, 1], [3, 3]], max_sites=1)
    assert result.join(sites=pd.DataFrame({"id": [2, 3, 1]})).open.tolist() == [False, True, False]


def test_join_finds_ids_that_lost_their_leading_zeros(tmp_path):
    TOWNS.assign(id=["01001", "11001", "02020"]).to_csv(path := tmp_path / "counties.csv", index=False)
    result = tupik.solve(instance=path, max_sites=2)
    assert result.join(clients=pd.read_csv(path)).site.tolist() == ["11001", "11001", "02020"]


def test_join_goes_by_the_column_that_gave_the_ids():
    towns = TOWNS.assign(code=[3, 1, 2])
    result = tupik.solve(sites=towns, clients=towns, columns={"id": "code"}, max_sites=1)
    assert result.join(sites=towns).open.tolist() == [False, False, True]


def test_join_asks_where_the_index_and_a_column_disagree():
    towns = TOWNS.assign(id=[2, 0, 1])
    result = tupik.solve(instance=tupik.from_coordinates(sites=towns, demand=towns.demand), max_sites=1)
    with pytest.raises(tupik.InputError, match='on="index"'):
        result.join(sites=towns)
    assert result.join(sites=towns, on="index").open.tolist() == [False, False, True]


def test_a_sweep_gives_the_ids_as_they_were():
    frame = tupik.sweep(sites=FAR_IDS, clients=FAR_IDS, counts=[1, 2]).to_frame()
    assert FAR_IDS.set_index("id").x[frame.open_labels[2]].tolist() == [500, 900]


def test_an_earlier_result_is_compared_by_its_labels():
    today = tupik.solve(instance=READ)
    result = tupik.solve(sites=TOWNS[::-1], clients=TOWNS, max_sites=2, compare=today)
    assert result.comparison["saved"] == 1700 - 500


def test_a_frame_without_ids_joins_by_its_index():
    towns = TOWNS.drop(columns="id").assign(demand=[2, 1, 3]).set_axis([40, 50, 60])
    result = tupik.solve(sites=towns, clients=towns, max_sites=2, columns={"id": ""})
    assert result.join(sites=towns[::-1]).open.to_dict() == {60: True, 50: False, 40: True}


@pytest.mark.parametrize("ids", [[30.0, 10.0, 20.0], ["a ", " b", "c"], pd.Categorical([30, 10, 20])])
def test_ids_of_any_type_come_back_in_the_frames_of_a_result(ids):
    towns = TOWNS.assign(id=ids)
    result = tupik.solve(instance=tupik.read(towns), max_sites=1)
    assert towns.merge(result.to_frame(), left_on="id", right_index=True).site.tolist() == [ids[2]] * 3
    assert result.join(clients=towns[::-1]).trip.tolist() == [0, 400, 900]
