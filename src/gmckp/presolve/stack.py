"""A presolved form, with the one way back to the model that it came from."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from gmckp.numbers.column import Array
from gmckp.numbers.exact import Exact
from gmckp.presolve.form import Form

Postsolve: TypeAlias = Callable[[Array], Array]  # amounts after a reduction, to those before it


class Presolved(NamedTuple):
    """`steps` are the ways back of the reductions, in the order in which they were made.

    `constant` and `weight` are what the columns that have left add, in the user's numbers.
    """

    form: Form
    steps: tuple[Postsolve, ...] = ()
    constant: Exact = 0
    weight: Exact = 0

    def postsolve(self, amounts: Array) -> Array:
        """A selection of the form, as one of the original."""
        for step in reversed(self.steps):
            amounts = step(amounts)
        return amounts

    def then(self, further: "Presolved") -> "Presolved":
        """With a reduction of its form on top."""
        return self._replace(form=further.form, steps=self.steps + further.steps)

    def objective_of(self, cost: Exact) -> Exact:
        """The user's objective for a cost of the form."""
        return self.form.cost_scale.outward(cost) + self.constant

    def cost_of(self, objective: Exact) -> Exact:
        """The most that a selection of this objective can cost in the form."""
        scale = self.form.cost_scale
        return scale.inward(objective - self.constant) + scale.shift + scale.under

    def weight_of(self, total: Exact) -> Exact:
        """The user's weight for one of the form."""
        scale = self.form.weight_scale
        return scale.outward(total + scale.shift) + self.weight
