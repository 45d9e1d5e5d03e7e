"""A large file's labels. The rows of one label often lie together, so each run is read once."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from gmckp.formats.tables.chunks import (
    LAST_ASCII,
    NINE,
    POINT,
    SPACE,
    Chunk,
    chunk_of,
    in_threads,
    values_of,
)
from gmckp.model.labels import Coded
from gmckp.numbers.column import Array, Indices

_COMMA, _CASE_BIT = ord(","), 0x20
_MULTIPLIER = 0x9E3779B97F4A7C15  # any large odd number


class Runs(NamedTuple):
    """The first cell of each run of equal cells, and its length. A run ends with its chunk."""

    firsts: list[Chunk]
    lengths: Indices

    def coded(self) -> Coded:
        """Encode the labels, as `encode` would."""
        import pyarrow

        firsts = pyarrow.chunked_array([chunk.strings() for chunk in self.firsts])
        pieces = firsts.dictionary_encode().chunks  # they share one dictionary
        codes = np.concatenate([values_of(one.indices, "int32") for one in pieces], dtype=np.int64)
        return Coded(_objects([chunk_of(pieces[-1].dictionary)]), codes.repeat(self.lengths))

    def tidy(self) -> Coded | None:
        """Encode the labels quickly, if none recurs in any spelling, is empty or needs a strip."""
        if 2 * len(self.lengths) > self.lengths.sum():
            return None  # such short runs are seldom whole groups, so the test would be wasted
        parts = []
        for part in in_threads(_fingerprints, self.firsts):
            if part is None:
                return None
            parts.append(part)
        keys = np.concatenate(parts)
        is_new = np.append(True, keys[1:] != keys[:-1])
        if not np.diff(np.sort(keys[is_new])).all():
            return None
        labels, resumed = _objects(self.firsts), np.flatnonzero(~is_new)
        if (labels[resumed] != labels[resumed - 1]).any():
            return None
        return Coded(labels[is_new], (is_new.cumsum() - 1).repeat(self.lengths))


def runs_of(chunks: list[Chunk]) -> Runs:
    import pyarrow.compute

    pieces = list(in_threads(lambda one: pyarrow.compute.run_end_encode(one.strings()), chunks))
    lengths = [np.diff(values_of(piece.run_ends, "int32"), prepend=0) for piece in pieces]
    return Runs([chunk_of(piece.values) for piece in pieces], np.concatenate(lengths))


def _objects(chunks: list[Chunk]) -> Array:
    return np.fromiter(chain.from_iterable(map(Chunk.tolist, chunks)), object)


def _fingerprints(chunk: Chunk) -> Array | None:
    """A number for each cell, the same for those that are equal when `folded`.

    It is None unless folding only lowers the case: for ASCII with single inner spaces, and no 1.0.
    """
    data, edges = chunk
    lengths, starts = np.diff(edges), edges[:-1]
    if not lengths.all() or data.min() < SPACE or data.max() >= LAST_ASCII:
        return None
    is_space, is_mark = data == SPACE, (data == POINT) | (data == _COMMA)
    if is_space[starts].any() or is_space[edges[1:] - 1].any():
        return None
    if (is_space[1:] & is_space[:-1]).any() or (is_mark.any() and data[starts].min() <= NINE):
        return None
    powers = np.full(lengths.max(), _MULTIPLIER, np.uint64).cumprod()
    terms = powers.take(np.arange(len(data)) - starts.repeat(lengths))
    terms *= data | _CASE_BIT
    return np.add.reduceat(terms, starts)
