"""Soft bounds in linear form: columns for how far a sum goes beyond its side."""

import math

import numpy as np

from gmckp.model.builder import Builder, Words, terms
from gmckp.numbers.column import Array, Indices, exact_array, exact_values, times
from gmckp.numbers.exact import Exact, added, exact, is_infinite, quotient
from gmckp.numbers.sparse import Rows
from gmckp.numbers.sums import amount_sum

MOST_UNITS = 2**36  # that one column may count


def add_excesses(builder: Builder, rows: Rows, penalty: Exact, words: Words) -> None:
    """Each unit by which a row passes a side worsens the objective by the penalty."""
    for row in range(len(rows.low) if penalty else 0):
        items, values = rows.only([row]).keeping(rows.entries(row)[1] != 0).entries(0)
        for side in (-1, 1):
            if not is_infinite(bound := rows.side(row, side)):
                ceiling = Ceiling(builder, items, times(values, side), side * exact(bound))
                ceiling.add(builder.sense * penalty, _of_one_side(words, row, side))


def _of_one_side(words: Words, row: int, side: int) -> Words:
    return lambda _, __, naming: words(row, side, naming)


class Ceiling:
    """A sum over some items, and the bound above which it is charged."""

    def __init__(self, builder: Builder, items: Indices, values: Array, bound: Exact) -> None:
        self.builder, self.items, self.values, self.bound = builder, items, values, bound
        self.copies = builder.most[items]
        self.over = amount_sum(values, self.copies * (values > 0)) - bound  # at the most
        self.under = bound - amount_sum(values, self.copies * (values < 0))

    def add(self, price: Exact, words: Words) -> None:
        if self.over <= 0:
            return
        figures = {*exact_values(np.unique(self.values)), self.bound}
        bottom = math.lcm(*(figure.denominator for figure in figures))
        unit = quotient(math.gcd(*(int(figure * bottom) for figure in figures)), bottom)
        if self.over <= MOST_UNITS * unit:
            self._in_units(price, unit, words)
        else:
            self._by_cases(price)

    def _excess(self, amounts: Indices) -> Exact:
        return max(0, amount_sum(self.values, amounts[self.items]) - self.bound)

    def _switch(self) -> Indices:
        """A column that is 1 if there is an excess."""
        return self.builder.add_columns(
            np.ones(1, np.int64), "over", lambda amounts: np.array([self._excess(amounts) > 0])
        )

    def _in_units(self, price: Exact, unit: Exact, words: Words) -> None:
        """One column counts the excess, in the unit of which every sum is a multiple."""
        builder, most = self.builder, self.over // unit
        excess = builder.add_columns(
            np.array([most]), "excess", lambda amounts: np.array([self._excess(amounts) // unit])
        )
        builder.charge(excess, exact_array([added(0, price * unit)]))
        rest = [terms(0, self.items, self.values), terms(0, excess, added(0, -unit))]
        builder.add_rows(1, rest, None, added(0, self.bound), words)
        if builder.determined:  # the column is either 0, or no more than the excess
            switch = self._switch()
            builder.add_rows(1, [terms(0, excess), terms(0, switch, -most)], None, 0)
            builder.add_rows(1, [terms(0, excess), terms(0, switch, -1)], 0, None)
            slack = terms(0, switch, added(0, -self.under))
            builder.add_rows(1, [*rest, slack], added(0, self.bound - self.under), None)

    def _by_cases(self, price: Exact) -> None:
        """Long floats have no useful unit. So each item has a twin, which repeats its amount if
        there is an excess, and is else 0. The twins' sum less the bound is then the excess.
        """
        builder, items, copies, switch = self.builder, self.items, self.copies, self._switch()
        twins = builder.add_columns(
            copies, "charged", lambda amounts: amounts[items] * (self._excess(amounts) > 0)
        )
        builder.charge(twins, times(self.values, price))
        builder.charge(switch, exact_array([added(0, -price * self.bound)]))
        builder.repeats = max(builder.repeats, 2)  # a sum that is just at the bound has both cases
        rows, count = np.arange(len(items)), len(items)
        gap, each = [terms(rows, items), terms(rows, twins, -1)], switch.repeat(count)
        builder.add_rows(count, gap, 0, None)
        builder.add_rows(count, [*gap, terms(rows, each, copies)], None, copies)
        builder.add_rows(count, [terms(rows, twins), terms(rows, each, -copies)], None, 0)
        bound = added(0, self.bound)
        builder.add_rows(
            1, [terms(0, twins, self.values), terms(0, switch, added(0, -self.bound))], 0, None
        )
        uncharged = [terms(0, items, self.values), terms(0, twins, times(self.values, -1))]
        builder.add_rows(1, [*uncharged, terms(0, switch, bound)], None, bound)
