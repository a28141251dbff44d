import _thread
import itertools
import json
import logging
import pickle
import signal
import subprocess
import sys
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import tupik

OPENING = [8, 7, 6, 4]
COSTS = [[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]]
FRAME = pd.DataFrame(COSTS, index=list("abcd"), columns=list("vwxyz"))


@pytest.fixture(scope="module")
def hard():
    return tupik.generate("koerkel-ghosh-b", sites=450)


@pytest.mark.parametrize(
    "convert", [list, np.array, np.float32, np.asfortranarray, scipy.sparse.csr_array, pd.DataFrame]
)
def test_every_container_gives_the_worked_example(convert):
    result = tupik.solve(opening_costs=OPENING, costs=convert(COSTS))
    assert (result.status, result.objective, result.lower_bound) == ("optimal", 28, 28)
    assert (result.open, result.assignment) == ([0, 1], [1, 1, 0, 1, 0])


def test_random_arrays_with_demand_agree_with_brute_force():
    random = np.random.default_rng(1)
    for _ in range(30):
        opening, costs, demand = random.random(6) * 9, random.random((6, 9)), random.integers(0, 5, 9)
        sets = [list(chosen) for size in range(1, 7) for chosen in itertools.combinations(range(6), size)]
        ranked = sorted(opening[chosen].sum() + costs[chosen].min(axis=0) @ demand for chosen in sets)
        result = tupik.solve(opening_costs=opening, costs=costs, demand=demand, top=4)
        assert [plan.objective for plan in result.plans] == pytest.approx(ranked[:4], abs=1e-9)


def test_frames_are_matched_by_label():
    opening = pd.Series(OPENING, index=FRAME.index).iloc[::-1]
    result = tupik.solve(opening_costs=opening, costs=FRAME, demand=dict(zip("zyxwv", [9, 1, 1, 1, 1], strict=True)))
    assert (result.objective, result.open, result.open_labels) == (36, [0, 1], ["a", "b"])
    assert result.to_frame().loc["z"].tolist() == ["a", 9, 9]
    with pytest.raises(tupik.InputError, match="lacks 'd'"):
        tupik.solve(opening_costs=opening.iloc[1:], costs=FRAME)


def test_integer_labels_are_labels():
    frame = FRAME.set_axis([3, 2, 1, 0])
    with pytest.warns(UserWarning, match="read as labels"):
        assert tupik.solve(opening_costs=OPENING, costs=frame, open=[0], max_sites=1).open == [3]


@pytest.mark.parametrize(
    "arguments",
    [
        {"opening_costs": OPENING, "costs": np.array(COSTS).T},
        {"opening_costs": 5, "costs": np.array(COSTS).T, "demand": [1] * 5},
        {"opening_costs": pd.Series(OPENING, index=FRAME.index), "costs": FRAME.T},
    ],
)
def test_a_shape_that_fits_only_when_transposed_says_so(arguments):
    with pytest.raises(tupik.InputError, match="transposed"):
        tupik.solve(**arguments)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"costs": [[1, 2], [3]]}, "differ in length"),
        ({"costs": [1, 2, 3, 4]}, "matrix"),
        ({"costs": [["x"]] * 4}, "numbers"),
        ({"costs": [[-np.inf]] * 4}, "-inf"),
        ({"opening_costs": [1, 2, np.nan, 4]}, "position 2"),
        ({"demand": [1, 1, -1, 1, 1]}, "demand"),
        ({"open": [4]}, "position 4"),
        ({"open": [1], "close": ["2"]}, "both"),
        ({"threads": 0}, "threads"),
        ({"max_sites": -1}, "max_sites"),
        ({"time_limit": -1}, "time_limit"),
        ({"bound": "loose"}, "dead-end"),
        ({"start": []}, "start"),
    ],
)
def test_bad_input_names_its_cause(change, cause):
    with pytest.raises(tupik.InputError, match=cause):
        tupik.solve(**{"opening_costs": OPENING, "costs": COSTS} | change)


def test_large_and_decimal_costs_keep_every_digit():
    assert tupik.solve(opening_costs=[10**17 + 1, 10**17], costs=[[2**53 + 1, 1.0], [2**53 + 3, 1]]).open == [0]
    assert tupik.solve(opening_costs=[Decimal("0.1")], costs=[[0.2]]).exact_objective == Decimal("0.3")


