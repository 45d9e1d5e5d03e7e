"""A lineup as its author would build it in PuLP, with and without stacks."""

from functools import partial
from itertools import product

import numpy as np
import pulp

from gmckp.adapters.pulp import GMCKP

from ..cases import data_folder
from ..measure import MILP_SAME, duration, ratio, require, table, timed
from ..salaries import lineup

FILES = "dk-nfl-salaries", "dk-nfl-upload", "fd-nfl-salaries"
STACKS = {None: "none", "quarterback": "a quarterback's two receivers", "teams": "4 and 3"}


def pulp_lineup(file, stack=None):
    """`stack` is "quarterback" for two of his receivers, or "teams" for 4 and 3 of some teams."""
    keywords, team, position = lineup(file)
    model = pulp.LpProblem("lineup", pulp.LpMaximize)
    x = [model.add_variable(f"player_{at}", cat="Binary") for at in range(len(team))]

    def count(mask):
        return pulp.lpSum(x[at] for at in np.flatnonzero(mask))

    model += pulp.lpDot(list(map(float, keywords["maximize"])), x)
    model += pulp.lpDot(keywords["weight"].tolist(), x) <= keywords["capacity"]
    model += pulp.lpSum(x) == keywords["total"]
    for label, wanted in keywords["choose"].items():
        low, high = wanted if isinstance(wanted, tuple) else (wanted, wanted)
        model += count(position == label) >= low
        model += count(position == label) <= high
    teams = sorted(set(team))
    if stack == "quarterback":
        receives = np.isin(position, ["WR", "TE"])
        for one in teams:
            model += count((team == one) & receives) >= 2 * count(
                (team == one) & (position == "QB")
            )
    if stack == "teams":
        for size, least in ((4, 1), (3, 2)):
            has = [model.add_variable(f"has_{size}_{at}", cat="Binary") for at in range(len(teams))]
            for one, flag in zip(teams, has, strict=True):
                model += count(team == one) >= size * flag
            model += pulp.lpSum(has) >= least
    return model


def row(file, stack):
    model, figures = pulp_lineup(file, stack), []
    for solver in (GMCKP(fallback=False), pulp.PULP_CBC_CMD(msg=False)):
        seconds, _ = timed(partial(model.solve, solver), 0.3)
        figures.append((seconds, pulp.value(model.objective)))
    (ours, objective), (theirs, other) = figures
    require(abs(objective - other) < MILP_SAME, f"{file} in PuLP")
    return [file, STACKS[stack], duration(ours), duration(theirs), ratio(theirs / ours)]


def report(options):
    if data_folder() is None:
        return []
    cases = list(product(FILES, STACKS))[: 1 if options.quick else None]
    return [
        "The time of `model.solve(solver)`, on a model that PuLP has built from a salary file.",
        table(["file", "stack", "gmckp", "CBC", "speed-up"], [row(*case) for case in cases]),
    ]
