"""The reductions that keep a program's columns or fix them, in the order in which they pay."""

from gmckp.numbers.sums import Tick
from gmckp.presolve.cliques import ConflictGraph
from gmckp.presolve.duplicates import Duplicates
from gmckp.presolve.program import Reduced, extracted
from gmckp.presolve.residues import round_sides
from gmckp.presolve.table import Table
from gmckp.presolve.tighten import tighten

RESIDUE_WORK = 3_000_000  # words


def tightened(table: Table, offset: int, keeps_all: bool) -> Reduced | None:
    """After the cheap reductions; or None if it has no selection. The table is used up."""
    return extracted(table, offset) if tighten(table, keeps_all) else None


def reduced(
    table: Table, offset: int, keeps_all: bool, tick: Tick, merging: bool = True
) -> Reduced | None:
    """The same, after the dearer ones too."""
    if (first := tightened(table, offset, keeps_all)) is None:
        return None
    tick()
    graph = ConflictGraph(table)
    changed = graph.merge_indicators() | graph.merge_rows() | round_sides(table, RESIDUE_WORK)
    if merging and not keeps_all and (duplicates := Duplicates()).merge(table):
        first = first.then(Reduced(first.program, duplicates.postsolve, duplicates.project))
        changed = True
    if not changed:
        return first
    tick()
    second = tightened(table, first.program.offset, keeps_all)
    return None if second is None else first.then(second)
