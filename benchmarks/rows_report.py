"""The page and the CSV file of `benchmarks.rows`, from its log. Every case there maximises."""

import csv
import statistics
from collections import Counter, defaultdict
from typing import NamedTuple

from .measure import duration, geometric_mean, publish, ratio, require, table
from .peers import PEERS

US = "gmckp"
LEAST_RATIO = 3  # a case under this is listed as a loss
SAME = 1e-9  # objectives were exact, but are logged as floats


class Run(NamedTuple):
    """One case: our record, and those of the general solvers that have had it."""

    ours: dict
    theirs: list[dict]

    @property
    def fastest(self):
        """The record of the general solver that proved it first, if any did."""
        proved = [one for one in self.theirs if one["proved"]]
        return min(proved, key=lambda one: one["seconds"], default=None)

    @property
    def their_seconds(self):
        return self.fastest["seconds"] if self.fastest else max(r["limit"] for r in self.theirs)

    @property
    def ratio(self):
        return self.their_seconds / self.ours["seconds"]

    @property
    def best_known(self):
        known = [self.ours["optimum"], *(one["objective"] for one in [self.ours, *self.theirs])]
        return max((value for value in known if value is not None), default=None)

    def falls_short(self, record):
        best, objective = self.best_known, record["objective"]
        return best is not None and (objective is None or objective < best - SAME)


def runs_by_section(records):
    theirs, sections = defaultdict(list), defaultdict(list)
    for record in records:
        if record["solver"] != US:
            theirs[record["key"]].append(record)
    for record in records:
        if record["solver"] == US:
            run = Run(record, theirs[record["key"]])
            require(not (record["proved"] and run.falls_short(record)), f"{record} is beaten")
            sections[record["section"]].append(run)
    return sections


def summary_row(title, runs):
    ours = geometric_mean(run.ours["seconds"] for run in runs)
    theirs = geometric_mean(run.their_seconds for run in runs)
    proved = sum(run.ours["proved"] for run in runs), sum(bool(run.fastest) for run in runs)
    return [title, len(runs), *proved, duration(ours), duration(theirs), ratio(theirs / ours)]


def summary(rival, parts):
    header = ["", "cases", "gmckp proved", f"{rival} proved", "gmckp", rival, "ratio"]
    return table(header, [summary_row(title, runs) for title, runs in parts.items()])


def losses(runs):
    rows = [
        [
            *(run.ours["name"], run.ours["seed"]),
            duration(run.ours["seconds"]) if run.ours["proved"] else "not proved",
            f"{run.fastest['solver']}, {duration(run.their_seconds)}",
            ratio(run.ratio),
        ]
        for run in sorted(runs, key=lambda run: run.ratio)
        if run.fastest and (run.ratio < LEAST_RATIO or not run.ours["proved"])
    ]
    return table(["case", "seed", "gmckp", "fastest", "ratio"], rows) if rows else "None."


def distance(value, reference):
    return "" if None in (value, reference) else f"{abs(reference - value) / abs(reference):.4%}"


def figure(value):
    return "none" if value is None else f"{value:,.12g}"


def unproved(runs):
    rows = []
    for run in (run for run in runs if not run.ours["proved"]):
        objective, bound, best = run.ours["objective"], run.ours["bound"], run.best_known
        figures = map(figure, (objective, best, bound))
        distances = distance(objective, best), distance(objective, bound)
        rows.append([run.ours["name"], run.ours["seed"], *figures, *distances])
    header = [
        "case",
        "seed",
        "gmckp",
        "best known",
        "our bound",
        "below the best",
        "below the bound",
    ]
    return table(header, rows) if rows else "None."


def their_faults(runs):
    faults = [
        f"{one['solver']} on {one['name']}, seed {one['seed']}"
        for run in runs
        for one in run.theirs
        if not one["valid"] or (one["proved"] and run.falls_short(one))
    ]
    return "; ".join(faults) or "none"


