"""Our models in other solvers. Run with `pytest -m other_solvers`, which fails if one is missing."""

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
