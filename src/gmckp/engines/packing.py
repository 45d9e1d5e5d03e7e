"""Whether some items can all be packed into some bags, by filling one bag after another.

The bags together may leave only as much room as the items do not need. A table of subset sums tells
which partial fillings can still come that close. Equal items are packed in their order, and so are
the first items of equal bags, so that no packing is tried twice.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.packing import Put, Word
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import array_of

MOST_WORDS = cython.declare(i64, 2_000_000)  # of all the tables; a bag that would pass it has none


class Packer:
    def __init__(self, weights: Any, capacities: Any, fits: Any) -> None:
        """Items come heaviest first. `fits` tells for each of them which bags may take it."""
        self.weights, self.capacities, self.fits = (
            weights.tolist(),
            capacities.tolist(),
            fits.ravel().tolist(),
        )
        same_items = (weights[1:] == weights[:-1]) & (fits[1:] == fits[:-1]).all(axis=1)
        same_bags = (capacities[1:] == capacities[:-1]) & (fits[:, 1:] == fits[:, :-1]).all(axis=0)
        self.like_last_item, self.like_last_bag = (
            [False, *same_items.tolist()],
            [False, *same_bags.tolist()],
        )
        self.bags, self.bag = len(capacities), -1
        self.bag_of.assign(len(weights), -1)
        self.best = self.bag_of
        self.fillings.resize(self.bags)
        slack = sum(capacities.tolist()) - sum(weights.tolist())
        self.is_refuted, self.is_packed = slack < 0, slack >= 0 and not len(weights)
        self._open_bag(max(slack, 0))

    def run(self, work: i64) -> bool:
        """Search for about this much work. Returns whether the question is answered."""
        until = self.work + work
        with cython.nogil:
            while self.work < until and not (self.is_packed or self.is_refuted):
                self._step()
        ended: bool = self.is_packed or self.is_refuted
        return ended

    def fullest(self) -> Any:
        """Each item's bag, or -1, in the packing that has got the most weight in."""
        return array_of(cython.address(self.best))

    def _step(self) -> cython.int:
        """Put in the next item that can lead to a full bag; or close the bag; or turn back."""
        filling = self.fillings.data() + self.bag
        size: i64 = filling.items.size()
        self.work += 8
        while self.place < size and self._can_fill(self.place, self.room):
            item, self.place = filling.items[self.place], self.place + 1
            room = self.room - self.weights[item]
            is_in_turn: cython.bint = not self.like_last_item[item] or self.bag_of[item - 1] >= 0
            self.work += 4
            if room >= 0 and is_in_turn and self._can_fill(self.place, room):
                self.puts.push_back(Put(self.bag, self.place - 1, self.room))
                self.bag_of[item], self.room, self.packed = (
                    self.bag,
                    room,
                    self.packed + self.weights[item],
                )
                return 0
        if self.packed > self.most_packed:
            self.best, self.most_packed = self.bag_of, self.packed
        if self.puts.size() == self.weights.size():
            self.is_packed = True
        elif self.room <= filling.slack and self.bag + 1 < self.bags:
            return self._open_bag(filling.slack - self.room)
        else:
            self._take_back()
        return 0

    def _take_back(self) -> cython.void:
        """Undo the last put, and go on to the items after it."""
        if self.puts.empty():
            self.is_refuted = True
            return
        put = self.puts.back()
        self.puts.pop_back()
        item = self.fillings[put.bag].items[put.place]
        self.bag_of[item], self.packed = -1, self.packed - self.weights[item]
        self.bag, self.place, self.room = put.bag, put.place + 1, put.room

    def _open_bag(self, slack: i64) -> cython.int:
        """After an equal bag, it may take only the items that come after that one's first."""
        self.bag += 1
        filling, room = self.fillings.data() + self.bag, self.capacities[self.bag]
        self.place, self.room, filling.slack = 0, room, slack
        filling.items.clear()
        may_take: cython.bint = not self.like_last_bag[self.bag]
        for item in range(cython.cast(i64, self.weights.size())):
            if (
                may_take
                and self.bag_of[item] < 0
                and self.weights[item] <= room
                and self.fits[item * self.bags + self.bag]
            ):
                filling.items.push_back(item)
            may_take |= self.bag_of[item] == self.bag - 1
        size: i64 = filling.items.size()
        words: i64 = room // 64 + 1
        filling.words = words = words * (words <= MOST_WORDS // self.bags // (size + 1))
        filling.rest.assign(size + 1, 0)
        filling.sums.assign((size + 1) * words, 0)
        if words:
            filling.sums[size * words] = 1
        for place in range(size - 1, -1, -1):
            weight = self.weights[filling.items[place]]
            filling.rest[place] = filling.rest[place + 1] + weight
            sums, whole, part = filling.sums.data() + place * words, weight // 64, weight % 64
            for word in range(words):
                moved: Word = sums[words + word - whole] << part if word >= whole else 0
                if part and word > whole:
                    moved |= sums[words + word - whole - 1] >> (64 - part)
                sums[word] = sums[words + word] | moved
        self.work += self.weights.size() + size * (2 + words)
        return 0

    def _can_fill(self, place: i64, room: i64) -> cython.bint:
        """Whether the items from this place on can leave no more of this room than the slack."""
        filling = self.fillings.data() + self.bag
        least = room - filling.slack
        if least <= 0 or not filling.words:
            return filling.rest[place] >= least
        sums = filling.sums.data() + place * filling.words
        for word in range(least // 64, room // 64 + 1):
            bits: Word = sums[word]
            if word == room // 64:
                bits <<= 63 - room % 64
                bits >>= 63 - room % 64
            if bits >> (least % 64 if word == least // 64 else 0):
                return True
        return False
