"""Reasons for infeasibility that need no search: counts, ranges, and what `include` entails."""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from gmckp.errors import listing, plural, quoted
from gmckp.model.bounded import Bounded
from gmckp.model.copies import UNBOUNDED, stated_bounds
from gmckp.model.counts import count, count_text, ends
from gmckp.model.item_names import item_name
from gmckp.model.linear import is_infinite
from gmckp.model.model import Model, group_rows, meets_rhs, weight_sides
from gmckp.model.problem import Problem, model_of, rules_of
from gmckp.model.usage import amount_sum, beyond, row_sums
from gmckp.model.words import budget_name, label_words, limit_title
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, Number, text
from gmckp.solving.feasibility import extreme_amounts, group_name, out_of_reach


def bare_model(problem: Problem) -> Model:
    """The counts, the weight and the copies as stated, which may be UNBOUNDED, with no rule."""
    model, rules = model_of(problem), rules_of(problem)
    nothing = np.zeros(0, np.int64)
    copies = stated_bounds(rules.copies, len(problem)) if rules.has_copies() else None
    return model._replace(rows=(), include=nothing, exclude=nothing, copies=copies)


def quick_reasons(problem: Problem, in_time: Callable[[], bool]) -> Iterator[str]:
    """The plainest first. Only the first is sure to be true as it is worded."""
    bare, rules = bare_model(problem), rules_of(problem)
    sides = weight_sides(bare) if bare.serving is None else (None, None)  # that takes a search
    for side, bound in zip((1, -1), sides, strict=True):
        if bound is not None and (weight := _short_of(bare, bare.weight, side, bound)) is not None:
            ruled = any(name != "copies" for name in rules.names())
            reason = out_of_reach(bare._replace(direction=side, rhs=bound), weight)
            yield f"even without the rules, {reason}" if ruled else reason
    yield from _by_counting(problem, bare)
    yield from _by_following_include(problem)
    for place, budget in enumerate(rules.budgets):
        if in_time():
            yield from _by_range(bare, budget, budget_name(problem, place))


def caps_name(problem: Problem, place: int) -> str:
    limit, title = rules_of(problem).limits[place], limit_title(problem, place)
    noun = "limit" if title is None else f"{title} limit"
    if isinstance(limit.at_most, dict):
        return f"the {noun}s for {listing(limit.at_most, 3)}"
    labels = listing(map(limit.label, range(len(limit.rows.low))), 3)
    return f"the {noun} of {limit.at_most} for each of {labels}"


def _amounts(bare: Model) -> Indices:
    return np.ones(len(bare.weight), np.int64) if bare.copies is None else bare.copies.copy()


def _short_of(bare: Model, values: Array, side: int, bound: Number) -> Exact | None:
    """The greatest (+1) or least (-1) sum that the counts allow, if that misses the bound."""
    facing = bare._replace(weight=values, direction=side, rhs=bound)
    amounts = extreme_amounts(facing)
    extreme = amount_sum(values, amounts)
    return None if UNBOUNDED in amounts or meets_rhs(facing, extreme) else extreme


