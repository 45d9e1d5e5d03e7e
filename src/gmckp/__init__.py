from .generate import generate
from .problem import Problem
from .formats.milp import to_milp
