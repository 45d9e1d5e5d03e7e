"""The tables and the plot of a race, from its log."""

from collections import defaultdict
from itertools import chain

from .measure import (
    SAME,
    US,
    duration,
    geometric_mean,
    grouped,
    publish,
    publish_rows,
    ratio,
    require,
    table,
)
from .peers import PEER_PACKAGES, PEERS

SOLVERS = [US, *PEERS]
COLOURS = ["#1f5fa8", "#d9730d", "#2e8b57", "#9b4dca"]  # one for each solver


def write_report(records, out):
    runs = defaultdict(dict)  # by case and run, then by solver
    for record in records:
        runs[record["key"]][record["solver"]] = record
    runs = [run for run in runs.values() if US in run]
    faults = [fault for run in runs for fault in check(run)]
    suites = grouped(runs, lambda run: run[US]["suite"])
    parts = [
        "A run that is not proved counts as its limit. A speed-up is the fastest general solver's "
        "time over gmckp's. Times and speed-ups are geometric means. Every case is in "
        "[race.csv](race.csv).",
        summary(suites),
        "![Cases proved against time](race.png)",
        "## Answers that failed the exact check",
        "\n".join(faults) or "None.",
    ]
    publish(out, "race", "Beside the general solvers", parts, PEER_PACKAGES)
    publish_rows(out, "race", list(map(case_row, runs)))
    plot({"the grid": suites.pop("grid", []), "the public sets": [*chain(*suites.values())]}, out)


def check(run):
    ours = run[US]
    known = ours["objective"] if ours["optimum"] is None else ours["optimum"]
    for solver, record in run.items():
        found = record["objective"] if record["valid"] else None
        same = found == known or (None not in (found, known) and abs(found - known) < SAME)
        beyond = not same and found is not None and (known is None or found > known)
        if solver == US or (beyond and ours["proved"]):
            require(record["valid"] and not beyond and (same or not ours["proved"]), record)
        elif not record["valid"]:
            yield f"- {solver}, {record['key']}: its selection is not feasible."
        elif record["proved"] and ours["proved"] and not same:
            yield f"- {solver}, {record['key']}: it calls {found} optimal, but {known} is."


def speed_up(run):
    theirs = [record["seconds"] for solver, record in run.items() if solver != US]
    return min(theirs) / run[US]["seconds"] if theirs else None


def summary(suites):
    rows = []
    for suite, runs in suites.items():
        proved = [sum(run[name]["proved"] for run in runs if name in run) for name in SOLVERS]
        ours = duration(geometric_mean([run[US]["seconds"] for run in runs]))
        each = list(filter(None, map(speed_up, runs)))
        figures = map(ratio, (geometric_mean(each), min(each))) if each else ("-", "-")
        rows.append([f"`{suite}`", len(runs), *proved, ours, *figures])
    counts = (f"{name} proved" for name in SOLVERS)
    return table(["suite", "cases", *counts, US, "speed-up", "least"], rows)


def case_row(run):
    """A solver's seconds are left blank if it gave no proof."""
    proved = {name: record["seconds"] for name, record in run.items() if record["proved"]}
    return {"case": run[US]["key"]} | {name: proved.get(name) for name in SOLVERS}


def plot(panels, out):
    from matplotlib.figure import Figure

    figure = Figure((4.5 * len(panels), 3.8), layout="constrained")
    for index, (name, runs) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, len(panels), index)
        for solver, colour in zip(SOLVERS, COLOURS, strict=True):
            records = [run[solver] for run in runs if solver in run]
            times = sorted(record["seconds"] for record in records if record["proved"])
            if times:
                steps = (
                    [times[0], *times, records[0]["limit"]],
                    [*range(len(times) + 1), len(times)],
                )
                axes.step(*steps, where="post", label=solver, color=colour)
        axes.set(
            xscale="log",
            xlabel="seconds",
            ylabel="cases proved",
            ylim=(0, 1 + 1.03 * len(runs)),
        )
        axes.set_title(f"{name} ({len(runs)} cases)")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, loc="best")
    figure.savefig(out / "race.png", dpi=110)