def _by_counting(problem: Problem, bare: Model) -> Iterator[str]:
    rules, groups = rules_of(problem), group_rows(bare)
    fewest, amounts = np.zeros(len(problem), np.int64), _amounts(bare)
    fewest[rules.include] = 1
    allowed = amounts.copy()
    allowed[rules.exclude] = 0
    included, left = row_sums(groups, fewest), row_sums(groups, allowed)
    for group in np.flatnonzero(included > bare.high).tolist():
        items = f"{plural(included[group], 'item')} of {group_name(problem, group)}"
        yield f"include has {items}, which gives at most {bare.high[group]}"
    for group in np.flatnonzero(left < bare.low).tolist():
        items = f"{plural(left[group], 'item')} of {group_name(problem, group)}"
        yield f"exclude leaves {items}, too few to choose {bare.low[group]}"
    least = sum(bare.low.tolist())
    most = sum(np.minimum(bare.high, row_sums(groups, amounts)).tolist())
    if bare.serving is not None:
        least, most = sum(bare.serving.low), min(most, sum(bare.serving.high))
    if rules.total is not None:
        low, high = ends(rules.total)
        if low > most or high < least:
            given = (
                f"at least {least}"
                if most >= UNBOUNDED
                else count_text(count((least, most), "total"))
            )
            yield f"the total is {count_text(rules.total)}, but the groups give {given} in all"
        least, most = max(least, low), min(most, high)
    for place, limit in enumerate(rules.limits):
        rows = limit.rows
        held, sizes = row_sums(rows, fewest), row_sums(rows, amounts)
        for row in beyond(held, rows.high, 1).tolist():
            items = f"{plural(held[row], 'item')} {label_words(problem, place, row)}"
            yield f"include has {items}, over its limit of {text(rows.high.item(row))}"
        for there, verb in (
            (sizes, "the problem has"),
            (row_sums(rows, allowed), "exclude leaves"),
        ):
            for row in beyond(there, rows.low, -1).tolist():
                items = f"{plural(there[row], 'item')} {label_words(problem, place, row)}"
                yield f"{verb} {items}, under its floor of {text(rows.low.item(row))}"
        caps = zip(rows.high.tolist(), sizes.tolist(), strict=True)
        room = sum(amounts.tolist()) - sum(size - int(cap) for cap, size in caps if cap < size)
        if room < least:
            name = caps_name(problem, place)
            yield f"{name} admits {plural(room, 'item')}, but {least} must be chosen"
        floors = np.flatnonzero(rows.low > 0)
        if (needed := sum(map(int, rows.low[floors].tolist()))) > most:
            labels = listing(map(limit.label, floors.tolist()), 3)
            wanted = f"{plural(needed, 'item')} must be chosen for {labels}"
            yield f"at least {wanted}, but only {most:,} can be chosen in all"


def _by_following_include(problem: Problem) -> Iterator[str]:
    rules, names = rules_of(problem), problem.names
    needs = defaultdict[int, list[int]](list)
    for item, needed, *others in rules.requires:
        needs[item] += [] if others else [needed]
    forced = rules.include.tolist()
    cause = dict(zip(forced, forced, strict=True))  # the included item that brings each along
    for item in forced:
        for needed in needs[item]:
            if needed not in cause:
                cause[needed] = cause[item]
                forced.append(needed)

    def why(item: int) -> str:
        included = f"{item_name(names, cause[item])} is included"
        return included if cause[item] == item else f"{included} and needs {item_name(names, item)}"

    for item in rules.exclude.tolist():
        if item in cause:
            yield f"{why(item)}, which is excluded"
    for rivals in rules.conflicts:
        if len(both := [item for item in rivals if item in cause][:2]) == 2:
            first, second = (item_name(names, item) for item in both)
            yield f"{first} conflicts with {second}, but {why(both[0])}, and {why(both[1])}"


def _by_range(bare: Model, budget: Bounded, name: str) -> Iterator[str]:
    """A budget over all items is measured under the counts, and one for each label without."""
    rows = budget.rows
    for side, bounds in ((1, rows.low), (-1, rows.high)):
        if budget.members is None:
            bound = bounds.item(0)
            reach = None if is_infinite(bound) else _short_of(bare, rows.values, side, bound)
            missed = [] if reach is None else [(0, reach)]
        else:
            helping = np.zeros(len(bare.weight), np.int64)
            items = rows.columns[rows.values > 0 if side > 0 else rows.values < 0]
            helping[items] = _amounts(bare)[items]
            sums = row_sums(rows, helping)
            short = beyond(sums, bounds, -side).tolist()
            missed = [
                (r, sums.item(r)) for r in short if UNBOUNDED not in helping[rows.entries(r)[0]]
            ]
        for row, extreme in missed:
            label, end = budget.label(row), text(bounds.item(row))
            what = name if label is None else f"{name} for {quoted(label)}"
            extent, past = (
                ("most", "under its floor") if side > 0 else ("least", "over its ceiling")
            )
            yield f"{what} is at {extent} {text(extreme)} in any selection, {past} of {end}"
