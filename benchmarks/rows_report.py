"""The page and the CSV file of `benchmarks.rows`, from its log. Every case there maximises."""

import statistics
from collections import Counter
from typing import NamedTuple

from .measure import (
    SAME,
    US,
    duration,
    geometric_mean,
    grouped,
    megabytes,
    publish,
    publish_rows,
    ratio,
    require,
    table,
    table_or_none,
)
from .peers import PEER_PACKAGES, PEERS

LEAST_SPEED_UP = 3  # a case under this is listed as a loss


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
    def speed_up(self):
        return self.their_seconds / self.ours["seconds"]

    @property
    def their_objective(self):
        return greatest(record["objective"] for record in self.theirs)

    @property
    def best_known(self):
        return greatest([self.ours["optimum"], self.ours["objective"], self.their_objective])

    @property
    def title(self):
        name, seed = self.ours["name"], self.ours["seed"]
        return f"{name}, seed {seed}" if seed else name

    def falls_short(self, record):
        best, objective = self.best_known, record["objective"]
        return best is not None and (objective is None or objective < best - SAME)


def greatest(values):
    return max((value for value in values if value is not None), default=None)


def runs_of(records):
    theirs = grouped((one for one in records if one["solver"] != US), lambda one: one["key"])
    runs = [Run(one, theirs.get(one["key"], [])) for one in records if one["solver"] == US]
    for run in runs:
        require(not (run.ours["proved"] and run.falls_short(run.ours)), f"{run.ours} is beaten")
    return runs


def mean_speed_up(runs):
    return ratio(geometric_mean(run.speed_up for run in runs))


def summary_row(title, runs):
    ours = geometric_mean(run.ours["seconds"] for run in runs)
    theirs = geometric_mean(run.their_seconds for run in runs)
    proved = sum(run.ours["proved"] for run in runs), sum(bool(run.fastest) for run in runs)
    speed_ups = mean_speed_up(runs), ratio(min(run.speed_up for run in runs))
    return [title, len(runs), *proved, duration(ours), duration(theirs), *speed_ups]


def summary(peer, groups):
    header = ["", "cases", "gmckp proved", f"{peer} proved", US, peer, "speed-up", "least"]
    return table(header, [summary_row(title, runs) for title, runs in groups.items()])


