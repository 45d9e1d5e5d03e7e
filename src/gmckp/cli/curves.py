"""The frontier as a picture: both curves, with the user's own right-hand side and optimum."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

import gmckp
from gmckp.cli.flags import Statement
from gmckp.cli.plot import BLUE, GREY, ORANGE, place, save_picture
from gmckp.errors import printable
from gmckp.formats.reading import Loaded
from gmckp.model.knapsack import weight_sides
from gmckp.model.problem import knapsack_of, model_of
from gmckp.numbers.exact import text
from gmckp.solving.curve import has_one_row


class Curve(NamedTuple):
    weights: list[float]
    objectives: list[float]

    def cut(self, low: float, high: float) -> "Curve":
        """The part of a line through these corners that lies between two weights."""
        weights = [low, *(weight for weight in self.weights if low < weight < high), high]
        return Curve(weights, np.interp(weights, self.weights, self.objectives).tolist())


class Chart(NamedTuple):
    """All that is shown."""

    loaded: Loaded
    statement: Statement
    whole: Curve
    relaxed: Curve | None
    result: gmckp.Result | None  # at the user's own demand or capacity, if there is one
    is_part: bool  # whether a range was asked for, so that marks outside it are left off


def draw(
    path: str,
    loaded: Loaded,
    options: dict[str, Any],
    curves: dict[bool, list[gmckp.Point]],
    statement: Statement,
) -> None:
    """`curves` holds the one already found, under whether it is the relaxed one."""
    problem, model = loaded.problem, model_of(loaded.problem)
    is_plain = has_one_row(model) and model.copies is None

    is_part = "between" in options
    whole = _curve(curves.get(False) or gmckp.frontier(problem, **options))
    relaxed = None
    if is_plain and is_part and whole.weights:  # it also runs to corners outside the range
        corners = gmckp.frontier(problem, relaxed=True, **options | {"between": None})
        relaxed = _curve(corners).cut(whole.weights[0], whole.weights[-1])
    elif is_plain:
        relaxed = _curve(curves.get(True) or gmckp.frontier(problem, relaxed=True, **options))
    result = gmckp.solve(problem, time_limit=options["time_limit"]) if loaded.bounded else None
    chart = Chart(loaded, statement, whole, relaxed, result, is_part)
    save_picture(path, partial(_draw_chart, chart))


def _curve(points: list[gmckp.Point]) -> Curve:
    return Curve([place(p.weight) for p in points], [place(p.objective) for p in points])


def _draw_chart(chart: Chart, axes: Any) -> None:
    model = knapsack_of(chart.loaded.problem)
    statement, result = chart.statement, chart.result
    dots = "o" if len(chart.whole.weights) <= 150 else ""
    where = "pre" if model.direction > 0 else "post"
    axes.step(
        *chart.whole, where=where, marker=dots, markersize=3, color=BLUE, label="best selection"
    )
    if chart.relaxed is not None:
        axes.plot(*chart.relaxed, color=ORANGE, linewidth=1.2, label="linear relaxation")
    left, right = axes.get_xlim() if chart.is_part else (-np.inf, np.inf)
    if result is not None:
        for word, side in zip(("demand", "capacity"), weight_sides(model), strict=True):
            if side is not None and left <= place(side) <= right:
                label = f"your {word}, {text(side)}"
                axes.axvline(place(side), color=GREY, linestyle=":", label=label)
        if result.weight is not None and result.objective is not None:
            found = "optimum" if result.status == "optimal" else "best found"
            weight, objective = place(result.weight), place(result.objective)
            label = f"your {found}, {objective:.10g}"
            if left <= weight <= right:
                axes.plot(weight, objective, "*", color="black", markersize=13, label=label)
    title = statement.minimize or statement.maximize or ("cost" if model.sense > 0 else "value")
    axes.set_xlabel(printable(statement.weight or "weight"), parse_math=False)
    axes.set_ylabel(printable(title), parse_math=False)
    axes.legend(frameon=False)
