"""What a worker does with a Sheet. Every task is a pure function of its arguments."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gmckp.cluster.rows import Loaded
from gmckp.cluster.rules.choice import NOBODY, Choice, cheapest
from gmckp.cluster.rules.measure import magnitude_of
from gmckp.cluster.rules.partition import Plan, Sheet, keys_at, sheet_of
from gmckp.cluster.rules.sample import Sample, drawn, sample_of
from gmckp.cluster.rules.strata import Census, cells_of, census_of, item_rates
from gmckp.model.inside import knapsack_of
from gmckp.model.knapsack import Knapsack
from gmckp.model.outline import extreme_weight
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.exact import Exact
from gmckp.numbers.sparse import Rows
from gmckp.numbers.sums import exact_sum
from gmckp.presolve.form import input_order

CORE_SEED = 0, 1  # the same for every core, and unlike that of the jitter or of any sample


class Totals(NamedTuple):
    least: float  # no selection's keys add up to less
    sums: Array  # of each row, roughly
    census: Census


class Priced(NamedTuple):
    """The cheapest choice at some prices, with the costs jittered."""

    choice: Choice
    cells: list[Array]
    totals: Totals


class Piece(NamedTuple):
    """A partition's share of the core, and the exact sums of the chosen items that are held."""

    items: Indices
    sample: Sample  # whose keys have no jitter
    objective: Array
    given: list[Array]  # each family's values
    held_objective: Exact
    held_magnitude: float  # of the objective
    held_sums: list[Exact]
    held_loss: float  # the least that the change of a held item loses


@dataclass
class Pick:
    """One partition's share of a selection: the cheapest choice, with some items changed."""

    plan: Plan
    prices: Array
    flips: Indices

    def mask(self, loaded: Loaded) -> Mask:
        chosen = _jittered_choice(sheet_of(loaded, self.plan), self.prices).chosen
        chosen[self.flips] ^= True
        return input_order(chosen, knapsack_of(loaded.problem).order)


def price(sheet: Sheet, prices: Array) -> Priced:
    choice, size = _jittered_choice(sheet, prices), len(prices)
    inside, sums = choice.chosen.nonzero()[0], np.zeros(size + 1)
    for rows, values, _ in sheet.entries:
        sums += np.bincount(rows[inside] + 1, values[inside], size + 1)  # EXEMPT comes first
    cells = cells_of(sheet, choice)
    return Priced(choice, cells, Totals(choice.least(), sums[1:], census_of(cells, size)))


def totals(priced: Priced) -> Totals:
    return priced.totals


def draw(sheet: Sheet, priced: Priced, rates: Array, seed: int) -> Sample:
    return drawn(sheet, priced.choice, item_rates(priced.cells, priced.totals.census, rates), seed)


def gather(sheet: Sheet, priced: Priced, rates: Array | None) -> Piece:
    """With no rates, every item. Greater rates give all the items that lesser ones gave."""
    choice, size = priced.choice, len(sheet.cost)
    free = np.ones(size, bool)
    if rates is not None:
        chances = np.random.default_rng([sheet.number, *CORE_SEED]).random(size)
        free = chances < item_rates(priced.cells, priced.totals.census, rates)
        free[choice.partner[free & (choice.partner != NOBODY)]] = True
    items, held = free.nonzero()[0], (choice.chosen & ~free).nonzero()[0]
    sample = sample_of(sheet, choice, items, np.ones_like(items), np.ones_like(choice.taken))
    return Piece(
        items,
        sample._replace(keys=sample.keys + sheet.jitter[items]),
        sheet.objective[items],
        [entries.given[items] for entries in sheet.entries],
        exact_sum(sheet.objective[held]),
        magnitude_of(sheet.objective[held]),
        _exact_sums(sheet, held, len(priced.totals.sums)),
        _least(choice.loss[~free]),
    )


def bound(sheet: Sheet, priced: Priced, items: Indices, prices: Array) -> tuple[float, float]:
    """At other prices: the least keys, and what more it costs to change an item that is held."""
    choice = cheapest(keys_at(sheet, prices), sheet.counts)
    loss = np.where(choice.chosen == priced.choice.chosen, choice.loss, 0)
    loss[items] = np.inf
    return choice.least(), _least(loss)


def least_charge(sheet: Sheet, prices: Array) -> float:
    """The least keys, if nothing cost anything."""
    return cheapest(keys_at(sheet, prices, np.zeros(len(sheet.cost))), sheet.counts).least()


def extreme(sheet: Sheet, family: int, row: int, direction: int) -> Exact:
    """The greatest (+1) or the least (-1) sum of a row that the counts allow."""
    rows, _, given = sheet.entries[family]
    values = np.where(rows == row, given, 0)
    return extreme_weight(Knapsack(values, values, 0, 1, direction, None, *sheet.counts, 0))


def _jittered_choice(sheet: Sheet, prices: Array) -> Choice:
    return cheapest(keys_at(sheet, prices, sheet.cost - sheet.jitter), sheet.counts)


def _least(losses: Array) -> float:
    """A loss is a difference of floats, which may have been rounded up."""
    least = float(losses.min(initial=math.inf))
    return least if least == math.inf else math.nextafter(least, 0)


def _exact_sums(sheet: Sheet, items: Indices, size: int) -> list[Exact]:
    sums, ones = np.zeros(size, object), np.ones(len(items), np.int64)
    for rows, _, given in sheet.entries:
        order = items[rows[items].astype(np.int16).argsort(kind="stable")]
        start = rows[order].searchsorted(np.arange(size + 1))
        own = Rows(start, np.arange(len(order)), given[order], sums, sums).sums(ones)
        sums += own.astype(object)
    return list(sums.tolist())
