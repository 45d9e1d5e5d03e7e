"""An explanation as a picture: the items by weight and objective, with those that matter marked."""

from typing import Any

import numpy as np

from gmckp.cli.plot import BLUE, ORANGE, place
from gmckp.errors import printable
from gmckp.model.problem import Problem, model_of, names_at, rules_of, stated_of, titles_of
from gmckp.numbers.column import Array
from gmckp.report.changes import item_text
from gmckp.report.explanation import Explanation

MOST_LABELS = 12
CLOSE = 0.05  # of an axis; items that are closer share one label
MANY = 5000  # items, past which the dots are small and drawn as one image


def draw_items(problem: Problem, why: Explanation, axes: Any) -> None:
    model, titles = model_of(stated_of(problem)), titles_of(problem)
    title, weights = _across(problem)
    across, up = (np.array(list(map(place, one.tolist()))) for one in (weights, model.objective))
    chosen, many = why.result.x.ravel(), len(up) > MANY
    near = [one for one in why.items if one.loss is not None]
    dots = {"s": 3 if many else 16, "rasterized": many, "linewidths": 0}
    axes.scatter(across[~chosen], up[~chosen], color="#bdbdbd", label="left out", **dots)
    axes.scatter(across[chosen], up[chosen], color=BLUE, label="chosen", **dots)
    for is_chosen, colour, label in ((False, ORANGE, "near miss"), (True, BLUE, "shaky pick")):
        if items := [one.item for one in near if one.chosen == is_chosen]:
            rings = {"s": 90, "facecolors": "none", "edgecolors": colour, "linewidths": 1.4}
            axes.scatter(across[items], up[items], label=label, **rings)
    axes.set_xlabel(printable(title), parse_math=False)
    objective = titles.objective or ("cost" if model.sense > 0 else "value")
    axes.set_ylabel(printable(objective), parse_math=False)
    axes.margins(0.08)
    axes.legend(frameon=False, ncols=4, loc="lower left", bbox_to_anchor=(0, 1))
    labelled = np.array([one.item for one in near[:MOST_LABELS]], np.int64)
    names = names_at(problem, labelled)
    texts = [
        item_text(item, None if names is None else names[at])[:30]
        for at, item in enumerate(labelled.tolist())
    ]
    _label(axes, across[labelled], up[labelled], texts)


def _across(problem: Problem) -> tuple[str, Array]:
    """The weight; or else the first budget's, or the items' places."""
    stated = stated_of(problem)
    if model_of(stated).weighted:
        return titles_of(problem).weight or "weight", model_of(stated).weight
    for budget in rules_of(stated).budgets:
        if budget.weight is not None:
            return budget.name or "budgets[0]", budget.weight
    return "item", np.arange(len(problem))


def _label(axes: Any, across: Array, up: Array, texts: list[str]) -> None:
    """Near items often lie close together, so each gets a number, and its name stands aside."""
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    near_x, near_y = CLOSE * (right - left), CLOSE * (top - bottom)
    numbers: dict[tuple[float, float], list[str]] = {}
    for rank, (x, y) in enumerate(zip(across.tolist(), up.tolist(), strict=True), 1):
        close = (at for at in numbers if abs(at[0] - x) < near_x and abs(at[1] - y) < near_y)
        numbers.setdefault(next(close, (x, y)), []).append(str(rank))
    for point, ranks in numbers.items():
        place_of = {"textcoords": "offset points", "horizontalalignment": "center"}
        axes.annotate(",".join(ranks), point, (0, 8), fontsize=8, **place_of)
    lines = "\n".join(f"{rank}  {text}" for rank, text in enumerate(texts, 1))
    style = {"verticalalignment": "top", "fontsize": 9, "linespacing": 1.7, "parse_math": False}
    axes.text(1.02, 1, lines, transform=axes.transAxes, **style)
