"""Branching on how many items each cluster gives.

The counts are chosen one cluster after another, in layers. Beginnings of about the same weight
share a node, which keeps the least of their sums at each price. That only lowers a bound, and
it keeps the layers small where many counts come to the same weight. The paths that the bounds
leave are then followed back, and each is a problem with fixed counts, which is easy.

As in `rounds`, a pass looks only for selections within its own cutoff, which grows.
"""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from gmckp.engines.one_row.clusters import Clusters
from gmckp.numbers.column import Array, Indices

Counts: TypeAlias = tuple[int, ...]

GROWTH = 8  # of that cutoff's distance from the root, from one pass to the next
FIRST_PRICES = 3  # are tried on every arc, and the others on what those leave
BLOCK = 1 << 16  # arcs at a time
# The work of a call of NumPy's, of an arc that is tried, and of one that the first prices leave.
CALL_WORK, TRIED_WORK, LEFT_WORK = 300, 1, 30


class Layer(NamedTuple):
    weights: Array  # about that of each node
    sums: Array  # a row for each node
    start: Indices  # node n is reached by arcs start[n] to start[n + 1]
    parents: Indices  # for each arc, a node of the layer before
    counts: Indices


class CountSearch:
    """Searches the counts, in costs less the offset. The caller lowers `cutoff` as it goes."""

    def __init__(self, clusters: Clusters, cutoff: int, most_bytes: int) -> None:
        self.clusters, self.cutoff = clusters, cutoff
        self.most_arcs = most_bytes // (32 * len(clusters.rest))
        self.later = [clusters.rest]  # the least that all after each layer can add
        for sums in reversed(clusters.sums):
            self.later.insert(0, self.later[0] + sums.min(axis=0))
        self.bound = math.ceil(self.later[0].max())
        self.round_cutoff, self.least_dropped = self.bound, math.inf
        self.work = 0

    def steps(self) -> Iterator[Counts | None]:
        """Yield counts that the caller must exhaust before it goes on, with pauses between them.

        It ends when `bound` has passed `cutoff`, or earlier for lack of memory.
        """
        root, seen = self.bound, set()
        distance = math.ceil(self.clusters.spread)
        while self.bound <= self.cutoff:
            self.round_cutoff = min(self.cutoff, self.bound + distance)
            self.least_dropped = math.inf
            if (layers := (yield from self._layers())) is None:
                return
            for counts in self._paths(layers, 0, self.clusters.rest, ()):
                yield None if counts in seen else counts
                seen.add(counts)
            self.bound = math.ceil(min(self.least_dropped, self.cutoff + 1))
            distance = max(distance, (GROWTH - 1) * (self.bound - root))

    def _layers(self) -> Generator[None, None, list[Layer] | None]:
        none = np.zeros(0, np.int64)
        layers = [Layer(np.zeros(1), np.zeros((1, len(self.clusters.rest))), none, none, none)]
        arcs_left = self.most_arcs
        for cluster, table in enumerate(self.clusters.sums):
            before, ahead = layers[-1], table + self.later[cluster + 1]
            (counts,) = self._within((ahead + before.sums.min(0, initial=math.inf)).max(axis=1))
            step, blocks = max(1, BLOCK // max(1, len(counts))), [(none, none)]
            for first in range(0, len(before.sums), step):
                parents, picks = self._arcs(before.sums[first : first + step], ahead[counts])
                blocks.append((first + parents, counts[picks]))
                if (arcs_left := arcs_left - len(parents)) < 0:
                    return None
                yield None
            parents, counts = map(np.concatenate, zip(*blocks, strict=True))
            layers.append(self._merged(before, cluster, parents, counts))
        return layers

    def _arcs(self, sums: Array, ahead: Array) -> tuple[Indices, Indices]:
        """The pairs of a row of each whose bound is within the round's cutoff."""
        bounds = sums[:, 0, None] + ahead[:, 0]
        for price in range(1, FIRST_PRICES):
            np.maximum(bounds, sums[:, price, None] + ahead[:, price], out=bounds)
        parents, picks = self._within(bounds)
        (left,) = self._within((sums[parents] + ahead[picks]).max(axis=1))
        self.work += 30 * CALL_WORK + TRIED_WORK * bounds.size + LEFT_WORK * len(parents)
        return parents[left], picks[left]

    def _merged(self, before: Layer, cluster: int, parents: Indices, counts: Indices) -> Layer:
        """Make the next layer from these arcs. The last has one node, which all paths reach."""
        weights = before.weights[parents] + counts * self.clusters.weights[cluster]
        if cluster == len(self.clusters.sums) - 1:
            return Layer(weights, before.sums[:0], np.array([0, len(parents)]), parents, counts)
        order = weights.argsort()
        parents, counts, weights = parents[order], counts[order], weights[order]
        firsts = np.flatnonzero(np.diff(weights // self.clusters.spread, prepend=math.inf))
        sums = before.sums[parents] + self.clusters.sums[cluster][counts]
        self.work += LEFT_WORK * len(parents)
        least = np.minimum.reduceat(sums, firsts)
        return Layer(weights[firsts], least, np.r_[firsts, len(parents)], parents, counts)

    def _paths(
        self, layers: list[Layer], node: int, after: Array, chosen: Counts
    ) -> Iterator[Counts | None]:
        """Yield the counts on the paths back from a node of the last layer, the best first."""
        *earlier, layer = layers
        if not earlier:
            yield chosen
            return
        arcs = slice(layer.start[node], layer.start[node + 1])
        parents, counts = layer.parents[arcs], layer.counts[arcs]
        sums = after + self.clusters.sums[len(earlier) - 1][counts]
        bounds = (sums + earlier[-1].sums[parents]).max(axis=1)
        self.work += 10 * CALL_WORK + LEFT_WORK * len(parents)
        yield None
        for arc in bounds.argsort():
            if (bound := float(bounds[arc])) > min(self.round_cutoff, self.cutoff):
                self.least_dropped = min(self.least_dropped, bound)
                return
            yield from self._paths(earlier, parents[arc], sums[arc], (int(counts[arc]), *chosen))

    def _within(self, bounds: Array) -> tuple[Indices, ...]:
        """Find the bounds within the round's cutoff. Rounding that up to a float keeps more."""
        within = bounds <= math.nextafter(min(self.round_cutoff, self.cutoff), math.inf)
        dropped = float(np.where(within, math.inf, bounds).min(initial=math.inf))
        self.least_dropped = min(self.least_dropped, dropped)
        return within.nonzero()