def test_missing_links_are_forbidden_and_stored_zeros_are_not():
    costs = scipy.sparse.coo_array(([0, 5], ([0, 1], [0, 1])), shape=(2, 2))
    assert tupik.solve(opening_costs=[1, 1], costs=costs).objective == 7
    with pytest.warns(UserWarning, match="NaN"):
        result = tupik.solve(opening_costs=[1], costs=[[1, np.nan]])
    assert (result.status, result.objective, result.open) == ("infeasible", None, [])
    assert "client 2" in result.reason


def test_the_papers_bound():
    found = tupik.bound(opening_costs=OPENING, costs=FRAME)
    assert (found.lower_bound, found.objective, found.duals) == (27, 29, [3, 3, 8, 6, 7])
    assert (found.saturated, found.open, found.open_labels) == ([1, 2], [1], ["b"])


def test_coordinates_give_a_map_and_survive_pickling(tmp_path):
    places = pd.DataFrame({"lat": [0, 0, 0], "lon": [0, 1, 90]}, index=["p", "q", "r"])
    instance = tupik.from_coordinates(sites=places, opening_costs=500, demand=[2, 1, 1], metric="great-circle")
    result = tupik.solve(instance=pickle.loads(pickle.dumps(instance)))
    assert (result.objective, result.open_labels) == (pytest.approx(1000 + 6371.0088 * np.pi / 180), ["p", "r"])
    result.save(tmp_path / "map.svg")
    assert "<svg" in (tmp_path / "map.svg").read_text()
    assert pickle.loads(pickle.dumps(result)).open == [0, 2]


def test_files_generators_and_the_command_agree(tmp_path):
    command, file = [sys.executable, "-m", "tupik"], tmp_path / "made.txt"
    subprocess.run([*command, "generate", "gap-a", "--sites", "40", "--seed", "5", "--output", file], check=True)
    printed = subprocess.run([*command, "solve", file, "--json"], check=True, capture_output=True).stdout
    made = tupik.generate("gap-a", sites=40, seed=5)
    assert np.array_equal(made.serving_costs(), tupik.read(file).serving_costs())
    assert tupik.solve(instance=file).objective == json.loads(printed)["objective"]
    with pytest.raises(FileNotFoundError):
        tupik.read(tmp_path / "missing.txt")


def test_keywords_are_the_command_lines_flags(tmp_path):
    file = tmp_path / "costs.csv"
    file.write_text("id;a;b\nx;1,5;2\ny;4;1\nz;9;9\n")
    instance = tupik.read(file, format="matrix", decimal=",", rows="clients", opening_cost=0.25)
    assert tupik.solve(instance=instance).objective == 12
    made = tupik.generate("uniform", sites=3, opening=(-5, -5), serving=(2, 2), symmetric=True)
    assert tupik.solve(instance=made).objective == -9
    with pytest.raises(tupik.InputError, match=r"'xml'.*orlib"):
        tupik.read(file, format="xml")
    with pytest.raises(tupik.InputError, match="only for the planar"):
        tupik.generate("gap-a", k=3)


def test_the_gap_study_reads_files_and_folders(tmp_path):
    for seed in (1, 2):
        tupik.generate("uniform", sites=8, seed=seed).save(tmp_path / f"{seed}.json")
    optima = [tupik.solve(instance=tmp_path / f"{seed}.json").objective for seed in (1, 2)]
    assert tupik.gap(instances=tmp_path).to_frame()["optimum"].tolist() == optima
    assert tupik.gap(instances=[tmp_path / "2.json"]).to_frame()["optimum"].tolist() == optima[1:]


def test_certificates_are_written_and_checked(tmp_path):
    instance, proof = tupik.Instance(opening_costs=OPENING, costs=COSTS), tmp_path / "proof"
    tupik.solve(instance=instance, close=[1], certificate=proof)
    proved = tupik.verify(instance=instance, certificate=proof)
    assert (proved.status, proved.objective, proved.restrictions["closed"]) == ("optimal", 29, ["2"])
    proof.write_bytes(proof.read_bytes()[:-1])
    with pytest.raises(tupik.CertificateError, match="cut short"):
        tupik.verify(instance=instance, certificate=proof)


def test_progress_can_stop_the_solve_and_the_log_goes_to_logging(hard, caplog):
    def progress(state):
        if state.nodes > 0:
            raise StopIteration

    with caplog.at_level(logging.INFO, logger="tupik"):
        result = tupik.solve(instance=hard, progress=progress, time_limit=120)
    assert result.status == "interrupted" and result.lower_bound < result.objective
    assert "dead end" in caplog.text


