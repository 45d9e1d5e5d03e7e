"""The bound for items in conflict: cliques are groups that give one item at most.

At any price of the weight, a selection gains at most the priced room, plus the best priced gain of
each clique. That is the paper's relaxation. An item's gain may also be split among several cliques.
All is in integers, with gains rounded up and weights down. The idea is that of Coniglio, Furini and
San Segundo (2021).
"""

import cython
from cython.cimports.gmckp.engines.conflicts.cover import FINE, Line
from cython.cimports.gmckp.numbers.wide import i64, trailing_zeros
from cython.cimports.gmckp.presolve.cliques import Word, Words, clear_bit

MOST_STEPS = cython.declare(i64, 6)  # of the search for a price
HIGHEST_PRICE = cython.declare(i64, 1 << 36)


class Cover:
    def price_for(self, candidates: Words, room: i64, price: i64, allowance: i64) -> i64:
        """A good price, sought from this one; or -1 if some bound is within the allowance."""
        size: i64 = 0
        cliques: i64 = 0
        left = self.left.data()
        for word in range(self.words):
            left[word] = candidates[word]
        for word in range(self.words):
            while left[word]:
                for at in range(self._clique(left, word)):
                    clear_bit(left, self.clique[at])
                    self.listed[size] = self.items[self.clique[at]]
                    size += 1
                cliques += 1
                self.ends[cliques] = size
        self.ends[cliques + 1] = -1
        # The bound is convex in the price. Two lines that it lies above cross near its least.
        falling, rising, best, least = Line(0, 0), Line(0, room), price, cython.cast(i64, -1)
        for _ in range(MOST_STEPS):
            line = self._line(room, price)
            bound = (line.gain << FINE) + price * line.spare
            if bound <= allowance:
                return -1
            if least < 0 or bound < least:
                best, least = price, bound
            if line.spare == 0 or (line.spare > 0 and price == 0):
                break
            if line.spare < 0:
                falling = line
            else:
                rising = line
            before = price
            if not falling.spare:
                price = price * 3 // 4 if price == best and rising.gain and _ == 0 else 0
            else:
                price = ((falling.gain - rising.gain) << FINE) // (rising.spare - falling.spare)
                price = max(0, min(price, HIGHEST_PRICE))
            if price == before:
                break
        return best

    def uncovered(self, candidates: Words, price: i64, allowance: i64, into: Words) -> cython.void:
        """The candidates that are left, once cliques worth the allowance have covered the others.

        A selection of the covered ones alone has a priced gain within the allowance.
        """
        residual, clique = self.residual.data(), self.clique.data()
        for word in range(self.words):
            bits: Word = candidates[word]
            into[word] = bits
            while bits and allowance >= 0:
                vertex = 64 * word + trailing_zeros(bits)
                bits &= bits - 1
                residual[vertex] = (self.items[vertex].gain << FINE) - price * self.items[
                    vertex
                ].weight
                into[word] ^= cython.cast(Word, residual[vertex] <= 0) << (vertex & 63)
        for word in range(self.words if allowance >= 0 else 0):
            while into[word]:
                size = self._clique(into, word)
                share = residual[clique[0]]
                for at in range(1, size):
                    share = min(share, residual[clique[at]])
                if (allowance := allowance - share) < 0:
                    return
                for at in range(size):
                    residual[clique[at]] -= share
                    into[clique[at] >> 6] ^= cython.cast(Word, residual[clique[at]] == 0) << (
                        clique[at] & 63
                    )

    def _line(self, room: i64, price: i64) -> Line:
        """What each clique's best item at this price gains, and the room that they leave."""
        line, items, ends = Line(0, room), self.listed.data(), self.ends.data()
        clique: i64 = 0
        while ends[clique + 1] >= 0:
            most: i64 = 0
            best: i64 = -1
            for at in range(ends[clique], ends[clique + 1]):
                priced = (items[at].gain << FINE) - price * items[at].weight
                best, most = at if priced > most else best, max(most, priced)
            if best >= 0:
                line.gain += items[best].gain
                line.spare -= items[best].weight
            clique += 1
        self.work += ends[clique]
        return line

    def _clique(self, among: Words, first_word: i64) -> i64:
        """Fill `clique` greedily from the lowest vertex on, and return its size."""
        words, clique, still = self.words, self.clique.data(), self.open.data()
        size: i64 = 0
        for word in range(first_word, words):
            still[word] = among[word]
        for word in range(first_word, words):
            bits: Word = still[word]
            while bits:
                vertex = 64 * word + trailing_zeros(bits)
                rivals = self.adjacent.data() + vertex * words
                clique[size], size, bits = vertex, size + 1, bits & rivals[word]
                for later in range(word + 1, words):
                    still[later] &= rivals[later]
        self.work += 4 + size * (2 + words // 4)
        return size
