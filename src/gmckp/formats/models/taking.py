"""A linear model to the arguments of a Problem, with what it takes to make it whole and bounded."""

import math
from typing import Any

import numpy as np

from gmckp.errors import UnboundedError
from gmckp.formats.models.folding import Restated
from gmckp.formats.models.helpers import UndefinedError
from gmckp.formats.models.joint_bounds import with_joint_bounds
from gmckp.formats.models.recognise import recognise
from gmckp.formats.models.whole_units import made_whole
from gmckp.model.linear import Kind, LinearModel
from gmckp.model.problem import Problem


class Taking:
    """`model` is restated as far as need be."""

    def __init__(self, model: LinearModel, deadline: float = math.inf) -> None:
        self.model, self.deadline, self.restated = model, deadline, Restated()

    def keywords(self) -> dict[str, Any]:
        """If some variable stays unbounded, either this or the Problem raises UnboundedError."""
        stated = self.model
        try:
            return _checked(self._whole())
        except UnboundedError:
            model, rows = with_joint_bounds(self.model, self.deadline)
            if rows:
                self.model, self.restated = model, self.restated._replace(rows=frozenset(rows))
        if self.model is stated:  # a caller's further keywords may yet bound it
            return self._whole()
        try:
            return _checked(self._whole())
        except UnboundedError:
            cause = "has no bound on one side, and its rows imply none; give it one"
            raise UnboundedError(f"{_unbounded(stated, self.model)} {cause}") from None

    def _whole(self) -> dict[str, Any]:
        try:
            return recognise(self.model, self.restated)
        except UndefinedError as refusal:
            self.model, made = made_whole(self.model, refusal)
        self.restated = Restated(loose=made)
        return recognise(self.model, self.restated)


def _checked(keywords: dict[str, Any]) -> dict[str, Any]:
    if "_own" in keywords and math.inf in keywords["_own"].keywords.get("copies", ()):
        Problem(**keywords)
    return keywords


def _unbounded(stated: LinearModel, whole: LinearModel) -> str:
    """One of the stated variables that is open below, or else above. It may have been restated."""
    size, (kinds, low, high, _) = len(stated.objective), whole.variables
    added = len(whole.objective) - size  # the last rows define a variable by each of these
    in_steps = np.isin(np.arange(size), whole.rows.columns[len(whole.rows.columns) - 2 * added :])
    is_open = 2 * (low[:size] == -math.inf) + (high[:size] == math.inf)
    return stated.variables.place(
        int((is_open * ((kinds[:size] != Kind.CONTINUOUS) | in_steps)).argmax())
    )
