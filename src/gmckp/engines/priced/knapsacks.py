"""Budgets by label as the inner problem: knapsacks that share no column, by dynamic programs.

Gains are rounded up and weights down to fit the tables, so each result is a true bound. Tables from
both ends give every column's penalty, as in Posta, Ferland and Michelon (2012).
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.priced.inner import Inner
from cython.cimports.gmckp.engines.priced.knapsacks import Piece, Sack, extend, joined
from cython.cimports.gmckp.numbers.wide import bit_length, i64
from cython.cimports.gmckp.presolve.table import ABSENT, Table, magnitude

ROOM_BITS, GAIN_BITS = cython.declare(cython.int, 13), cython.declare(cython.int, 29)
MOST_CELLS = cython.declare(i64, 1 << 21)  # of one table


class Knapsacks(Inner):  # type: ignore[misc]
    def __init__(self, table: Table, rows: Any) -> None:
        """Each of these rows has one side."""
        Inner.__init__(self, table)
        self.sack_of.assign(table.width, -1)
        for row in rows:
            self.keeps[row] = True
            self.rows.push_back(row)
            for at in range(table.row_start[row], table.row_start[row + 1]):
                self.sack_of[table.by_row[at].index] = row
        seen, used = [-1] * table.height, [False] * table.width
        for number in range(table.height):  # the groups that have each column in a sack of its own
            is_group: cython.bint = table.is_packing(number)
            for at in range(
                table.row_start[number], table.row_start[number + 1] if is_group else 0
            ):
                column = table.by_row[at].index
                sack = self.sack_of[column]
                is_group &= not used[column] and (sack < 0 or seen[sack] != number)
                seen[sack if sack >= 0 else number] = number
            if is_group:
                self.groups.push_back(number)
                for at in range(table.row_start[number], table.row_start[number + 1]):
                    used[table.by_row[at].index] = True

    def begin(self) -> cython.int:
        lower, upper = self.domain.lower.data(), self.domain.upper.data()
        self.pieces.clear()
        self.sacks.clear()
        self.loose.clear()
        for row in self.rows:
            sign: i64 = 1 if self.table.high[row] < ABSENT else -1
            reach = self.domain.reach[row]
            room = (
                self.table.high[row] - reach.least if sign > 0 else reach.most - self.table.low[row]
            )
            start, end = self.table.row_start[row], self.table.row_start[row + 1]
            bits = max(
                0,
                bit_length(room) - ROOM_BITS,
                bit_length(room // (MOST_CELLS // (end - start) + 1)),
            )
            first: cython.int = self.pieces.size()
            for at in range(start, end):
                cell = self.table.by_row[at]
                if lower[cell.index] < upper[cell.index]:
                    weight = min(magnitude(cell.value) >> bits, (room >> bits) + 1)
                    self.pieces.push_back(Piece(cell.index, weight, 0, sign * cell.value < 0))
            self.sacks.push_back(Sack(first, self.pieces.size(), room >> bits))
        for column in range(self.table.width):
            if self.sack_of[column] < 0 and lower[column] < upper[column]:
                self.loose.push_back(column)
        self.work += 2 * self.table.width
        return 0

    def solve(self) -> i64:
        total: i64 = 0
        for column in self.loose:
            self.taken[column] = self.reduced[column] < 0
            total += min(self.reduced[column], 0)
        for sack in self.sacks:
            total += self._pack(sack)
        return total

    def find_penalties(self) -> cython.int:
        """To take a column of a group also costs what the others' sacks lose by giving it up."""
        for column in self.loose:
            self.penalty[column] = magnitude(self.reduced[column])
        for sack in self.sacks:
            self._penalise(sack)
        lower, upper, cells = (
            self.domain.lower.data(),
            self.domain.upper.data(),
            self.table.by_row.data(),
        )
        for row in self.groups:
            given_up: i64 = 0
            for turn in range(2):
                for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                    column = cells[at].index
                    if lower[column] < upper[column] and self.taken[column] != turn:
                        if turn:
                            self.penalty[column] += given_up
                        else:
                            given_up += self.penalty[column]
        return 0

    def _round_gains(self, sack: Sack) -> cython.int:
        """List the pieces that gain, and return the bits by which their gains were shortened."""
        pieces, reduced = self.pieces.data(), self.reduced.data()
        self.gaining.clear()
        total: i64 = 0
        for at in range(sack.first, sack.end):
            column = pieces[at].column
            gain = reduced[column] if pieces[at].is_flipped else -reduced[column]
            if gain > 0 and pieces[at].weight <= sack.room:
                self.gaining.push_back(at)
                total += gain
        bits: cython.int = max(0, bit_length(total) - GAIN_BITS)
        for number in self.gaining:
            pieces[number].gain = -(-magnitude(reduced[pieces[number].column]) >> bits)
        self.work += sack.end - sack.first + 10
        return bits

    def _pack(self, sack: Sack) -> i64:
        """Only the rooms that can lead to the last one are worked out."""
        pieces, bits = self.pieces.data(), self._round_gains(sack)
        flipped: i64 = 0
        for at in range(sack.first, sack.end):
            self.taken[pieces[at].column] = pieces[at].is_flipped
            flipped += self.reduced[pieces[at].column] * pieces[at].is_flipped
        count: i64 = self.gaining.size()
        width: i64 = sack.room + 1
        rest: i64 = 0
        gain: i64 = 0
        for number in self.gaining:
            rest, gain = rest + pieces[number].weight, gain + pieces[number].gain
        fits: cython.bint = rest <= sack.room
        if not fits:
            if cython.cast(i64, self.forward.size()) < (count + 1) * width:
                self.forward.resize((count + 1) * width)
            table, top = self.forward.data(), cython.cast(i64, 0)
            table[0] = 0
            for rank in range(count):
                piece, row = pieces[self.gaining[rank]], table + rank * width
                before, top, rest = top, min(top + piece.weight, sack.room), rest - piece.weight
                for room in range(before + 1, top + 1):
                    row[room] = row[before]
                extend(
                    row,
                    row + width,
                    max(0, min(sack.room - rest, top)),
                    top + 1,
                    piece.weight,
                    piece.gain,
                )
                self.work += 10 + (top - max(0, sack.room - rest)) // 6
            gain = table[count * width + sack.room]
        left: i64 = sack.room
        rest = 0
        for number in self.gaining:
            rest += pieces[number].weight
        for rank in range(count - 1, -1, -1):
            piece = pieces[self.gaining[rank]]
            if (
                rest <= left
                or self.forward[(rank + 1) * width + left] != self.forward[rank * width + left]
            ):
                self.taken[piece.column], left = not piece.is_flipped, left - piece.weight
            rest -= piece.weight
        return flipped - (gain << bits)

    def _penalise(self, sack: Sack) -> cython.int:
        pieces, bits = self.pieces.data(), self._round_gains(sack)
        count: i64 = self.gaining.size()
        width: i64 = sack.room + 1
        if cython.cast(i64, self.forward.size()) < (count + 1) * width:
            self.forward.resize((count + 1) * width)
        self.backward.assign(2 * width, 0)
        table, behind, spare = (
            self.forward.data(),
            self.backward.data(),
            self.backward.data() + width,
        )
        for room in range(width):
            table[room] = 0
        for rank in range(count):
            piece = pieces[self.gaining[rank]]
            extend(
                table + rank * width, table + (rank + 1) * width, 0, width, piece.weight, piece.gain
            )
        last = table + count * width
        for at in range(sack.first, sack.end):
            piece = pieces[at]
            lost: i64 = last[sack.room] - last[max(sack.room - piece.weight, 0)]
            self.penalty[piece.column] = (lost << bits) + magnitude(self.reduced[piece.column])
        for rank in range(count - 1, -1, -1):
            piece = pieces[self.gaining[rank]]
            if self.taken[piece.column] != piece.is_flipped:
                lost = last[sack.room] - joined(table + rank * width, behind, sack.room)
            else:
                lost = (
                    last[sack.room]
                    - piece.gain
                    - joined(table + rank * width, behind, sack.room - piece.weight)
                )
            self.penalty[piece.column] = lost << bits
            extend(behind, spare, 0, width, piece.weight, piece.gain)
            behind, spare = spare, behind
        self.work += count * (20 + width // 2) + sack.end - sack.first
        return 0
