"""`Role`: some of the chosen items count for more, as a captain does."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from gmckp.errors import InputError, printable, quoted, warn
from gmckp.model.builder import Arrangement, Builder, terms
from gmckp.model.naming import Naming
from gmckp.model.rules.rule import Charge, Rule, Setting
from gmckp.numbers.column import Array, Indices, is_integral, times
from gmckp.numbers.exact import Exact, Number, exact, number, whole
from gmckp.numbers.sparse import NO_ROWS
from gmckp.numbers.sums import exact_sum


@dataclass(frozen=True, eq=False)
class Role:
    """Exactly `count` of the chosen items hold the role, and an item holds one role at most.

    The role multiplies a holder's coefficient by `objective`, and its weight by `weight`.
    """

    name: str
    _: KW_ONLY
    count: int = 1
    objective: Number = 1
    weight: Number = 1


class Holders:
    """The columns of each role that has been formulated, with the weight that it adds, if any."""

    def __init__(self, builder: Builder) -> None:
        self.roles: list[tuple[Indices, Array | None]] = []


class RoleRule(Rule):
    """A column for each item says that it holds the role, and carries what that adds."""

    keyword, rows = "rules", NO_ROWS
    has_auxiliaries = is_given = True
    is_last = True  # of the problem's roles; that one ties them all to the items

    def __init__(self, given: Role, setting: Setting) -> None:
        self.place, where = setting.place, setting.where(given)
        if not isinstance(given.name, str) or not given.name.strip():
            raise InputError(f"{where}.name must be some text, not {given.name!r:.60}")
        setting.require_one_copy(where)
        self.name, self.count = given.name, whole(given.count, f"{where}.count")
        self.factors = (
            number(given.objective, f"{where}.objective"),
            number(given.weight, f"{where}.weight"),
        )
        self.objective = times(setting.objective, exact(self.factors[0]) - 1)
        self.adds_whole_numbers, self.weight = is_integral(self.objective), None
        if exact(self.factors[1]) != 1 and setting.weight is None:
            warn(
                f"the role {quoted(self.name)} multiplies a weight, but there is none; "
                "budgets are not multiplied"
            )
        elif exact(self.factors[1]) != 1 and setting.weight is not None:
            self.weight = times(setting.weight, exact(self.factors[1]) - 1)

    def values(self, naming: Naming) -> list[Any]:
        objective, weight = self.factors
        return [Role(self.name, count=self.count, objective=objective, weight=weight)]

    def formulate(self, builder: Builder) -> None:
        items = np.arange(len(self.objective))
        holds = builder.add_columns(builder.most[items], self.name, self.place)
        builder.charge(holds, self.objective, self.weight)
        builder.add_rows(1, [terms(0, holds)], self.count, self.count)
        builder.repeats = max(builder.repeats, 2)
        roles = builder.common(Holders).roles
        roles.append((holds, self.weight))
        if self.is_last:
            held = [terms(items, columns) for columns, _ in roles]
            builder.add_rows(len(items), [*held, terms(items, items, -1)], None, 0)

    def added_weight(self) -> tuple[Exact, Exact]:
        if (weight := self.weight) is None:
            return 0, 0
        return exact_sum(weight[weight < 0]), exact_sum(weight[weight > 0])

    def charges(self, amounts: Indices, arrangement: Arrangement, naming: Naming) -> list[Charge]:
        return [
            Charge(
                f"{printable(self.name)}: {naming.item(item)}",
                self.objective.item(item),
                0 if self.weight is None else self.weight.item(item),
            )
            for item in arrangement[self.place].tolist()
        ]
