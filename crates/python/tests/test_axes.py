"""The direction of the costs, and tables of places beside them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
import tupik
import xarray as xr

pytestmark = pytest.mark.filterwarnings("error")

SITES, CLIENTS = ["Norvale", "Sudwick", "Estmoor"], list("ABCD")
MINUTES = np.array([[4, 9, 14, 8], [12, 6, 5, 9], [7, 8, 23, 6]])
TIMES = pd.DataFrame(MINUTES, index=SITES, columns=CLIENTS)
NAMED = TIMES.rename_axis(index="site", columns="client")
LINKS = NAMED.stack().rename("cost").reset_index()
DEMAND = pd.Series([50, 1, 1, 1], index=CLIENTS)
AREAS = pd.DataFrame({"id": CLIENTS, "demand": DEMAND.tolist()})


def best(**keywords):
    result = tupik.solve(max_sites=1, **keywords)
    return result.objective, result.open_labels


@pytest.mark.parametrize(
    "costs",
    [
        NAMED,
        NAMED.T,
        TIMES.rename_axis(index="Facility ID").T,
        TIMES.rename_axis(columns="customers").T,
        NAMED.T.stack(),
        NAMED.T.stack().to_frame("minutes"),
        NAMED.T.reset_index(),
        LINKS.pivot(index="client", columns="site"),
        LINKS.assign(mode="car"),
        pl.from_pandas(NAMED.T.reset_index()),
        pl.from_pandas(LINKS).lazy(),
        xr.DataArray(NAMED),
        xr.DataArray(NAMED.T),
    ],
)
def test_named_axes_decide_the_direction(costs):
    assert best(costs=costs) == (32, ["Sudwick"])
    assert best(costs=costs, demand=DEMAND[::-1]) == (231, ["Norvale"])
    assert best(instance=tupik.read(costs=costs)) == (32, ["Sudwick"])


def test_labelled_arrays_are_matched_by_their_coordinates():
    demand = xr.DataArray(DEMAND[::-1].rename_axis("client"))
    assert best(costs=xr.DataArray(NAMED.T), demand=demand) == (231, ["Norvale"])
    assert best(costs=xr.DataArray(MINUTES.T, dims=["client", "site"])) == (32, [1])


@pytest.mark.parametrize(
    "costs",
    [MINUTES.T, MINUTES.T.tolist(), scipy.sparse.csr_array(MINUTES.T), TIMES.T, TIMES.to_dict(), TIMES.T.stack()],
)
def test_rows_says_the_direction_of_any_container(costs):
    instance = tupik.Instance(costs=costs, rows="clients", opening_costs=[1, 2, 3], demand=[2, 1, 1, 1])
    assert instance.serving_costs().tolist() == (MINUTES * [2, 1, 1, 1]).tolist()
    assert tupik.solve(costs=costs, rows="clients", max_sites=1).open == [1]


def test_rows_wins_over_the_names_with_a_warning():
    with pytest.warns(UserWarning, match="names of the axes"):
        assert len(tupik.Instance(costs=NAMED.T, rows="sites").site_labels) == 4


@pytest.mark.parametrize(
    "keywords",
    [
        {"costs": TIMES.T, "clients": AREAS[::-1]},
        {"costs": LINKS, "clients": pl.from_pandas(AREAS)},
        {"costs": LINKS, "clients": DEMAND},
        {"costs": LINKS, "clients": AREAS.rename(columns={"demand": "calls"}), "columns": {"demand": "calls"}},
        {"costs": MINUTES, "sites": SITES, "clients": AREAS},
        {"costs": MINUTES.T, "rows": "clients", "sites": pd.DataFrame({"town": SITES}), "clients": AREAS},
        {"costs": MINUTES, "sites": pd.Index(SITES), "clients": CLIENTS, "demand": DEMAND[::-1]},
        {"costs": MINUTES, "sites": SITES, "demand": DEMAND.tolist(), "opening_costs": 0},
        {"costs": TIMES, "clients": AREAS[["id"]], "demand": AREAS.demand},
        {"costs": TIMES.to_dict("index"), "sites": SITES[::-1], "demand": DEMAND, "opening_costs": [7, 7, 0]},
    ],
)
def test_solve_takes_tables_and_labels_of_the_places(keywords):
    assert best(**keywords) == (231, ["Norvale"])


def test_every_job_takes_paths_and_the_keywords_of_read(tmp_path):
    TIMES.T.to_csv(costs := tmp_path / "times.csv")
    AREAS.to_csv(clients := tmp_path / "areas.csv", index=False)
    assert best(costs=costs, clients=clients) == best(instance=costs, clients=AREAS) == (231, ["Norvale"])
    assert best(costs=costs, demand=DEMAND) == (231, ["Norvale"])
    assert tupik.sweep(costs=costs, clients=clients, counts=[1]).points[0]["objective"] == 231
    assert tupik.sensitivity(instance=costs, rows="clients", max_sites=1).objective == 32
    assert tupik.bound(costs=costs, rows="clients", opening_costs=0).objective == 21
    tupik.solve(instance=costs, rows="clients", max_sites=1, certificate=tmp_path / "proof")
    assert tupik.verify(instance=costs, rows="clients", certificate=tmp_path / "proof").objective == 32


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({"costs": MINUTES, "rows": "towns"}, tupik.InputError, "rows must be"),
        ({"costs": LINKS, "rows": "clients"}, tupik.InputError, "for a matrix"),
        ({"costs": MINUTES.T, "sites": SITES}, tupik.InputError, 'rows="clients"'),
        ({"sites": [[0, 0]], "clients": [[0, 1]]}, tupik.InputError, "from_coordinates"),
        ({"costs": MINUTES, "self_cost": 0}, tupik.InputError, "not square"),
        ({"costs": MINUTES, "sites": ["a", "b", "a"]}, tupik.InputError, "more than once"),
        ({"costs": MINUTES, "symetric": True}, TypeError, "symetric"),
        ({"sites": AREAS}, TypeError, "both sites= and clients="),
        ({"instance": tupik.Instance(costs=MINUTES), "rows": "clients"}, tupik.InputError, "made already"),
    ],
)
def test_what_does_not_fit_is_named(keywords, error, cause):
    with pytest.raises(error, match=cause):
        best(**keywords)


@pytest.mark.parametrize("costs", [MINUTES, pd.DataFrame(MINUTES), scipy.sparse.csr_array(MINUTES)])
@pytest.mark.parametrize("heading", ["id", "Facility ID", "name"])
def test_costs_without_labels_go_by_the_order_of_a_table_whatever_its_ids(costs, heading, tmp_path):
    sites = pd.DataFrame({heading: [2, 3, 1]})
    sites.to_csv(tmp_path / "sites.csv", index=False)
    assert best(costs=costs, sites=sites, clients=AREAS) == (231, [2])
    assert best(costs=costs, sites=tmp_path / "sites.csv", clients=AREAS) == (231, ["2"])


def test_a_frame_with_one_labelled_axis_goes_by_order_along_the_other():
    assert best(costs=pd.DataFrame(MINUTES.T, columns=SITES), rows="clients", clients=AREAS) == (231, ["Norvale"])


def test_a_site_may_be_called_depot():
    costs = TIMES.T.rename(columns={"Sudwick": "depot"})
    assert best(costs=costs, rows="clients") == (32, ["depot"])


def test_a_decimal_comma_in_a_file_leaves_the_arrays_as_they_are(tmp_path):
    (tmp_path / "areas.csv").write_text("id;demand\nA;1,5\nB;1\nC;1\nD;1\n")
    costs = MINUTES + 0.125
    found = best(costs=costs, sites=SITES, opening_costs=[0.125] * 3, clients=tmp_path / "areas.csv", decimal=",")
    assert found == (0.125 + costs[0] @ [1.5, 1, 1, 1], ["Norvale"])


def test_a_keyword_for_reading_changes_neither_labels_nor_their_meaning():
    costs = pd.DataFrame(MINUTES, index=[2, 0, 7], columns=[("a", 1), ("a", 2), ("b", 1), ("b", 2)])
    plain, capped = tupik.Instance(costs=costs), tupik.Instance(costs=costs, max_cost=99)
    assert (capped.site_labels, capped.client_labels) == (plain.site_labels, plain.client_labels)
    assert tupik.solve(instance=capped, open=[7], max_sites=1).open == [2]
    assert best(costs=MINUTES, max_cost=99, open=[1]) == (32, ["2"])


def test_inspect_takes_arrays():
    assert tupik.inspect(costs=MINUTES, demand=[50, 1, 1, 1]).demand["total"] == 53


def test_an_axis_that_hints_at_the_other_direction_is_pointed_out():
    costs = TIMES.T.rename_axis(index="tract", columns="hospital")
    with pytest.warns(UserWarning, match="'tract'; give rows="):
        assert best(costs=costs) == (23, ["A"])
    assert best(costs=costs, rows="clients") == best(costs=costs.T) == (32, ["Sudwick"])


def test_links_that_are_all_numbers_are_no_matrix():
    links = pd.DataFrame({"from_id": [1, 1, 2, 2], "to_id": [5, 6, 5, 6], "travel_time": [3, 4, 9, 1]})
    assert best(costs=links) == best(costs=pl.from_pandas(links)) == (7, [1])


def test_a_sorted_table_beside_a_frame_without_labels_is_pointed_out():
    with pytest.warns(UserWarning, match="index is in another order"):
        best(costs=pd.DataFrame(MINUTES), clients=AREAS[::-1])
