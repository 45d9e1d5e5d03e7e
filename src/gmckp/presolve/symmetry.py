"""Labels that can trade places, such as colours or equal bins, and a choice of one order for them.

A *line* is one column for each label, such as "this parcel in van 1, 2, ...". Hashes suggest the
lines, and an exact comparison shows that every order of the labels gives the same program.
"""

import numpy as np

from gmckp.numbers.column import Indices, Mask
from gmckp.numbers.sparse import Entries, Rows, sparse_rows, stack
from gmckp.presolve.hashing import hashed
from gmckp.presolve.program import FAR, Program, within
from gmckp.presolve.reduce import tightened
from gmckp.presolve.table import Table

MOST_ROUNDS = 12  # in which a column's hash takes in those of the columns that share its rows


def in_one_order(program: Program) -> Table | None:
    """A table that keeps an optimum, or None if no labels were found that can trade places.

    Take some lines that each hold at most one chosen column. In any selection the labels can be
    numbered as these lines first use them, and then the i-th line uses none past the i-th.
    """
    if (lines := interchangeable_lines(program)) is None:
        return None
    is_single = _holds_one_at_most(program.rows, lines, len(program.cost))
    if not is_single.any():
        return None
    leading = _most_telling(program, lines[is_single])
    most = program.copies.copy()
    most[leading[np.triu_indices(len(leading), 1, lines.shape[1])]] = 0
    if (switches := _switches(program, lines[~is_single], leading)) is not None:
        program = program._replace(rows=stack([program.rows, _descending(switches)]))
    return within(program, 0 * most, most)


def interchangeable_lines(program: Program) -> Indices | None:
    """A matrix with a line in each row. Any order of its columns is a symmetry of the program.

    It is enough to try a rotation of all the labels and a swap of the first two, since every order
    can be made of those.
    """
    if (found := _first_line(program)) is None:
        return None
    line, hashes = found
    rotated, swapped = np.roll(line, -1), np.concatenate((line[1::-1], line[2:]))
    marked, rotation, swap = (_ranked(program, hashes, order) for order in (line, rotated, swapped))
    rotation, swap = rotation[marked.argsort()], swap[marked.argsort()]
    if not (_is_symmetry(program, rotation) and _is_symmetry(program, swap)):
        return None
    columns = np.arange(len(swap))
    moves = swap > columns if len(line) == 2 else swap != columns
    steps = [columns[moves & (swap == rotation)]]
    for _ in line:
        steps.append(rotation[steps[-1]])
    lines = np.column_stack(steps[:-1])
    after_swap = np.column_stack((lines[:, 1::-1], lines[:, 2:]))
    is_line = (steps[-1] == steps[0]) & (swap[lines] == after_swap).all(axis=1)
    return lines[is_line] if is_line.any() else None


def _takes_one_at_most(rows: Rows) -> Mask:
    found: Mask = np.logical_and.reduceat(rows.values == 1, rows.start[:-1]) & (rows.high == 1)
    return found


def _first_line(program: Program) -> tuple[Indices, Indices] | None:
    """The most columns of one such row that hashes cannot tell apart, and every column's hash."""
    rows, row_of = program.rows, program.rows.row_numbers()
    entries = np.flatnonzero(_takes_one_at_most(rows)[row_of]) if len(row_of) else row_of
    hashes = hashed(program.cost, program.copies)
    for _ in range(3):
        hashes = _refined(rows, hashes)
        keys = hashed(row_of[entries], hashes[rows.columns[entries]])
        _, kinds, counts = np.unique(keys, return_inverse=True, return_counts=True)
        if counts.max(initial=0) < 2:
            return None
    return rows.columns[entries[kinds == counts.argmax()]], hashes


def _refined(rows: Rows, hashes: Indices) -> Indices:
    """Each column's hash, mixed with those of its rows and of all their columns."""
    sums = np.add.reduceat(hashed(hashes[rows.columns], rows.values), rows.start[:-1])
    of_rows = hashed(sums, rows.low, rows.high).repeat(rows.sizes())
    refined = hashed(hashes)
    np.add.at(refined, rows.columns, hashed(of_rows, rows.values))
    return refined


