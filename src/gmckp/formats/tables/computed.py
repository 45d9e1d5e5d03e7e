"""Cells that a program wrote from floats, told in bulk and without the GIL.

Arrow rounds any decimal to the nearest float. That float stands for the cell only if the cell is
its shortest form: no decimal with a place fewer reads back as it, and none as long lies nearer.
Both follow from the cell's last digit and from where the float lies between its two neighbours of
a place fewer. Cells that this leaves unsure go to `all_floats`.
"""

import numpy as np

from gmckp.formats.files.numerals import SHORT_DECIMAL, all_floats
from gmckp.formats.tables.chunks import MINUS, NINE, POINT, ZERO, Chunk
from gmckp.numbers.column import Array, Indices, Mask

_FIVES = 5 ** np.arange(23, dtype=np.uint64)  # those that a float holds exactly
_HALVES = 2.0 ** np.arange(-1, 63)  # half of each power of two
_STORED_BITS = 52  # of a float's mantissa, after its leading 1
_EXPONENT_MASK, _EXPONENT_BIAS = 0x7FF, 1023 + _STORED_BITS  # with the mantissa as an integer
_TENTH = 2**64 // 10
_MARGIN = 2**16  # in units of 2**-64: well above the rounding of _TENTH, and of 64 bits to a float


def computed_floats(chunk: Chunk) -> Array | None:
    """What `all_floats` makes of the chunk's text."""
    try:
        floats = chunk.cast("float64")
    except ValueError:
        return None
    places = _places(chunk)
    is_short = np.diff(chunk.edges) <= SHORT_DECIMAL
    last = chunk.data.take(chunk.edges[1:] - 1) - np.uint8(ZERO)
    unsure = (places < 1) | ~(is_short | _is_shortest(floats, places, last))
    if unsure.any():
        if (rest := all_floats(chunk.only(unsure).text())) is None:
            return None
        floats = floats.copy()
        floats[unsure] = rest
    return floats


def _places(chunk: Chunk) -> Indices:
    """Count the digits after the point of each float cell, or give 0 unless it is plain."""
    data, edges = chunk
    points = np.flatnonzero(data == POINT)
    places = np.zeros(len(edges) - 1, np.int64)
    rows = slice(None) if len(points) == len(places) else edges.searchsorted(points, "right") - 1
    places[rows] = edges[1:][rows] - points - 1
    if data.min() < MINUS or data.max() > NINE:
        letters = np.flatnonzero((data < MINUS) | (data > NINE))
        places[edges.searchsorted(letters, "right") - 1] = 0
    return places


def _is_shortest(floats: Array, places: Indices, last: Array) -> Mask:
    """Whether each float's shortest form is surely the cell that it was rounded from.

    A float is m / 2**s. Times 10**(places - 1) it is m * 5**(places - 1) / 2**shift, so the low
    bits of that product are its fraction, exactly. All that follows is in units of 2**-64.
    """
    bits = floats.view(np.int64)
    mantissa = (bits & (2**_STORED_BITS - 1) | 2**_STORED_BITS).view(np.uint64)
    shift = _EXPONENT_BIAS - (bits >> _STORED_BITS & _EXPONENT_MASK) - (places - 1)
    fits = (shift > 0) & (shift < 64) & (places <= len(_FIVES))
    lift, fives = (64 - shift) * fits, _FIVES.take(places - 1, mode="clip")
    fraction = (mantissa * fives) << lift.view(np.uint64)
    to_shorter = _from_whole(fraction)
    to_cell = _from_whole(fraction - last.astype(np.uint64) * np.uint64(_TENTH))
    half_spacing = fives.astype(float) * _HALVES.take(lift)
    sure: Mask = fits & (to_shorter > half_spacing + _MARGIN) & (to_cell < _TENTH / 2 - _MARGIN)
    return sure


def _from_whole(fraction: Array) -> Array:
    """The distance from the nearest whole number, since the sign bit stands for a half."""
    return np.asarray(np.abs(fraction.view(np.int64).astype(float)))