def their_faults(runs):
    faults = [
        f"{one['solver']} on {run.title}"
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
    families = grouped(complete, lambda run: f"`{run.ours['name'].split()[0]}`")
    seeds = grouped(complete, lambda run: run.ours["seed"])
    wins = Counter(run.fastest["solver"] for run in complete if run.fastest)
    yield (
        f"A miss counts as {duration(complete[0].ours['limit'])}. Only the best of HiGHS, SCIP and "
        "CP-SAT on a case counts, so each was cut off at the best time of those before it."
    )
    yield summary("best of three", families | {"**all**": complete})
    yield (
        f"The speed-up by seed: {', '.join(map(mean_speed_up, seeds.values()))}. "
        f"Fastest of the three: {', '.join(f'{name} on {wins[name]}' for name in PEERS)}. "
        "Selections of theirs that broke a rule, or were wrongly called optimal: "
        f"{their_faults(complete)}."
    )


def or_library_parts(runs):
    if runs := [run for run in runs if run.theirs]:
        yield "## OR-Library: 5 budgets, 100 items"
        yield f"HiGHS ran two at a time, and a miss counts as {duration(runs[0].ours['limit'])}."
        yield summary("HiGHS", {"`mknapcb1`": runs})


def khan_parts(runs):
    ours = runs[0].ours
    if ours["proved"]:
        ending = f"Proved in {duration(ours['seconds'])}."
    else:
        ending = f"Not proved in {duration(ours['limit'])}; see the [losses](#losses)."
    yield "## Khan's I07: 100 groups of 10, 10 budgets"
    yield ending


def beside_theirs(run):
    """Our selection, by the best of theirs."""
    ours, theirs = run.ours["objective"], run.their_objective
    if ours is None:
        return "nobody has a selection" if theirs is None else "we have no selection"
    if theirs is None:
        return "they have no selection"
    if abs(ours - theirs) < SAME:
        return "equal"
    return f"{distance(ours, theirs)} {'better' if ours > theirs else 'worse'}"


def dense_cell(run):
    if not (run.ours["proved"] or run.fastest):
        return beside_theirs(run)
    ours = duration(run.ours["seconds"]) if run.ours["proved"] else "no proof"
    return f"{ours} / {duration(run.their_seconds) if run.fastest else 'no proof'}"


def dense_parts(runs):
    cells = {
        tuple(map(int, run.ours["name"].split())): dense_cell(run) for run in runs if run.theirs
    }
    if not cells:
        return
    sizes, counts = (sorted(set(axis)) for axis in zip(*cells, strict=True))
    yield "## Dense rows"
    yield (
        "Every item is in every row, as in `stock` with one copy of each. A cell has gmckp's time "
        "to a proof, and then that of the best of three. Where nobody has a proof in "
        f"{duration(runs[0].ours['limit'])}, it compares our selection with the best of theirs."
    )
    yield table(
        ["items", *(f"{count:,} rows" for count in counts)],
        [[size, *(cells.get((size, count), "") for count in counts)] for size in sizes],
    )


def scale_row(size, records):
    seconds, peak = (statistics.median(one[key] for one in records) for key in ("seconds", "peak"))
    proved = f"{sum(one['proved'] for one in records)} of {len(records)}"
    times = seconds, max(one["seconds"] for one in records), seconds / size
    return [f"{size:,}", proved, *map(duration, times), megabytes(peak), f"{peak / size:,.0f} B"]


def scale_parts(runs):
    by_size = grouped((run.ours for run in runs), lambda record: int(record["name"]))
    yield "## Many customers"
    yield (
        "`offers` with a cap on each offer, in a fresh process. The figures are medians over the "
        "seeds, and memory is the peak beyond the input."
    )
    header = ["customers", "proved", "time", "slowest", "a customer", "memory", "a customer"]
    yield table(header, [scale_row(size, by_size[size]) for size in sorted(by_size)])


PARTS = {
    "grid": grid_parts,
    "or-library": or_library_parts,
    "khan": khan_parts,
    "dense": dense_parts,
    "scale": scale_parts,
}


def distance(value, reference):
    if value is None or not reference:
        return ""
    return f"{100 * abs(reference - value) / abs(reference):.2g}%"


def figure(value):
    return "none" if value is None else f"{value:,.12g}"


def is_slow(run):
    return run.fastest and (run.speed_up < LEAST_SPEED_UP or not run.ours["proved"])


def slow_row(run):
    ours = duration(run.ours["seconds"]) if run.ours["proved"] else "not proved"
    theirs = f"{run.fastest['solver']}, {duration(run.their_seconds)}"
    return [run.title, ours, theirs, ratio(run.speed_up)]


def unproved_row(run):
    objective, bound, best = run.ours["objective"], run.ours["bound"], run.best_known
    compared = run.theirs or run.ours["optimum"] is not None
    below = distance(objective, best) if compared else "", distance(objective, bound)
    return [run.title, figure(objective), figure(best) if compared else "", figure(bound), *below]


def loss_parts(runs):
    """The dense rows and the many customers show their own."""
    runs = [run for run in runs if run.ours["section"] not in ("dense", "scale")]
    slow = sorted(
        (run for run in runs if is_slow(run)),
        key=lambda run: run.speed_up,
    )
    yield "## Losses"
    yield "Beyond those of the dense rows and the many customers."
    yield f"### A speed-up under {LEAST_SPEED_UP}, where a general solver finishes"
    yield table_or_none(["case", US, "fastest", "speed-up"], list(map(slow_row, slow)))
    yield "### Not proved by gmckp"
    header = ["case", US, "best known", "our bound", "below the best", "below the bound"]
    yield table_or_none(header, [unproved_row(run) for run in runs if not run.ours["proved"]])


def case_row(run):
    """Objectives go as text, so that they keep all their digits."""
    ours = run.ours
    row = {key: ours[key] for key in ("section", "name", "seed", "proved", "seconds")}
    objectives = {"objective": ours["objective"], "bound": ours["bound"]}
    objectives |= {"best_known": run.best_known, "peer_objective": run.their_objective}
    row |= {key: "" if value is None else f"{value:.15g}" for key, value in objectives.items()}
    if run.theirs:
        row["fastest_peer"] = run.fastest["solver"] if run.fastest else ""
        row |= {"peer_seconds": run.their_seconds, "speed_up": run.speed_up}
    return row


def write_report(records, out):
    sections = grouped(runs_of(records), lambda run: run.ours["section"])
    if not sections:
        print("The log holds no run of gmckp, so there is no page to write.")
        return
    runs = [run for name in PARTS for run in sections.get(name, [])]
    publish_rows(out, "rows", list(map(case_row, runs)))
    parts = [
        "A speed-up is the general solver's time over gmckp's. Beside those solvers, times and "
        "speed-ups are geometric means. Every case is in [rows.csv](rows.csv)."
    ]
    parts += [part for name in PARTS if name in sections for part in PARTS[name](sections[name])]
    publish(out, "rows", "Many rules at once", [*parts, *loss_parts(runs)], PEER_PACKAGES)
