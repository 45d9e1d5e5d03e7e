"""The end of a small node, without branching: two half lists that meet in the middle.

The groups are dealt into two halves, and each half lists its combinations of choices whose reduced
costs add up to no more than the gap. By the proof of the bound, a pair of them is within the target
only if its reduced costs and each tight row's priced slack are within the gap together. So one half
is filed by its reduced cost and by its sum for the tightest row, and each combination of the other
has few partners to look at. Those are checked in integers.
"""

import cython
from cython.cimports.gmckp.engines.rows.choices import Choices
from cython.cimports.gmckp.engines.rows.inverse import Floats
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.meet_in_middle import TIERS, Filed, HalfRef, Link
from cython.cimports.gmckp.engines.rows.node import NONE, NodeRef
from cython.cimports.gmckp.engines.rows.pool import Pool
from cython.cimports.gmckp.numbers.wide import bit_length, i64
from cython.cimports.libc.math import fabs

WIDER = cython.declare(cython.double, 1 + 1e-9)  # covers the roundings of the sums of reduced costs
MOST_OFFERS = cython.declare(i64, 2000)  # so that the clock is soon looked at again
FARTHEST = cython.declare(i64, 1 << 61)


class MeetInMiddle:
    def __init__(self, matrix: Matrix, pool: Pool) -> None:
        self.choices, self.pool = Choices(matrix), pool

    def finish(
        self,
        node: NodeRef,
        reduced_costs: Floats,
        gap: float,
        room: i64,
        lower_bound: i64,
        most: i64,
    ) -> cython.bint:
        """Offer every selection whose variables cost from `lower_bound` to `room`.

        Returns False, having done only a part, if a half would hold more than `most`.
        """
        choices: cython.bint = self.choices.gather(node, reduced_costs, gap * WIDER, most)
        self.work, self.room, self.lower_bound = 8 * (most - self.choices.budget), room, lower_bound
        if not choices or self.choices.gap < 0:
            return choices
        one, other = cython.address(self.halves[0]), cython.address(self.halves[1])
        for side in range(2):
            half = one if side else other
            if half.reduced_costs.empty():
                half.reduced_costs.resize(1)
                half.links.resize(1)
            if cython.cast(i64, half.sums.size()) < self.choices.width:
                half.sums.resize(self.choices.width)
            half.size, half.reduced_costs[0], half.links[0] = 1, 0, Link(NONE, NONE)
            for lane in range(self.choices.width):
                half.sums[lane] = side * self.choices.base[lane]
        for turn in self.choices.order:  # the costliest first, while the lists are short
            if not self._add(one if one.size < other.size else other, turn.second, most):
                return False
        self._pick_lead(node)
        self._file(other)
        return self._match(node, one, other)

    def _add(self, half: HalfRef, part: i64, most: i64) -> cython.bint:
        """The combinations so far stand for themselves with this part's best choice."""
        index: i64
        width, size = self.choices.width, half.size
        for choice in range(self.choices.parts[part].first + 1, self.choices.parts[part].end):
            if half.size > most:
                return False
            if cython.cast(i64, half.reduced_costs.size()) <= half.size + size:
                half.reduced_costs.resize(2 * (half.size + size))
                half.links.resize(2 * (half.size + size))
            if half.sums.size() < half.reduced_costs.size() * width:
                half.sums.resize(half.reduced_costs.size() * width)
            reduced_costs, links, sums = (
                half.reduced_costs.data(),
                half.links.data(),
                half.sums.data(),
            )
            own, change = (
                self.choices.choices[choice].reduced_cost,
                self.choices.sums.data() + choice * width,
            )
            first, gap = half.size, self.choices.gap
            end: i64 = first
            for index in range(size):  # written always, and kept only if within the gap
                reduced_costs[end], links[end] = reduced_costs[index] + own, Link(index, choice)
                end += reduced_costs[index] + own <= gap
            for index in range(first, end):
                parent, made = sums + links[index].parent * width, sums + index * width
                for lane in range(width):
                    made[lane] = parent[lane] + change[lane]
            half.size = end
            self.work += size // 2 + end - first
        return True

    def _pick_lead(self, node: NodeRef) -> cython.int:
        """The row whose sum has the least room, beside the size of its entries."""
        self.least.assign(1, -FARTHEST)
        self.span.assign(1, 0)
        self.lead, narrowest = 0, 0.0
        for index in range(node.rows.size()):
            row = node.rows.data() + index
            self.least.push_back(row.least)
            self.span.push_back(row.most - row.least)
            spread = 0.0
            for choice in range(self.choices.choices.size()):
                if choice != self.choices.parts[self.choices.choices[choice].part].first:
                    spread += fabs(self.choices.sums[choice * self.choices.width + index + 1])
            room = min(self.choices.gap / (fabs(row.price) * row.scale + 1e-300), self.span.back())
            if self.lead == 0 or spread / (room + 1) > narrowest:
                self.lead, narrowest = index + 1, spread / (room + 1)
        return 0

    def _file(self, half: HalfRef) -> cython.int:
        """A counting sort: by tier of reduced cost, and within that by the leading row's sum."""
        index: i64
        width, size = self.choices.width, half.size
        leads = half.sums.data() + self.lead
        least, most = leads[0], leads[0]
        for index in range(size):
            least, most = min(least, leads[index * width]), max(most, leads[index * width])
        self.origin, self.shift = least, max(0, bit_length(most - least) - bit_length(size // 4))
        self.buckets = ((most - least) >> self.shift) + 1
        self.starts.assign(TIERS * self.buckets + 2, 0)
        self.slots.resize(size)
        self.filed.resize(size)
        starts, per_tier = self.starts.data() + 1, TIERS / (self.choices.gap * WIDER + 1e-290)
        for index in range(size):
            tier = cython.cast(i64, half.reduced_costs[index] * per_tier)
            self.slots[index] = tier * self.buckets + ((leads[index * width] - least) >> self.shift)
            starts[self.slots[index] + 1] += 1
        for slot in range(TIERS * self.buckets):
            starts[slot + 1] += starts[slot]
        for index in range(size):
            filed = Filed(leads[index * width], half.sums[index * width], index)
            self.filed[starts[self.slots[index]]] = filed
            starts[self.slots[index]] += 1
        self.work += 3 * size
        return 0

    def _match(self, node: NodeRef, one: HalfRef, other: HalfRef) -> cython.bint:
        width, gap, lead = self.choices.width, self.choices.gap, self.lead
        row = node.rows.data() + lead - 1
        per_cost = WIDER / (fabs(row.price) * row.scale + 1e-290)
        least, span, starts, filed = (
            self.least.data(),
            self.span.data(),
            self.starts.data(),
            self.filed.data(),
        )
        last: i64 = (self.buckets << self.shift) - 1
        self.offers = 0
        for first in range(one.size):
            own, left = one.sums.data() + first * width, gap - one.reduced_costs[first]
            for tier in range(TIERS):
                if left < 0:
                    break
                slack = cython.cast(i64, min(left * per_cost, span[lead] * WIDER + 1))
                low = (row.least if row.price > 0 else row.most - slack) - own[lead] - self.origin
                begin: i64 = max(low, 0) >> self.shift
                end: i64 = min(low + slack, last) >> self.shift
                left -= gap / TIERS
                if begin > end:
                    continue
                begin, end = (
                    starts[tier * self.buckets + begin],
                    starts[tier * self.buckets + end + 1],
                )
                self.work += 2 + (end - begin) // 2
                for at in range(begin, end):
                    inside: cython.bint = cython.cast(
                        cython.ulonglong, filed[at].lead - self.origin - low
                    ) <= cython.cast(cython.ulonglong, slack)
                    if not (inside & (filed[at].cost + own[0] <= self.room)):
                        continue
                    sums, room = other.sums.data() + filed[at].index * width, cython.cast(i64, 0)
                    for lane in range(1, width):
                        above = own[lane] + sums[lane] - least[lane]
                        room |= above | (span[lane] - above)
                    if room >= 0:
                        self._offer(node, one, first, other, filed[at].index)
                        if self.room < self.lower_bound or self.offers > MOST_OFFERS:
                            return self.room < self.lower_bound
        return True

    def _offer(
        self, node: NodeRef, one: HalfRef, first: i64, other: HalfRef, second: i64
    ) -> cython.int:
        self.amounts.resize(node.vars.size())
        for part in self.choices.parts:
            self._take(part.first)
        while first:
            self._take(one.links[first].choice)
            first = one.links[first].parent
        while second:
            self._take(other.links[second].choice)
            second = other.links[second].parent
        self.offers += 1
        self.work += 200
        with cython.gil:
            self.pool.offer(node, self.amounts.data())
            self.room = min(self.room, self.pool.cutoff - node.fixed_cost)
        return 0

    def _take(self, choice: i64) -> cython.void:
        taken = self.choices.choices[choice]
        part = self.choices.parts[taken.part]
        for index in range(part.first_var, part.end_var):
            self.amounts[index] = self.choices.amounts[taken.amounts + index - part.first_var]
