"""One standard form to its optimum, by the engine that its numbers allow."""

import math

from . import native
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