def grid_parts(runs):
    complete = [run for run in runs if len(run.theirs) == len(PEERS)]
    yield "## The rules grid"
    if len(complete) < len(runs):
        yield f"{len(runs) - len(complete)} cases that lack a general solver's run are left out."
    if not complete:
        return
    parts = defaultdict(list)
    for run in complete:
        parts[f"`{run.ours['name'].split()[0]}`"].append(run)
    for run in complete:
        parts[f"seed {run.ours['seed']}"].append(run)
    wins = Counter(run.fastest["solver"] for run in complete if run.fastest)
    yield (
        f"Times are geometric means, and a miss counts as {duration(complete[0].ours['limit'])}. "
        "Only the best of HiGHS, SCIP and CP-SAT on a case counts, so each was cut off at the best "
        "time of those before it, and their own counts and means are not known. HiGHS and SCIP, "
        "which search on one thread, ran side by side; CP-SAT and gmckp each had the machine."
    )
    yield summary("best of three", parts | {"**all**": complete})
    yield (
        f"Fastest of the three: {', '.join(f'{name} on {wins[name]}' for name in PEERS)}. "
        f"Selections of theirs that broke a rule, or were wrongly called optimal: "
        f"{their_faults(complete)}."
    )
    yield f"### Under {LEAST_RATIO} times, where a general solver finishes"
    yield losses(complete)
    yield "### Not proved by gmckp"
    yield unproved(complete)


def or_library_parts(runs):
    if runs := [run for run in runs if run.theirs]:
        yield "## OR-Library: 5 budgets, 100 items"
        least, most = min(run.ratio for run in runs), max(run.ratio for run in runs)
        yield (
            f"HiGHS ran two at a time, and a miss counts as {duration(runs[0].ours['limit'])}. "
            f"The ratios run from {ratio(least)} to {ratio(most)}."
        )
        yield summary("HiGHS", {"`mknapcb1`": runs})
        if not all(run.ours["proved"] for run in runs):
            yield unproved(runs)


def khan_parts(runs):
    ours = runs[0].ours
    yield "## Khan's I07: 100 groups of 10, 10 budgets"
    objective, bound = ours["objective"], ours["bound"]
    row = [duration(ours["seconds"]), "yes" if ours["proved"] else "no", figure(objective)]
    header = ["time", "proved", "selection", "bound", "below the bound"]
    yield table(header, [[*row, figure(bound), distance(objective, bound)]])


def dense_parts(runs):
    rows = []
    for run in (run for run in runs if run.theirs):
        known = [one["objective"] for one in run.theirs if one["objective"] is not None]
        ours = duration(run.ours["seconds"]) if run.ours["proved"] else "no"
        theirs = duration(run.their_seconds) if run.fastest else "no"
        objectives = figure(run.ours["objective"]), figure(max(known, default=None))
        rows.append([*run.ours["name"].split(), ours, theirs, *objectives])
    yield "## Dense rows"
    yield (
        "Every item is in every row, as in `stock` with one copy of each. Where nobody proves the "
        "optimum, the selections at the time limit tell the solvers apart."
    )
    header = ["items", "rows", "gmckp proved", "best of three proved", "gmckp", "best of three"]
    yield table(header, rows)


def scale_parts(runs):
    by_size, rows = defaultdict(list), []
    for run in runs:
        by_size[int(run.ours["name"])].append(run.ours)
    for size, records in sorted(by_size.items()):
        seconds, peak = (statistics.median(r[key] for r in records) for key in ("seconds", "peak"))
        proved = f"{sum(record['proved'] for record in records)} of {len(records)}"
        times = seconds, max(record["seconds"] for record in records), seconds / size
        memory = f"{peak / 1e6:,.0f} MB", f"{peak / size:,.0f} B"
        rows.append([f"{size:,}", proved, *map(duration, times), *memory])
    yield "## Many customers"
    yield (
        "`offers` with a cap on each offer, in a fresh process. The figures are medians over the "
        "seeds, and memory is the peak beyond the input."
    )
    header = ["customers", "proved", "time", "slowest", "a customer", "memory", "a customer"]
    yield table(header, rows)


PARTS = {
    "grid": grid_parts,
    "or-library": or_library_parts,
    "khan": khan_parts,
    "dense": dense_parts,
    "scale": scale_parts,
}


def case_row(run):
    ours = run.ours
    row = {key: ours[key] for key in ("section", "name", "seed", "proved", "objective", "bound")}
    row |= {"best_known": run.best_known, "seconds": f"{ours['seconds']:.3g}"}
    row["fastest_peer"] = run.fastest["solver"] if run.fastest else ""
    row["peer_seconds"] = f"{run.their_seconds:.3g}" if run.theirs else ""
    return row | {"ratio": f"{run.ratio:.3g}" if run.theirs else ""}


def write_report(records, out):
    sections = runs_by_section(records)
    if not sections:
        print("The log holds no run of gmckp, so there is no page to write.")
        return
    rows = [case_row(run) for name in PARTS for run in sections.get(name, [])]
    with (out / "rows.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    parts = ["Every case is in [rows.csv](rows.csv)."]
    parts += [part for name in PARTS if name in sections for part in PARTS[name](sections[name])]
    publish(out, "rows", "Many rules at once", parts, ["scipy", "pyscipopt", "ortools"])
