"""What the package says of doubtful input: in keywords, and for arrays and frames as for files."""

import numpy as np
import pandas as pd
import pytest
import tupik
from tupik._messages import in_keywords

pytestmark = pytest.mark.filterwarnings("error")

# Four towns on a road, with each pair listed once.
ROAD = {"A": 0, "B": 10, "C": 25, "D": 45}
PAIRS = {(one, other): ROAD[other] - ROAD[one] for one in ROAD for other in ROAD if one < other}
ONCE = pd.Series(PAIRS).rename_axis(["site", "client"]).rename("cost").reset_index()
TRIANGLE = np.array([[PAIRS.get((one, other), np.inf) for other in ROAD] for one in ROAD])
TRIPS = np.random.default_rng(1).integers(5, 60, (6, 12))


@pytest.mark.parametrize(
    ("flagged", "expected"),
    [
        ("give --max-sites, or --opening-cost 0", "give max_sites=, or opening_cost=0"),
        ("give --rows sites or --rows clients", 'give rows="sites" or rows="clients"'),
        ("--rows is for a matrix", "rows= is for a matrix"),
        ('give --no-link "n/a" or --no-link -1.', 'give no_link="n/a" or no_link=-1.'),
        ("--symmetric and --self-cost 0.5", "symmetric=True and self_cost=0.5"),
        ("a limit (--within)", "a limit (within=)"),
        ('--column demand="all calls" uses it', 'columns={"demand": "all calls"} uses it'),
        ("give --column lat=NAME --column lon=NAME, or", 'give columns={"lat": "NAME", "lon": "NAME"}, or'),
        ("--column sites.id= goes by order", 'columns={"sites.id": ""} goes by order'),
        ("--layer sites=NAME --layer clients=NAME", 'layer={"sites": "NAME", "clients": "NAME"}'),
        ('a--b.csv: no site " --rows"', 'a--b.csv: no site " --rows"'),
    ],
)
def test_flags_become_keywords(flagged, expected):
    assert in_keywords(flagged) == expected


def test_errors_warnings_and_accounts_name_keywords():
    towns = pd.DataFrame({"id": ["a", "b"], "x": [0, 300], "y": 0, "calls": [4, 5]})
    with pytest.warns(UserWarning, match='columns={"demand": "calls"}') as caught:
        account = tupik.inspect(towns, opening_cost=3)
    assert caught[0].filename == __file__ and "--" not in str(account) + repr(account)
    with pytest.raises(tupik.InputError, match=r"\(within=\)"):
        tupik.solve(costs=TRIPS, objective="cover", max_sites=1)
    with pytest.raises(tupik.InputError, match="k= is only"):
        tupik.generate("uniform", k=3)


@pytest.mark.parametrize("costs", [ONCE, PAIRS, TRIANGLE])
def test_each_pair_once_is_pointed_out_and_mended(costs):
    with pytest.warns(UserWarning) as caught:
        tupik.Instance(costs=costs)
    assert any("symmetric=True" in str(warning.message) for warning in caught)
    result = tupik.solve(costs=costs, symmetric=True, self_cost=0, max_sites=1, demand=None)
    assert result.objective == 10 + 15 + 35


def test_read_takes_symmetric_and_self_cost():
    instance = tupik.read(costs=ONCE, symmetric=True, self_cost=1, max_sites=1)
    assert tupik.solve(instance=instance).objective == 10 + 1 + 15 + 35


@pytest.mark.parametrize("convert", [np.array, pd.DataFrame])
def test_a_stand_in_for_no_route_is_pointed_out_and_mended(convert):
    trips = TRIPS.copy()
    trips[0, :3] = trips[2, 5] = -9999
    with pytest.warns(UserWarning, match="no_link=-9999"):
        tupik.Instance(costs=convert(trips))
    mended = tupik.Instance(costs=convert(trips), no_link=-9999)
    assert mended.serving_costs().tolist() == np.where(trips < 0, np.inf, trips).tolist()


def test_a_site_that_is_the_least_of_every_row_is_pointed_out():
    frame = pd.DataFrame(TRIPS, index=list("abcdef"))
    frame.loc["Min"] = frame.min()
    with pytest.warns(UserWarning, match="Min"):
        tupik.Instance(costs=frame)


def test_many_more_sites_than_clients_are_pointed_out_if_the_direction_is_a_guess():
    tall = np.random.default_rng(2).integers(5, 60, (200, 5))
    with pytest.warns(UserWarning, match='rows="clients"'):
        tupik.Instance(costs=tall)
    assert len(tupik.Instance(costs=tall, rows="sites").site_labels) == 200
    assert len(tupik.Instance(costs=tall, demand=[1] * 5).site_labels) == 200


def test_a_column_that_is_no_place_is_pointed_out():
    frame = pd.DataFrame({"north": [3, 9], "south": [8, 2], "Opening cost": [4, 5]})
    with pytest.warns(UserWarning, match="'Opening cost'.*tupik.read"):
        tupik.Instance(costs=frame)
