"""A linear model's variables in terms of items, whose amounts run from 0.

A whole variable is its floor plus its item's amount. A helper, which is a continuous variable that
equations define, is its floor plus a sum over other items' amounts; its own item has no copies.
Solving sees only the items. Figures are folded on the way in and unfolded on the way out.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gmckp.errors import InputError
from gmckp.model.knapsack import sense_word
from gmckp.model.model import Model
from gmckp.numbers.column import Array, column, exact_array, exact_values, integers, is_integral
from gmckp.numbers.exact import Exact, added, exact, nearest_float, number, quotient, whole
from gmckp.numbers.sparse import Entries, Rows, sparse_rows
from gmckp.numbers.sums import amount_sum

Terms: TypeAlias = dict[int, Exact]

# These keywords are in the model's own terms, so a caller of `read` may replace them.
OPEN = ("minimize", "maximize", "weight", "demand", "capacity", "constant", "names")
NOTE = "these figures count each variable from its lower bound, with helpers substituted"


class Substitution(NamedTuple):
    floor: Array  # each variable's value where every amount is 0
    helpers: dict[int, Terms]
    loose: tuple[int, ...] = ()  # items for continuous variables, which their rows let be whole
    has_implied_bounds: bool = False  # which only several rows together give

    def values(self, amounts: Array) -> Array:
        """Each variable's exact value: int64 where all fit."""
        listed = amounts.astype(np.int64).tolist() if amounts.dtype == bool else amounts.tolist()
        values = [low + amount for low, amount in zip(self.floor.tolist(), listed, strict=True)]
        for helper, terms in self.helpers.items():
            values[helper] += sum(factor * listed[item] for item, factor in terms.items())
        return exact_numbers(values)

    def amounts(self, values: Array) -> list[Exact]:
        """The other way, with no regard to the values of the helpers."""
        pairs = enumerate(zip(exact_values(values), self.floor.tolist(), strict=True))
        return [0 if item in self.helpers else value - low for item, (value, low) in pairs]

    def shift(self, factors: Array) -> Exact:
        """A sum over the variables, less the same sum over the items."""
        return amount_sum(factors, self.floor)

    def column(self, factors: Array) -> Array:
        """The items' coefficients in a sum over the variables."""
        gains: Terms = {}
        for helper, terms in self.helpers.items():
            if factor := exact(factors.item(helper)):
                gains[helper] = -factor
                for item, share in terms.items():
                    gains[item] = gains.get(item, 0) + factor * share
        if not gains:
            return factors
        listed = factors.tolist()
        for item, gain in gains.items():
            listed[item] = added(listed[item], gain)
        return exact_array(listed)

    def rows(self, rows: Rows) -> Rows:
        """Rows over the variables, as rows over the items."""
        return substituted(rows.shifted(-rows.sums(self.floor)), self.helpers)

    def model(self, stated: Model) -> Model:
        """A model whose objective, weight and budgets sum variables, as one over the items."""
        if stated.size != len(self.floor):
            found = f"{sense_word(stated.sense)} has length {stated.size}"
            raise InputError(f"{found}, but the model has {len(self.floor)} variables")
        rules = list(stated.rules)
        for at, rule in enumerate(rules):
            if rule.is_weight:
                shifted = rule.rows.shifted(-rule.rows.sums(self.floor))
                rules[at] = rule.restated(shifted._replace(values=self.column(shifted.values)))
                if np.count_nonzero(rules[at].rows.values[list(self.loose)]):
                    raise InputError(
                        "weight cannot be set on a continuous variable; state it in the model"
                    )
            elif rule.over_variables:
                rules[at] = rule.restated(self.rows(rule.rows))
        return stated._replace(
            objective=self.column(stated.objective),
            constant=added(stated.constant, self.shift(stated.objective)),
            rows=tuple(rule.rows for rule in rules),
            rules=tuple(rules),
            loose=np.array(self.loose, np.int64),
            repeats=math.inf if self.loose else 1,
        )

    def plain(self) -> dict[str, Any]:
        """In built-in types, for a pickle or for JSON."""
        terms = [[at, *term] for at, terms in self.helpers.items() for term in terms.items()]
        plain = {"floor": self.floor.tolist(), "helpers": list(self.helpers), "terms": terms}
        later = {"loose": list(self.loose), "has_implied_bounds": self.has_implied_bounds}
        return plain | {key: one for key, one in later.items() if one}


class Sealed(NamedTuple):
    """A fold with the keywords that depend on it, kept where nothing replaces one of them."""

    substitution: Substitution
    keywords: dict[str, Any]


def sealed(keywords: dict[str, Any], substitution: Substitution) -> dict[str, Any]:
    """The arguments of the Problem. Its budgets sum variables, and its other rules count items."""
    closed = {key: value for key, value in keywords.items() if key not in OPEN}
    return {key: keywords[key] for key in OPEN if key in keywords} | {
        "_own": Sealed(substitution, closed)
    }


def revived(plain: Any) -> Substitution:
    """From `Fold.plain`, which a file may have spoiled."""
    try:
        floor = exact_numbers(exact_values(column(plain["floor"], "floor")))
        helpers: dict[int, Terms] = {whole(at, "helpers"): {} for at in plain["helpers"]}
        for at, item, factor in plain["terms"]:
            helpers[at][whole(item, "terms")] = exact(number(factor, "terms"))
        items = {item for terms in helpers.values() for item in terms}
        loose = tuple(whole(at, "loose") for at in plain.get("loose", ()))
        fits = max((*items, *helpers, *loose), default=-1) < len(floor) and items.isdisjoint(
            helpers
        )
        if fits and is_integral(np.delete(floor, list(helpers))):
            return Substitution(floor, helpers, loose, bool(plain.get("has_implied_bounds")))
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    raise InputError("variables: this is not as gmckp writes it")


def substituted(rows: Rows, helpers: dict[int, Terms]) -> Rows:
    """The rows with each helper's sum in its place."""
    is_helper = np.isin(rows.columns, list(helpers))
    if not is_helper.any():
        return rows
    row_of, columns, values = (
        part[~is_helper].tolist() for part in (rows.row_numbers(), rows.columns, rows.values)
    )
    taken = rows.keeping(is_helper)
    for row, helper, factor in zip(
        taken.row_numbers().tolist(),
        taken.columns.tolist(),
        exact_values(taken.values),
        strict=True,
    ):
        row_of += [row] * len(terms := helpers[helper])
        columns += terms
        values += [added(0, factor * share) for share in terms.values()]
    entries = Entries(np.array(row_of, np.int64), np.array(columns, np.int64), exact_array(values))
    return sparse_rows(entries, rows.low, rows.high, rows.names)


def exact_numbers(values: list[Exact]) -> Array:
    """Integers and fractions, as int64 where all fit."""
    if all(value.denominator == 1 for value in values):
        return integers([value.numerator for value in values])
    return np.array([quotient(*value.as_integer_ratio()) for value in values], dtype=object)


def shown_values(values: Array) -> Array:
    """Whole numbers as they are, or else the nearest floats."""
    if values.dtype.kind != "O":
        return values.astype(np.int64, copy=False)
    return values if is_integral(values) else np.array(list(map(nearest_float, values.tolist())))


def decimal_scale(values: list[Exact]) -> Exact:
    """A factor from 1 to 10 that makes every value a decimal, as MPS and LP files need."""
    scale = math.lcm(*(value.denominator for value in values))
    scale //= math.gcd(scale, 10 ** scale.bit_length())
    return quotient(scale, 10 ** int(math.log10(scale)))
