"""The cases of `capacities.py`, by group, each with its time limits in seconds."""

import csv
import gzip
import math
import random
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from runs import ROOT

WORK = ROOT / "target" / "capacities"

# The cases that HiGHS and SCIP solve too. They were chosen before any was timed, to span the sizes of each family.
MIP_SAMPLE = {
    "split": "beasley/cap41 beasley/cap84 beasley/cap113 beasley/cap133 beasley/capa-8000 beasley/capc-6500 "
    "avella/i300_1 avella/i300_6 avella/i300_11 avella/i300_16 "
    "klose/T100x100_3_1 klose/T100x100_10_1 klose/T200x100_5_1 klose/T500x100_10_1",
    "single": "holmberg/p1 holmberg/p13 holmberg/p25 holmberg/p41 holmberg/p56 holmberg/p67 "
    "beasley/cap63 beasley/cap123 beasley/capa-10000 diaz/p1 diaz/p16 diaz/p31 diaz/p46 "
    "pmedcap/pmedcap01 pmedcap/pmedcap06 pmedcap/pmedcap11 pmedcap/pmedcap16 sjc/SJC1 yang/p1 yang/p11",
}
# The cases that are solved with one thread and with two. The first six were chosen before any was timed, and have
# small trees. The others are the slowest that one thread proves in their groups.
LARGE_TREES = (
    "klose/T100x100_5_1 split",
    "klose/T200x200_3_1 split",
    "avella/i500_6 split",
    "de1139, 25 of 100 sites, ratio 1.2, split",
    "pmedcap/pmedcap14 single",
    "yang/p1 single",
    "klose/T500x200_5_1 split",
    "de1139, 25 of 1139 sites, ratio 1.2, split",
    "diaz/p49 single",
    "sjc/SJC4b single",
    "yang/p7 single",
)
# The towns, how many of the first are sites, how many open, the capacity over an even share, and the best known cost.
MAPS = (
    ("de1139", 100, 10, "1.2", "2836330177"),
    ("de1139", 100, 25, "1.2", "1707598927"),
    ("de1139", 300, 25, "1.5", "1582711105"),
)


@dataclass(frozen=True)
class Case:
    """An instance with its rules, and the time that it gets."""

    name: str
    # The words that read the instance.
    source: tuple[str, ...]
    # The seconds after which the plan and the gap are noted, and those allowed for a proof. 0 asks for neither.
    early: float = 0
    proof: float = 0
    # The listed cost as it is printed, and whether it is "optimal", "computed" in floats, or an "upper bound".
    value: str = ""
    status: str = ""
    published_seconds: float | None = None

    def is_sampled(self) -> bool:
        """Whether HiGHS and SCIP solve it too."""
        name, _, sourcing = self.name.partition(" ")
        return name in MIP_SAMPLE.get(sourcing, "").split()


