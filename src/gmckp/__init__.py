"""A fast exact solver for the 0-1 generalized multiple-choice knapsack problem."""

from .compare import Comparison, compare
from .errors import InputError
from .explore.frontier import Point, frontier
from .formats.milp import to_milp
from .formats.reading import read
from .formats.recognise import from_milp
from .formats.writing import write
from .generate import generate
from .problem import Problem
from .relaxation import Relaxation, Step, relax
from .result import Progress, RelaxedResult, Result, Stats, Status, Stop
from .rules import Limit
from .solve import best, solve

__version__ = "0.1.0"
