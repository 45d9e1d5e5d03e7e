"""The frontier as a picture: both curves, with the user's own right-hand side and optimum."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.api.frontier import Point, frontier
from gmckp.api.solve import solve
from gmckp.model.inside import knapsack_of, model_of
from gmckp.model.problem import Problem
from gmckp.numbers.exact import text
from gmckp.plots.style import BLUE, GREY, ORANGE, place
from gmckp.report.notebook import column_titles
from gmckp.report.result import Result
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

    problem: Problem | None
    whole: Curve | None
    relaxed: Curve | None = None
    result: Result | None = None  # at the user's own demand or capacity, if there is one
    is_part: bool = False  # whether a range was asked for, so that marks outside it are left off


def chart_of(
    problem: Problem, curves: dict[bool, list[Point]], options: dict[str, Any], is_bounded: bool
) -> Chart:
    """`curves` holds the one that `frontier` found with these options, by whether it is relaxed."""
    model = model_of(problem)
    is_plain, is_part = has_one_row(model) and model.copies is None, "between" in options
    whole = curve_of(curves.get(False) or frontier(problem, **options))
    relaxed = None
    if is_plain and is_part and whole.weights:  # it also runs to corners outside the range
        corners = frontier(problem, relaxed=True, **options | {"between": None})
        relaxed = curve_of(corners).cut(whole.weights[0], whole.weights[-1])
    elif is_plain:
        relaxed = curve_of(curves.get(True) or frontier(problem, relaxed=True, **options))
    result = solve(problem, time_limit=options.get("time_limit")) if is_bounded else None
    return Chart(problem, whole, relaxed, result, is_part)


def curve_of(points: list[Point]) -> Curve:
    return Curve([place(p.weight) for p in points], [place(p.objective) for p in points])


def draw_chart(chart: Chart, axes: Any) -> None:
    problem, whole = chart.problem, chart.whole
    if whole is not None:
        dots = "o" if len(whole.weights) <= 150 else ""
        where = "pre" if problem is not None and knapsack_of(problem).direction > 0 else "post"
        line = "" if problem is None else "-"  # only the problem says which way the steps go
        style = {
            "marker": dots or "." * (not line),
            "markersize": 3,
            "linestyle": line,
            "color": BLUE,
        }
        axes.step(*whole, where=where, label="best selection", **style)
    if chart.relaxed is not None:
        axes.plot(*chart.relaxed, color=ORANGE, linewidth=1.2, label="linear relaxation")
    if problem is not None and chart.result is not None:
        _mark(problem, chart.result, axes, axes.get_xlim() if chart.is_part else (-np.inf, np.inf))
    objective, weight = ("objective", "weight") if problem is None else column_titles(problem)
    axes.set_xlabel(weight, parse_math=False)
    axes.set_ylabel(objective, parse_math=False)
    axes.legend(frameon=False)


def _mark(problem: Problem, result: Result, axes: Any, span: tuple[float, float]) -> None:
    """The user's own sides and optimum, as far as they lie in this span of weights."""
    left, right = span
    for word, side in (("demand", problem.demand), ("capacity", problem.capacity)):
        if side is not None and left <= place(side) <= right:
            axes.axvline(place(side), color=GREY, linestyle=":", label=f"your {word}, {text(side)}")
    if result.weight is not None and result.objective is not None:
        found = "optimum" if result.status == "optimal" else "best found"
        weight, objective = place(result.weight), place(result.objective)
        label = f"your {found}, {objective:.10g}"
        if left <= weight <= right:
            axes.plot(weight, objective, "*", color="black", markersize=13, label=label)