def listed(folder: Path, family: str, sourcing: str) -> Iterator[Case]:
    """The rows of the index for one family."""
    with (folder / "capacities" / "index.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            words = row["flags"].split()
            flags = dict(zip(words[::2], words[1::2], strict=True))
            if (row["family"], flags["--capacities"]) == (family, sourcing):
                name = "-".join(filter(None, [Path(row["file"]).name.split(".")[0], flags.get("--capacity")]))
                yield Case(
                    f"{family}/{name} {sourcing}",
                    (str(folder / row["file"]), *words),
                    value=row["value"],
                    status=row["status"],
                    published_seconds=float(row["published_seconds"]) if row["published_seconds"] else None,
                )


def family(
    name: str, sourcing: str, proof: float, only: Callable[[Case], bool] = lambda _: True
) -> Callable[[Path], Iterator[Case]]:
    """The cases of a family that are to be proved within one time."""
    return lambda folder: (replace(case, proof=proof) for case in listed(folder, name, sourcing) if only(case))


def yang(folder: Path) -> Iterator[Case]:
    """Yang's cases, whose plans are noted before their proofs."""
    return (replace(case, early=20, proof=60) for case in listed(folder, "yang", "single"))


def read_towns(folder: Path, name: str) -> list[dict[str, str]]:
    """The rows of a table of towns."""
    with gzip.open(folder / "towns" / f"{name}.csv.gz", "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def saved_table(name: str, rows: list[dict[str, str]]) -> str:
    """Writes a table, and returns its path."""
    with (WORK / name).open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return str(WORK / name)


def capacity(clients: Iterable[dict[str, str]], count: int, ratio: str) -> int:
    """The ratio times the total demand over the count, rounded up."""
    return math.ceil(Fraction(ratio) * sum(int(row["demand"]) for row in clients) / count)


def on_map(folder: Path, name: str, sites: int, count: int, ratio: str, sourcing: str) -> Case:
    """The first towns of a table as sites of one capacity, and all as clients."""
    towns = read_towns(folder, name)
    tables = ("--sites", saved_table(f"{name}-{sites}.csv", towns[:sites]))
    tables_and_count = (*tables, "--clients", str(folder / "towns" / f"{name}.csv.gz"), "--max-sites", str(count))
    rules = ("--capacities", sourcing, "--capacity", str(capacity(towns, count, ratio)))
    return Case(f"{name}, {count} of {sites} sites, ratio {ratio}, {sourcing}", (*tables_and_count, *rules))


def maps(folder: Path) -> Iterator[Case]:
    """Maps with split demand."""
    for name, sites, count, ratio, value in MAPS:
        yield replace(on_map(folder, name, sites, count, ratio, "split"), proof=2, value=value, status="computed")
    yield replace(on_map(folder, "fr2074", 200, 20, "1.3", "split"), proof=20, value="1765882189", status="upper bound")
    for count in (10, 25):
        yield replace(on_map(folder, "de1139", 1139, count, "1.2", "split"), early=10)


def single_maps(folder: Path) -> Iterator[Case]:
    """The same with a single source, where the capacity holds the largest town."""
    for name, sites, count, ratio, _ in MAPS:
        towns = read_towns(folder, name)
        if capacity(towns, count, ratio) >= max(int(town["demand"]) for town in towns):
            yield replace(on_map(folder, name, sites, count, ratio, "single"), early=10)


def roads(folder: Path) -> Iterator[Case]:
    """A large travel table that is cut off at 60 minutes."""
    table, count = WORK / "roads", 60
    if not Path(f"{table}-areas.csv").exists():
        subprocess.run([sys.executable, folder / "roads.py", "1500", "15000", "400", "2", table], check=True)
    with open(f"{table}-areas.csv") as file:
        each = capacity(csv.DictReader(file), count, "1.3")
    source = ("--costs", f"{table}-times.csv", "--clients", f"{table}-areas.csv", "--max-sites", str(count))
    yield Case("roads", (*source, "--capacity", str(each)), early=20)


def limits(folder: Path) -> Iterator[Case]:
    """20 sites without capacities: under limits on ten groups of equal size, or keeping 17 of 20 random ones."""
    towns, count = read_towns(folder, "de1139"), ("--max-sites", "20")
    orders = {
        "bands of latitude": sorted(towns, key=lambda town: float(town["lat"])),
        "random groups": random.Random(1).sample(towns, len(towns)),
    }
    for name, order in orders.items():
        group_of = {town["id"]: str(10 * position // len(towns)) for position, town in enumerate(order)}
        table = saved_table(f"{name.replace(' ', '-')}.csv", [town | {"group": group_of[town["id"]]} for town in towns])
        for limit in ("*=2", "*=1..3"):
            yield Case(
                f"de1139, {name}, {limit.replace('*=', 'each ')}", (table, *count, "--group-limit", limit), proof=2
            )
    for seed in (1, 2, 3):
        today = WORK / f"today-{seed}.txt"
        today.write_text("".join(f"{town['id']}\n" for town in random.Random(seed).sample(towns, 20)))
        source = (str(folder / "towns" / "de1139.csv.gz"), *count, "--compare", str(today), "--keep", "17")
        yield Case(f"de1139, keeping 17, seed {seed}", source, proof=2)


GROUPS: dict[str, Callable[[Path], Iterable[Case]]] = {
    "beasley": family("beasley", "split", 2),
    "avella": family("avella", "split", 40),
    "klose": family("klose", "split", 2, lambda case: case.status == "computed"),
    "klose-open": family("klose", "split", 40, lambda case: case.status != "computed"),
    "maps": maps,
    "roads": roads,
    "holmberg": family("holmberg", "single", 6),
    "beasley-small": family("beasley", "single", 2, lambda case: "--capacity" not in case.source),
    "beasley-large": family("beasley", "single", 40, lambda case: "--capacity" in case.source),
    "diaz": family("diaz", "single", 20),
    "pmedcap": family("pmedcap", "single", 20),
    "sjc": family("sjc", "single", 40),
    "yang": yang,
    "single-maps": single_maps,
    "limits": limits,
}
