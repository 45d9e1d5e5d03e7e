"""Least-cost flow, for a program whose rows are the vertices of a network.

That is so where each column is in two rows at most, with entries of 1 or -1 that some choice of the
rows' signs makes opposite: tasks and people, plants and shops. A row's sum flows to one more vertex,
the hub, whose own balance follows from the others'.

The method is successive shortest paths, in exact integers. No arc with room ever has a negative
reduced cost, so a flow that leaves no excess is optimal.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.network import Arc, Vertex
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import ABSENT, Table, array_of, magnitude
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

# A potential is the cost of a path or two, so this on the sum of all costs keeps it in 64 bits.
MOST_COSTS = cython.declare(cython.double, 2.0**58)


class Network:
    def __init__(self, table: Table) -> None:
        self.table, self.hub = table, table.height
        self.is_network = self._sign_rows()
        if self.is_network:
            self._build()

    def run(self, work: i64) -> bool:
        """Send flow for about this much work. Returns whether that has ended."""
        until = self.work + work
        with cython.nogil:  # first each excess leaves, and then each shortage is filled
            while self.turn < 2 * self.hub and self.work < until and not self.is_infeasible:
                source = self.turn % self.hub
                excess = self.vertices[source].excess
                if excess > 0 or (excess < 0 and self.turn >= self.hub):
                    self.is_infeasible = not self._augment(source)
                else:
                    self.turn += 1
        ended: bool = self.turn == 2 * self.hub or self.is_infeasible
        return ended

    def amounts(self) -> Any:
        flows = cython.declare(vector[i64])
        for column in range(self.table.width):
            flows.push_back(self.table.upper[column] - self.arcs[self.places[column]].room)
        return array_of(cython.address(flows))

    def _sign_rows(self) -> cython.bint:
        """Give each row a sign, spreading from row to row. Returns False if there is no way."""
        if self.table.by_row.size() > 2 * self.table.cost.size():
            return False
        for cell in self.table.by_row:
            if magnitude(cell.value) != 1:
                return False
        self.table.transpose()
        start, cells, costs = self.table.column_start.data(), self.table.by_column.data(), 0.0
        for column in range(self.table.width):
            costs += magnitude(self.table.cost[column])
            if start[column + 1] - start[column] > 2 or costs > MOST_COSTS:
                return False
        self.signs.assign(self.hub, 0)
        for first in range(self.hub):
            if not self.signs[first]:
                self.signs[first] = 1
                self.settled.push_back(first)
            while not self.settled.empty():
                row = self.settled.back()
                self.settled.pop_back()
                for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                    column = self.table.by_row[at].index
                    if start[column + 1] - start[column] == 2:
                        one, other = cells[start[column]], cells[start[column] + 1]
                        neighbour = one.index + other.index - row
                        sign = -self.signs[row] * one.value * other.value
                        if self.signs[neighbour] == -sign:
                            return False
                        if not self.signs[neighbour]:
                            self.signs[neighbour] = sign
                            self.settled.push_back(neighbour)
        return True

    def _build(self) -> cython.int:
        """An arc for each column and each row. One of negative cost begins full."""
        listed = cython.declare(vector[Arc])  # with the tail in place of the other direction
        self.vertices.assign(self.hub + 3, Vertex(0, 0, 0, 0, 0, 0))
        vertices = self.vertices.data()
        for column in range(self.table.width):
            arc = Arc(self.table.cost[column], self.table.upper[column], self.hub, self.hub)
            for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
                cell = self.table.by_column[at]
                if cell.value == self.signs[cell.index]:
                    arc.back = cell.index
                else:
                    arc.head = cell.index
            listed.push_back(arc)
        for row in range(self.hub):
            least: i64 = 0
            most: i64 = 0
            for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                reach = self.table.by_row[at].value * self.table.upper[self.table.by_row[at].index]
                least, most = least + min(reach, 0), most + max(reach, 0)
            least, most = max(least, self.table.low[row]), min(most, self.table.high[row])
            self.is_infeasible |= least > most
            vertices[row].excess = self.signs[row] * least
            tail, head = (self.hub, row) if self.signs[row] > 0 else (row, self.hub)
            listed.push_back(Arc(0, most - least, head, tail))
        for arc in listed:
            vertices[arc.back + 2].first += 1
            vertices[arc.head + 2].first += 1
        for vertex in range(self.hub + 1):
            vertices[vertex + 2].first += vertices[vertex + 1].first
        self.arcs.resize(2 * listed.size())
        for arc in listed:
            forth = vertices[arc.back + 1].first
            vertices[arc.back + 1].first += 1
            back = vertices[arc.head + 1].first
            vertices[arc.head + 1].first += 1
            flow = arc.room if arc.cost < 0 else 0
            self.arcs[forth] = Arc(arc.cost, arc.room - flow, arc.head, back)
            self.arcs[back] = Arc(-arc.cost, flow, arc.back, forth)
            self.places.push_back(forth)
            vertices[arc.back].excess -= flow
            vertices[arc.head].excess += flow
        return 0

    def _augment(self, source: i64) -> cython.bint:
        """Send flow between a vertex and the nearest that can balance it, by Dijkstra's method.

        For a shortage, the search runs against the arcs. Returns False if it reaches none.
        """
        vertices, arcs = self.vertices.data(), self.arcs.data()
        way: i64 = 1 if vertices[source].excess > 0 else -1
        self.searches += 1
        vertices[source].distance, vertices[source].search = 0, self.searches
        self.heap.assign(1, pair[i64, cython.int](0, source))
        self.settled.clear()
        end: i64 = -1
        nearest: i64 = 2 * ABSENT
        while not self.heap.empty() and -self.heap[0].first < nearest:
            pop_heap(self.heap.begin(), self.heap.end())
            distance, number = -self.heap.back().first, self.heap.back().second
            self.heap.pop_back()
            if distance > vertices[number].distance:
                continue
            self.settled.push_back(number)
            self.work += 10 + vertices[number + 1].first - vertices[number].first
            for at in range(vertices[number].first, vertices[number + 1].first):
                used = at if way > 0 else arcs[at].back
                if not arcs[used].room:
                    continue
                head = vertices + arcs[at].head
                further = distance + way * (arcs[at].cost + vertices[number].potential - head.potential)
                if further < nearest and (head.search != self.searches or further < head.distance):
                    head.distance, head.search, head.reached_by = further, self.searches, at
                    if arcs[at].head == self.hub or way * head.excess < 0:
                        end, nearest = arcs[at].head, further
                    else:
                        self.heap.push_back(pair[i64, cython.int](-further, arcs[at].head))
                        push_heap(self.heap.begin(), self.heap.end())
        if end < 0:
            return False
        for number in self.settled:
            vertices[number].potential += way * (vertices[number].distance - nearest)
        flow = way * vertices[source].excess
        flow = flow if end == self.hub else min(flow, -way * vertices[end].excess)
        for turn in range(2):  # to find what the path can carry, and then to send that
            place = end
            while place != source:
                along = arcs + vertices[place].reached_by
                place = arcs[along.back].head
                along = along if way > 0 else arcs + along.back
                if turn:
                    along.room -= flow
                    arcs[along.back].room += flow
                else:
                    flow = min(flow, along.room)
        vertices[source].excess -= way * flow
        vertices[end].excess += way * flow
        return True
