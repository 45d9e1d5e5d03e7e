"""A linear model to the arguments of a Problem, with what it takes to make it whole and bounded."""

import math
from typing import Any

import numpy as np

from gmckp.errors import UnboundedError
from gmckp.formats.models.helpers import UndefinedError
from gmckp.formats.models.joint_bounds import with_joint_bounds
from gmckp.formats.models.recognise import recognise
from gmckp.formats.models.whole_units import made_whole
from gmckp.model.linear import Kind, LinearModel
from gmckp.model.problem import Problem
from gmckp.numbers.column import Mask


class Taking:
    """`model` is restated as far as need be. The rows that this rests on are `pinned`."""

    def __init__(self, model: LinearModel) -> None:
        self.model, self.pinned = model, set[int]()

    def keywords(self) -> dict[str, Any]:
        """If some variable stays unbounded, either this or the Problem raises UnboundedError."""
        stated = self.model
        try:
            return _checked(self._whole())
        except UnboundedError:
            model, rows = with_joint_bounds(self.model)
            if rows:
                self.model, self.pinned = model, self.pinned | rows
        if self.model is stated:  # a caller's further keywords may yet bound it
            return self._whole()
        try:
            return _checked(self._whole())
        except UnboundedError:
            cause = "has no bound on one side, and its rows imply none; give it one"
            raise UnboundedError(f"{_unbounded(stated, self.model)} {cause}") from None

    def _whole(self) -> dict[str, Any]:
        try:
            return recognise(self.model, self.pinned)
        except UndefinedError as refusal:
            self.model, self.pinned = made_whole(self.model, refusal)
        return recognise(self.model, self.pinned)


def _checked(keywords: dict[str, Any]) -> dict[str, Any]:
    if "_own" in keywords and math.inf in keywords["_own"].keywords.get("copies", ()):
        Problem(**keywords)
    return keywords


def _unbounded(stated: LinearModel, whole: LinearModel) -> str:
    """One of the stated variables that is open below, or else above. It may have been restated."""
    size = len(stated.objective)
    is_moved = (whole.variables.kinds[:size] != Kind.CONTINUOUS) | _in_steps(whole, size)
    is_open = (whole.variables.low[:size] == -math.inf) * 2 + (
        whole.variables.high[:size] == math.inf
    )
    return stated.variables.place(int((is_open * is_moved).argmax()))


def _in_steps(whole: LinearModel, size: int) -> Mask:
    """Which variables the last rows define by the integers that were added."""
    added = len(whole.objective) - size
    columns = whole.rows.columns[len(whole.rows.columns) - 2 * added :]
    return np.isin(np.arange(size), columns)
