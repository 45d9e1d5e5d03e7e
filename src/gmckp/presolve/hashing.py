"""Hashes of whole columns of integers. They suggest what is equal, and never decide it."""

import numpy as np

from gmckp.numbers.column import Indices

MIXER = 0x5851F42D4C957F2D


def hashed(*columns: Indices) -> Indices:
    """One hash for each place, of what all the columns hold there."""
    mixed = np.zeros_like(columns[0])
    for column in columns:
        mixed = (mixed + column + 1) * MIXER
        mixed ^= mixed >> 31
    return mixed
