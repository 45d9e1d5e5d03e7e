"""Items that may serve any one of several groups, as a rule on the items alone.

With few groups, its rows are all of Hall's conditions. With many it is lazy: its one row counts
all items, and a selection that cannot fill the groups brings the conditions that it breaks.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from gmckp.errors import plural
from gmckp.model.assignment import Assignment
from gmckp.model.builder import Block, Builder
from gmckp.model.eligibility import Eligibility
from gmckp.model.hall import hall_rows
from gmckp.model.labels import Classes, label_text
from gmckp.model.naming import Naming
from gmckp.model.outline import Outline
from gmckp.model.rules.rule import Rule
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.sparse import Entries, Rows, sparse_rows, whole_row


class Positions(Rule):
    keyword, is_given, caps_counts, stage = "group", True, True, -1

    def __init__(self, eligibility: Eligibility, kinds: Classes) -> None:
        self.eligibility, self.kinds = eligibility, kinds
        if (rows := hall_rows(eligibility, kinds)) is None:
            groups, ones = range(len(eligibility.low)), np.ones(kinds.start[-1], np.int64)
            rows = whole_row(ones, eligibility.least(groups), eligibility.most(groups))
            self.is_lazy, self.most_learned = True, len(groups) // 3
        self.rows = rows

    def served(self, selected: Indices, amounts: Indices | None) -> list[int]:
        """The group that each selected item serves."""
        kinds = self.kinds.codes()[selected]
        counts = np.zeros(len(self.eligibility.parts), object)
        np.add.at(counts, kinds, 1 if amounts is None else amounts.astype(object))
        return Assignment(self.eligibility, counts.tolist()).groups_of(kinds.tolist())

    def shortage(self, counts: list[int]) -> str | None:
        """Why so many items of each kind cannot fill the groups, if they cannot."""
        eligibility, needed = self.eligibility, sum(self.eligibility.low)
        plenty = (parts for parts, n in zip(eligibility.parts, counts, strict=True) if n >= needed)
        if len(set().union(*plenty)) == len(eligibility.low):  # one kind could fill each group
            return None
        if (groups := next(Assignment(eligibility, counts).short_sets(), None)) is None:
            return None
        able, least = plural(self._able(groups, counts), "item"), eligibility.least(groups)
        return f"{able} can serve {eligibility.words(groups)}, too few to choose {least:,}"

    def faults(self, amounts: Indices, naming: Naming) -> Iterator[str]:
        eligibility, counts = self.eligibility, self._counts(amounts)
        assignment = Assignment(eligibility, counts)
        for groups in assignment.short_sets():
            able, least = self._able(groups, counts), eligibility.least(groups)
            yield f"takes {able} that can serve {eligibility.words(groups)}, not at least {least}"
        for groups in assignment.crowded_sets():
            others = sorted(set(range(len(eligibility.low))) - set(groups))
            bound, most = sum(counts) - self._able(others, counts), eligibility.most(groups)
            words = eligibility.words(groups)
            yield f"takes {bound} that can serve only {words}, not at most {most}"

    def violated(self, amounts: Indices) -> Rows | None:
        eligibility, able = self.eligibility, self.eligibility.kinds_of_groups()
        assignment = Assignment(eligibility, self._counts(amounts))
        conditions: list[tuple[set[int], int, int]] = []  # some kinds, and their least and most
        for groups in assignment.short_sets():
            kinds = {kind for group in groups for kind in able[group]}
            reached = {group for kind in kinds for group in eligibility.parts[kind]}
            conditions.append((kinds, eligibility.least(groups), eligibility.most(reached)))
        for groups in assignment.crowded_sets():
            inside, kinds = set(groups), {kind for group in groups for kind in able[group]}
            kinds = {kind for kind in kinds if inside.issuperset(eligibility.parts[kind])}
            conditions.append((kinds, 0, eligibility.most(groups)))
        if not conditions:
            return None
        sets, low, high = zip(*conditions, strict=True)
        items = self._by_kind().only([kind for some in sets for kind in some])
        start = items.start[np.cumsum([0, *map(len, sets)])]
        return Rows(start, items.columns, items.values, np.array(low), np.array(high))

    def formulate(self, builder: Builder) -> None:
        """A column, or seat, says how many items of one kind serve one of its groups.

        The rows are the groups' counts, and then for each kind that its items are those that serve.
        """
        eligibility, kinds = self.eligibility, self.kinds
        groups, parts, size = len(eligibility.low), eligibility.parts, kinds.start.item(-1)
        pairs = [(kind, g) for kind, some in enumerate(parts) if len(some) > 1 for g in some]
        seated, served = np.array(pairs, np.int64).reshape(-1, 2).T

        def taken_seats(amounts: Indices) -> Array:
            selected = amounts.nonzero()[0]
            places = self.served(selected, amounts[selected])
            taken = Counter(zip(kinds.codes()[selected].tolist(), places, strict=True))
            return np.array([taken[pair] for pair in pairs], np.int64)

        seats = builder.add_columns(np.diff(kinds.start)[seated], "seat", taken_seats)
        own_row = np.array(
            [some[0] if len(some) == 1 else groups + at for at, some in enumerate(parts)]
        )
        ones = np.ones(len(seated), np.int64)
        entries = Entries(
            np.concatenate((own_row[kinds.codes()], served, groups + seated)),
            np.concatenate((np.arange(size), seats, seats)),
            np.concatenate((np.ones(size, np.int64), ones, -ones)),
        )
        low, high = (
            np.array(ends + [0] * len(parts)) for ends in (eligibility.low, eligibility.high)
        )
        names = [*map(label_text, eligibility.labels), *[""] * len(parts)]
        builder.blocks.append(Block(sparse_rows(entries, low, high, names)))

    def contradictions(self, outline: Outline) -> Iterator[str]:
        outline.least = sum(self.eligibility.low)
        outline.most = min(outline.most, sum(self.eligibility.high))
        return iter(())

    def _by_kind(self) -> Rows:
        _, start, order = self.kinds
        items, sides = np.arange(start[-1]) if order is None else order, start[1:]
        return Rows(start, items, np.ones_like(items), sides, sides)

    def _counts(self, amounts: Indices) -> list[int]:
        return list(self._by_kind().sums(amounts).tolist())

    def _able(self, groups: list[int], counts: list[int]) -> int:
        """How many of the counted items can serve one of these groups."""
        some, parts = set(groups), self.eligibility.parts
        return sum(n for n, own in zip(counts, parts, strict=True) if not some.isdisjoint(own))
