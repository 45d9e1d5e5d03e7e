"""A standard form as the paper states it, where every group has a fixed count."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from gmckp.numbers.column import Mask
from gmckp.numbers.sums import Tick, untimed
from gmckp.presolve.form import Form


@dataclass
class Padded:
    """The form's items, `0:size`, and then blanks, which have no cost and no weight."""

    size: int
    cost: list[int]
    weight: list[int]
    groups: list[list[int]] = field(default_factory=list)
    counts: list[int] = field(default_factory=list)

    def add_group(self, items: list[int], low: int, high: int) -> None:
        """Add a group that gives `high` items, with a blank for each that may be left out."""
        blanks = range(len(self.cost), len(self.cost) + high - low)
        self.cost += [0] * len(blanks)
        self.weight += [0] * len(blanks)
        self.groups.append([*items, *blanks])
        self.counts.append(high)

    def sums(self, items: list[int] | set[int]) -> tuple[int, int]:
        return sum(map(self.cost.__getitem__, items)), sum(map(self.weight.__getitem__, items))

    def mask(self, chosen: set[int]) -> Mask:
        mask = np.zeros(len(self.cost), dtype=bool)
        mask[list(chosen)] = True
        return mask[: self.size]


def pad(form: Form, tick: Tick = untimed) -> Padded:
    """Pad the form. Under no count, each set of identical items is a group, for cheap steps."""
    padded = Padded(len(form.cost), form.cost.tolist(), form.weight.tolist())
    spans = pairwise(form.start.tolist())
    for (first, end), low, high in zip(spans, form.low.tolist(), form.high.tolist(), strict=True):
        if low > 0 or high < end - first:
            padded.add_group(list(range(first, end)), low, high)
            tick()
            continue
        copies: dict[tuple[int, int], list[int]] = {}
        for item in range(first, end):
            copies.setdefault((padded.cost[item], padded.weight[item]), []).append(item)
            tick()
        for items in copies.values():
            padded.add_group(items, 0, len(items))
            tick()
    return padded
