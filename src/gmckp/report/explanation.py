"""What `explain` gives, and how it reads."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gmckp.errors import printable
from gmckp.model.inside import names_at, substitution_of, titles_of
from gmckp.model.problem import Problem
from gmckp.numbers.exact import text
from gmckp.report.changes import changes_text, item_text, new_holders
from gmckp.report.result import Result
from gmckp.report.status import Status, Stop
from gmckp.report.summary import STOPS, Table, contents, page_html, page_text

AT_LEAST, AT_MOST, UNKNOWN = "at least", "at most", "unknown"


class Reversal(NamedTuple):
    """The best selection with one item's fate reversed, and how much worse it is.

    `loss` and `result` are None if there is no such selection. Where a limit left the loss
    unproved, `caveat` says that the true one is "at most" or "at least" this.
    """

    item: int
    chosen: bool
    loss: int | float | None
    result: Result | None
    caveat: str | None = None


class RuleEffect(NamedTuple):
    """A rule in words, and what dropping it would gain. `caveat` is as in a Reversal.

    Where rules clash there is no gain. If this rule alone can mend the problem, `mend` says how,
    and `change` is the least that must be added to its bound. A `caveat` of "unknown" means that
    this is not settled, and that the rule may be needless.
    """

    rule: str
    gain: int | float | None = None
    caveat: str | None = None
    mend: str | None = None
    change: int | float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """Unless `stop` is "finished", the lists may lack entries, or a clash have needless ones."""

    result: Result
    items: list[Reversal]
    rules: list[RuleEffect]
    stop: Stop
    _problem: Problem = field(repr=False)
    _were_asked: bool = False  # whether the caller named the items, each of which then has its line

    def __repr__(self) -> str:
        counts = f"{len(self.items):,} items, {len(self.rules):,} rules"
        return f"<Explanation: {self.result.status}, objective {self.result.objective}, {counts}>"

    def __str__(self) -> str:
        return page_text(*self._contents())

    def _repr_html_(self) -> str:
        return page_html(*self._contents())

    def _contents(self) -> tuple[dict[str, str], list[Table]]:
        known, _ = contents(self.result, self.result._excerpt())
        del known["search"]
        clash = self.result.status is Status.INFEASIBLE
        if self.stop in STOPS and self.stop is not Stop.GAP:
            doubt = "some of these rules may be needless" if clash else "the lists may lack entries"
            known["note"] = f"the explanation was {STOPS[self.stop]}, so {doubt}"
        if (substitution := substitution_of(self._problem)) is not None:
            bounds = (
                "bounds, even those" if substitution.has_implied_bounds else "lower bound, even one"
            )
            known["given"] = f"each variable's {bounds} that rows imply, and the counts"
        tables = [self._clash_table()] if clash else [self._item_table(), self._rule_table()]
        return known, [table for table in tables if table.rows]

    def _item_table(self) -> Table:
        problem, items = self._problem, np.array([one.item for one in self.items], np.int64)
        names = names_at(problem, items)
        if names is not None and len(set(names)) < len(names):
            names = np.array([f"{name} (#{item})" for name, item in zip(names, items, strict=True)])
        rows = [
            [
                item_text(one.item, None if names is None else names[place]),
                "leave it out" if one.chosen else "take it",
                "impossible" if one.loss is None else _figure(one.loss, one.caveat),
                "" if one.result is None else self._other_changes(one.item, one.result),
            ]
            for place, one in self._shown()
        ]
        header = ["item" if names is None else "name", "to", self._titled("loses"), "and changes"]
        return Table(header, rows, 1, 0, remarks=1)

    def _shown(self) -> Iterator[tuple[int, Reversal]]:
        """A swap is the best for each item in it, and is shown for the first."""
        seen = set()
        for place, one in enumerate(self.items):
            swap = None if one.result is None else (one.result.selected.tobytes(), one.loss)
            if self._were_asked or swap is None or swap not in seen:
                yield place, one
            seen.add(swap)

    def _other_changes(self, item: int, result: Result) -> str:
        change = result.copies.ravel() - self.result.copies.ravel()
        change[item] = 0
        changes = [
            changes_text(self._problem, change),
            *new_holders(self._problem, result, self.result),
        ]
        return "; ".join(filter(None, changes)) or "nothing else"

    def _rule_table(self) -> Table:
        rows = [[one.rule, _figure(one.gain or 0, one.caveat)] for one in self.rules]
        return Table(["dropping the rule", self._titled("gains")], rows, 1, 0)

    def _clash_table(self) -> Table:
        remarks = {None: "", AT_MOST: " (less may do)", UNKNOWN: "not known, nor if it is needed"}
        rows = [
            [one.rule, (one.mend or "") + remarks[one.caveat] or "it cannot"] for one in self.rules
        ]
        return Table(["these rules clash", "to mend it with this one alone"], rows, 0, 0)

    def _titled(self, verb: str) -> str:
        title = titles_of(self._problem).objective
        return f"{verb} ({printable(title)})" if title else verb


def _figure(value: int | float, caveat: str | None) -> str:
    return text(value) if caveat is None else f"{caveat} {text(value)}"
