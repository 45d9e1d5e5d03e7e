"""A fast exact solver for the 0-1 generalized multiple-choice knapsack problem."""

from importlib import import_module
from typing import TYPE_CHECKING

from .compare import Comparison, compare
from .errors import InputError
from .explore.frontier import Point, frontier
from .formats.models.milp import from_milp, to_milp
from .formats.models.writing import write
from .formats.reading import read
from .generate import generate
from .many import solve_many
from .problem import Problem
from .relaxation import Relaxation, Step, relax
from .result import Progress, RelaxedResult, Result, Stats, Status, Stop
from .rules import Limit
from .solve import best, solve

if TYPE_CHECKING:
    from . import cluster

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "InputError",
    "Limit",
    "Point",
    "Problem",
    "Progress",
    "Relaxation",
    "RelaxedResult",
    "Result",
    "Stats",
    "Status",
    "Step",
    "Stop",
    "best",
    "cluster",
    "compare",
    "from_milp",
    "frontier",
    "generate",
    "read",
    "relax",
    "solve",
    "solve_many",
    "to_milp",
    "write",
]


def __getattr__(name: str) -> object:
    """`gmckp.cluster` is loaded when it is first used."""
    if name == "cluster":
        return import_module(".cluster", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
