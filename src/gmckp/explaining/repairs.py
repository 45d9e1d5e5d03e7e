"""For a problem with no selection: rules that clash, and the least change that mends each."""

import math
from collections.abc import Collection

import numpy as np

from gmckp.explaining.inquiry import Inquiry
from gmckp.model.counts import count, count_text
from gmckp.model.inside import is_grouped, naming_of, positions_of, substitution_of
from gmckp.model.model import Model
from gmckp.numbers.column import exact_array
from gmckp.numbers.exact import Exact, exact, is_infinite, text
from gmckp.numbers.sparse import Rows
from gmckp.report.explanation import AT_MOST, UNKNOWN, RuleEffect
from gmckp.solving.answer import shown
from gmckp.solving.constraints import Constraint, Constraints, irreducible
from gmckp.solving.feasibility import count_clash


class InfeasibleSet:
    """An irreducible infeasible set. `found` clashes at every moment, and is irreducible after
    `run`.

    The counts are taken as given, unless they cannot be met by themselves.
    """

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry, self.constraints = inquiry, Constraints(inquiry.problem)
        self.zeros = np.zeros(inquiry.model.size, np.int64)
        self.rules, self.repairs = self.constraints.all, dict[Constraint, RuleEffect]()
        self.of_counts: RuleEffect | None = None
        self.in_doubt = False  # whether some trial showed nothing

    def found(self) -> list[RuleEffect]:
        if self.of_counts is not None:
            return [self.of_counts]
        unknown = (RuleEffect(self.constraints.words(rule), caveat=UNKNOWN) for rule in self.rules)
        return list(map(self.repairs.get, self.rules, unknown))

    def run(self) -> None:
        if (reason := count_clash(self.inquiry.problem)) is not None:
            self.of_counts = RuleEffect(reason)
            if positions_of(self.inquiry.problem) is None:
                self._repair_count()
            return
        if self._clashes([]):
            self.of_counts = RuleEffect("the counts to choose")
            return
        self.inquiry.foresee(2 * len(self.rules).bit_length())
        irreducible([], self.rules, self._clashes)
        self.inquiry.foresee(len(self.rules))
        for rule in self.rules:
            if self.in_doubt and not self._is_needed(rule):
                continue
            words, others = (
                self.constraints.words(rule),
                self.constraints.keeping(self.constraints.without([rule])),
            )
            if (row := self.constraints.bounded_row(rule)) is not None:
                self.repairs[rule] = self._moved(words, row, others, bool(rule.side))
            elif (mends := self._any_selection(others)) is not None:
                self.repairs[rule] = RuleEffect(words, mend="drop it" if mends else None)

    def _is_needed(self, rule: Constraint) -> bool:
        rest = [other for other in self.rules if other != rule]
        return bool(self._any_selection(self.constraints.keeping(rest)))

    def _clashes(self, kept: Collection[Constraint]) -> bool:
        """A set that clashes takes the place of `rules`."""
        if (verdict := self._any_selection(self.constraints.keeping(kept))) is not False:
            self.in_doubt |= verdict is None
            return False
        members = set(kept)
        self.rules = [rule for rule in self.rules if rule in members]
        return True

    def _any_selection(self, model: Model) -> bool | None:
        model, cramped = self.constraints.closed(model.aiming_at(self.zeros, 1))
        answer = self.inquiry.solve(model)
        return answer.x is not None or (False if answer.proved and not cramped else None)

    def _repair_count(self) -> None:
        """Of the first group that is too small."""
        model, problem = self.inquiry.model, self.inquiry.problem
        groups = model.groups.rows()
        sizes = groups.sums(model.most())
        group, *others = np.flatnonzero(sizes < groups.low).tolist()
        wanted = count_text(count((groups.low[group], groups.high[group]), "choose"))
        words = f"choose {wanted}" + f" from {naming_of(problem).group(group)}" * is_grouped(
            problem
        )
        self.of_counts = RuleEffect(words)
        if not others:
            low = groups.low * (np.arange(len(sizes)) != group)
            rest = self.constraints.keeping(self.constraints.all)._replace(
                groups=model.groups._replace(low=low)
            )
            row = groups.only([group])._replace(high=np.array([math.inf]))
            self.of_counts = self._moved(words, row, rest)

    def _moved(self, words: str, row: Rows, others: Model, is_weight: bool = False) -> RuleEffect:
        """The nearest that the row's sum comes to either of its sides, under the other rules."""
        sums = np.zeros(len(self.zeros), row.values.dtype)
        sums[row.columns] = row.values
        changes: list[tuple[Exact, Exact]] = []
        is_sure = True
        for sense, side in ((1, row.high.item()), (-1, row.low.item())):
            if is_infinite(side):
                continue
            low, high = ([side], [math.inf]) if sense > 0 else ([-math.inf], [side])
            beyond = row._replace(low=exact_array(low), high=exact_array(high))
            model = others.aiming_at(sums, sense, is_weight)
            if len(row.columns) and not is_weight:  # each side of the weight is a rule by itself
                model = model.with_rows(beyond)
            model, cramped = self.constraints.closed(model)
            answer = self.inquiry.solve(model, tolerant=False)
            is_sure &= answer.proved and not cramped
            if answer.x is not None and sense * (answer.objective - exact(side)) > 0:
                changes.append((answer.objective - exact(side), answer.objective))
        if not changes:
            return RuleEffect(words, caveat=None if is_sure else UNKNOWN)
        change, bound = min(changes, key=lambda pair: max(pair[0], -pair[0]))
        mend = f"{'raise' if change > 0 else 'lower'} it by {text(max(change, -change))}"
        if substitution_of(self.inquiry.problem) is None:
            mend += f", to {text(bound)}"
        figure = shown(change, change.denominator == 1)
        return RuleEffect(words, None, None if is_sure else AT_MOST, mend, figure)
