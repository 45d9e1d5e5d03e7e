"""`plot`: the command's pictures, from Python."""

from typing import Any

from gmckp.api.frontier import Frontier, Point
from gmckp.errors import InputError
from gmckp.formats.files.extras import require
from gmckp.plots.curves import Chart, chart_of, curve_of, draw_chart
from gmckp.plots.scatter import draw_items
from gmckp.plots.style import FIGURE, finish
from gmckp.report.explanation import Explanation


def plot(thing: Any, ax: Any = None) -> Any:
    """Draw a frontier or an explanation on matplotlib's axes, new or given, and return those."""
    is_frontier = isinstance(thing, list | tuple) and all(isinstance(one, Point) for one in thing)
    if not (is_frontier or isinstance(thing, Explanation)):
        raise InputError(f"plot takes what frontier or explain returned, not {thing!r:.60}")
    if ax is None:
        ax = require("matplotlib.pyplot", "plot", "plot").figure(**FIGURE).add_subplot()
    elif not hasattr(ax, "scatter"):
        raise InputError(f"ax must be matplotlib's axes, not {ax!r:.60}")
    if isinstance(thing, Explanation):
        draw_items(thing._problem, thing, ax)
    else:
        draw_chart(_chart(thing), ax)
    finish(ax)
    return ax


def _chart(points: Any) -> Chart:
    """A slice of a frontier is drawn alone, and so is a relaxed one."""
    if not isinstance(points, Frontier):
        return Chart(None, curve_of(points))
    if points.relaxed:
        return Chart(points.problem, None, curve_of(points))
    options = {} if points.between is None else {"between": points.between}
    return chart_of(points.problem, {False: points}, options, is_bounded=True)
