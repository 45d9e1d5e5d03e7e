"""`weight`, with its `demand` and its `capacity`."""

from collections.abc import Iterator

from gmckp.model.naming import Naming
from gmckp.model.outline import Outline
from gmckp.model.rules.rule import Rule
from gmckp.numbers.exact import Exact, Number, is_infinite, text
from gmckp.numbers.sparse import Rows


class Weight(Rule):
    keyword = "weight"
    is_weight = has_bound = over_variables = True

    def __init__(self, rows: Rows, is_implied: bool = False) -> None:
        self.rows, self.is_implied = rows, is_implied

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return weight_words(side, self.rows.side(0, side))

    def row_names(self) -> list[str]:
        return ["weight"]

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        word = "capacity" if side > 0 else "demand"
        return f"weighs {text(used)}, against a {word} of {text(self.rows.side(0, side))}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        for direction in (1, -1):
            bound = self.rows.side(0, -direction)
            if is_infinite(bound) or not outline.counts_are_whole:
                continue
            if (nearest := outline.short_of(self.rows.values, direction, bound)) is not None:
                reason = out_of_reach(direction, bound, nearest)
                yield f"even without the rules, {reason}" if outline.has_rules else reason


def weight_words(side: int, bound: Number) -> str:
    return f"{'capacity' if side > 0 else 'demand'} {text(bound)}"


def out_of_reach(direction: int, bound: Number, weight: Exact) -> str:
    """Why a demand (+1) or a capacity (-1) cannot be met, given the weight nearest to it."""
    if direction > 0:
        return f"the heaviest selection weighs {text(weight)}, under the demand of {text(bound)}"
    return f"the lightest selection weighs {text(weight)}, over the capacity of {text(bound)}"
