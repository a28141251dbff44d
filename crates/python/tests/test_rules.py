"""Capacities, loads and groups as keywords: every way of giving them makes the same instance."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import tupik

COSTS = pd.DataFrame([[4, 9], [7, 2]], index=["North", "South"], columns=["Avon", "Bray"])
SITES = pd.DataFrame(
    {"id": ["North", "South"], "opening_cost": [100, 80], "capacity": [12.5, None], "min_load": [0, 1]}
).assign(group=["Coast", "Hills"])
CLIENTS = pd.DataFrame({"id": ["Avon", "Bray"], "demand": [10, 5], "load": [3, 4]})
PLAIN = {"costs": COSTS, "opening_costs": [100, 80], "demand": [10, 5]}
VECTORS = {"capacity": [12.5, np.inf], "min_load": [0, 1], "load": [3, 4], "group": ["Coast", "Hills"]}
ASKED = {"capacities": "single", "group_limit": {"Coast": (None, 1)}}


def rules(instance):
    numbers = [instance.capacity.tolist(), instance.min_load.tolist(), instance.load.tolist()]
    return instance.capacities, numbers, instance.group_limits, instance.serving_costs().tolist()


def from_files(folder):
    paths = {name: folder / f"{name}.csv" for name in ("costs", "sites", "clients")}
    for frame, path in zip((COSTS, SITES, CLIENTS), paths.values(), strict=True):
        frame.to_csv(path, index=frame is COSTS)
    return tupik.read(**paths, **ASKED)


def from_one_matrix(_):
    matrix = COSTS.join(SITES.set_index("id")[["capacity", "min_load"]])
    matrix.loc["load"] = CLIENTS.set_index("id")["load"]
    return tupik.Instance(**PLAIN | {"costs": matrix}, group=VECTORS["group"], **ASKED)


def by_label(_):
    sites, clients = SITES.set_index("id").iloc[::-1], CLIENTS.set_index("id").iloc[::-1]
    vectors = {"capacity": sites["capacity"], "min_load": dict(sites["min_load"]), "group": sites["group"]}
    return tupik.Instance(**PLAIN, **vectors, load=clients["load"], **ASKED)


WAYS = {
    "files": from_files,
    "frames": lambda _: tupik.read(costs=COSTS, sites=SITES, clients=CLIENTS, **ASKED),
    "an array beside frames": lambda _: tupik.Instance(costs=COSTS.to_numpy(), sites=SITES, clients=CLIENTS, **ASKED),
    "a column of the frame": lambda _: tupik.Instance(
        costs=COSTS, sites=SITES.drop(columns="capacity"), clients=CLIENTS, capacity=SITES["capacity"], **ASKED
    ),
    "one matrix": from_one_matrix,
    "lists": lambda _: tupik.Instance(**PLAIN, **VECTORS, **ASKED),
    "by label": by_label,
    "lists later": lambda _: tupik.Instance(**PLAIN).restricted(**VECTORS, **ASKED),
    "columns later": lambda _: tupik.read(costs=COSTS, sites=SITES, clients=CLIENTS).restricted(**ASKED),
    "in two steps": lambda _: tupik.Instance(**PLAIN, **VECTORS).restricted(
        capacities="single", group_limit="Coast=..1"
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_gives_the_same_rules_and_they_survive_a_pickle_and_a_file(way, tmp_path):
    instance = WAYS[way](tmp_path)
    instance.save(tmp_path / "saved.json")
    expected = ("single", [[12.5, np.inf], [0, 1], [3, 4]], [("Coast", [0], 0, 1)], [[40, 45], [70, 10]])
    for copy in (instance, pickle.loads(pickle.dumps(instance)), tupik.read(tmp_path / "saved.json")):
        assert rules(copy) == expected


def test_costs_that_were_rounded_keep_their_unit_in_a_pickle():
    points = np.random.default_rng(1).random((5, 2))
    for made in (
        tupik.from_coordinates(sites=points, opening_costs=1, demand=3, capacity=7),
        tupik.Instance(costs=points.T / 3, opening_costs=1e6, load=3, capacity=8),
    ):
        assert pickle.loads(pickle.dumps(made))._native.fingerprint() == made._native.fingerprint()
        assert made.capacities == "split"


def test_an_instance_stays_as_it_is_and_keep_is_one_more_group(tmp_path):
    plain = tupik.Instance(**PLAIN)
    plain.restricted(capacity=9, keep=1, compare=["South"]).save(tmp_path / "kept.json")
    assert json.loads((tmp_path / "kept.json").read_text())["keep"] == {"min_sites": 1, "sites": ["South"]}
    assert (plain.capacities, plain.capacity.tolist(), plain.group_limits) == (None, [np.inf] * 2, [])


def test_the_account_has_the_totals():
    found = tupik.inspect(costs=COSTS, sites=SITES, clients=CLIENTS, **ASKED)
    assert (found.capacities["load"]["total"], found.capacities["unlimited"]) == (7, 1)
    assert found.groups == [{"name": "Coast", "sites": ["North"], "min_sites": 0, "max_sites": 1}]
    assert '"capacity" in the frame of sites' in found.read["capacities"]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"capacities": "split"}, r'no site has a capacity.*columns=\{"capacity"'),
        ({"capacities": [1, 2]}, "the numbers go in capacity="),
        ({"capacities": "whole", "capacity": 3}, "one of split, single"),
        ({"capacity": [1, -2]}, 'the capacity of site "South" is negative'),
        ({"capacity": [1, "many"]}, "capacity must be numbers"),
        ({"capacity": [1, 2, 3]}, "2 numbers are needed"),
        ({"capacity": {"North": 1, "West": 2}}, "lacks .South"),
        ({"capacity": "seats"}, r'columns=\{"capacity": "seats"\}'),
        ({"capacity": 9, "load": [1, None]}, 'the load of client "Bray" is no finite number'),
        ({"capacity": 9, "min_load": [1, np.inf]}, "min_load must be finite"),
        ({"min_load": 2}, 'needs capacities="split"'),
        ({"load": [1, 2]}, 'need capacities="split"'),
        ({"group": ["a", None], "group_limit": {"b": 1}}, 'the groups are "a"$'),
        ({"group": ["a", "a"], "group_limit": {"a": (1.5, 2)}}, "group_limit"),
        ({"keep": 1}, "compare="),
    ],
)
def test_a_faulty_rule_is_refused_with_its_cause(keywords, cause):
    with pytest.raises(tupik.InputError, match=cause):
        tupik.solve(**PLAIN, **keywords)
