"""Where the other rows only count items, the one-row engine can often do what the tree cannot.

Its dynamic program and lattice bound close tied and correlated data. It is given the weight alone,
with the other rows left out or priced, and what it proves of that relaxation is a true bound.
"""

import math
from collections.abc import Iterator

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import GAVE_UP, Outcome
from gmckp.engines.one_row.search import search_one_row
from gmckp.numbers.column import Array, Indices, Mask, largest
from gmckp.numbers.exact import ceil_div
from gmckp.presolve.form import Cost, Form, input_order
from gmckp.presolve.scaling import MAX_SUM
from gmckp.report.status import Stop

FIRST_BUDGET, BUDGET_AN_ITEM = 100_000, 300  # work
SMALL_SCALES = np.arange(1, 61)  # the lattice bound needs prices that are exactly such fractions
FINE_SCALE = 2**12
MOST_POLISHES = 4
MANY_ROWS = 50  # and a quarter of the items; some of so many are sure to bind
HASH_FACTOR, HASH_PRIME = 1_000_003, 2**31 - 1


def only_counts(form: Form, watch: Watch) -> bool:
    options = watch.options
    plain = form.copies is None and form.ceiling is None and options.engine == "auto"
    return plain and options.tuning.rows.sides and all(block.counts for block in form.rows)


def by_weight_alone(form: Form, watch: Watch, upper_bound: Cost) -> Outcome:
    """A short search with the counts left out. Its selection is kept only if it meets them."""
    shallow = watch.options.tuning.rows.shallow
    if np.add.reduce(form.high) < shallow or not only_counts(form, watch):
        return Outcome()
    if not np.count_nonzero(form.weight) or 4 * form.row_count > len(form.cost) + MANY_ROWS:
        return Outcome()
    if (total := _total_of(form)) is not None and total[1] < shallow:
        return Outcome()
    budget = FIRST_BUDGET + BUDGET_AN_ITEM * len(form.cost)
    aside = watch.aside(math.inf, -math.inf, budget)._replace(gap=watch.gap, zero=watch.zero)
    found = search_one_row(form, aside, upper_bound)
    bound = found.bound
    if found.chosen is not None and (moved := _meeting_total(form, found.chosen)) is not None:
        # Where many selections tie, one of other counts often costs no more.
        found = search_one_row(moved, aside, min(upper_bound, found.cost + 1))
    outcome = Outcome(bound=bound, stop=Stop.FINISHED if found.stop is GAVE_UP else found.stop)
    if found.chosen is not None and not any(one.any() for one in _broken(form, found.chosen)):
        outcome.chosen, outcome.cost = found.chosen, found.cost
    return outcome


def _total_of(form: Form) -> tuple[Cost, Cost] | None:
    """The sides of a row that counts every item."""
    for block in form.rows:
        for row in (block.start[1:] - block.start[:-1] == len(form.cost)).nonzero()[0].tolist():
            return block.low[row], block.high[row]
    return None


