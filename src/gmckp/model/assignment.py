"""Which group each chosen item serves, by augmenting paths; or which groups are at fault."""

from collections.abc import Iterable, Iterator
from itertools import repeat

from gmckp.model.eligibility import Eligibility


class Assignment:
    """So many items of each kind, placed as far as they can be.

    The low counts are filled first. A path only moves items on, so no group loses any later.
    """

    def __init__(self, eligibility: Eligibility, counts: list[int]) -> None:
        self.eligibility, self.left = eligibility, list(counts)
        self.served: list[dict[int, int]] = [{} for _ in eligibility.low]  # each group's, by kind
        self.load = [0] * len(eligibility.low)
        self._fill(eligibility.low)

    def short_sets(self) -> Iterator[list[int]]:
        """Sets of groups that too few of the items can serve. Ask before `crowded_sets`."""
        unfilled = [
            group for group, low in enumerate(self.eligibility.low) if self.load[group] < low
        ]
        kinds = self.eligibility.kinds_of_groups() if unfilled else []
        for group in unfilled:
            yield self._feeding(group, kinds)

    def crowded_sets(self) -> Iterator[list[int]]:
        """Place the rest, and yield sets of groups too small for all that can serve only them."""
        self._fill(self.eligibility.high)
        seen = set[frozenset[int]]()
        for kind in (kind for kind, left in enumerate(self.left) if left):
            groups = self._reach(self.eligibility.parts[kind], self.eligibility.high, set())[0]
            if frozenset(groups) not in seen:
                seen.add(frozenset(groups))
                yield list(groups)

    def groups_of(self, kinds: list[int]) -> list[int]:
        """The group of each of the items that were counted, given their kinds."""
        self._fill(self.eligibility.high)
        places = {}
        for kind in set(kinds):
            parts = self.eligibility.parts[kind]
            places[kind] = iter(
                repeat(parts[0])
                if len(parts) == 1
                else [group for group in parts for _ in range(self.served[group].get(kind, 0))]
            )
        return [next(places[kind]) for kind in kinds]

    def _fill(self, room: list[int]) -> None:
        parts, full = self.eligibility.parts, set[int]()
        waiting = (kind for kind, left in enumerate(self.left) if left)
        for kind in sorted(waiting, key=lambda kind: len(parts[kind])):
            while self.left[kind]:
                steps, end = self._reach(parts[kind], room, full)
                if end is None:
                    full.update(steps)
                    break
                self._augment(kind, steps, end, room[end] - self.load[end])

    def _reach(
        self, starts: Iterable[int], room: list[int], full: set[int]
    ) -> tuple[dict[int, tuple[int, int] | None], int | None]:
        """Search outward for a group with room. A step is the group before and the kind moved."""
        steps: dict[int, tuple[int, int] | None] = {g: None for g in starts if g not in full}
        queue = list(steps)
        for group in queue:
            if self.load[group] < room[group]:
                return steps, group
            for kind in self.served[group]:
                for other in self.eligibility.parts[kind]:
                    if other not in steps and other not in full:
                        steps[other] = group, kind
                        queue.append(other)
        return steps, None

    def _augment(
        self, kind: int, steps: dict[int, tuple[int, int] | None], end: int, room: int
    ) -> None:
        moves, group = [], end
        while (step := steps[group]) is not None:
            moves.append((*step, group))
            group = step[0]
        amount = min(room, self.left[kind], *(self.served[at][moved] for at, moved, _ in moves))
        for source, moved, target in moves:
            self._add(source, moved, -amount)
            self._add(target, moved, amount)
        self._add(group, kind, amount)
        self.left[kind] -= amount

    def _add(self, group: int, kind: int, amount: int) -> None:
        served = self.served[group]
        self.load[group] += amount
        served[kind] = served.get(kind, 0) + amount
        if not served[kind]:
            del served[kind]

    def _feeding(self, unfilled: int, kinds: list[list[int]]) -> list[int]:
        """This group, and those from which an item could move to it, and so on."""
        found, seen = [unfilled], {unfilled}
        for group in found:
            for kind in kinds[group]:
                for other in self.eligibility.parts[kind]:
                    if other not in seen and kind in self.served[other]:
                        seen.add(other)
                        found.append(other)
        return found
