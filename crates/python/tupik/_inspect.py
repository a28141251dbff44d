"""How an instance was read."""

import json
from dataclasses import dataclass, field
from inspect import signature
from typing import Any

from tupik import _native, _tables
from tupik._instance import Instance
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

    def __str__(self) -> str:
        return self._summary + "".join(f"note: {note}\n" for note in self.notes)


def inspect(instance: Instance | _tables.Table | None = None, **keywords: Any) -> Inspection:
    """Says how an instance was read, without solving. It takes an instance, or all that `read` takes."""
    if isinstance(instance, Instance):
        if keywords:
            raise TypeError("the instance is read already; give the keywords to read")
        native = instance._native
    else:
        arguments = signature(read).bind(*([] if instance is None else [instance]), **keywords).arguments
        native = _tables.read(arguments)
    text, summary = _native.inspect(native)
    return Inspection(**json.loads(text), _summary=summary)
