"""The paper's algorithm, kept warm while items are fixed and the demand moves."""

from fractions import Fraction

from gmckp.engines.exact.basis import Basis
from gmckp.engines.exact.padded import Padded
from gmckp.engines.exact.price import cheapest
from gmckp.engines.exact.ratios import Swap
from gmckp.numbers.exact import Exact


class Walk:
    def __init__(self, padded: Padded, demand: Exact, fixed: dict[int, bool]) -> None:
        """Start from the cheapest items of each group, and step up to the demand."""
        self.padded, self.demand = padded, demand
        self.group_of = {item: group for group, items in enumerate(padded.groups) for item in items}
        self.basis = Basis(padded, cheapest(padded), Fraction(0))
        self.fixed = fixed
        self.infeasible_groups: set[int] = set()  # whose fixed items rule out their count
        self.basis.locked.update(fixed)
        for group in {self.group_of[item] for item in fixed}:
            self._restore(group)
        self.move()

    def move(self) -> None:
        """Step from the basis at hand. Each step is kept with the cost and weight it starts at."""
        self.steps: list[tuple[Swap, int, int]] = []
        self.fractional: Swap | None = None
        if self.infeasible_groups:
            return
        for swap, whole in self.basis.toward(self.demand):
            self.steps.append((swap, self.basis.cost, self.basis.weight))
            self.fractional = None if whole else swap

    def fix(self, item: int, value: bool | None) -> None:
        """Fix an item, or with None free it."""
        self.fixed.pop(item, None)
        if value is not None:
            self.fixed[item] = value
        self.basis.set_lock(self.group_of[item], [item], value is not None)
        self._restore(self.group_of[item])
        self.move()

    def feasible(self) -> bool:
        reached = self.fractional is not None or self.basis.weight >= self.demand
        return reached and not self.infeasible_groups

    def price(self) -> Fraction:
        """The cost of the last unit of demand, which is the same however the walk came here."""
        if self.fractional is not None:
            return self.fractional.ratio
        last = self.basis.best(up=False)
        return Fraction(0) if last is None else last.ratio

    def _restore(self, group: int) -> None:
        """Make the group optimal again at the basis's price. No other group is disturbed."""
        padded, basis = self.padded, self.basis
        top, bottom = basis.price.as_integer_ratio()
        items = padded.groups[group]
        wanted = {item for item in items if self.fixed.get(item)}
        free = [item for item in items if item not in self.fixed]
        spare = padded.counts[group] - len(wanted)
        if not 0 <= spare <= len(free):
            self.infeasible_groups.add(group)
            return
        self.infeasible_groups.discard(group)
        free.sort(
            key=lambda i: (bottom * padded.cost[i] - top * padded.weight[i], i not in basis.chosen)
        )
        wanted.update(free[:spare])
        chosen = basis.chosen.intersection(items)
        for leaving, entering in zip(chosen - wanted, wanted - chosen, strict=True):
            basis.exchange(group, leaving, entering)
