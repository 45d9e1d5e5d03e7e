"""Which items matter to which row.

A stratum holds the items whose change raises one row, or those whose change lowers it. A cell is a
stratum's items of about the same loss. From their counts the client sets the share of each cell
that is to travel, so a row that few items can mend is served as well as any other.
"""

import math
from typing import NamedTuple

import numpy as np

from gmckp.cluster.rules.choice import NOBODY, Choice
from gmckp.cluster.rules.constraints import EXEMPT
from gmckp.cluster.rules.partition import Sheet
from gmckp.numbers.column import Array, Indices, Mask

GRADES = 128  # one for each power of two
IDLE, ALL = range(2)  # two more strata: items that change nothing in a family, and all items
FIRST_ROW = 2  # the stratum that lowers row 0; the next raises it
HALVINGS = 30  # in the search for a sample's rates


class Census(NamedTuple):
    """The cells that a partition has items in, and how many."""

    cells: Array
    counts: Array


def cells_of(sheet: Sheet, choice: Choice) -> list[Array]:
    """Each item's cell among all items, and then in each family."""
    grade = np.frexp(choice.loss)[1]
    grade += GRADES // 2 - math.frexp(sheet.typical)[1]
    grade.clip(0, GRADES - 1, out=grade)
    grade *= choice.loss > 0
    free, paired = np.isfinite(choice.loss), choice.partner != NOBODY
    cells = [grade + free * np.int32(ALL * GRADES)]
    for rows, values, _ in sheet.entries:
        offset = values[choice.partner]
        offset *= paired & (rows[choice.partner] == rows)
        raises = (values > offset) != choice.chosen
        strata = FIRST_ROW + 2 * rows.astype(np.int32) + raises
        strata *= free & (values != offset) & (rows != EXEMPT)  # the others are IDLE
        cells.append(strata * GRADES + grade)
    return cells


def census_of(cells: list[Array], rows: int) -> Census:
    size = (FIRST_ROW + 2 * rows) * GRADES
    counts = np.sum([np.bincount(one, minlength=size) for one in cells], axis=0)
    filled = counts.nonzero()[0]
    return Census(filled.astype(np.int32), counts[filled].astype(np.int32))


def item_rates(cells: list[Array], census: Census, rates: Array) -> Array:
    """For each item, the greatest rate of its cells."""
    table = np.zeros(census.cells.max(initial=0) + 1)
    table[census.cells] = rates
    best: Array = table[cells[0]]
    for one in cells[1:]:
        np.maximum(best, table[one], out=best)
    return best


class Strata:
    """The counts of all partitions. A row that is not `bounded` asks for no items."""

    def __init__(self, censuses: list[Census], bounded: Mask) -> None:
        self.censuses = censuses
        counts = np.zeros((FIRST_ROW + 2 * len(bounded)) * GRADES, np.int64)
        for census in censuses:
            counts[census.cells] += census.counts
        self.counts: Indices = counts.reshape(-1, GRADES)
        self.counts[IDLE] = 0
        self.counts[FIRST_ROW:] *= bounded.repeat(2)[:, None]
        self.before = self.counts.cumsum(axis=1) - self.counts

    def sample_rates(self, size: int) -> list[Array]:
        """Rates that fall as one over an item's rank in its stratum, and take about `size`."""
        filled = self.counts > 0
        filled[ALL] = False
        counts = self.counts[filled]
        ranks = self.before[filled] + counts / 2
        least, most = 0.0, float(size)
        for _ in range(HALVINGS):
            middle = (least + most) / 2
            too_many = counts @ np.minimum(middle / ranks, 1) > size
            least, most = (least, middle) if too_many else (middle, most)
        rates = np.zeros(self.counts.shape)
        rates[filled] = np.minimum(most / ranks, 1)
        return self._shared_out(rates)

    def core_rates(self, size: int) -> list[Array]:
        """Rates that take the least losses: of all items, and half as many again by stratum."""
        strata = max(1, int(self.counts[FIRST_ROW:].any(axis=1).sum()))
        quota = np.full((len(self.counts), 1), size / 3 / strata)
        quota[ALL] = 2 * size / 3
        rates = ((quota - self.before) / np.maximum(self.counts, 1)).clip(0, 1)
        return self._shared_out(rates * (self.counts > 0))

    def _shared_out(self, rates: Array) -> list[Array]:
        return [rates.ravel()[census.cells].astype(np.float32) for census in self.censuses]
