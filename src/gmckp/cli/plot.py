"""The frontier as a picture: both curves, with the user's own right-hand side and optimum."""

import io
from pathlib import Path
from typing import Any

import gmckp

from ..errors import printable
from ..exact import exact, nearest_float, text
from ..formats.extras import require
from ..formats.saving import save
from ..problem import rhs_word
from .flags import Statement

PICTURES = (".png", ".svg", ".pdf")
BLUE, ORANGE, GREY = "#1f5fa8", "#d9730d", "#6b6b6b"


def require_matplotlib() -> Any:
    return require("matplotlib.figure", "plot", "--plot")


def draw(
    path: str,
    problem: gmckp.Problem,
    options: dict[str, Any],
    curves: dict[bool, list[gmckp.Point]],
    statement: Statement,
) -> None:
    """`curves` holds the one already found, under whether it is the relaxed one."""
    model, axes = (
        problem._model,
        require_matplotlib().Figure((8, 4.5), layout="constrained").add_subplot(),
    )

    def curve(relaxed: bool) -> tuple[list[float], list[float]]:
        points = curves.get(relaxed) or gmckp.frontier(problem, relaxed=relaxed, **options)
        return [_at(point.weight) for point in points], [_at(point.objective) for point in points]

    weights, objectives = curve(relaxed=False)
    dots, where = "o" if len(weights) <= 150 else "", "pre" if model.direction > 0 else "post"
    axes.step(
        weights,
        objectives,
        where=where,
        marker=dots,
        markersize=3,
        color=BLUE,
        label="best selection",
    )
    if not problem.limits and problem.total is None:
        axes.plot(*curve(relaxed=True), color=ORANGE, linewidth=1.2, label="linear relaxation")
    axes.axvline(
        _at(model.rhs),
        color=GREY,
        linestyle=":",
        label=f"your {rhs_word(model)}, {text(model.rhs)}",
    )
    result = gmckp.solve(problem, time_limit=options["time_limit"])
    if result.weight is not None and result.objective is not None:
        found = "optimum" if result.status == "optimal" else "best found"
        label = f"your {found}, {_at(result.objective):.10g}"
        axes.plot(
            _at(result.weight),
            _at(result.objective),
            "*",
            color="black",
            markersize=13,
            label=label,
        )
    title = statement.minimize or statement.maximize or ("cost" if model.sense > 0 else "value")
    axes.set_xlabel(printable(statement.weight or "weight"), parse_math=False)
    axes.set_ylabel(printable(title), parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    picture = io.BytesIO()
    axes.figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=120)
    save(path, picture.getvalue())


def _at(value: Any) -> float:
    return nearest_float(exact(value))
