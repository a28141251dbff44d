"""The benchmark's tables and its plot."""

import statistics
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from runs import MIP_SOLVERS, Instance, Result

# For each instance, the result of each solver that ran on it.
Results = dict[Instance, dict[str, Result]]

BUILT_IN = ("Tupik", *MIP_SOLVERS, "dead end")


def seconds(value: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 0.001 else f"{value:.4f}"


def cell(result: Result) -> str:
    """A time-out shows as one."""
    limit = f"> {result.seconds:g}"
    return {"optimal": seconds(result.seconds), "time_limit": limit}.get(result.status, result.status)


def at_least(ratio: float, is_lower_bound: bool) -> str:
    """A speed-up on a time-out shows as a lower bound."""
    return f"{'> ' if is_lower_bound else ''}{seconds(ratio)}"


def table(header: list[str], rows: list[list[str]]) -> str:
    """Markdown, with all columns but the first aligned right."""
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def sampled(results: Results) -> Results:
    """The instances on which the MIP solvers ran."""
    return {instance: runs for instance, runs in results.items() if MIP_SOLVERS[0] in runs}


def beside_mip(results: Results) -> str:
    """One row for each sampled instance, and the speed-ups in sum."""
    rows = []
    # Each speed-up, and whether a time-out makes it a lower bound.
    hard: list[tuple[float, bool]] = []
    easy: list[tuple[float, bool]] = []
    for instance, runs in sampled(results).items():
        peer = min((runs[name] for name in MIP_SOLVERS), key=lambda result: result.seconds)
        speed_up, shown = (peer.seconds / runs["Tupik"].seconds, peer.status != "optimal"), ""
        if runs["Tupik"].status == "optimal" and peer.status != "failed":
            (hard if peer.seconds >= 1 else easy).append(speed_up)
            shown = at_least(*speed_up)
        published = seconds(instance.published_seconds) if instance.published_seconds else ""
        rows.append([f"{instance.family}/{instance.name}", *(cell(runs[name]) for name in BUILT_IN), published, shown])
    text = table(["instance", *BUILT_IN, "published", "speed-up"], rows) + "\n"
    for speed_ups, where in ((hard, "1 s or more"), (easy, "less than 1 s")):
        if speed_ups:
            ratios, cut_off = zip(*speed_ups, strict=True)
            text += (
                f"- Where the faster of HiGHS and SCIP needs {where} ({len(ratios)} instances), the least speed-up is "
                f"{at_least(*min(speed_ups))} and the geometric mean "
                f"{at_least(statistics.geometric_mean(ratios), any(cut_off))}.\n"
            )
    return text


def by_family(results: Results) -> str:
    """Tupik on every instance, and beside each peer that was given as a command."""
    peers = sorted({name for runs in results.values() for name in runs} - set(BUILT_IN))
    rows = []
    for family in dict.fromkeys(instance.family for instance in results):
        members = [runs for instance, runs in results.items() if instance.family == family]
        times = [runs["Tupik"].seconds for runs in members]
        proved = sum(runs["Tupik"].status == "optimal" for runs in members)
        slowest = max((runs["Tupik"] for runs in members), key=lambda result: result.seconds)
        row = [family, f"{proved} of {len(members)}", seconds(statistics.geometric_mean(times)), cell(slowest)]
        for peer in peers:
            both = [runs for runs in members if peer in runs and runs[peer].status == runs["Tupik"].status == "optimal"]
            ratios = [runs[peer].seconds / runs["Tupik"].seconds for runs in both]
            row.append(f"{statistics.geometric_mean(ratios):.2f}" if ratios else "")
        rows.append(row)
    return table(["family", "proved", "geometric mean", "slowest", *(f"speed-up on {peer}" for peer in peers)], rows)


def plot(results: Results, limit: float, file: Path) -> None:
    """Sampled instances solved against time."""
    sample = sampled(results)
    figure = Figure(figsize=(6.4, 3.6), layout="constrained")
    axes = figure.subplots()
    for name, style in zip(BUILT_IN, ("-", "--", "-.", ":"), strict=True):
        solved = (runs[name] for runs in sample.values() if runs[name].status == "optimal")
        times = sorted(result.seconds for result in solved if result.seconds <= limit)
        label = "Tupik, --bound dead-end" if name == "dead end" else name
        axes.step([1e-4, *times, limit], [0, *range(1, len(times) + 1), len(times)], style, where="post", label=label)
    axes.set(xscale="log", xlim=(1e-4, limit), ylim=(0, len(sample) + 1))
    axes.set(xlabel="seconds on one thread", ylabel=f"instances proved, of {len(sample)}")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "tupik"}):
        figure.savefig(file, metadata={"Date": None})
