"""`--plot`: matplotlib started safely, and the file saved whole."""

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gmckp.errors import InputError, quoted, warn
from gmckp.formats.files.extras import require
from gmckp.formats.files.saving import save
from gmckp.formats.files.source import why
from gmckp.plots.style import FIGURE, finish

PICTURES = (".png", ".svg", ".pdf")

Draw = Callable[[Any], None]  # puts the marks, the labels and the legend on matplotlib's axes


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


def save_picture(path: str, draw: Draw) -> None:
    save(path, _picture(draw, Path(path).suffix[1:].lower()))


def _picture(draw: Draw, kind: str) -> bytes:
    """In the user's own style, unless that fails, as one that asks for a missing LaTeX does."""
    matplotlib = require_matplotlib()
    try:
        return _render(matplotlib, draw, kind)
    except Exception as error:  # matplotlib raises many kinds
        cause = quoted(why(error), 200)
    try:
        with matplotlib.rc_context():
            matplotlib.rcdefaults()
            picture = _render(matplotlib, draw, kind)
    except Exception as error:
        raise InputError(f"--plot: matplotlib cannot draw this: {why(error)}") from None
    warn(f"--plot: drawn in matplotlib's default style, as your settings fail with {cause}")
    return picture


def _render(matplotlib: Any, draw: Draw, kind: str) -> bytes:
    axes = matplotlib.figure.Figure(**FIGURE).add_subplot()
    draw(axes)
    finish(axes)
    picture = io.BytesIO()
    axes.figure.savefig(picture, format=kind, dpi=120)
    return picture.getvalue()
