"""Thresholds and switches, none of which can change an answer.

Tests lower the thresholds so that small problems reach every path, and the benchmarks turn each
technique off to measure it. A unit of work is a few nanoseconds.
"""

from functools import cache
from typing import Any, NamedTuple


class KernelTuning(NamedTuple):
    """The one-row kernels read this as their struct `Settings`."""

    sieve_groups: int = 24  # with more, a sieve comes first
    sieve_loose: int = 800  # or with more items under no count
    most_left: float = 0.3  # of the items, for the sieve to be of use
    deviations: float = 3  # of its sample's weight, on either side of the demand
    avx2: bool = True  # where the processor has it
    first_core: int = 24  # items
    near: int = 300  # items on either side of the crossing, for the first probes
    first_turn: int = 1024  # work
    first_poll: int = 100_000  # work
    probe_work: int = 24  # work an item of a probe
    tree_share: int = 32  # the tree gets one unit of work for this many of the dynamic program's
    first_half: int = 256  # states, before a second list begins
    program: bool = True
    lattice: bool = True
    pairing: bool = True
    probes: bool = True
    aim: bool = True
    cold: bool = False


class RowsTuning(NamedTuple):
    """The many-row engine's. Its tree reads some of these as its struct `Settings`."""

    first_turn: int = 20_000  # work
    turn: int = 400_000  # work between looks at the clock
    first_sample: int = 16  # variables
    probe_share: int = 10  # the probes get one unit of work for this many of the tree's
    growth: float = 1.3  # of the distance that a round aims past the root's bound
    cheap_round: int = 20_000  # work; after less, that distance doubles
    shallow: int = 20  # with fewer items to choose, the tree is as quick as a search of one row
    first_side: int = 300_000  # work before the first side search
    first_dive: int = 2_000_000  # work with no selection found, before a cautious dive
    first_threads: int = 3_000_000  # work before other threads join
    tree_a_place: int = 10_000  # work for each of the k best of one row, before Lawler's method
    sweep_rows: int = 7  # with fewer rows, spent ones are not looked for
    most_steps: int = 200  # for a node, and more with more rows, before its floats count as lost
    most_ways: float = 1e6  # by `ways_within`, for the half lists to be tried with no tight row
    most_listed: int = 20_000  # in a half list
    listed_rows: int = 12  # with more, there are no half lists
    fixing: bool = True
    learning: bool = True
    checking: bool = False  # whether each node's invariants are checked, as stress tests ask
    sides: bool = True
    disturbance: float = 0  # a relative error, put into the floats that steer


class PortfolioTuning(NamedTuple):
    """What a search with several rows may try. A share of 0 turns a technique off."""

    first_try: int = 200_000  # work of the dense tree alone
    least_turn: int = 30_000  # work
    merging: bool = True
    presolving: bool = True
    remainders: bool = True
    networks: bool = True
    parts: bool = True
    cuts: bool = True
    symmetry: bool = True
    restart: float = 0.3  # the share of the columns that reduced costs must fix for one
    dense_share: float = 1
    sparse_share: float = 1
    conflicts_share: float = 1
    priced_share: float = 1
    bags_share: float = 1
    blocks_share: float = 1
    patterns_share: float = 1
    one_row_share: float = 1
    local_share: float = 0.5
    neighbourhood_share: float = 0.25  # for each kind
    first_helper: int = 3_000_000  # work before other threads join
    heuristics_wait: int = 3_000_000  # work


class Tuning(NamedTuple):
    kernel: KernelTuning = KernelTuning()
    rows: RowsTuning = RowsTuning()
    portfolio: PortfolioTuning = PortfolioTuning()
    clusters: bool = True
    split: bool = True
    shear: bool = True
    patience: int = 50  # work an item before any side search
    first_shear: int = 3_000_000  # more work before that one, which repeats much of the search
    shard_items: int = 125_000  # a pass over a shard is then long beside the call that starts it
    first_gathered: int = 2048  # items in the first core that shards give
    first_python_core: int = 32  # items
    turn_size: int = 100  # the selections that one turn lists, for a list that must differ
    small: int = 20_000  # with up to this many items, a root may overrun the time limit a little

    def with_changes(self, **changes: float) -> "Tuning":
        """A copy with some values replaced, wherever one of that name is kept."""

        def changed(values: Any) -> Any:
            return values._replace(**{k: v for k, v in changes.items() if k in values._fields})

        parts = {name: getattr(self, name) for name in ("kernel", "rows", "portfolio")}
        known = {name for part in (self, *parts.values()) for name in part._fields}
        if unknown := changes.keys() - known:
            raise KeyError(unknown)
        tuning: Tuning = changed(self._replace(**{k: changed(part) for k, part in parts.items()}))
        return tuning


@cache
def as_struct(tuning: RowsTuning) -> dict[str, Any]:
    """Cython fills a struct from a dict."""
    return tuning._asdict()
