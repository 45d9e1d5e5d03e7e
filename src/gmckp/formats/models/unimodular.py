"""A quick test that a matrix of ones and minus ones is totally unimodular. It may miss some."""

from collections import defaultdict
from typing import TypeAlias

Lines: TypeAlias = list[dict[int, int]]  # rows or columns, each with its signs by place

MOST_ROUNDS = 20


def is_unimodular(lines: Lines) -> bool:
    """A line that has one entry, or repeats another, can be dropped. So such are, from the rows and
    the columns in turn, until what is left is the matrix of a network.
    """
    for _ in range(MOST_ROUNDS):
        lines = _without_trivial(lines)
        if _is_network(lines):
            return True
        lines = _transposed(lines)
    return False


def _without_trivial(lines: Lines) -> Lines:
    distinct = {}
    for line in (line for line in lines if len(line) > 1):
        sign = line[min(line)]
        distinct[frozenset((place, sign * one) for place, one in line.items())] = line
    return list(distinct.values())


def _transposed(lines: Lines) -> Lines:
    others = defaultdict[int, dict[int, int]](dict)
    for at, line in enumerate(lines):
        for place, sign in line.items():
            others[place][at] = sign
    return list(others.values())


def _is_network(lines: Lines) -> bool:
    """Whether each line has two entries, and some places can be negated so that they differ."""
    if any(len(line) > 2 for line in lines):
        return False
    neighbours = defaultdict[int, list[tuple[int, int]]](list)
    for line in lines:
        (first, one), (second, other) = line.items()
        neighbours[first].append((second, -one * other))
        neighbours[second].append((first, -one * other))
    signs: dict[int, int] = {}
    for seed in neighbours:
        waiting = [] if seed in signs else [seed]
        signs.setdefault(seed, 1)
        for place in waiting:
            for neighbour, relation in neighbours[place]:
                if neighbour not in signs:
                    signs[neighbour] = relation * signs[place]
                    waiting.append(neighbour)
                elif signs[neighbour] != relation * signs[place]:
                    return False
    return True