def _meeting_total(form: Form, chosen: Mask) -> Form | None:
    """If the selection breaks a total: the form with its counts, moved evenly to meet that."""
    if (total := _total_of(form)) is None:
        return None
    counts = np.diff(chosen.nonzero()[0].searchsorted(form.start))
    change = min(max(taken := int(counts.sum()), total[0]), total[1]) - taken
    room = ((form.high if change > 0 else form.low) - counts).cumsum()
    if not change or not len(room) or abs(room[-1]) < abs(change):
        return None
    counts += np.diff(room * change // room[-1], prepend=0)
    return Form(form.cost, form.weight, form.start, counts, counts, form.demand, form.offset)


def without_groups(form: Form, watch: Watch, upper_bound: Cost) -> Outcome:
    """Search with a total as the only count, which bounds the form."""
    total, size = _total_of(form), len(form.cost)
    if total is None or size * max(largest(form.cost), largest(form.weight)) > MAX_SUM:
        return Outcome()
    low, high = max(total[0], form.low.sum()), min(total[1], form.high.sum())
    if low > high:
        return Outcome(bound=math.inf)
    counts = np.array([0, size]), np.array([low]), np.array([high])
    return search_one_row(
        Form(form.cost, form.weight, *counts, form.demand, form.offset), watch, upper_bound
    )


def priced_bound(form: Form, prices: Array, watch: Watch, upper_bound: Cost) -> Outcome:
    """Search with the counts priced, which bounds the form. `prices` has one for each such row."""
    if not np.isfinite(prices).all():
        return Outcome()
    multiples = np.outer(SMALL_SCALES, prices)
    suits = (np.abs(multiples - np.rint(multiples)) < 1e-3).all(axis=1)
    scale = int(SMALL_SCALES[suits.argmax()]) if suits.any() else FINE_SCALE
    top = scale * (largest(form.cost) + np.abs(prices).max(initial=0) * form.row_count + 1)
    if not top * len(form.cost) < MAX_SUM:
        return Outcome()
    cost, offset, first = scale * form.cost, scale * form.offset, 0
    for block in form.rows:
        whole = np.rint(scale * prices[first : first + len(block.low)]).astype(np.int64)
        first += len(whole)
        for row in whole.nonzero()[0].tolist():
            price = whole.item(row)
            side = block.low[row] if price > 0 else block.high[row]
            if abs(side) != math.inf:
                cost[block.columns[block.start[row] : block.start[row + 1]]] -= price
                offset += price * side
    priced = Form(cost, form.weight, form.start, form.low, form.high, form.demand, offset)
    found = search_one_row(priced, watch, scale * (upper_bound - 1) + 1)
    bound = found.bound if abs(found.bound) == math.inf else ceil_div(found.bound, scale)
    return Outcome(found.chosen, bound=bound, stop=found.stop)


def polished(form: Form, known: Mask, prices: Array, watch: Watch) -> Iterator[Outcome]:
    """Better selections that count as this one does in each row that matters. They prove nothing.

    Those rows divide the groups, which leaves a form of one row. First all rows matter, which is
    safe; then only the priced ones, and after that also those that an answer has broken.
    """
    edges = np.cumsum([len(block.low) for block in form.rows])[:-1]
    priced = np.split(np.abs(prices) > 1e-6, edges)
    kept, upper_bound = [np.ones_like(rows) for rows in priced], form.sums(known)[0]
    for attempt in range(MOST_POLISHES):
        divided, order = _divided(form, known, kept)
        found = search_one_row(divided, watch, upper_bound)
        chosen = None if found.chosen is None else input_order(found.chosen, order)
        broken = [] if chosen is None else list(_broken(form, chosen))
        if any(rows.any() for rows in broken):
            yield Outcome(stop=found.stop)
            kept = [before | rows for before, rows in zip(kept, broken, strict=True)]
            continue
        yield Outcome(chosen, stop=found.stop)
        if attempt or all(rows.all() for rows in priced):
            return
        kept, upper_bound = priced, min(upper_bound, found.cost)


def _divided(form: Form, known: Mask, kept: list[Mask]) -> tuple[Form, Indices]:
    """A group's items that lie in the same kept rows give as many as they do in the selection.

    Those in none may use the rest of the group's range.
    """
    size = len(form.cost)
    group = np.arange(len(form.low)).repeat(np.diff(form.start))
    pattern = np.zeros(size, np.int64)  # a hash: a collision can only spoil the guess
    for block, rows in zip(form.rows, kept, strict=True):
        tags = (np.arange(1, len(rows) + 1) ** 3 * HASH_FACTOR % HASH_PRIME) * rows
        pattern = pattern * HASH_FACTOR % HASH_PRIME
        np.add.at(pattern, block.columns, tags.repeat(np.diff(block.start)))
    order = np.lexsort((pattern, group))
    changes = (np.diff(pattern[order], prepend=-1) != 0) | (np.diff(group, prepend=-1) != 0)
    start = np.append(changes.nonzero()[0], size)
    taken = np.diff(known[order].nonzero()[0].searchsorted(start))
    owner, loose = group[start[:-1]], pattern[order[start[:-1]]] == 0
    in_group = np.diff(known.nonzero()[0].searchsorted(form.start))
    low = np.maximum(0, taken + loose * (form.low - in_group)[owner])
    high = np.minimum(np.diff(start), taken + loose * (form.high - in_group)[owner])
    cost, weight = form.cost[order], form.weight[order]
    return Form(cost, weight, start, low, high, form.demand, form.offset), order


def _broken(form: Form, chosen: Mask) -> Iterator[Mask]:
    for block in form.rows:
        taken = block.taken(chosen)
        yield (taken < block.low) | (taken > block.high)
