"""Cuts that a certificate can state: each is a sum of rows and bounds, divided and rounded.

They are derived once, before the tree, from rows whose variables count from 0.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

from gmckp.certificates.core import Box, Core, Row, Side
from gmckp.certificates.shrink import rounded
from gmckp.certificates.statement import Constraint
from gmckp.certificates.writer import Multiples, Writer
from gmckp.numbers.sums import ticking

MOST_PAIRS = 300_000  # that rows of conflicts may give


class Cutter:
    def __init__(self, writer: Writer, core: Core, box: Box) -> None:
        self.writer, self.core, self.box, self.tick = writer, core, box, writer.tick

    def stronger_rows(self) -> list[Row]:
        """The core's rows with their roundings, and with cliques in place of pairs."""
        rows = self.core.rows
        cuts = [cut for row in ticking(rows, self.tick) for cut in self._roundings(row)]
        return self._with_cliques(rows + cuts)

    def _roundings(self, row: Row) -> Iterator[Row]:
        """Divide by the smallest entry, where the row nearly counts, or by most entries' period."""
        if (
            any(self.box.low[at].value for at in row.places)
            or len(values := sorted(set(row.values))) < 2
        ):
            return
        steps = [high - low for low, high in pairwise(values)]
        periods = Counter(math.gcd(*steps[at : at + 4]) for at in range(len(steps) - 3))
        divisors = [
            period for period, count in periods.items() if 2 * count > len(steps) and period > 1
        ]
        if 0 < values[-1] < 2 * values[0]:
            divisors.append(values[0])
        for divisor in divisors:
            for side, sign in ((row.low, 1), (row.high, -1)):
                if side is not None and side.value % divisor:
                    yield self._rounded(row, side, sign, divisor)

    def _rounded(self, row: Row, side: Side, sign: int, divisor: int) -> Row:
        """Entries are rounded up under a low side and down under a high one, as no variable is
        negative.
        """
        wholes = {
            at: -sign * (-sign * value // divisor)
            for at, value in zip(row.places, row.values, strict=True)
        }
        changes = zip(row.places, row.values, strict=True)
        bounds: Multiples = [
            (self.box.low[at].step, divisor * wholes[at] - value)
            for at, value in changes
            if value % divisor
        ]
        wholes = {at: whole for at, whole in wholes.items() if whole}
        proved = self._divided(wholes, sign, side.value, divisor, [(side.step, 1), *bounds])
        return Row(
            list(wholes), list(wholes.values()), *((proved, None) if sign > 0 else (None, proved))
        )

    def _with_cliques(self, rows: list[Row]) -> list[Row]:
        """Grow each pair that no clique covers yet, one variable at a time."""
        rivals = defaultdict[int, dict[int, Row]](dict)  # with a row that has both
        packing = list(filter(self._is_packing, ticking(rows, self.tick)))
        packing.sort(key=lambda row: -len(row.places))
        if sum(len(row.places) ** 2 for row in packing) > 2 * MOST_PAIRS:
            return rows
        for row in ticking(packing, self.tick):
            for one, other in combinations(row.places, 2):
                rivals[one][other] = rivals[other][one] = row
        kept, covered = [], set[tuple[int, ...]]()
        for row in ticking(rows, self.tick):
            if len(row.places) == 2 and row.low is None and self._is_packing(row):
                if tuple(sorted(row.places)) in covered:
                    continue
                row = self._grown(row, rivals)
                covered.update(combinations(sorted(row.places), 2))
            kept.append(row)
        return kept

    def _grown(self, clique: Row, rivals: dict[int, dict[int, Row]]) -> Row:
        """With m members, m - 1 times the clique and the newcomer's m pairs are at most 2m - 1."""
        common = rivals[clique.places[0]].keys() & rivals[clique.places[1]].keys()
        while common:
            assert clique.high is not None
            new, size = min(common), len(clique.places)
            common &= rivals[new].keys()
            factors = Counter({clique.high.step: size - 1})
            for member in clique.places:
                row = rivals[new][member]
                assert row.high is not None
                factors[row.high.step] += 1
                factors.subtract(
                    self.box.low[at].step for at in row.places if at not in (new, member)
                )
            ones = dict.fromkeys([*clique.places, new], 1)
            side = self._divided(ones, -1, 2 * size - 1, size, list(factors.items()))
            clique = Row(list(ones), list(ones.values()), None, side)
        return clique

    def _is_packing(self, row: Row) -> bool:
        is_one = row.high is not None and row.high.value == 1 and set(row.values) == {1}
        return is_one and not any(self.box.low[at].value for at in row.places)

    def _divided(
        self, wholes: dict[int, int], sign: int, side: int, divisor: int, multiples: Multiples
    ) -> Side:
        """The multiples add up to the divisor times these entries, against this side."""
        terms = {self.core.variables[at]: divisor * whole for at, whole in wholes.items()}
        return rounded(self.writer, Constraint(sign, side, dict(terms)), multiples, divisor)
