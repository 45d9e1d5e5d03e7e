"""Columns that say whether so many of a label's items are taken, and the rows that tie them.

Rules on the same labels share these. A label's thresholds form a ladder, with one row from each
side for all its rungs. With rungs at 3 and 5, the count is at least 3 y3 + 2 y5, which is far
tighter than a row for each.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from gmckp.model.builder import Builder, terms
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.members import Members
from gmckp.numbers.column import Array, Indices, Mask, integers, largest
from gmckp.numbers.sparse import Rows


class Ladder:
    def __init__(self, builder: Builder, members: Members) -> None:
        self.builder, self.members, self.labels = builder, members, len(members.labels)
        self.counts = members.rows()
        self.label_of = self.counts.row_numbers()  # of each entry
        copies = builder.most[members.items]
        is_large = largest(copies) * len(copies) >= MORE_THAN_ANY_GROUP
        self.copies: Array = copies.astype(object) if is_large else copies
        self.rungs: dict[int, tuple[Array, Indices]] = {}  # each label's size, and its column

    @cached_property
    def available(self) -> Array:
        """The copies of each label's items."""
        return _totals(self.label_of, self.copies, self.labels)

    @cached_property
    def most(self) -> Array:
        """The most of each label's items that the counting rows let be taken."""
        most = self.available
        for rows in self.builder.counts:
            _, labels, room = self._cells(rows)
            most = np.minimum(most, _totals(labels, room, self.labels))
        return most

    def rung(self, size: int | None) -> Indices:
        """A column for each label: 1 if so many of its items are taken, or with None all."""
        if (key := size or 0) not in self.rungs:
            sizes = self.counts.sizes() if size is None else integers([size]).repeat(self.labels)
            columns = self.builder.add_columns(
                (sizes <= self.most).astype(np.int64),
                "all" if size is None else f"has {size}",
                lambda amounts: self.counts.sums(amounts) >= sizes,
            )
            self.rungs[key] = np.minimum(sizes, self.most + 1), columns
        return self.rungs[key][1]

    def cells(self) -> tuple[Indices, Indices, Array]:
        """The entries in sets that can each be bounded as one: a label's items in a group of one.

        Any other entry is alone. Returns each entry's set, and each set's label and most items.
        """
        groups = self.builder.counts[0]
        return self._cells(groups.only(groups.high <= 1), alone=True)

    def tie(self, tempted_up: Mask, tempted_down: Mask) -> None:
        """Add the rows. The masks say which columns could gain by being too high, or too low."""
        rungs = [self.rungs[key] for key in sorted(self.rungs)]
        for (_, lower), (_, higher) in pairwise(rungs):
            rows = np.arange(self.labels)
            self.builder.add_rows(
                self.labels, [terms(rows, higher), terms(rows, lower, -1)], None, 0
            )
        if rungs:
            self._hold_down(rungs, np.any([tempted_up[one] for _, one in rungs], axis=0))
            self._hold_up(rungs, np.any([tempted_down[one] for _, one in rungs], axis=0))

    def _hold_down(self, rungs: list[tuple[Array, Indices]], wanted: Mask) -> None:
        """A rung is 1 only if it is reached. One that takes all of a label needs each item."""
        sizes, top = rungs[-1]
        takes_all = wanted & (sizes == self.available) & (sizes <= self.most)
        entries = takes_all[self.label_of].nonzero()[0]
        rows = np.arange(len(entries))
        each = terms(rows, top[self.label_of[entries]], self.copies[entries])
        self.builder.add_rows(
            len(rows), [each, terms(rows, self.members.items[entries], -1)], None, 0
        )
        steps = [(b - a, columns) for (a, _), (b, columns) in pairwise([(0 * sizes, top), *rungs])]
        self._add_sums(wanted & ~takes_all if len(rungs) == 1 else wanted, steps, 0 * sizes, -1)

    def _hold_up(self, rungs: list[tuple[Array, Indices]], wanted: Mask) -> None:
        """A rung is 1 if it is reached. One at a single item is lifted by each item alone."""
        sizes, first = rungs[0]
        wanted = wanted & (sizes <= self.most)
        if 1 in self.rungs and wanted.any():
            cell_of, labels, room = self.cells()
            kept = wanted[labels] & (room > 0)
            row_of, entries = kept.cumsum() - 1, kept[cell_of]
            parts = [
                terms(row_of[cell_of[entries]], self.members.items[entries]),
                terms(row_of[kept], first[labels[kept]], -room[kept]),
            ]
            self.builder.add_rows(int(kept.sum()), parts, None, 0)
            if len(rungs) == 1:
                wanted = wanted & (self.most < _totals(labels, room, self.labels))
        steps = [
            (b - a, columns) for (a, columns), (b, _) in pairwise([*rungs, (self.most + 1, first)])
        ]
        self._add_sums(wanted, steps, sizes - 1, 1)

    def _add_sums(
        self, wanted: Mask, steps: list[tuple[Array, Indices]], bounds: Array, side: int
    ) -> None:
        """Bound the wanted labels' counts, less the steps of their rungs, on one side."""
        if not (count := int(wanted.sum())):
            return
        row_of, entries = wanted.cumsum() - 1, wanted[self.label_of]
        parts = [terms(row_of[self.label_of[entries]], self.members.items[entries])]
        parts += [terms(row_of[wanted], columns[wanted], -step[wanted]) for step, columns in steps]
        low, high = (None, bounds[wanted])[::side]
        self.builder.add_rows(count, parts, low, high)

    def _cells(self, rows: Rows, alone: bool = False) -> tuple[Indices, Indices, Array]:
        """As `cells`, for any counting rows. Items in no row share a set, unless `alone`."""
        outside = len(rows.low)
        row_of = np.full(len(self.builder.most), outside)
        row_of[rows.columns] = rows.row_numbers()
        places, width = row_of[self.members.items], outside + 1 + len(row_of) * alone
        if alone:
            places = np.where(places == outside, outside + 1 + self.members.items, places)
        keys, cell_of = np.unique(self.label_of * width + places, return_inverse=True)
        labels, places = np.divmod(keys, width)
        room = _totals(cell_of, self.copies, len(keys))
        highs = np.append(rows.high, np.inf)[places.clip(None, outside)]
        is_capped = highs < np.minimum(room, 2**52)  # such a count is exact as a float
        room[is_capped] = highs[is_capped].astype(np.int64)
        return cell_of, labels, room


class Ladders:
    """One ladder for each way of labelling the items."""

    def __init__(self, builder: Builder) -> None:
        self.builder, self.known = builder, dict[tuple[bytes, bytes, bool], Ladder]()

    def of(self, members: Members, takes_all: bool = False) -> Ladder:
        """A rung that `takes_all` has no place among the others, and so has a ladder to itself."""
        key = members.start.tobytes(), members.items.tobytes(), takes_all
        if key not in self.known:
            self.known[key] = Ladder(self.builder, members)
        return self.known[key]


def ladder_of(builder: Builder, members: Members, takes_all: bool = False) -> Ladder:
    ladders: Ladders = builder.common(Ladders)
    return ladders.of(members, takes_all)


def _totals(codes: Indices, values: Array, size: int) -> Array:
    totals = np.zeros(size, values.dtype)
    np.add.at(totals, codes, values)
    return totals
