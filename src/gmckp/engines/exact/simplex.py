"""The relaxation under many rows, by the dual simplex method in exact arithmetic.

Each row is an equation, with a slack variable between the row's sides. Each group has a key
variable, whose amount follows from the group's count, and there is one more basic variable for each
row. Its column is its own less its key's, so only a rows-by-rows inverse is kept.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from fractions import Fraction
from itertools import chain, count, pairwise
from typing import Any, Self, TypeAlias, TypeVar

from sortedcontainers import SortedList

from gmckp.engines.common.limits import Tally
from gmckp.numbers.sums import Tick, in_turn, untimed
from gmckp.presolve.form import Cost, Form

Amount: TypeAlias = Any  # an int where it is whole, and else a Fraction
Sparse: TypeAlias = dict[int, Amount]  # by row

T = TypeVar("T")

JITTER = 2**64
ENTRIES_A_TICK = 2000


class Simplex:
    """A basis of the relaxation, with its prices and amounts.

    Variables are the items, then the blanks and slacks. Those of no group share a dummy key.

    Costs are multiplied by `scale` and perturbed, so that no two ratios tie and no basis recurs.
    A selection's perturbed cost is over `scale` times its true one by less than `scale`.
    """

    def __init__(self, form: Form, fineness: int = 1, tick: Tick = untimed) -> None:
        import random

        self.tick = tick
        size, spans = len(form.cost), pairwise(form.start.tolist())
        self.true_cost: list[int] = form.cost.tolist()
        self.high: list[int] = [1] * size if form.copies is None else form.copies.tolist()
        self.low, self.columns = [0] * size, [dict[int, int]() for _ in range(size)]
        self.basic = [self._add_row(*row) for row in _rows_of(form)]
        weights = zip(form.weight.tolist(), self.high, strict=False)
        self.weight_slack, self.weight_reach = size, 1 + sum(abs(w) * most for w, most in weights)
        loose, self.members, counts = list(self.basic), [], []
        for (first, end), low, high in zip(
            spans, form.low.tolist(), form.high.tolist(), strict=True
        ):
            if low == 0 and high >= sum(self.high[first:end]):
                loose += range(first, end)
            else:
                self.members.append([*range(first, end), self._add(0, high - low)])
                counts.append(high)
            tick()
        self.dummy = self._add(0, 0)
        self.members.append(loose)
        self.group = {var: group for group, some in enumerate(self.members) for var in some}
        self.scale = fineness * JITTER * (1 + sum(self.high[:size]))
        draw = random.Random(0).randrange
        self.cost = [
            self.scale * self.true_cost[var] + draw(JITTER) * (var < size)
            for var in self._timed(range(len(self.true_cost)))
        ]
        self.prices: Sparse = {}
        self.ray: Sparse = {}  # if the rows cannot be met, prices that raise the bound without end
        self.inverse: list[Sparse] = [{row: -1} for row in range(len(self.basic))]
        self.residual: Sparse = {}  # what the rows' equations are off by
        self.amount: list[Amount] = [0] * len(self.cost)
        self.key = [
            *(min(some, key=self.cost.__getitem__) for some in self.members[:-1]),
            self.dummy,
        ]
        for key, taken in zip(self.key, counts, strict=False):
            self._move(key, taken)
        for var in self._timed(loose):
            self._move(var, self.high[var] if self.cost[var] < 0 else 0)

    def copy(self) -> Self:
        other = copy(self)
        for name in ("low", "high", "amount", "key", "basic", "inverse", "prices", "residual"):
            setattr(other, name, copy(getattr(self, name)))
        return other

    def relax(self, upper_bound: Cost, tally: Tally, tick: Tick) -> bool:
        """Step to the optimum. Returns False unless its perturbed cost is below `upper_bound`."""
        self.tick = tick
        if any(low > high for low, high in zip(self.low, self.high, strict=True)):
            return False
        while self._restore(tick) and self.value() < upper_bound:
            keys = {self.key[self.group[var]] for var in self.basic} - {self.dummy}
            var = max([*self.basic, *keys], key=lambda var: abs(self._excess(var)))
            if not (excess := self._excess(var)):
                return True
            tally.add(0, steps_up=excess < 0, steps_down=excess > 0)
            if not self._ratio_test(self._place_of(var), excess, tick):
                return False
        return False

    def value(self) -> Amount:
        """The perturbed cost of the amounts, which is a dual bound."""
        return sum(
            cost * amount for cost, amount in zip(self.cost, self.amount, strict=True) if amount
        )

    def confine(self, var: int, low: int, high: int) -> None:
        self.low[var], self.high[var] = low, high
        if var not in self.basic and var != self.key[self.group[var]]:
            self._trade(var, -self._excess(var))

    def set_demand(self, demand: Cost) -> None:
        """Move the low side of row 0. The basis stays optimal at its prices."""
        slack = self.weight_slack
        self.low[slack] = max(demand, -self.weight_reach)
        if slack not in self.basic:
            side = self.low[slack] if self.prices.get(0, 0) >= 0 else self.high[slack]
            self._trade(slack, side - self.amount[slack])

    def true_prices(self) -> Sparse | None:
        """The basis's prices for the unperturbed costs, if it is optimal for those."""
        prices: Sparse = {}
        for var, inverse_row in zip(self.basic, self.inverse, strict=True):
            key = self.key[self.group[var]]
            prices = _plus(prices, inverse_row, self.true_cost[var] - self.true_cost[key])
        for var, reduced in enumerate(self.reduced_costs(self.true_cost, prices)[0]):
            if reduced and self.amount[var] != (self.low[var] if reduced > 0 else self.high[var]):
                return None
        return prices

    def reduced_costs(self, cost: list[int], prices: Sparse) -> tuple[list[int], int]:
        """The reduced costs, each a priced cost less its key's, and their common denominator."""
        charges, bottom = self._products(prices)
        priced = [own * bottom - charge for own, charge in zip(cost, charges, strict=True)]
        return [priced[v] - priced[self.key[self.group[v]]] for v in range(self.dummy)], bottom

    def _ratio_test(self, place: int, excess: Amount, tick: Tick) -> bool:
        """Pivot on one row of the inverse, by Won and Chung's walk. False if no swap is left."""
        inverse_row = self.inverse[place]
        direction = {row: part if excess > 0 else -part for row, part in inverse_row.items()}
        weights, weight_bottom = self._products(direction)
        tick()
        charges, bottom = self._products(self.prices)
        priced = [cost * bottom - charge for cost, charge in zip(self.cost, charges, strict=True)]
        basic, shortfall = set(self.basic), abs(excess) * weight_bottom
        # In these groups the key is between its bounds or is the dummy, so no swap can use it up.
        roomy = {self.group[var] for var in basic} | {len(self.key) - 1}

        def swaps_of(group: int) -> list[tuple[Fraction, int]]:
            tick()
            key, found = self.key[group], []
            for var in self._timed(self.members[group]):
                gain = weights[var] - weights[key]
                movable = (
                    self.amount[var] < self.high[var]
                    if gain > 0
                    else self.amount[var] > self.low[var]
                )
                if gain and movable and var not in basic:
                    found.append((Fraction(priced[var] - priced[key], gain), var))
            return found if group in roomy or not found else [min(found)]

        swaps = SortedList[tuple[Fraction, int]]()
        for swap in (swap for group in range(len(self.key)) for swap in swaps_of(group)):
            swaps.add(swap)
            tick()
        while swaps:
            tick()
            ratio, var = swaps.pop(0)
            key = self.key[group := self.group[var]]
            gain, amount = weights[var] - weights[key], self.high[var] - self.low[var]
            room = (
                self.amount[key] - self.low[key] if gain > 0 else self.high[key] - self.amount[key]
            )
            uses_key = group not in roomy and room <= amount
            moved = room if uses_key else amount
            if moved * abs(gain) >= shortfall:
                self.prices = _plus(self.prices, direction, ratio * weight_bottom / bottom)
                self._pivot(place, var, excess > 0)
                return True
            shortfall -= moved * abs(gain)
            self._trade(var, moved if gain > 0 else -moved)
            self.key[group] = var if uses_key else key
            swaps.update([] if group in roomy else swaps_of(group))
        self.ray = direction
        return False

    def _pivot(self, place: int, entering: int, at_high: bool) -> None:
        leaving = self.basic[place]
        self._trade(leaving, (self.high if at_high else self.low)[leaving] - self.amount[leaving])
        column = _plus(self.columns[entering], self.columns[self.key[self.group[entering]]], -1)
        image = [_dot(column, other) for other in self.inverse]
        own = {row: Fraction(part) / image[place] for row, part in self.inverse[place].items()}
        inverse = []
        for other, times in zip(self.inverse, image, strict=True):
            inverse.append(_plus(other, own, -times) if times else other)
            self.tick()
        self.inverse = inverse
        self.inverse[place], self.basic[place] = own, entering

    def _place_of(self, var: int) -> int:
        """Find the variable's row of the inverse. A key first takes over one from its group."""
        if var in self.basic:
            return self.basic.index(var)
        group = self.group[var]
        places = [place for place, other in enumerate(self.basic) if self.group[other] == group]
        total: Sparse = {}
        for place in places:
            total = _plus(total, self.inverse[place], -1)
        self.inverse[places[0]] = total
        self.key[group], self.basic[places[0]] = self.basic[places[0]], var
        return places[0]

    def _restore(self, tick: Tick) -> bool:
        """Bring lone keys within their bounds, and solve for the basic amounts."""
        fractional = {self.group[var] for var in self.basic}
        for group, key in enumerate(self.key[:-1]):
            if group not in fractional and self._excess(key) and not self._rekey(group):
                return False
            tick()
        changes = [-_dot(inverse_row, self.residual) for inverse_row in self.inverse]
        for var, change in zip(self.basic, changes, strict=True):
            self._trade(var, change)
        return True

    def _rekey(self, group: int) -> bool:
        """Pass what the key cannot hold to the next best items. Returns whether they can."""
        key = self.key[group]
        sign = 1 if self._excess(key) > 0 else -1
        end = self.high if sign > 0 else self.low
        others = [var for var in self.members[group] if var != key and self.amount[var] != end[var]]
        priced = {
            var: sign * (self.cost[var] - _dot(self.columns[var], self.prices))
            for var in self._timed(others)
        }
        others.sort(key=priced.__getitem__)
        for var in self._timed(others):
            self._trade(var, self._excess(self.key[group]))
            self.key[group] = var
            if not self._excess(var):
                return True
        return False

    def _timed(self, entries: Sequence[T]) -> Iterable[T]:
        """The entries, with a look at the clock after every few thousand."""
        return chain.from_iterable(in_turn(entries, self.tick, ENTRIES_A_TICK))

    def _excess(self, var: int) -> Amount:
        return self.amount[var] - min(max(self.amount[var], self.low[var]), self.high[var])

    def _trade(self, var: int, change: Amount) -> None:
        if change:
            self._move(var, change)
            self._move(self.key[self.group[var]], -change)

    def _move(self, var: int, change: Amount) -> None:
        amount = self.amount[var] + change
        self.amount[var] = amount.numerator if amount.denominator == 1 else amount
        for row, entry in self.columns[var].items():
            self.residual[row] = self.residual.get(row, 0) + change * entry

    def _products(self, vector: Sparse) -> tuple[list[int], int]:
        """Each column times the vector, over one denominator."""
        bottom = math.lcm(*(part.denominator for part in vector.values()))
        whole = {row: int(part * bottom) for row, part in vector.items()}
        products = [
            sum([entry * whole[row] for row, entry in column.items() if row in whole])
            for column in self._timed(self.columns)
        ]
        return products, bottom

    def _add(self, low: int, high: int) -> int:
        """A variable of no cost and no entries."""
        self.true_cost.append(0)
        self.columns.append({})
        self.low.append(low)
        self.high.append(high)
        return len(self.low) - 1

    def _add_row(self, row: int, entries: list[tuple[int, int]], low: Cost, high: Cost) -> int:
        """Enter a row, and return its slack. An absent side is one that no sum can pass."""
        reach = 1 + sum(abs(entry) * self.high[item] for item, entry in entries)
        self.tick()
        for item, entry in self._timed(entries):
            self.columns[item][row] = entry
        slack = self._add(max(low, -reach), min(high, reach))
        self.columns[slack][row] = -1
        return slack


def _rows_of(form: Form) -> Iterator[tuple[int, list[tuple[int, int]], Cost, Cost]]:
    """Each row's number, entries and sides. Row 0 is the weight."""
    numbers = count()
    for block in form.blocks():
        entries = list(zip(block.columns.tolist(), block.values.tolist(), strict=True))
        spans = pairwise(block.start.tolist())
        for (first, end), low, high in zip(spans, block.low, block.high, strict=True):
            yield next(numbers), [entry for entry in entries[first:end] if entry[1]], low, high


def _dot(short: Mapping[int, Amount], other: Mapping[int, Amount]) -> Amount:
    return sum(part * other[row] for row, part in short.items() if row in other)


def _plus(vector: Mapping[int, Amount], other: Mapping[int, Amount], times: Amount) -> Sparse:
    total = dict(vector)
    for row, part in other.items() if times else ():
        total[row] = total.get(row, 0) + times * part
        if not total[row]:
            del total[row]
    return total
