"""The paper's bound, and the check of a certificate."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from tupik._instance import Instance, check_counts
from tupik._sites import ByLabel, ByPosition, by_label
from tupik._solve import Number, Objective
from tupik._sources import Rounding, given_instance
from tupik._tables import Path


class CertificateError(ValueError):
    """Raised, with the reason, when a certificate proves nothing about the instance."""


@dataclass(frozen=True, kw_only=True)
class Bound:
    """What the paper's two stages find. The fields are those of `tupik bound --json`, with positions.

    With capacities or groups, the bound and the plan are those before any branching, and there may be no plan.
    """

    lower_bound: int | float
    objective: int | float | None
    delta: float | None
    q_bound: float
    duals: list[int | float]
    saturated: list[int]
    open: list[int]
    open_labels: list[Hashable]
    _summary: str = field(repr=False)

    def __str__(self) -> str:
        return self._summary.rstrip()


@dataclass(frozen=True, kw_only=True)
class Proof:
    """What a certificate proves, about the plans that respect `restrictions`."""

    #: "optimal", "bound" or "infeasible".
    status: str
    objective: int | float | None
    lower_bound: int | float | None
    restrictions: dict[str, Any]
    open: list[int]
    open_labels: list[Hashable]
    #: Of a ranking: the plans whose ranks are proved, cheapest first, each as its objective and its open sites.
    ranked: list[tuple[int | float, list[int]]] = field(default_factory=list)
    _summary: str = field(repr=False)

    def __str__(self) -> str:
        return self._summary.rstrip()


def _positions(instance: Instance, labels: list[str] | None) -> ByPosition:
    """The positions of the sites that a JSON report lists."""
    return ByPosition(instance._finder.positions(by_label(labels or ()), "the report"))


def _fields(instance: Instance, report: dict[str, Any], *names: str) -> dict[str, Any]:
    """These fields of a JSON report, and its open sites."""
    sites = _positions(instance, report["open"])
    labels = ByLabel(instance.site_labels[site] for site in sites)
    fields = {name: report[name] for name in ("objective", "lower_bound", *names)}
    return {**fields, "open": sites, "open_labels": labels}


def bound(
    *,
    opening_costs: Any = None,
    costs: Any = None,
    demand: Any = None,
    instance: Instance | Path | None = None,
    rounding: Rounding | None = None,
    **reading: Any,
) -> Bound:
    """Runs the two stages of the 1974 paper alone. Arguments are as for `solve`."""
    parts = {"opening_costs": opening_costs, "costs": costs, "demand": demand, "rounding": rounding}
    problem = given_instance(instance, **parts, **reading)
    text, summary = problem._native.bound()
    report = json.loads(text)
    fields = _fields(problem, report, "delta", "q_bound", "duals")
    return Bound(**fields, saturated=_positions(problem, report["saturated"]), _summary=summary)


def verify(
    *,
    instance: Instance | Path,
    certificate: Path,
    rounding: Rounding | None = None,
    objective: Objective | None = None,
    within: Number | None = None,
    share: Number | None = None,
    unserved_cost: Number | None = None,
    threads: int | None = None,
    plain: bool = False,
    **reading: Any,
) -> Proof:
    """Checks a certificate with the independent checker. Raises `CertificateError` if it fails.

    If a question is given, the certificate must answer it. Beside a path, any keyword of `read` may follow.
    `plain` checks slowly, on one thread and from single costs alone.
    """
    question = {"objective": objective, "within": within, "share": share, "unserved_cost": unserved_cost}
    problem = given_instance(instance, count_follows=True, rounding=rounding, **reading)
    check_counts(threads=threads)
    text, summary = problem._native.check(certificate, {**question, "threads": threads, "plain": bool(plain)})
    report = json.loads(text)
    if not report["valid"]:
        raise CertificateError(report["reason"])
    proved = [plan for plan in report.get("plans", ()) if plan["proved"]]
    ranked: list[tuple[int | float, list[int]]] = [
        (plan["objective"], _positions(problem, plan["open"])) for plan in proved
    ]
    return Proof(**_fields(problem, report, "status", "restrictions"), ranked=ranked, _summary=summary)
