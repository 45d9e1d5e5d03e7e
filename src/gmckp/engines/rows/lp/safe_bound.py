"""The safe dual bound, on which every prune and every fixing rests. All other floats only steer.

Take any price p for each row and u for each group. Let an item's priced cost be its cost less its
priced entries, and its reduced cost be its priced cost less its group's u. A selection x that keeps
the counts then costs

    sum of u * count  +  sum of reduced cost * x  +  sum of p * (the row's sum).

If it keeps the rows too, each term of the last two sums is least at one of its bounds. Adding up
those least terms gives a true bound whatever the prices are, and moving x[i] away from its best
bound adds |reduced cost| for each unit. So bad prices can weaken this bound, but never falsify it.

The floats are accounted for as follows. Each term goes through at most `longest + 6` roundings,
conversions from integers included, each of at most half of DBL_EPSILON times the magnitudes that it
is made of. The sum adds one rounding a term, in long double. `magnitude` adds up those magnitudes,
with every variable at its high bound, so that the error covers each selection's reduced costs too.
Twice the worst error is taken off. An overflow gives NaN or minus infinity, and so no prune.
"""

import cython
from cython.cimports.gmckp.engines.rows.lp.safe_bound import SUM_EPSILON
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.node import NONE, NodeRef
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import fabs

UNDERFLOW = cython.declare(cython.double, 1e-200)  # more than all that underflow can lose


class SafeBound:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix

    def bound(self, node: NodeRef, step: float) -> float:
        """A dual bound for the node, less its `fixed_cost`. Fills in `reduced_costs`.

        The prices are the node's, moved by `step` along its direction.
        """
        if self.reduced_costs.size() < node.vars.size():
            self.reduced_costs.resize(node.vars.size())
        if self.prices.size() < node.rows.size():
            self.prices.resize(node.rows.size())
        prices, reduced_costs, costs = (
            self.prices.data(),
            self.reduced_costs.data(),
            self.matrix.cost.data(),
        )
        variables, entries = node.vars.data(), node.entries.data()
        total: cython.longdouble = 0
        magnitude = 0.0
        for index in range(node.rows.size()):
            row = node.rows.data() + index
            price = prices[index] = row.price + step * row.direction
            term = price * (row.scale * (row.least if price > 0 else row.most))
            total += term
            magnitude += fabs(term)
        for group in node.groups:
            highs = 0.0
            for index in range(group.first, group.end):
                key: cython.double = costs[variables[index].item]
                size = fabs(key)
                for at in range(variables[index].first, variables[index].end):
                    charge = prices[entries[at].row] * entries[at].scaled
                    key -= charge
                    size += fabs(charge)
                reduced_costs[index] = key
                magnitude += size * variables[index].high
                highs += variables[index].high
            group_dual = 0.0 if group.key == NONE else reduced_costs[group.key]
            total += group_dual * group.count
            magnitude += fabs(group_dual) * (highs + group.count)
            for index in range(group.first, group.end):
                reduced_cost = reduced_costs[index] = reduced_costs[index] - group_dual
                total += min(
                    reduced_cost * variables[index].low, reduced_cost * variables[index].high
                )
        terms: i64 = node.vars.size() + node.rows.size() + node.groups.size()
        error: cython.double = (self.matrix.longest + 8) * DBL_EPSILON + terms * SUM_EPSILON
        return cython.cast(cython.double, total) - (error * magnitude + UNDERFLOW)
