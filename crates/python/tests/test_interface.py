"""The documented Python interface of release 0.1. Programs that use it must keep working, so this file only grows."""

import inspect
import json
from decimal import Decimal

import pytest
import tupik

EXAMPLE = {"opening_costs": [8, 7, 6, 5], "costs": [[6, 4, 7, 8, 1], [1, 3, 9, 1, 8], [1, 5, 4, 7, 7], [9, 2, 7, 6, 6]]}
KEYWORDS = {
    tupik.solve: "opening_costs costs demand instance open close min_sites max_sites top threads time_limit node_limit "
    "gap bound start certificate checkpoint checkpoint_interval progress executor workers",
    tupik.read: "path sites clients costs format encoding decimal sheet rows coordinates opening_cost "
    "cost_per_distance max_distance",
    tupik.from_coordinates: "sites opening_costs clients demand metric cost_per_distance max_distance",
    tupik.generate: "family sites clients seed opening serving symmetric side k links",
    tupik.bound: "opening_costs costs demand instance",
    tupik.verify: "instance certificate",
    tupik.gap: "instances heuristics threshold threads time_limit node_limit",
    tupik.Instance: "opening_costs costs demand",
    tupik.Instance.restricted: "open close min_sites max_sites",
    tupik.Progress: "seconds nodes objective lower_bound gap share_done",
}


@pytest.mark.parametrize("function", KEYWORDS)
def test_every_keyword_is_still_taken(function):
    assert set(KEYWORDS[function].split()) <= set(inspect.signature(function).parameters)


def test_an_instance_tells_its_parts(tmp_path):
    instance = tupik.Instance(**EXAMPLE)
    assert (instance.site_labels, len(instance.client_labels)) == (("1", "2", "3", "4"), 5)
    assert (instance.opening_costs.tolist(), instance.demand.tolist()) == (EXAMPLE["opening_costs"], [1] * 5)
    assert (instance.serving_costs().tolist(), instance.cost([0, 1])) == (EXAMPLE["costs"], 28)
    instance.save(tmp_path / "example.json")
    tupik.read(tmp_path / "example.json").restricted(close=[0]).save(tmp_path / "closed.json")
    assert tupik.solve(instance=tmp_path / "closed.json").objective == 29


def test_a_result_tells_its_parts(tmp_path):
    result = tupik.solve(**EXAMPLE, top=2, start=[0], bound="dead-end", checkpoint=tmp_path / "saved")
    assert isinstance(result, tupik.Result) and "optimal" in str(result)
    assert (result.status, result.reason, result.gap, result.tolerance) == ("optimal", None, 0, 0)
    assert (result.objective, result.exact_objective, result.lower_bound) == (28, Decimal(28), 28)
    assert (result.assignment, result.assignment_labels) == ([1, 1, 0, 1, 0], ["2", "2", "1", "2", "1"])
    assert result.plans[0] == tupik.Plan(objective=28, open=result.open, open_labels=result.open_labels, proved=True)
    assert (json.loads(result.to_json())["nodes"], len(result.to_frame())) == (result.nodes, 5)
    assert isinstance(result.seconds, float)
    for _ in range(2):
        result.save(tmp_path / "plan.opt")
    assert (tmp_path / "plan.opt").read_text() == "1 1 0 1 0 28\n"


def test_bounds_proofs_and_studies_tell_their_parts(tmp_path):
    instance = tupik.Instance(**EXAMPLE)
    found = tupik.bound(instance=instance)
    assert isinstance(found, tupik.Bound) and found.q_bound <= 28 and found.delta == pytest.approx(2 / 29)
    tupik.solve(instance=instance, certificate=tmp_path / "proof")
    proof = tupik.verify(instance=instance, certificate=tmp_path / "proof")
    assert isinstance(proof, tupik.Proof) and proof.restrictions["max_sites"] is None
    assert (proof.status, proof.objective, proof.lower_bound) == ("optimal", 28, 28)
    assert (proof.open, proof.open_labels) == ([0, 1], ["1", "2"])
    study = tupik.gap(instances={"example": instance}, heuristics={"mine": lambda _: [0, 1]})
    assert isinstance(study, tupik.GapStudy) and len(study.instances) == len(study.to_frame()) == 1
    study.save(tmp_path / "gaps.json")
    assert json.loads((tmp_path / "gaps.json").read_text())["summary"] == study.summary


def test_each_kind_of_fault_has_its_exception(tmp_path):
    assert issubclass(tupik.InputError, ValueError) and issubclass(tupik.CertificateError, ValueError)
    with pytest.raises(OSError, match="cannot write"):
        tupik.solve(**EXAMPLE, certificate=tmp_path / "no folder" / "proof")
    with pytest.raises(tupik.InputError, match="must end in"):
        tupik.solve(**EXAMPLE).save(tmp_path / "plan.doc")
    with pytest.raises(tupik.InputError, match="top must be"):
        tupik.solve(**EXAMPLE, certificate=tmp_path / "proof", top=0)
