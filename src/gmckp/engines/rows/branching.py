"""Which variable to branch on: the one whose children promise the highest bounds (pseudo-costs)."""

import cython
from cython.cimports.gmckp.engines.rows.inverse import squared_norm
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.node import NONE, Branch, NodeRef, VarRef
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import floor

WHOLE = cython.declare(cython.double, 1e-7)  # an amount this near to a whole number is one
UNTRIED = cython.declare(cython.double, 1e100)  # so that each item is tried before it is judged
NO_GAIN = cython.declare(cython.double, 1e-6)


class Brancher:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix
        self.pseudo_costs.resize(matrix.cost.size() + matrix.sides.size())

    def fractional(self, node: NodeRef) -> i64:
        """The best fractional variable, or NONE."""
        best: i64 = NONE
        most = -1.0
        for place in range(node.inverse.size):
            index: i64 = node.basic[place]
            for _ in range(2):  # the basic variable, and its key
                var = node.vars.data() + index
                if is_fractional(var.amount) and var.low < var.amount < var.high:
                    score = self._score(node, var, place)
                    if score > most:
                        best, most = index, score
                index = node.groups[var.group].key
                if index == NONE:
                    break
        return best

    def twins_row(self, node: NodeRef, var: VarRef) -> i64:
        """The node's row of this item's twins, or NONE. Without one twin, another would step in."""
        if not self.matrix.twins.empty() and self.matrix.twins[var.item] != NONE:
            for at in range(var.first, var.end):
                if node.rows[node.entries[at].row].number == self.matrix.twins[var.item]:
                    return node.entries[at].row
        return NONE

    def record_of(self, node: NodeRef, row: i64) -> i64:
        return self.matrix.cost.size() + node.rows[row].number

    def _score(self, node: NodeRef, var: VarRef, place: i64) -> float:
        amount, record = var.amount, self.pseudo_costs.data() + var.item
        if (row := self.twins_row(node, var)) != NONE:
            amount = node.rows[row].activity
            record = self.pseudo_costs.data() + self.record_of(node, row)
            if not is_fractional(amount):
                return 0
        if record.trials[False] and record.trials[True]:
            part = amount - floor(amount)
            down = part * record.gains[False] / record.trials[False]
            up = (1 - part) * record.gains[True] / record.trials[True]
            return (down + NO_GAIN) * (up + NO_GAIN)
        return UNTRIED / squared_norm(cython.address(node.inverse), place)

    def learn(self, branch: Branch, gain: float) -> cython.void:
        if branch.distance and gain == gain:
            record = self.pseudo_costs.data() + branch.item
            record.gains[branch.up] += max(gain, 0) / branch.distance
            record.trials[branch.up] += 1


def is_fractional(amount: float) -> cython.bint:
    return WHOLE < amount - floor(amount) < 1 - WHOLE


def safest(node: NodeRef) -> i64:
    """The fractional variable that is nearest to its dearer side, or NONE.

    A basic variable's cost is what the tight rows charge for it, so that side gives them room.
    """
    best: i64 = NONE
    least = 1.0
    for index in node.basic:
        var = node.vars.data() + index
        if is_fractional(var.amount) and var.low < var.amount < var.high:
            part = var.amount - floor(var.amount)
            distance = 1 - part if is_dearer_up(node, index) else part
            if distance < least:
                best, least = index, distance
    return best


def is_dearer_up(node: NodeRef, index: i64) -> cython.bint:
    key = node.groups[node.vars[index].group].key
    return node.vars[index].cost > (0 if key == NONE else node.vars[key].cost)


def any_free(node: NodeRef) -> i64:
    """A variable that has more than one amount left, basic if possible; or NONE."""
    for index in node.basic:
        if node.vars[index].low < node.vars[index].high:
            return index
    for index in range(node.vars.size()):
        if node.vars[index].low < node.vars[index].high:
            return index
    return NONE
