"""How an instance was read."""

import json
from dataclasses import dataclass, field
from typing import Any

from tupik import _native, _tables
from tupik._instance import Instance
from tupik._messages import in_keywords
from tupik._sources import read


@dataclass(frozen=True)
class Inspection:
    """The account of `tupik inspect`, with the fields of its JSON. Each range has `min`, `max` and `total`."""

    sites: int
    clients: int
    links: int | None
    demand: dict[str, float]
    opening_cost: dict[str, float]
    cost: dict[str, float] | None
    unreachable: list[str]
    read: dict[str, str]
    notes: list[str]
    warnings: list[str]
    _summary: str = field(repr=False)
    #: With capacities: `sourcing`, the ranges `capacity`, `load` and `min_load`, and the count of `unlimited` sites.
    capacities: dict[str, Any] | None = None
    groups: list[dict[str, Any]] = field(default_factory=list)

    def __str__(self) -> str:
        return self._summary + "".join(f"note: {note}\n" for note in self.notes)


def _has_arrays(keywords: dict[str, Any]) -> bool:
    """Whether there is anything that only `Instance` takes."""
    tables = [keywords.get(name) for name in ("costs", "sites", "clients")]
    are_tables = all(table is None or _tables.is_table(table) for table in tables)
    return not are_tables or "opening_costs" in keywords or "demand" in keywords


def inspect(instance: Instance | _tables.Table | None = None, **keywords: Any) -> Inspection:
    """Says how an instance was read, without solving. It takes an instance, or what `read` or `Instance` takes."""
    if isinstance(instance, Instance):
        if keywords:
            raise TypeError("the instance is read already; give the keywords to read")
    elif instance is None and _has_arrays(keywords):
        instance = Instance(**keywords)
    else:
        instance = read(**keywords) if instance is None else read(instance, **keywords)
    text, summary = _native.inspect(instance._native)
    report = json.loads(text)
    report["read"] = {topic: in_keywords(fact) for topic, fact in report["read"].items()}
    for name in ("notes", "warnings"):
        report[name] = [in_keywords(message) for message in report[name]]
    return Inspection(**report, _summary=in_keywords(summary))
