"""One standard form to its optimum, by the engine that its numbers allow."""

import math

from . import native
from .column import Indices, Mask
from .parametric.paper import paper_form
from .parametric.price import find_root
from .parametric.rounds import Rounds
from .standard import Standard
from .watch import HALTS, Cost, Outcome, Watch

if native.COMPILED:
    from .compiled import Run
    from .native.shard import Shard
    from .shards.threads import is_large, search_slices


def search_from(start: Mask | None, form: Standard, watch: Watch) -> Outcome:
    """`search`, with a known selection as the first incumbent."""
    if start is None:
        return search(form, watch)
    cost = form.sums(start)[0]
    with watch.within(Outcome(start, cost), cost):
        outcome = search(form, watch, watch.cutoff(cost) + 1)
    if cost <= outcome.cost:
        outcome.chosen, outcome.cost, outcome.bound = start, cost, min(outcome.bound, cost)
    return outcome


def search(form: Standard, watch: Watch, beat: Cost = math.inf) -> Outcome:
    """The best selection, as far as the watch allows.

    With `beat`, the search ends once the bound reaches it, and may return a worse selection.
    """
    if watch.engine != "python" and form.compact and is_large(form):
        return search_slices(form, watch, beat, search_whole)
    return search_whole(form, watch, beat)


def search_whole(form: Standard, watch: Watch, beat: Cost) -> Outcome:
    outcome = Outcome()
    try:
        if watch.engine == "python" or not form.compact:
            watch.ran = "python"
            Rounds(form, watch, beat, outcome).run()
        else:
            Run(form, watch, outcome).solve(beat)
    except HALTS as cause:
        outcome.halt(cause)
    outcome.bound = min(outcome.bound, outcome.cost)
    return outcome


def undecided(form: Standard, target: int) -> tuple[Mask, Indices]:
    """A base, and the items in which a selection of cost at most `target` can differ from it."""
    shard = Shard(form)
    top, bottom = price = shard.search()
    cost, weight = shard.base()
    reach = bottom * (target - form.offset - cost) - top * (form.demand - weight)
    return shard.chosen, (shard.grade(price)[0] <= reach.bit_length()).nonzero()[0]


def root_of(form: Standard) -> tuple[Mask, tuple[int, int] | None] | None:
    """The relaxation's base and the swap that crosses the demand, or None if infeasible."""
    if native.COMPILED and form.compact:
        shard = Shard(form)
        return None if shard.search() is None else (shard.chosen, shard.crossing())
    paper = paper_form(form)
    root = find_root(paper, form.demand)
    return None if root is None else (paper.mask(root.chosen), root.crossing)
