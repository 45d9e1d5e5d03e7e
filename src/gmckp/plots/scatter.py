"""An explanation as a picture: the items by weight and objective, with those that matter marked."""

from typing import Any

import numpy as np

from gmckp.errors import printable
from gmckp.model.inside import knapsack_of, names_at, titles_of
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import NamedRows
from gmckp.numbers.column import Array
from gmckp.plots.style import BLUE, GREY, ORANGE, place
from gmckp.report.changes import item_text
from gmckp.report.explanation import Explanation
from gmckp.report.used import budget_rules

MOST_LABELS = 12
MANY = 5000  # items, past which the dots are small and drawn as one image

# Places on the page are complex numbers, in points.
WIDTH, HEIGHT = 350, 260  # of the axes, at the least
CLEAR = 13  # from a number to a ring's centre, or to another number
OFFSETS = np.outer([14, 24, 34, 44], 1j * np.exp(2j * np.pi * np.arange(12) / 12)).ravel()
LEADER = {"arrowstyle": "-", "color": GREY, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}


def draw_items(problem: Problem, why: Explanation, axes: Any) -> None:
    model, titles = knapsack_of(problem), titles_of(problem)
    title, weights = _across(problem)
    across, up = (np.array(list(map(place, one.tolist()))) for one in (weights, model.objective))
    chosen, many = why.result.x.ravel(), len(up) > MANY
    near = [one for one in why.items if one.loss is not None]
    dots = {"s": 3 if many else 16, "rasterized": many, "linewidths": 0}
    left_out = ~chosen
    left_out[problem.exclude] = False  # some have no figures of their own
    axes.scatter(across[left_out], up[left_out], color="#bdbdbd", label="left out", **dots)
    axes.scatter(across[chosen], up[chosen], color=BLUE, label="chosen", **dots)
    for is_chosen, colour, label in ((False, ORANGE, "near miss"), (True, BLUE, "shaky pick")):
        if items := [one.item for one in near if one.chosen == is_chosen]:
            rings = {"s": 90, "facecolors": "none", "edgecolors": colour, "linewidths": 1.4}
            axes.scatter(across[items], up[items], label=label, **rings)
    axes.set_xlabel(printable(title), parse_math=False)
    objective = titles.objective or ("cost" if model.sense > 0 else "value")
    axes.set_ylabel(printable(objective), parse_math=False)
    axes.margins(0.1)
    axes.legend(frameon=False, ncols=4, loc="lower left", bbox_to_anchor=(0, 1))
    labelled = np.array([one.item for one in near[:MOST_LABELS]], np.int64)
    names = names_at(problem, labelled)
    lines = [
        f"{at + 1}  {item_text(one.item, None if names is None else names[at])[:24]}: "
        f"loses {one.caveat + ' ' if one.caveat else ''}{place(one.loss):.6g}"
        for at, one in enumerate(near[:MOST_LABELS])
    ]
    style = {"verticalalignment": "top", "fontsize": 8, "linespacing": 1.8, "parse_math": False}
    axes.text(1.02, 1, "\n".join(lines), transform=axes.transAxes, **style)
    _number(axes, across[labelled], up[labelled])


def _across(problem: Problem) -> tuple[str, Array]:
    """The weight; or else the first budget's, or the items' places."""
    if knapsack_of(problem).weighted:
        return titles_of(problem).weight or "weight", knapsack_of(problem).weight
    if (rules := budget_rules(problem)) and not isinstance(rules[0], NamedRows):
        return rules[0].name or "budgets[0]", rules[0].weight
    return "item", np.arange(len(problem))


def _number(axes: Any, across: Array, up: Array) -> None:
    """Near items often lie close together, so a number moves out until it is clear of the rest."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    marks = WIDTH * (across - left) / (right - left) + 1j * HEIGHT * (up - bottom) / (top - bottom)
    taken = marks
    for rank, mark in enumerate(marks):
        room = np.abs((mark + OFFSETS)[:, None] - taken).min(axis=1)
        offset = OFFSETS[np.minimum(room, CLEAR).argmax()]
        taken = np.append(taken, mark + offset)
        is_alone = np.count_nonzero(np.abs(marks - mark) < 3 * CLEAR) == 1
        axes.annotate(
            str(rank + 1),
            (across[rank], up[rank]),
            (offset.real, offset.imag),
            textcoords="offset points",
            horizontalalignment="center",
            verticalalignment="center",
            fontsize=8,
            arrowprops=None if is_alone else LEADER,
        )
