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
    from .native.entry import Search

# Tests lower the thresholds so that small problems reach every path, and the benchmarks turn
# each technique off to measure it.
SETTINGS = {
    "first_core": 24,  # items
    "first_turn": 256,  # units of work
    "probe_work": 16,  # units of work an item of the probe
    "tree_share": 4,  # the tree gets one unit of work for this many of the dynamic program's
    "program": True,
    "lattice": True,
    "dominance": True,
    "pairing": True,
    "probes": True,
    "aim": True,
    "cold": False,
}


def search_from(start: Mask | None, form: Standard, watch: Watch) -> Outcome:
    """`search`, with a known selection as the first incumbent."""
    if start is None:
        return search(form, watch)
    cost = form.sums(start)[0]
    report = watch.report
    if report is not None:
        watch.report = lambda found, bound: report(min(found, cost), min(bound, cost))
    outcome = search(form, watch, watch.cutoff(cost) + 1)
    if cost <= outcome.cost:
        outcome.chosen, outcome.cost, outcome.bound = start, cost, min(outcome.bound, cost)
    return outcome


def search(form: Standard, watch: Watch, beat: Cost = math.inf) -> Outcome:
    """The best selection, as far as the watch allows.

    With `beat`, the search ends once the bound reaches it, and may return a worse selection.
    """
    outcome = Outcome()
    try:
        if watch.engine == "python" or not (native.COMPILED and form.compact):
            watch.ran = "python"
            Rounds(form, watch, beat, outcome).run()
        else:
            _compiled(form, watch, beat, outcome)
    except HALTS as cause:
        outcome.halt(cause)
    outcome.bound = min(outcome.bound, outcome.cost)
    return outcome


def _compiled(form: Standard, watch: Watch, beat: Cost, outcome: Outcome) -> None:
    kernel = Search(form, watch)
    try:
        kernel.solve(beat, SETTINGS if watch.engine == "auto" else SETTINGS | {"program": False})
    finally:
        outcome.cost, outcome.bound = kernel.figures()
        outcome.chosen = kernel.selection()


def undecided(form: Standard, target: int, watch: Watch) -> tuple[Mask, Indices]:
    """A base, and the items in which a selection of cost at most `target` can differ from it."""
    found: tuple[Mask, Indices] = Search(form, watch).undecided(target)
    return found


def root_of(form: Standard) -> tuple[Mask, tuple[int, int] | None] | None:
    """The relaxation's base and the swap that crosses the demand, or None if infeasible."""
    if native.COMPILED and form.compact:
        found: tuple[Mask, tuple[int, int] | None] | None = Search(form, Watch(0)).relax()
        return found
    paper = paper_form(form)
    root = find_root(paper, form.demand)
    return None if root is None else (paper.mask(root.chosen), root.crossing)
