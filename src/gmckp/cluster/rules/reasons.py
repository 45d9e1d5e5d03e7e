"""Why no selection keeps the rules, in the user's terms."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from gmckp.cluster.rules import tasks
from gmckp.cluster.rules.constraints import EXEMPT, Book
from gmckp.cluster.rules.core import Core
from gmckp.cluster.rules.prices import Market
from gmckp.engines.common.outcome import HALTS
from gmckp.model.inside import naming_of, rules_of, titled, titles_of
from gmckp.model.knapsack import sense_word, weight_sides
from gmckp.model.naming import range_words
from gmckp.model.problem import Problem
from gmckp.model.rules.weight import out_of_reach
from gmckp.numbers.column import Array
from gmckp.numbers.exact import text
from gmckp.solving.infeasible_sets import MOST_NAMED, why_infeasible


def empty_range(book: Book) -> str | None:
    """A row whose column's common divisor lets no sum lie between its sides."""
    for row, (low, high) in enumerate(zip(book.low, book.high, strict=True)):
        if low is not None and high is not None and low > high:
            step = book.family_of(row).measure.step or 0
            return (
                f"no selection has {_words(book, row, 0)}: each sum is a multiple of {text(step)}"
            )
    return None


def from_all_items(market: Market, core: Core) -> str:
    """The reason that one machine gives, where the core is the whole problem."""
    book, (start, low, high) = market.book, core.sample.counts
    demand, capacity = weight_sides(book.knapsack)
    keywords: dict[str, Any] = {
        sense_word(book.knapsack.sense): core.objective,
        "limits": [],
        "budgets": [],
    }
    keywords |= {"demand": demand, "capacity": capacity, "total": book.stated.total}
    if low.any() or (high < np.diff(start)).any():
        keywords["group"] = np.arange(len(low)).repeat(np.diff(start))
        keywords["choose"] = dict(enumerate(zip(low.tolist(), high.tolist(), strict=True)))
    for family, rows, given in zip(book.families, core.sample.rows, core.given, strict=True):
        if family.keyword == "weight":
            keywords["weight"] = given
        elif family.keyword != "total":
            rule, by = book.rule(family), None
            if rule.members is not None:
                labels = np.array([*rule.members.labels.tolist(), None], object)
                by = labels[np.where(rows == EXEMPT, -1, rows - family.rows.start)]
            (stated,) = rule.values(naming_of(book.stand_in))
            if family.keyword == "limits":
                keywords["limits"].append(replace(stated, by=by))
            else:
                keywords["budgets"].append(replace(stated, weight=given, by=by))
    problem = titled(Problem(**keywords), titles_of(book.stand_in))
    options = market.watch.options._replace(listener=None)
    return why_infeasible(problem, options, options.deadline - perf_counter())


def from_prices(market: Market, prices: Array) -> str:
    """The rows with a price cannot all hold. As far as there is time, the needless are dropped."""
    book = market.book
    with suppress(*HALTS):
        for family in book.families:
            fewer = prices.copy()
            fewer[family.rows.start : family.rows.stop] = 0
            if np.count_nonzero(fewer) < np.count_nonzero(prices) and _clash(market, fewer):
                prices = fewer
        prices = next((fewer for fewer in _dearest(prices) if _clash(market, fewer)), prices)
        if np.count_nonzero(prices) == 1:
            row = int(np.abs(prices).argmax())
            return _beyond_reach(market, row, 1 if prices[row] > 0 else -1)
    rows = prices.nonzero()[0].tolist()
    names = "; ".join(_words(book, row, -1 if prices[row] > 0 else 1) for row in rows[:MOST_NAMED])
    if len(rows) > MOST_NAMED:
        names += f"; and {len(rows) - MOST_NAMED:,} more"
    return f"the counts and these rules cannot all hold: {names}"


def in_general(book: Book) -> str:
    """Where only the search shows it."""
    rules = dict.fromkeys(family.keyword for family in book.families)
    return f"no selection keeps the counts together with the {' and the '.join(rules)}"


def _clash(market: Market, prices: Array) -> bool:
    """Whether the bound is above 0 though nothing costs anything."""
    if not prices.any():
        return False
    keys = market.jobs.ask(tasks.least_charge, market.sheets, prices=prices)
    return market.cost_of(keys, prices) > 0


def _dearest(prices: Array) -> Iterator[Array]:
    """The greatest price alone, then the greatest 2, 4 and so on."""
    rank, kept = (-np.abs(prices)).argsort().argsort(), 1
    while kept < np.count_nonzero(prices):
        yield prices * (rank < kept)
        kept *= 2


def _beyond_reach(market: Market, row: int, direction: int) -> str:
    book = market.book
    family = book.family_of(row)
    which = {"family": book.families.index(family), "row": row, "direction": direction}
    nearest = sum(market.jobs.ask(tasks.extreme, market.sheets, **which))
    if family.keyword == "weight":
        demand, capacity = weight_sides(book.knapsack)
        side = demand if direction > 0 else capacity
        reason = out_of_reach(direction, side or 0, nearest)
        return f"even without the rules, {reason}" if len(book.families) > 1 else reason
    extent = f"{'most' if direction > 0 else 'least'} {text(nearest)}"
    return f"no selection has {_words(book, row, -direction)}: the counts give at {extent}"


def _words(book: Book, row: int, side: int) -> str:
    """The low (-1) or the high (+1) side of a row, or both (0)."""
    family = book.family_of(row)
    if family.keyword == "weight":
        low, high = weight_sides(book.knapsack)
        return f"a weight of {range_words(None if side > 0 else low, None if side < 0 else high)}"
    codes = None if family.by is None else book.rule(family).codes
    own = row - family.rows.start
    own = own if codes is None else int(codes.searchsorted(own))
    key = family.keyword, family.place
    rule = next(rule for rule in rules_of(book.stand_in) if (rule.keyword, rule.place) == key)
    return rule.describe(own, side, naming_of(book.stand_in))
