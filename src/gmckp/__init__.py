"""A fast exact solver for the 0-1 generalized multiple-choice knapsack problem."""

from . import cluster
from .compare import Comparison, compare
from .errors import InputError
from .explore.frontier import Point, frontier
from .formats.milp import to_milp
from .formats.reading import read
from .formats.recognise import from_milp
from .formats.writing import write
from .generate import generate
from .many import solve_many
from .problem import Problem
from .relaxation import Relaxation, Step, relax
from .result import Progress, RelaxedResult, Result, Stats, Status, Stop
from .rules import Limit
from .solve import best, solve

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
