"""Our models in other solvers. Run with `pytest -m other_solvers`, which fails if one is missing."""

import json
import random
import re
import subprocess
import sys

import pytest
import tupik

pytestmark = [pytest.mark.other_solvers, pytest.mark.filterwarnings("ignore::UserWarning")]

# Each runs in a process of its own, since two solvers' libraries can clash. It prints the optimum, if there is one.
HIGHS = """
import sys, highspy
model = highspy.Highs()
model.setOptionValue("mip_rel_gap", 0)
assert model.readModel(sys.argv[1]) == highspy.HighsStatus.kOk
model.run()
print("Result", model.modelStatusToString(model.getModelStatus()), model.getObjectiveValue())
"""
SCIP = """
import sys, pyscipopt
model = pyscipopt.Model()
model.readProblem(sys.argv[1])
model.optimize()
print("Result", model.getStatus(), model.getPrimalbound())
"""
SOLVERS = {
    "highs": (lambda path: [sys.executable, "-c", HIGHS, path], r"Result Optimal (\S+)"),
    "scip": (lambda path: [sys.executable, "-c", SCIP, path], r"Result optimal (\S+)"),
    "cbc": (lambda path: ["cbc", path, "solve"], r"Optimal solution found\s+Objective value:\s+(\S+)"),
    "glpk": (
        lambda path: ["glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path],
        r"mip =\s+(\S+) >=\s+tree is empty.*\sINTEGER OPTIMAL",
    ),
}


def with_stand_in(large):
    costs = [[1, large, 7.5], [large, 2, 3], [9, 8, -4], [0, 0, 0]]
    return tupik.Instance(opening_costs=[3, -1, 20, large], costs=costs)


INSTANCES = {
    "restricted": tupik.generate("uniform", sites=12).restricted(open=[0], close=[1], min_sites=5, max_sites=6),
    "split": tupik.generate("uniform", sites=8).restricted(capacity=2.5, min_load=1.5),
    "single": tupik.generate("uniform", sites=8).restricted(capacities="single", capacity=2.5, keep=2, compare=[0, 1]),
    "1e20": with_stand_in(1e20),
    "1e15 and a count": with_stand_in(1e15).restricted(max_sites=1),
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("name", INSTANCES)
def test_another_solver_finds_our_optimum(solver, ending, name, tmp_path):
    INSTANCES[name].save(path := tmp_path / f"model.{ending}")
    command, pattern = SOLVERS[solver]
    printed = subprocess.run(command(path), check=True, capture_output=True, text=True, timeout=120).stdout
    assert (found := re.search(pattern, printed)), printed
    assert float(found[1]) == pytest.approx(tupik.solve(instance=INSTANCES[name]).objective, abs=1e-6)


# It prints the optimum of each model, or null for one without a plan.
HIGHS_ON_MANY = """
import json, sys, highspy
def optimum(path):
    model = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": 1}.items():
        model.setOptionValue(option, value)
    assert model.readModel(path) == highspy.HighsStatus.kOk, path
    model.run()
    status = model.modelStatusToString(model.getModelStatus())
    assert status in ("Optimal", "Infeasible"), (path, status)
    return model.getObjectiveValue() if status == "Optimal" else None
print(json.dumps([optimum(path) for path in sys.argv[1:]]))
"""


def with_random_rules(seed):
    """A small instance in which each rule is present by chance, and tight enough to matter."""
    draw = random.Random(seed)
    sites, clients = draw.randint(3, 9), draw.randint(3, 14)
    demand = [draw.randint(0, 9) for _ in range(clients)]
    costs = [[None if draw.random() < 0.1 else draw.randint(0, 400) / 10 for _ in demand] for _ in range(sites)]
    rules = {"max_sites": draw.choice([None, None, sites // 2 + 1]), "min_sites": draw.choice([None, None, 2])}
    if sourcing := draw.choice([None, "split", "split", "single", "single"]):
        rules["load"] = draw.choice([None, [draw.randint(0, 36) / 4 for _ in demand]])
        even_share = 1 + int(sum(rules["load"] or demand)) // sites
        limited = [draw.randint(even_share, 4 * even_share) for _ in range(sites)]
        rules["capacity"] = limited[:1] + [None if draw.random() < 0.1 else most for most in limited[1:]]
        rules["min_load"] = draw.choice([None, [draw.randint(0, 2 * even_share) for _ in range(sites)]])
        rules["capacities"] = sourcing
    if not sourcing or draw.random() < 0.5:
        rules["group"] = ["a", "b"] + [draw.choice(["a", "b", None]) for _ in range(sites - 2)]
        rules["group_limit"] = draw.choice([{"*": (1, 2)}, {"a": (None, 1)}, {"a": (2, None), "b": 1}])
    if draw.random() < 0.3:
        rules |= {"keep": draw.randint(1, 2), "compare": draw.sample(range(sites), 3)}
    opening = [draw.randint(-10, 200) for _ in range(sites)]
    return tupik.Instance(opening_costs=opening, costs=costs, demand=demand, **rules)


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_highs_finds_our_optimum_under_rules_that_are_combined_at_random(ending, tmp_path):
    instances = {tmp_path / f"{seed}.{ending}": with_random_rules(seed) for seed in range(150)}
    for path, instance in instances.items():
        instance.save(path)
    command = [sys.executable, "-c", HIGHS_ON_MANY, *instances]
    optima = json.loads(subprocess.run(command, check=True, capture_output=True, timeout=300).stdout)
    for (path, instance), optimum in zip(instances.items(), optima, strict=True):
        ours = tupik.solve(instance=instance, threads=1)
        expected = ("infeasible", None) if optimum is None else ("optimal", pytest.approx(optimum, abs=1e-3))
        assert (ours.status, ours.objective) == expected, path.name
    assert 5 < optima.count(None) < 50
