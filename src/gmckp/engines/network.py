"""Least-cost flow, for a program whose rows are the vertices of a network.

That is so where each column is in two rows at most, with entries of 1 or -1 that some choice of the
rows' signs makes opposite: tasks and people, plants and shops. A row's sum flows to one more
vertex, the hub, whose own balance follows from the others'.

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

# A distance is a path's cost and two potentials, so within this limit it cannot overflow.
MOST_POTENTIAL = cython.declare(i64, 1 << 60)
# Once searches take this share of the arcs, many are made at once, but only so many times.
LONG_SEARCH = cython.declare(i64, 5)
MOST_PHASES = cython.declare(i64, 1000)


class Network:
    def __init__(self, table: Table) -> None:
        self.table, self.hub = table, table.height
        self.is_network = self._sign_rows()
        if self.is_network:
            self._build()
            self._fill_hub()
            self.phases_left = MOST_PHASES * self.is_tight

    def run(self, work: i64) -> bool:
        """Send flow for about this much work. Returns whether that has ended.

        It ends with nothing shown if `is_network` turns false, as when a potential grows too large.
        """
        until = self.work + work
        with cython.nogil:  # first each excess leaves, and then each shortage is filled
            while self.work < until and not self._has_ended():
                source = self.turn % self.hub
                excess = self.vertices[source].excess
                if (
                    excess > 0
                    and self.phases_left
                    and self.recent > self.arcs.size() // LONG_SEARCH
                ):
                    self._augment_all()
                    self.phases_left, self.recent = self.phases_left - 1, self.recent // 2
                elif excess > 0 or (excess < 0 and self.turn >= self.hub):
                    began = self.work
                    self.is_infeasible = not self._augment(source)
                    self.recent += (self.work - began - self.recent) / 8
                else:
                    self.turn += 1
        return self._has_ended()

    def amounts(self) -> Any:
        flows = cython.declare(vector[i64])
        for column in range(self.table.width):
            flows.push_back(self.table.upper[column] - self.arcs[self.places[column]].room)
        return array_of(cython.address(flows))

    def _has_ended(self) -> cython.bint:
        return self.turn == 2 * self.hub or self.is_infeasible or not self.is_network

    def _sign_rows(self) -> cython.bint:
        """Give each row a sign, spreading from row to row. Returns False if there is no way."""
        if self.table.by_row.size() > 2 * self.table.cost.size():
            return False
        for cell in self.table.by_row:
            if magnitude(cell.value) != 1:
                return False
        self.table.transpose()
        start, cells = self.table.column_start.data(), self.table.by_column.data()
        for column in range(self.table.width):
            if start[column + 1] - start[column] > 2:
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
        """Send flow between a vertex and the nearest that can balance it. Returns False if none
        can.
        """
        way: i64 = 1 if self.vertices[source].excess > 0 else -1
        self.ready.assign(1, source)
        if (end := self._search(way, False)) >= 0:
            self._send(end, way)
        return end >= 0

    def _augment_all(self) -> cython.int:
        """Search from every excess at once, and serve each shortage that its tree can."""
        self.ready.clear()
        for number in range(self.hub):
            if self.vertices[number].excess > 0:
                self.ready.push_back(number)
        self._search(1, True)
        for end in self.settled:
            if self.vertices[end].excess < 0:
                self._send(end, 1)
        return 0

    def _search(self, way: i64, to_all: cython.bint) -> i64:
        """Dijkstra's method from the vertices in `ready`, against the arcs if `way` is -1.

        It ends at the first vertex that can balance them, and returns that or -1. The potentials
        change so that the paths found have no reduced cost.
        """
        vertices, arcs = self.vertices.data(), self.arcs.data()
        self.searches += 1
        for source in self.ready:
            vertices[source].distance, vertices[source].search, vertices[source].reached_by = (
                0,
                self.searches,
                -1,
            )
        self.heap.clear()
        self.settled.clear()
        end: i64 = -1
        nearest: i64 = 2 * ABSENT
        distance: i64 = 0
        while distance < nearest and not (self.ready.empty() and self.heap.empty()):
            if self.ready.empty():  # it holds those at the present distance, which need no heap
                pop_heap(self.heap.begin(), self.heap.end())
                distance, number = -self.heap.back().first, self.heap.back().second
                self.heap.pop_back()
            else:
                number = self.ready.back()
                self.ready.pop_back()
            if distance > vertices[number].distance or distance >= nearest:
                continue
            self.settled.push_back(number)
            self.work += 10 + vertices[number + 1].first - vertices[number].first
            for at in range(vertices[number].first, vertices[number + 1].first):
                if not arcs[at if way > 0 else arcs[at].back].room:
                    continue
                head = vertices + arcs[at].head
                further = distance + way * (
                    arcs[at].cost + vertices[number].potential - head.potential
                )
                if further < nearest and (head.search != self.searches or further < head.distance):
                    head.distance, head.search, head.reached_by = further, self.searches, at
                    if not to_all and (arcs[at].head == self.hub or way * head.excess < 0):
                        end, nearest = arcs[at].head, further
                    elif further == distance:
                        self.ready.push_back(arcs[at].head)
                    else:
                        self.heap.push_back(pair[i64, cython.int](-further, arcs[at].head))
                        push_heap(self.heap.begin(), self.heap.end())
        for number in self.settled:
            vertices[number].potential += way * (
                vertices[number].distance - (nearest if end >= 0 else distance)
            )
            self.is_network &= magnitude(vertices[number].potential) <= MOST_POTENTIAL
        return end

    def _send(self, end: i64, way: i64) -> cython.void:
        """As much as the path that reached this vertex can carry, and both of its ends want."""
        vertices, arcs = self.vertices.data(), self.arcs.data()
        flow = ABSENT if end == self.hub else -way * vertices[end].excess
        for turn in range(2):  # to find how much, and then to send that
            place = end
            while flow and vertices[place].reached_by >= 0:
                along = arcs + vertices[place].reached_by
                place = arcs[along.back].head
                along = along if way > 0 else arcs + along.back
                if turn:
                    along.room -= flow
                    arcs[along.back].room += flow
                else:
                    flow = min(flow, along.room)
                self.work += 1
            if not turn:
                flow = min(flow, way * vertices[place].excess)
        vertices[place].excess -= way * flow
        vertices[end].excess += way * flow

    def _fill_hub(self) -> cython.void:
        """Where all the room into the hub is needed, as with a task for everyone, use it now."""
        first, end = self.vertices[self.hub].first, self.vertices[self.hub + 1].first
        spare: i64 = 0
        for number in range(self.hub):
            spare -= self.vertices[number].excess
        for at in range(first, end):
            spare += self.arcs[self.arcs[at].back].room * (self.arcs[at].head != self.hub)
        self.is_tight = spare == 0
        for at in range(first, end if self.is_tight else first):
            if self.arcs[at].head != self.hub:
                inward = self.arcs.data() + self.arcs[at].back
                sender, outward = self.vertices.data() + self.arcs[at].head, self.arcs.data() + at
                sender.excess -= inward.room
                outward.room += inward.room
                inward.room = 0
