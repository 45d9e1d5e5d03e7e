"""The tables and the plot of a race, from its log."""

import math
from collections import defaultdict

from .measure import duration, geometric_mean, publish, ratio, require, table
from .peers import PEERS

US = "gmckp"
COLOURS = ["#1f5fa8", "#d9730d", "#2e8b57", "#9b4dca", "#6b6b6b"]


def write_report(records, out):
    runs = defaultdict(dict)  # by case and run, then by solver
    for record in records:
        runs[record["key"]][record["solver"]] = record
    runs = [run for run in runs.values() if US in run]
    faults = [fault for run in runs for fault in check(run)]
    suites = defaultdict(list)
    for run in runs:
        suites[run[US]["suite"]].append(run)
    solvers = [US, *dict.fromkeys(r["solver"] for r in records if r["solver"] != US)]
    parts = [
        "A case's time is the geometric mean over its seeds or instances. A run that is not proved "
        "counts as its limit. The ratio is the fastest rival's time on each run over gmckp's.",
        "![Runs proved against time](race.png)",
        "## Summary",
        summary(suites, solvers),
        "## Losses",
        losses(runs),
        "## Answers that failed the exact check",
        "\n".join(faults) or "None.",
    ]
    for suite, members in suites.items():
        parts += [f"## {suite}", case_table(members, solvers)]
    publish(out, "race", "gmckp beside other solvers", parts, ("scipy", "pyscipopt", "ortools"))
    plot(suites, solvers, out / "race.png")


def check(run):
    ours = run[US]
    known = ours["objective"] if ours["optimum"] is None else ours["optimum"]
    for solver, record in run.items():
        found = record["objective"] if record["valid"] else None
        same = found == known or (None not in (found, known) and abs(found - known) < 1e-9)
        beyond = not same and found is not None and (known is None or found > known)
        if solver == US or (beyond and ours["proved"]):
            require(record["valid"] and not beyond and (same or not ours["proved"]), record)
        elif not record["valid"]:
            yield f"- {solver}, {record['key']}: its selection is not feasible."
        elif record["proved"] and ours["proved"] and not same:
            yield f"- {solver}, {record['key']}: it calls {found} optimal, but {known} is."


def rivals(run):
    """The general solvers, and any outside commands, are each a class of rival."""
    general = [record["seconds"] for solver, record in run.items() if solver in PEERS]
    found = {"general solvers": min(general)} if general else {}
    return found | {s: r["seconds"] for s, r in run.items() if s != US and s not in PEERS}


def by_case(runs):
    cases = defaultdict(list)
    for run in runs:
        cases[run[US]["name"]].append(run)
    return cases


def speedups(runs, rival):
    return [rivals(run)[rival] / run[US]["seconds"] for run in runs if rival in rivals(run)]


def summary(suites, solvers):
    rows = []
    for suite, runs in suites.items():
        proved = [
            f"{solver} {sum(run[solver]['proved'] for run in runs if solver in run)}"
            for solver in solvers
            if solver in runs[0]
        ]
        for rival in rivals(runs[0]) or ["-"]:
            each = speedups(runs, rival)
            cases = [speedups(members, rival) for members in by_case(runs).values()]
            figures = ["-"] * 3
            if each:
                worst = min(map(geometric_mean, filter(None, cases)))
                figures = map(ratio, (geometric_mean(each), worst, min(each)))
            rows.append([suite, len(runs), ", ".join(proved), rival, *figures])
    return table(
        ["suite", "runs", "proved", "against", "geometric mean", "worst case", "worst run"], rows
    )


def losses(runs):
    rows = []
    for (name, members), rival in (
        (case, rival) for case in by_case(runs).items() for rival in rivals(case[1][0])
    ):
        lost = [value for value in speedups(members, rival) if value < 1]
        if lost:
            rows.append([name, rival, f"{len(lost)} of {len(members)}", ratio(min(lost))])
    return table(["case", "against", "runs lost", "worst"], rows) if rows else "None."


def case_table(runs, solvers):
    solvers, classes = [solver for solver in solvers if solver in runs[0]], list(rivals(runs[0]))
    rows = []
    for name, members in by_case(runs).items():
        row = [name]
        for solver in solvers:
            records = [run[solver] for run in members if solver in run]
            if not records:
                row.append("-")
                continue
            unproved = sum(not record["proved"] for record in records)
            mean = duration(geometric_mean([record["seconds"] for record in records]))
            row.append(mean + (f" ({unproved} unproved)" if unproved else ""))
        each = (speedups(members, rival) for rival in classes)
        rows.append(row + [ratio(geometric_mean(values)) if values else "-" for values in each])
    return table(["case", *solvers, *(f"against {rival}" for rival in classes)], rows)


def plot(suites, solvers, path):
    from matplotlib.figure import Figure

    names = [name for name in ("grid", "pisinger-hard", "jooken") if name in suites] or list(suites)
    figure = Figure((4 * max(1, len(names)), 3.8), layout="constrained")
    for index, name in enumerate(names, 1):
        axes, runs = figure.add_subplot(1, len(names), index), suites[name]
        for number, solver in enumerate(solvers):
            records = [run[solver] for run in runs if solver in run]
            times = sorted(record["seconds"] for record in records if record["proved"])
            if times:
                steps = (
                    [times[0], *times, records[0]["limit"]],
                    [*range(len(times) + 1), len(times)],
                )
                axes.step(*steps, where="post", label=solver, color=COLOURS[number % len(COLOURS)])
        axes.set(
            xscale="log",
            xlabel="seconds",
            ylabel="runs proved",
            ylim=(0, math.ceil(1.03 * len(runs))),
        )
        axes.set_title(f"{name} ({len(runs)} runs)")
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.25)
        axes.legend(frameon=False, loc="best")
    figure.savefig(path, dpi=110)
