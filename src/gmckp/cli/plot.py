"""The frontier as a picture: both curves, with the user's own right-hand side and optimum."""

import io
import os
from pathlib import Path
from typing import Any, NamedTuple

import gmckp
from gmckp.cli.flags import Statement
from gmckp.errors import InputError, printable, quoted
from gmckp.formats.files.extras import require
from gmckp.formats.files.saving import save
from gmckp.formats.files.source import warn, why
from gmckp.formats.reading import Loaded
from gmckp.model.model import weight_sides
from gmckp.model.problem import model_of, stated_of
from gmckp.numbers.exact import exact, nearest_float, text

PICTURES = (".png", ".svg", ".pdf")
BLUE, ORANGE, GREY = "#1f5fa8", "#d9730d", "#6b6b6b"


class Curve(NamedTuple):
    weights: list[float]
    objectives: list[float]


class Chart(NamedTuple):
    """All that is shown."""

    loaded: Loaded
    statement: Statement
    whole: Curve
    relaxed: Curve | None
    result: gmckp.Result | None  # at the user's own demand or capacity, if there is one


def require_matplotlib() -> Any:
    """A file is drawn with no backend, and an unknown one would fail the import."""
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        require("matplotlib.figure", "plot", "--plot")
        return require("matplotlib", "plot", "--plot")
    except InputError:
        raise
    except Exception as error:  # it reads the user's files as it starts
        raise InputError(
            f"--plot: matplotlib cannot start; check your matplotlibrc: {why(error)}"
        ) from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


def draw(
    path: str,
    loaded: Loaded,
    options: dict[str, Any],
    curves: dict[bool, list[gmckp.Point]],
    statement: Statement,
) -> None:
    """`curves` holds the one already found, under whether it is the relaxed one."""
    problem, model = loaded.problem, model_of(loaded.problem)
    has_one_row = not model.rows and model.far is None and model.copies is None

    def curve(relaxed: bool) -> Curve:
        points = curves.get(relaxed) or gmckp.frontier(problem, relaxed=relaxed, **options)
        return Curve([_at(p.weight) for p in points], [_at(p.objective) for p in points])

    chart = Chart(
        loaded,
        statement,
        whole=curve(relaxed=False),
        relaxed=curve(relaxed=True) if has_one_row else None,
        result=gmckp.solve(problem, time_limit=options["time_limit"]) if loaded.bounded else None,
    )
    save(path, _picture(chart, Path(path).suffix[1:].lower()))


def _picture(chart: Chart, kind: str) -> bytes:
    """In the user's own style, unless that fails, as one that asks for a missing LaTeX does."""
    matplotlib = require_matplotlib()
    try:
        return _render(matplotlib, chart, kind)
    except Exception as error:  # matplotlib raises many kinds
        cause = quoted(why(error), 200)
    try:
        with matplotlib.rc_context():
            matplotlib.rcdefaults()
            picture = _render(matplotlib, chart, kind)
    except Exception as error:
        raise InputError(f"--plot: matplotlib cannot draw this: {why(error)}") from None
    warn(f"--plot: drawn in matplotlib's default style, as your settings fail with {cause}")
    return picture


def _render(matplotlib: Any, chart: Chart, kind: str) -> bytes:
    model = model_of(stated_of(chart.loaded.problem))
    statement, result = chart.statement, chart.result
    axes = matplotlib.figure.Figure((8, 4.5), layout="constrained").add_subplot()
    dots = "o" if len(chart.whole.weights) <= 150 else ""
    where = "pre" if model.direction > 0 else "post"
    axes.step(
        *chart.whole, where=where, marker=dots, markersize=3, color=BLUE, label="best selection"
    )
    if chart.relaxed is not None:
        axes.plot(*chart.relaxed, color=ORANGE, linewidth=1.2, label="linear relaxation")
    if result is not None:
        for word, side in zip(("demand", "capacity"), weight_sides(model), strict=True):
            if side is not None:
                label = f"your {word}, {text(side)}"
                axes.axvline(_at(side), color=GREY, linestyle=":", label=label)
        if result.weight is not None and result.objective is not None:
            found = "optimum" if result.status == "optimal" else "best found"
            weight, objective = _at(result.weight), _at(result.objective)
            label = f"your {found}, {objective:.10g}"
            axes.plot(weight, objective, "*", color="black", markersize=13, label=label)
    title = statement.minimize or statement.maximize or ("cost" if model.sense > 0 else "value")
    axes.set_xlabel(printable(statement.weight or "weight"), parse_math=False)
    axes.set_ylabel(printable(title), parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    picture = io.BytesIO()
    axes.figure.savefig(picture, format=kind, dpi=120)
    return picture.getvalue()


def _at(value: Any) -> float:
    return nearest_float(exact(value))
