"""Soft bounds in linear form: columns for how far a sum goes beyond its side."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from gmckp.model.builder import Builder, Words, terms
from gmckp.model.naming import Naming
from gmckp.numbers.column import Array, Indices, exact_array, exact_values, times
from gmckp.numbers.exact import Exact, added, quotient
from gmckp.numbers.sparse import Rows

MOST_UNITS = 2**36  # that one column may count


def add_excesses(builder: Builder, rows: Rows, penalty: Exact, words: Words) -> None:
    """Each unit by which a row passes a side worsens the objective by the penalty."""
    rows = rows.keeping(rows.values != 0)
    for side, sides in ((-1, rows.low), (1, rows.high)) if penalty else ():
        bounded = np.flatnonzero(abs(sides) != math.inf)
        ceilings = rows.only(bounded)
        bounds = np.array([side * one for one in exact_values(sides[bounded])], object)
        ceilings = ceilings._replace(values=times(ceilings.values, side), high=bounds)
        over = ceilings.keeping(ceilings.values > 0).sums(builder.most) - bounds
        if len(passable := np.flatnonzero(over > 0)):
            describe = partial(_in_words, words, bounded[passable].tolist(), side)
            Excesses(builder, ceilings.only(passable), over[passable]).add(
                builder.sense * penalty, describe
            )


def _in_words(words: Words, rows: list[int], side: int, row: int, _: int, naming: Naming) -> str:
    return words(rows[row], side, naming)


class Excesses:
    """Rows with exact high sides, and the most by which each can pass its own."""

    def __init__(self, builder: Builder, rows: Rows, over: Array) -> None:
        self.builder, self.rows, self.over = builder, rows, over
        self.count, self.row_of = len(over), rows.row_numbers()
        self.each, self.sums = np.arange(self.count), terms(self.row_of, rows.columns, rows.values)

    def add(self, price: Exact, words: Words) -> None:
        figures = {*exact_values(np.unique(self.rows.values)), *self.rows.high.tolist()}
        bottom = math.lcm(*(figure.denominator for figure in figures))
        unit = quotient(math.gcd(*(int(figure * bottom) for figure in figures)), bottom)
        if self.over.max() <= MOST_UNITS * unit:
            self._in_units(price, unit, words)
        else:
            self._by_cases(price)

    def _excesses(self, amounts: Indices) -> Array:
        excesses: Array = np.maximum(self.rows.sums(amounts) - self.rows.high, 0)
        return excesses

    def _switches(self) -> Indices:
        """A column for each row, which is 1 if it has an excess."""
        return self.builder.add_columns(
            np.ones(self.count, np.int64), "over", lambda amounts: self._excesses(amounts) > 0
        )

    def _in_units(self, price: Exact, unit: Exact, words: Words) -> None:
        """One column counts a row's excess, in the unit of which every sum is a multiple."""
        builder, each, count, bounds = self.builder, self.each, self.count, self.rows.high
        most = (self.over // unit).astype(np.int64)
        excess = builder.add_columns(
            most, "excess", lambda amounts: self._excesses(amounts) // unit
        )
        builder.charge(excess, _cheap([price * unit]).repeat(count))
        rest = [self.sums, terms(each, excess, added(0, -unit))]
        builder.add_rows(count, rest, None, _cheap(bounds), words)
        if builder.determined:  # the column is either 0, or no more than the excess
            switches, least = (
                self._switches(),
                self.rows.keeping(self.rows.values < 0).sums(builder.most),
            )
            builder.add_rows(count, [terms(each, excess), terms(each, switches, -most)], None, 0)
            builder.add_rows(count, [terms(each, excess), terms(each, switches, -1)], 0, None)
            slack = terms(each, switches, _cheap(least - bounds))
            builder.add_rows(count, [*rest, slack], _cheap(least.tolist()), None)

    def _by_cases(self, price: Exact) -> None:
        """Long floats have no useful unit. So each entry has a twin, which repeats its item's
        amount if the row has an excess, and is else 0. The twins' sum less the bound is then the
        excess.
        """
        builder, row_of, switches = self.builder, self.row_of, self._switches()
        _, items, values, _, bounds, _ = self.rows
        copies, entries = builder.most[items], np.arange(len(items))
        twins = builder.add_columns(
            copies,
            "charged",
            lambda amounts: amounts[items] * (self._excesses(amounts) > 0)[row_of],
        )
        builder.charge(twins, times(values, price))
        builder.charge(switches, _cheap(-price * bounds))
        builder.repeats = max(builder.repeats, 2)  # a sum that is just at the bound has both cases
        gap, own = [terms(entries, items), terms(entries, twins, -1)], switches[row_of]
        builder.add_rows(len(items), gap, 0, None)
        builder.add_rows(len(items), [*gap, terms(entries, own, copies)], None, copies)
        builder.add_rows(len(items), [terms(entries, twins), terms(entries, own, -copies)], None, 0)
        charged = [terms(row_of, twins, values), terms(self.each, switches, _cheap(-bounds))]
        builder.add_rows(self.count, charged, 0, None)
        refunded = [
            terms(row_of, twins, times(values, -1)),
            terms(self.each, switches, _cheap(bounds)),
        ]
        builder.add_rows(self.count, [self.sums, *refunded], None, _cheap(bounds))


def _cheap(numbers: Iterable[Exact]) -> Array:
    """As integers or floats, where those mean them."""
    return exact_array([added(0, one) for one in numbers])
