"""A lineup as its author would build it in PuLP, with and without stacks."""

import numpy as np
import pulp

from .salaries import lineup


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
