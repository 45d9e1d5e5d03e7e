"""The core: the items that reduced-cost fixing leaves free, in the paper's form.

Every group of the core has a fixed count, that of the base. A range becomes blanks, items of no
cost and no weight. Where the range cannot bind, each item forms a group with one blank.
"""

import cython
from cython.cimports.gmckp.engines.common.base import Item, item_of
from cython.cimports.gmckp.numbers.wide import flag, i64
from cython.cimports.libcpp.algorithm import sort

FEW = cython.declare(i64, 12)


class Core:
    def groups(self) -> i64:
        return self.start.size() - 1

    def gather(self, grade: cython.int, centre: i64, most: i64) -> cython.int:
        """Take about `most` items of at most this grade, from the groups nearest to `centre`."""
        self.items.clear()
        self.members.clear()
        self.start.assign(1, 0)
        groups = self.form.groups
        for distance in range(max(centre + 1, groups - centre)):
            if cython.cast(i64, self.members.size()) >= most:
                break
            if centre + distance < groups:
                self._add_group(centre + distance, grade, most)
            if 0 < distance <= centre:
                self._add_group(centre - distance, grade, most)
        return 0

    def _add_group(self, group: i64, grade: cython.int, most: i64) -> cython.int:
        form = self.form
        sides: i64[2] = [0, 0]
        if form.high[group] == 1:  # a few items from each of many groups combine in the most ways
            most = max(FEW, most // form.groups)
        self._find(form.start[group], form.start[group + 1], grade, most)
        if self.found.empty():
            return 0
        for item in self.found:
            sides[item.chosen] += 1
        count = form.low[group]
        if count < form.high[group]:
            count = 0
            for index in range(form.start[group], form.start[group + 1]):
                count += self.chosen[index]
        blanks_in = min(form.high[group] - count, sides[False])
        blanks_out = min(count - form.low[group], sides[True])
        if blanks_in == sides[False] and blanks_out == sides[True]:
            return self._add_free()
        return self._add_counted(blanks_in, blanks_out)

    def _find(self, first: i64, end: i64, grade: flag, most: i64) -> cython.int:
        """List about `most` of the items up to this grade, evenly spaced on each side."""
        form, grades, chosen = self.form, self.grades, self.chosen
        total: i64 = 0
        taken: i64 = 0
        if end - first > most:
            for index in range(first, end):
                total += grades[index] <= grade
                taken += (grades[index] <= grade) & chosen[index]
        sides: i64[2] = [total - taken, taken]
        until: i64[2] = [0, 0]  # on each side, what is left of the wait for the next
        step: i64 = (most + 1) // 2 if total > most else max(total, 1)
        self.found.clear()
        for index in range(first, end):
            if grades[index] <= grade:
                side = chosen[index]
                if until[side] <= 0:
                    item = item_of(form, index)
                    self.found.push_back(Item(item.cost, item.weight, index, 1, side, 0))
                    until[side] += sides[side]
                until[side] -= step
        return 0

    def _add_counted(self, blanks_in: i64, blanks_out: i64) -> cython.int:
        taken = blanks_in
        for item in self.found:
            taken += item.chosen
        size: i64 = self.found.size()
        if taken == 0 or taken == size + blanks_in + blanks_out:
            return 0
        for index in range(size):
            self._add(index, 1)
        self._add_blanks(blanks_in, True)
        self._add_blanks(blanks_out, False)
        self.start.push_back(self.items.size())
        return 0

    def _add_free(self) -> cython.int:
        """Add uncounted items, with identical ones in bundles of 1, 2, 4... to make any number."""
        first: i64 = 0
        size: i64 = self.found.size()
        sort(self.found.data(), self.found.data() + size, _heavier)
        while first < size:
            end = first + 1
            while end < size and not _heavier(self.found[first], self.found[end]):
                end += 1
            bundle: i64 = 1
            while first < end:
                copies = min(bundle, end - first)
                self._add(first, copies)
                self._add_blanks(1, not self.found[first].chosen)
                self.start.push_back(self.items.size())
                first += copies
                bundle = min(2 * bundle, 1 << 30)
        return 0

    def _add(self, first: i64, copies: i64) -> cython.int:
        item = self.found[first]
        item.cost *= copies
        item.weight *= copies
        item.first, item.copies = self.members.size(), copies
        for index in range(first, first + copies):
            member = self.found[index].first
            if self.numbers:
                member = self.numbers[member]
            self.members.push_back(member)
        self.items.push_back(item)
        return 0

    def _add_blanks(self, count: i64, chosen: cython.bint) -> cython.int:
        self.items.insert(self.items.end(), count, Item(0, 0, 0, 0, chosen, False))
        return 0


def _heavier(a: Item, b: Item) -> cython.bint:
    """Order the items: heavier first, then cheaper first, then chosen first."""
    if a.weight != b.weight:
        return a.weight > b.weight
    return a.cost < b.cost if a.cost != b.cost else a.chosen > b.chosen
