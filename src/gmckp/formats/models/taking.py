"""A linear model to the arguments of a Problem, with what it takes to make it whole and bounded."""

import math
from typing import Any

from gmckp.errors import UnboundedError
from gmckp.formats.models.helpers import UndefinedError
from gmckp.formats.models.joint_bounds import with_joint_bounds
from gmckp.formats.models.recognise import recognise
from gmckp.formats.models.whole_units import made_whole
from gmckp.model.linear import LinearModel
from gmckp.model.problem import Problem


class Taking:
    """`model` is restated as far as need be. The rows that this rests on are `pinned`."""

    def __init__(self, model: LinearModel) -> None:
        self.model, self.pinned = model, set[int]()

    def keywords(self) -> dict[str, Any]:
        """If some variable stays unbounded, either this or the Problem raises UnboundedError."""
        try:
            keywords = self._whole()
            if "_own" in keywords and math.inf in keywords["_own"].keywords.get("copies", ()):
                Problem(**keywords)
        except UnboundedError:
            model, rows = with_joint_bounds(self.model)
            if rows:
                self.model, self.pinned = model, self.pinned | rows
            return self._whole()
        return keywords

    def _whole(self) -> dict[str, Any]:
        try:
            return recognise(self.model, self.pinned)
        except UndefinedError as refusal:
            self.model, self.pinned = made_whole(self.model, refusal)
        return recognise(self.model, self.pinned)
