"""A fast exact solver for the 0-1 generalized multiple-choice knapsack problem."""

from importlib import import_module
from typing import TYPE_CHECKING

from gmckp import legacy
from gmckp.adapters.milp import milp
from gmckp.api.best import best
from gmckp.api.compare import Comparison, compare
from gmckp.api.explain import explain
from gmckp.api.frontier import Point, frontier
from gmckp.api.generate import generate
from gmckp.api.many import solve_many
from gmckp.api.relax import relax
from gmckp.api.relaxation import Relaxation, Step
from gmckp.api.solve import solve
from gmckp.api.to_milp import to_milp
from gmckp.certificates.certify import certify
from gmckp.certificates.verify import verify
from gmckp.errors import InputError
from gmckp.formats.models.milp import from_milp
from gmckp.formats.reading import read
from gmckp.formats.writing import write
from gmckp.model.problem import Problem
from gmckp.model.rules.bags import Bags
from gmckp.model.rules.budget import Budget
from gmckp.model.rules.charges import Bonus, Fee, Synergies
from gmckp.model.rules.distinct import Distinct
from gmckp.model.rules.limit import Limit
from gmckp.model.rules.role import Role
from gmckp.model.rules.when import When
from gmckp.model.tags import Tags
from gmckp.plots.plot import plot
from gmckp.report.explanation import Explanation, Reversal, RuleEffect
from gmckp.report.notebook import problem_html
from gmckp.report.result import RelaxedResult, Result
from gmckp.report.status import Progress, Stats, Status, Stop

if TYPE_CHECKING:
    from gmckp import cluster

__version__ = "0.2.0"

__all__ = [
    "Bags",
    "Bonus",
    "Budget",
    "Comparison",
    "Distinct",
    "Explanation",
    "Fee",
    "InputError",
    "Limit",
    "Point",
    "Problem",
    "Progress",
    "Relaxation",
    "RelaxedResult",
    "Result",
    "Reversal",
    "Role",
    "RuleEffect",
    "Stats",
    "Status",
    "Step",
    "Stop",
    "Synergies",
    "Tags",
    "When",
    "best",
    "certify",
    "cluster",
    "compare",
    "explain",
    "from_milp",
    "frontier",
    "generate",
    "milp",
    "plot",
    "read",
    "relax",
    "solve",
    "solve_many",
    "to_milp",
    "verify",
    "write",
]

for _name in __all__:  # a pickle then names each class by its public path
    if isinstance(globals().get(_name), type):
        globals()[_name].__module__ = __name__
legacy.install()
Problem._repr_html_ = problem_html  # type: ignore[attr-defined]  # its own module is below the reports


def __getattr__(name: str) -> object:
    """`gmckp.cluster` is loaded when it is first used."""
    if name == "cluster":
        return import_module(".cluster", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
