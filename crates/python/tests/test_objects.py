"""Python's containers give the right answer or an `InputError`, never another instance."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
import tupik

OPENING = {"c": 3, "a": 1, "b": 2}
LINKS = {"a": {"x": 4, "y": 5}, "b": {"y": 6}, "c": {"y": 8, "x": 7}}
PAIRS = {(site, client): cost for site, row in LINKS.items() for client, cost in row.items()}
ZEROS = pd.DataFrame([[4, 5], [0, 6], [7, 8]], index=list("abc"), columns=list("xy"))
INSTANCE = tupik.Instance(opening_costs=[1, 2, 3], costs=ZEROS)


@pytest.mark.parametrize(
    "costs",
    [
        LINKS,
        PAIRS,
        pd.Series(PAIRS),
        ZEROS.astype(pd.SparseDtype(int, 0)),
        ZEROS.astype("Int64").mask(ZEROS == 0),
        [pd.Series(row, name=site).reindex(list("xy" if site == "a" else "yx")) for site, row in LINKS.items()],
        pl.DataFrame({"site": list("abc"), "x": [4, None, 7], "y": [5.0, 6.0, 8.0]}),
        pl.DataFrame([(*pair, cost) for pair, cost in PAIRS.items()], ["site", "client", "cost"], orient="row"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*NaN")
def test_labelled_costs_are_matched_by_label_and_keep_their_gaps(costs):
    instance = tupik.Instance(opening_costs=OPENING, costs=costs, demand={"y": 10, "x": 1})
    assert (instance.site_labels, instance.opening_costs.tolist()) == (("a", "b", "c"), [1, 2, 3])
    assert instance.serving_costs().tolist() == [[4, 50], [np.inf, 60], [7, 80]]


def test_masked_rows_forbid_their_links():
    rows = [np.ma.array([0, 5], mask=[True, False]), [3, np.ma.masked]]
    assert tupik.Instance(opening_costs=1, costs=rows).serving_costs().tolist() == [[np.inf, 5], [3, np.inf]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"costs": scipy.sparse.bsr_array(np.diag([1, 2]), blocksize=(2, 2))}, "eliminate_zeros"),
        ({"costs": [[1], [2]], "opening_costs": {1: 5, 0: 9}}, "out of order"),
        ({"costs": [pd.Series({"x": 1}), pd.Series({"y": 1})]}, "lacks 'x'"),
        ({"costs": {("b", "x"): 1, ("a", "y"): 1}, "opening_costs": [1, 2]}, "no order"),
        ({"costs": LINKS, "opening_costs": {"a": 1, "b": 2}}, "lacks 'c'"),
        ({"costs": ZEROS, "open": {"a": "yes"}}, "true or false"),
        ({"costs": ZEROS, "open": [0, 1, 0, 0]}, "each of the 3 sites"),
        ({"costs": ZEROS, "open": pd.Series([True, False, False], index=[2, 0, 1])}, "index"),
    ],
)
def test_what_could_mean_two_things_is_refused(arguments, cause):
    with pytest.raises(tupik.InputError, match=cause):
        tupik.solve(**{"opening_costs": 1} | arguments)


@pytest.mark.parametrize(
    "sites",
    [
        [0, 0, 1],
        np.array([0.0, 0.0, 1.0]),
        {"c": True, "a": False},
        pd.Series({"c": True, "b": False, "a": False}),
        pd.Series({"c": 1, "b": 0, "a": 0}),
        pd.Series(["c"]),
        pl.Series([False, False, True]),
    ],
)
def test_a_mask_chooses_its_sites(sites):
    assert tupik.solve(instance=INSTANCE, open=sites, max_sites=1).open == [2]
    study = tupik.gap(instances=INSTANCE, heuristics=lambda _: sites)
    assert study.instances[0]["heuristics"][0]["objective"] == 3 + 7 + 8


def test_positions_without_repeats_stay_positions():
    assert tupik.solve(opening_costs=9, costs=[[1], [2]], open=[0, 1]).open == [0, 1]


@pytest.mark.parametrize(
    "costs",
    [
        np.float32([[0.1, 0.5]]),
        [[np.float32(0.1), 0.5]],
        np.ma.array(np.float32([[0.1, 0.5]])),
        pd.DataFrame({"x": np.float32([0.1]), "y": [0.5]}),
        pl.DataFrame({"x": np.float32([0.1]), "y": [0.5]}),
    ],
)
def test_a_short_float_is_its_shortest_decimal(costs):
    assert tupik.solve(opening_costs=pd.Series(np.float32([0.2])), costs=costs).exact_objective == Decimal("0.8")


@pytest.mark.parametrize(
    "instance",
    [
        tupik.Instance(opening_costs=[1e9 / 3, 2e9 / 3], costs=[[1e-9 / 3, 1 / 3], [1 / 7, 1e30]]),
        tupik.Instance(opening_costs=[1, 2], costs=[[1e20, 3], [1e20, 1]]),
        tupik.Instance(opening_costs=[1, 2], costs=[[1e20, 3], [1, 1e20]]),
        tupik.Instance(opening_costs=[1, 2], costs=[[1, 2], [2, 1]], demand={" \r": 1, "": 0}),
        tupik.from_coordinates(sites=[[0, 0], [1e6, 1e6]], opening_costs=[1e-7 / 3, 1 / 7]),
        tupik.from_coordinates(sites=[[0, 0], [3, 1]], opening_costs=[1e20, 1 / 7], rounding="floor"),
    ],
)
def test_a_pickle_and_an_executor_hold_the_costs_as_the_original_does(instance):
    with ThreadPoolExecutor(1) as executor:
        results = [
            tupik.solve(instance=instance),
            tupik.solve(instance=pickle.loads(pickle.dumps(instance))),
            tupik.solve(instance=instance, executor=executor),
        ]
    assert len({(result.status, result.exact_objective, result.tolerance) for result in results}) == 1


def test_no_save_replaces_the_file_that_was_read(tmp_path):
    INSTANCE.save(path := tmp_path / "in.json")
    (broken := tmp_path / "broken.json").write_text("{")
    instance = tupik.read(path).restricted(close=[0])
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        with pytest.raises(tupik.InputError, match="is an input"):
            copy.save(path)
    with pytest.warns(UserWarning, match="broken"), pytest.raises(tupik.InputError, match="is an input"):
        tupik.gap(instances=tmp_path).save(broken)


def test_coordinates_are_matched_by_name_and_none_may_be_masked():
    for sites in ([pd.Series({"y": 4, "x": 0})], pl.DataFrame({"y": [4], "x": [0]}), {"a": (0, 4)}):
        assert tupik.from_coordinates(sites=sites, clients=[[0, 1]], opening_costs=1).serving_costs().tolist() == [[3]]
    towns = tupik.from_coordinates(sites=[[0, 0], [0, 1]], opening_costs={"a": 1, "b": 1}, demand={"b": 5, "a": 2})
    assert towns.demand.tolist() == [2, 5]
    with pytest.raises(tupik.InputError, match="position 1"):
        tupik.from_coordinates(sites=np.ma.masked_equal([[0, 0], [9, 1]], 9), opening_costs=1)
