"""Thresholds and switches, none of which can change an answer.

Tests lower the thresholds so that small problems reach every path, and the benchmarks turn each
technique off to measure it. A unit of work is a few nanoseconds.
"""

from typing import NamedTuple


class KernelTuning(NamedTuple):
    """The one-row kernels read this as their struct `Settings`."""

    first_core: int = 24  # items
    first_turn: int = 1024  # work
    first_poll: int = 100_000  # work
    probe_work: int = 16  # work an item of a probe
    tree_share: int = 16  # the tree gets one unit of work for this many of the dynamic program's
    program: bool = True
    lattice: bool = True
    pairing: bool = True
    probes: bool = True
    aim: bool = True
    cold: bool = False


class Tuning(NamedTuple):
    kernel: KernelTuning = KernelTuning()
    split: bool = True
    shear: bool = True
    patience: int = 50  # work an item before any side search
    first_shear: int = 3_000_000  # more work before that one, which repeats much of the search
    shard_items: int = 125_000  # a pass over a shard is then long beside the call that starts it
    first_gathered: int = 2048  # items in the first core that shards give
    first_python_core: int = 32  # items
    small: int = 20_000  # with up to this many items, the Python engine always reaches its root

    def with_changes(self, **changes: int) -> "Tuning":
        """A copy with some values replaced, wherever they are kept."""
        kernel = {name: changes.pop(name) for name in KernelTuning._fields if name in changes}
        return self._replace(kernel=self.kernel._replace(**kernel), **changes)  # type: ignore[arg-type]
