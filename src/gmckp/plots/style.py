"""The house style of the pictures."""

from typing import Any

from gmckp.numbers.exact import exact, nearest_float

BLUE, ORANGE, GREY = "#1f5fa8", "#d9730d", "#6b6b6b"
FIGURE: dict[str, Any] = {"figsize": (8, 4.5), "layout": "constrained"}


def finish(axes: Any) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)


def place(value: Any) -> float:
    return nearest_float(exact(value))
