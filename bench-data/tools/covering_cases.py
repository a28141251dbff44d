"""The cases of `questions.py`, by group, each with its time limits in seconds."""

import csv
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from runs import ROOT, TUPIK

WORK = ROOT / "target" / "questions"
EASY_MAPS, EASY_SITES, EASY_WITHIN = ("de1139", "fr2074"), 10, "60"
SHARE_OF_RADIUS = 2 / 3


@dataclass(frozen=True)
class Case:
    """A question on an instance, and the time that it gets."""

    name: str
    # The words that read the instance.
    source: tuple[str, ...]
    objective: str
    count: int = 0
    within: str = ""
    more_flags: tuple[str, ...] = ()
    # The seconds after which the plan and the gap are noted, and those allowed for a proof. 0 asks for neither.
    early: float = 0
    proof: float = 0
    # The best known objective.
    record: float | None = None

    def flags(self) -> list[str]:
        """The flags that ask the question."""
        flags = ["--objective", self.objective, *self.more_flags]
        flags += ["--within", self.within] if self.within else []
        return flags + (["--max-sites", str(self.count)] if self.count else [])

    def title(self) -> str:
        """The instance and the question in a few words."""
        return " ".join([self.name, *self.flags()[1:]])


def town(folder: Path, name: str, objective: str, count: int = 0, within: str = "") -> Case:
    """A case on a table of towns."""
    return Case(name, (str(folder / "towns" / f"{name}.csv.gz"),), objective, count, within)


def listed(folder: Path, objective: str) -> Iterator[Case]:
    """The cases with a published record."""
    with (folder / "covering" / "index.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            words = row["flags"].split()
            flags = dict(zip(words[::2], words[1::2], strict=True))
            if flags["--objective"] == objective:
                rounding = ("--rounding", flags["--rounding"]) if "--rounding" in flags else ()
                name, source = Path(row["file"]).name.split(".")[0], (str(folder / row["file"]), *rounding)
                case = Case(name, source, objective, int(flags["--max-sites"]), flags.get("--within", ""))
                yield replace(case, record=float(row["value"]))


def easy(folder: Path) -> Iterator[Case]:
    """Two maps with 10 sites and trips of 60 km, and every other pmed file with two thirds of its p-center radius."""
    settings = [(town(folder, name, ""), EASY_SITES, EASY_WITHIN) for name in EASY_MAPS]
    for file in sorted((folder / "pmed").glob("pmed*.txt"), key=lambda file: int(file.stem.removeprefix("pmed")))[::2]:
        report = subprocess.check_output([TUPIK, "solve", file, "--objective", "center", "--json"])
        within = int(SHARE_OF_RADIUS * json.loads(report)["objective"])
        settings.append((Case(file.stem, (str(file),), ""), int(file.read_text().split()[2]), str(within)))
    for case, count, limit in settings:
        yield replace(case, objective="cover", count=count, within=limit, proof=8)
        yield replace(case, objective="sites", within=limit, more_flags=("--min-sites", "1"), proof=8)
        yield replace(case, objective="center", count=count, proof=8)


def towns(folder: Path) -> Iterator[Case]:
    """Towns with only just enough sites."""
    yield replace(town(folder, "de1139", "center", 30), proof=6)
    yield replace(town(folder, "fr2074", "center", 50), proof=6)
    yield replace(town(folder, "de1139", "cover", 30, "50"), proof=6)
    yield replace(town(folder, "de1139", "cover", 20, "80"), proof=10)
    yield replace(town(folder, "fr2074", "cover", 15, "120"), proof=6)
    yield replace(town(folder, "de1139", "sites", within="50"), proof=6)


def centers(folder: Path) -> Iterator[Case]:
    """Centers on three maps."""
    for name in ("de1139", "fr2074", "gb1911"):
        for count in (10, 20, 30, 50, 100):
            yield replace(town(folder, name, "center", count), early=2, proof=30)


def tsplib(name: str, proof: float) -> Callable[[Path], Iterator[Case]]:
    """Centers on one set of TSPLIB points, with unrounded distances."""
    return lambda folder: (
        replace(case, early=2, proof=proof) for case in listed(folder, "center") if case.name == name
    )


def blocks(folder: Path) -> Iterator[Case]:
    """Maximal covering of the census blocks of three cities."""
    return (replace(case, early=10) for case in listed(folder, "cover"))


def others(folder: Path) -> Iterator[Case]:
    """A travel table that is cut off at 60 minutes, a large map, and a least count that only just covers."""
    table = WORK / "roads"
    if not Path(f"{table}-areas.csv").exists():
        subprocess.run([sys.executable, folder / "roads.py", "1500", "15000", "400", "2", table], check=True)
    source = ("--costs", f"{table}-times.csv", "--clients", f"{table}-areas.csv")
    yield Case("roads", source, "sites", within="60", early=2, record=33)
    yield Case("roads", source, "cost", 34, early=2)
    yield replace(town(folder, "us16943", "center", 30), early=10)
    gap = (str(folder / "gap-c" / "333GapCS.txt"),)
    yield Case("333GapC", gap, "cost", more_flags=("--min-sites", "14"), proof=10)


GROUPS: dict[str, Callable[[Path], Iterator[Case]]] = {
    "easy": easy,
    "towns": towns,
    "centers": centers,
    "others": others,
    "u1060": tsplib("u1060", 6),
    "pcb3038": tsplib("pcb3038", 0),
    "blocks": blocks,
    "u1817": tsplib("u1817", 30),
}
