"""The whole product against a model of it: plain numbers and brute force.

Each seed makes an instance and takes it through random steps, in Python and on the command line.
`TUPIK_TEST_SCALE` multiplies the number of seeds.
"""

import itertools
import json
import os
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import tupik

SEEDS = 30 * int(os.environ.get("TUPIK_TEST_SCALE", "1"))
STEPS = 10
# More than the whole tree of any instance here.
NODES = 10**6
FORBIDDEN = 10**15
NAMES = ["s", "=s", "'=s", "a,b", 'q"', "Süd ", "00"]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


class Walk:
    """The model, in hundredths, and the instance that should be the same."""

    def __init__(self, seed, folder, capfd):
        self.random = draw = random.Random(seed)
        self.folder, self.capfd, self.files = folder, capfd, itertools.count()
        sites, clients = draw.choice([draw.randint(1, 6), 10, 11]), draw.choice([draw.randint(1, 5), 25])
        low, high, step = draw.choice([(0, 3, 100), (-50, 90, 1), (1000, 2000, 1), (100, 200, 100)])
        gaps = draw.choice([0, 0, 0.2, 0.6])
        self.opening = np.array([step * draw.randint(low, high) for _ in range(sites)])
        demand = [draw.choice([1, 1, 2, 0]) for _ in range(clients)]
        pairs = [pair for pair in np.ndindex(sites, clients) if pair == (0, 0) or draw.random() >= gaps]
        rates = {pair: step * draw.randint(low, high) for pair in pairs}
        self.serving = np.full((sites, clients), FORBIDDEN)
        for (i, j), rate in rates.items():
            self.serving[i, j] = rate * demand[j]
        self.labels = [f"{draw.choice(NAMES)}{i}" for i in range(sites)]
        self.open, self.closed, self.least, self.most = set(), set(), 1, sites

        rows = [[rates[i, j] / 100 if (i, j) in rates else None for j in range(clients)] for i in range(sites)]
        nested = {
            label: {j: cost for j, cost in enumerate(row) if cost is not None}
            for label, row in zip(self.labels, rows, strict=True)
        }
        costs = draw.choice([rows, np.array(rows, dtype=float), pd.DataFrame(rows, index=self.labels), nested])
        opening = dict(zip(self.labels, self.opening / 100, strict=True))
        self.instance = tupik.Instance(opening_costs=opening, costs=costs, demand=demand)
        self.price_every_plan()

    def price_every_plan(self):
        sites = range(len(self.labels))
        sets = (frozenset(chosen) for size in sites for chosen in itertools.combinations(sites, size + 1))
        allowed = (s for s in sets if self.open <= s and not self.closed & s and self.least <= len(s) <= self.most)
        costs = {s: int(self.opening[list(s)].sum() + self.serving[list(s)].min(axis=0).sum()) for s in allowed}
        self.costs = {s: Decimal(cost) / 100 for s, cost in costs.items() if cost < FORBIDDEN // 2}
        self.ranked = sorted(self.costs.values())

    def path(self, ending):
        return self.folder / f"{next(self.files)}{ending}"

    def saved(self):
        self.instance.save(path := self.path(".json"))
        return path

    def command(self, *arguments):
        """The command line in this process, since starting one takes longer than a whole walk."""
        self.capfd.readouterr()
        code = tupik._native.run_command(["tupik", *map(str, arguments)])
        return code, *self.capfd.readouterr()

    def sites(self, labels):
        return frozenset(map(self.labels.index, labels))

    def flags(self):
        draw = self.random.choice
        return {"bound": draw(["tight", "dead-end"]), "threads": draw([1, 1, 2, 3]), "node_limit": NODES}

    def solve(self, **flags):
        """In Python, on an executor or on the command line. Returns the checked report."""
        flags, way = self.flags() | flags, self.random.choice(["python", "executor", "command"])
        if way == "command" and "progress" not in flags and "start" not in flags:
            words = [word for name, value in flags.items() for word in (f"--{name.replace('_', '-')}", value)]
            code, text, errors = self.command("solve", self.saved(), "--json", *words)
            assert code == ('"infeasible"' in text), errors
        elif way == "executor":
            with ThreadPoolExecutor(flags.pop("threads")) as executor:
                text = tupik.solve(instance=self.instance, executor=executor, **flags).to_json()
        else:
            text = tupik.solve(instance=self.instance, **flags).to_json()
        return self.check(json.loads(text, parse_float=Decimal), flags)

    def check(self, report, flags):
        status, ranked = report["status"], self.ranked
        if flags["node_limit"] == NODES and not {"gap", "time_limit", "progress"} & set(flags):
            assert status == ("optimal" if ranked else "infeasible")
        if not ranked:
            assert status != "optimal" and not report["open"]
            return report
        assert status != "infeasible" and report["tolerance"] == 0
        assert report["lower_bound"] is None or report["lower_bound"] <= ranked[0]
        plans = report.get("plans") or ([report] if report["open"] else [])
        assert all(plan["objective"] == self.costs[self.sites(plan["open"])] for plan in plans)
        assert len({self.sites(plan["open"]) for plan in plans}) == len(plans)
        if status == "optimal":
            assert [plan["objective"] for plan in plans] == ranked[: flags.get("top", 1)]
        if status == "gap_limit":
            assert report["objective"] - ranked[0] <= Decimal(flags["gap"] + 1e-9) * abs(report["objective"])
        return report

    def limit(self):
        def stop(_):
            raise StopIteration

        nodes = {"node_limit": self.random.randint(1, 6)}
        return self.random.choice([nodes, nodes, nodes, {"gap": 0.05}, {"time_limit": 0}, {"progress": stop}])

    def restrict(self):
        site, count = self.random.randrange(len(self.labels)), self.random.randint(1, len(self.labels))
        kind = self.random.choice(["open", "close", "count"])
        if kind == "count":
            self.least, self.most = self.random.choice([(1, count), (count, count), (count, len(self.labels))])
            self.instance = self.instance.restricted(min_sites=self.least, max_sites=self.most)
        elif site not in self.open | self.closed:
            mask = {label: place == site for place, label in enumerate(self.labels)}
            named = self.random.choice([[site], [self.labels[site]], mask, pd.Series(mask).iloc[::-1]])
            (self.open if kind == "open" else self.closed).add(site)
            self.instance = self.instance.restricted(**{kind: named})
        self.price_every_plan()

    def stop_and_resume(self):
        kept = {"checkpoint": self.path(".checkpoint"), "top": self.random.choice([1, 1, 3, 20])}
        kept |= self.random.choice([{}, {"certificate": self.path(".proof")}])
        for _ in range(self.random.randint(1, 3)):
            self.solve(**kept, **self.limit())
        status = self.solve(**kept)["status"]
        if "certificate" in kept:
            proved = tupik.verify(instance=self.instance, certificate=kept["certificate"])
            ranked = [float(cost) for cost in self.ranked[: kept["top"]]] if kept["top"] > 1 else []
            assert (proved.status, [cost for cost, _ in proved.ranked]) == (status, ranked)

    def start_from_a_plan(self):
        if self.costs:
            start = self.random.choice(list(self.costs))
            assert self.solve(start=sorted(start), **self.limit())["objective"] <= self.costs[start]

    def certify(self):
        report = self.solve(certificate=(proof := self.path(".proof")), **self.random.choice([{}, self.limit()]))
        proved = tupik.verify(instance=self.instance, certificate=proof)
        assert proved.status == report["status"] or report["status"] not in ("optimal", "infeasible")
        if self.ranked:
            assert proved.status != "infeasible"
            assert proved.lower_bound is None or proved.lower_bound <= float(self.ranked[0])

    def save_a_plan(self):
        result = tupik.solve(instance=self.instance, top=self.random.choice([None, 3]), **self.flags())
        if result.open:
            result.save(plan := self.path(self.random.choice([".csv", ".json"])))
            code, text, errors = self.command("verify", self.saved(), "--json", "--plan", plan)
            assert code == 0, text + errors
            report = json.loads(text, parse_float=Decimal)
            assert (self.sites(report["open"]), report["objective"]) == (set(result.open), self.ranked[0])

    def convert(self):
        form, path = self.random.choice(["json", "csv", "simple", "orlib"]), self.path(".txt")
        code, _, errors = self.command("convert", self.saved(), "--to", form, "--output", path)
        if code != 0:
            assert form != "json" and "cannot hold" in errors and not path.exists()
            return
        self.instance = tupik.read(path)
        if form in ("simple", "orlib"):
            self.labels = [str(site + 1) for site in range(len(self.labels))]

    def repickle(self):
        self.instance = pickle.loads(pickle.dumps(self.instance))


MOVES = ["restrict", "stop_and_resume", "start_from_a_plan", "certify", "save_a_plan", "convert", "repickle"]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_step_agrees_with_brute_force(seed, tmp_path, capfd):
    walk = Walk(seed, tmp_path, capfd)
    # A solve in Python comes first, so that the command line finds the log taken.
    tupik.solve(instance=walk.instance, node_limit=1)
    for _ in range(STEPS):
        getattr(walk, walk.random.choice(MOVES))()
        assert list(walk.instance.site_labels) == walk.labels
        walk.solve(top=walk.random.choice([1, 1, 4]))