def _ranked(program: Program, hashes: Indices, line: Indices) -> Indices:
    """The columns in the order of their hashes, once marks have spread from those of a line."""
    hashes, distinct = hashes.copy(), 0
    hashes[line] += np.arange(1, len(line) + 1)
    for _ in range(MOST_ROUNDS):
        hashes = _refined(program.rows, hashes)
        before, distinct = distinct, len(np.unique(hashes))
        if distinct in (before, len(hashes)):
            break
    return hashes.argsort(kind="stable")


def _is_symmetry(program: Program, image: Indices) -> bool:
    """Whether the program is the same, but for the order of its rows, with its columns so moved."""
    rows, row_of = program.rows, program.rows.row_numbers()

    def described(columns: Indices) -> Indices:
        entries = np.array([columns, rows.values, rows.low[row_of], rows.high[row_of]])
        row_hashes = np.add.reduceat(hashed(*entries), rows.start[:-1])
        order = np.lexsort((columns, row_of, row_hashes[row_of]))
        return np.vstack((entries[:, order], np.diff(row_of[order], prepend=-1) != 0))

    return (
        np.array_equal(program.cost[image], program.cost)
        and np.array_equal(program.copies[image], program.copies)
        and np.array_equal(described(image[rows.columns]), described(rows.columns))
    )


def _entries_among(rows: Rows, lines: Indices, width: int) -> tuple[Indices, Indices]:
    """The row and the line of each entry that these lines have in rows that take one at most."""
    line_of = np.full(width, -1)
    line_of[lines] = np.arange(len(lines))[:, None]
    row_of, owners = rows.row_numbers(), line_of[rows.columns]
    kept = _takes_one_at_most(rows)[row_of] & (owners >= 0)
    return row_of[kept], owners[kept]


def _holds_one_at_most(rows: Rows, lines: Indices, width: int) -> Mask:
    row_of, owners = _entries_among(rows, lines, width)
    pairs, counts = np.unique(row_of * len(lines) + owners, return_counts=True)
    return np.isin(np.arange(len(lines)), pairs[counts == lines.shape[1]] % len(lines))


def _most_telling(program: Program, lines: Indices) -> Indices:
    """The lines to number the labels by: those that conflict with each other, and heavy ones.

    Lines in conflict need a label each, so propagation then fixes them outright.
    """
    rows, width = program.rows, len(program.cost)
    row_of, owners = _entries_among(rows, lines[:, :1], width)
    weights = np.bincount(rows.columns, np.abs(rows.values), width)[lines[:, 0]]
    cliques, conflicts = np.zeros((2, len(lines)), np.int64)
    np.maximum.at(cliques, owners, np.bincount(row_of)[row_of])
    chosen: list[int] = []
    for _ in range(min(len(lines), lines.shape[1] - 1)):
        conflicts[chosen] = -1
        chosen.append(np.lexsort((weights, cliques, conflicts))[-1])
        conflicts[owners[np.isin(row_of, row_of[owners == chosen[-1]])]] += 1
    return lines[chosen]


def _switches(program: Program, lines: Indices, leading: Indices) -> Indices | None:
    """The dearest line of 0-1 columns, if a label needs its column to serve a leading line.

    The labels that those lines use come first, so the ones that are switched off can come last.
    """
    lines = lines[program.copies[lines[:, 0]] == 1]
    if not len(lines):
        return None
    line: Indices = lines[program.cost[lines[:, 0]].argmax()]
    most = program.copies.copy()
    most[line[0]] = 0
    left = tightened(within(program, 0 * most, most), 0, keeps_all=True)
    return None if left and left.postsolve(left.program.copies)[leading[:, 0]].any() else line


def _descending(line: Indices) -> Rows:
    """Rows by which no column of the line has more than the one before it."""
    count = len(line) - 1
    pairs = np.column_stack((line[1:], line[:-1])).ravel()
    entries = Entries(np.arange(count).repeat(2), pairs, np.tile([1, -1], count))
    return sparse_rows(entries, np.full(count, -FAR), np.zeros(count, np.int64))