def test_other_threads_run_and_ctrl_c_keeps_the_best_plan(hard, request):
    # In a background job, Python starts with Ctrl-C ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    searching = threading.Event()
    threading.Thread(target=lambda: searching.wait() and _thread.interrupt_main(), daemon=True).start()
    with pytest.raises(KeyboardInterrupt) as raised:
        tupik.solve(instance=hard, progress=lambda state: state.nodes and searching.set(), time_limit=120)
    assert raised.value.result.objective == hard.cost(raised.value.result.open)


def test_the_gap_study_takes_python_heuristics(tmp_path):
    example = tupik.Instance(opening_costs=OPENING, costs=COSTS)
    heuristics = {"cheapest": lambda instance: [instance.opening_costs.argmin()], "broken": lambda _: 1 / 0}
    with pytest.warns(UserWarning, match="ZeroDivisionError"):
        study = tupik.gap(instances={"example": example}, heuristics=heuristics)
    row = study.to_frame().iloc[0]
    assert (row["optimum"], row["true_gap"]) == (28, pytest.approx(1 / 29))
    assert (row["cheapest.objective"], row["cheapest.true_gap"]) == (34, pytest.approx(6 / 34))
    assert "ZeroDivisionError" in str(study.instances[0]["heuristics"][1])
    study.save(tmp_path / "gaps.svg")
    assert "cheapest" in (tmp_path / "gaps.svg").read_text()


@pytest.mark.parametrize(("rounding", "objective"), [("floor", 120), ("nearest", 130), ("ceil", 130)])
def test_rounding_is_a_keyword_wherever_coordinates_are_read(tmp_path, rounding, objective):
    path, proof = tmp_path / "points.csv", tmp_path / "proof"
    path.write_text("id,x,y,demand,opening_cost\nA,0,0,10,100\nB,2,2,20,100\n")
    made = tupik.from_coordinates(sites=[[0, 0], [2, 2]], demand=[10, 20], opening_costs=100, rounding=rounding)
    for instance in (made, pickle.loads(pickle.dumps(made)), tupik.read(path, rounding=rounding)):
        assert tupik.solve(instance=instance).objective == objective
    assert tupik.solve(instance=path, rounding=rounding, certificate=proof).objective == objective
    assert tupik.verify(instance=path, rounding=rounding, certificate=proof).objective == objective
    assert tupik.bound(instance=path, rounding=rounding).objective == objective
    with pytest.raises(tupik.InputError, match="coordinates"):
        tupik.solve(opening_costs=OPENING, costs=COSTS, rounding=rounding)


def test_a_count_without_opening_costs_means_free_opening(tmp_path):
    path, proof = tmp_path / "towns.csv", tmp_path / "proof"
    path.write_text("id,x,y,demand\nA,0,0,1\nB,3,4,2\nC,6,8,4\n")
    assert tupik.solve(costs=COSTS, max_sites=1).objective == min(map(sum, COSTS))
    assert tupik.solve(instance=path, max_sites=1, certificate=proof).objective == 20
    assert tupik.verify(instance=path, certificate=proof).objective == 20
    made = tupik.from_coordinates(sites=[[0, 0], [3, 4], [6, 8]], demand=[1, 2, 4], max_sites=1)
    for instance in (made, tupik.read(path, max_sites=1)):
        assert tupik.solve(instance=instance).objective == 20
    with pytest.raises(tupik.InputError, match="max_sites="):
        tupik.solve(instance=path)
    tupik.solve(instance=tupik.read(path, opening_cost=0), certificate=proof)
    with pytest.raises(tupik.InputError, match="no opening costs"):
        tupik.verify(instance=path, certificate=proof)


def test_the_guards_and_warnings_are_the_command_lines(tmp_path):
    path, text = tmp_path / "in.csv", "site,opening_cost,capacity,a,b\nS,1,1,2,3\n"
    path.write_text(text)
    with pytest.warns(UserWarning, match="capacities"):
        result = tupik.solve(instance=path)
    for destroy in (
        result.save,
        tupik.gap(instances=path).save,
        lambda file: tupik.solve(instance=path, certificate=file),
        lambda file: tupik.solve(instance=tupik.read(path), checkpoint=file),
    ):
        with pytest.raises(tupik.InputError, match="is an input"):
            destroy(path)
    assert path.read_text() == text
