"""Prices on the side rows, which give a Lagrangian bound.

A valid selection is over no limit, so adding price times excess to its cost never raises it. That
holds for any prices of 0 or more; floats only steer the subgradient steps toward good ones.
"""

import numpy as np

from gmckp.form.scaling import HEADROOM, MAX_SUM
from gmckp.numbers.column import Array, Indices, largest
from gmckp.solving.queue.space import Space

FINEST = 1024  # parts of a unit of cost that a price can be set to
SHRINK, PATIENCE = 0.7, 2  # the step shrinks so, after this many that gain nothing
GROW = 2  # and grows so, after one that gains and finds the slope nearly unchanged
FRESH = 0.8  # the newest subgradient's share in the direction


class Prices:
    """Priced costs are `scale` times finer than the form's."""

    def __init__(self, space: Space) -> None:
        form, rows = space.form, len(space.rows) + 1
        top = max(1, largest(form.cost))
        room = MAX_SUM // max(1, int(form.high.sum())) if form.cost.dtype.kind == "i" else top << 40
        self.fine = max(1, min(FINEST, room // (HEADROOM * top)))
        self.most = max(0, room - self.fine * top) // rows
        # The steps work in units of the largest cost, so that they stay within a float's range.
        self.unit = top
        self.values = np.zeros(len(space.limits), dtype=form.cost.dtype)
        self.scale = 1

    def set(self, relative: Array) -> None:
        top = self.fine * self.unit
        whole = [min(self.most, int(price * 2**40) * top >> 40) for price in relative.tolist()]
        self.values = np.array(whole, dtype=self.values.dtype)
        self.scale = self.fine if any(whole) else 1

    def applied(self, space: Space) -> tuple[Array, int]:
        """The priced costs and offset."""
        form, values = space.form, self.values
        charge = values[space.rows].sum(axis=0) + (values[-2] - values[-1])
        credit = sum(map(int.__mul__, values.tolist(), space.limits.tolist()))
        return self.scale * form.cost + charge, self.scale * form.offset - credit


class Ascent:
    """Subgradient steps, deflected by the last direction, toward a target above the best bound."""

    def __init__(self, rows: int) -> None:
        self.at, self.best_at, self.direction = np.zeros(rows), np.zeros(rows), np.zeros(rows)
        self.best, self.share, self.failures = -np.inf, 1.0, 0
        self.length, self.best_excess = np.inf, np.zeros(rows, np.int64)

    def step(self, bound: float, target: float, excess: Indices) -> bool:
        """Move on from prices that gave this bound and excess. Returns False at a standstill."""
        self.failures += 1
        if bound > self.best:
            self.best, self.best_at, self.failures = bound, self.at, 0
            self.best_excess = excess
            self.share *= GROW if excess @ self.direction > 0.9 * self.length else 1
        elif self.failures % PATIENCE == 0:
            self.share *= SHRINK
            if self.best - bound > target - self.best:  # too far astray for short steps to return
                self.at, excess, self.direction = self.best_at, self.best_excess, 0 * self.direction
                self.share *= SHRINK
        gradient = np.where((self.at > 0) | (excess > 0), excess, 0)
        self.direction = (1 - FRESH) * self.direction + FRESH * gradient
        self.direction[(self.at <= 0) & (self.direction < 0)] = 0
        self.length = max(
            float(self.direction @ self.direction), FRESH * float(gradient @ gradient)
        )
        if not gradient.any():
            return False
        size = self.share * (target - self.best) / self.length
        self.at = np.clip(self.at + size * self.direction, 0, 2.0**20)
        return True
