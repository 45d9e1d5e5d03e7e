"""What dropping each rule would gain.

A rule's removal helps only if some better selection breaks it alone. So all the rules that are in
doubt are dropped at once: if that gains nothing, neither does any of them. Otherwise those that the
new best selection breaks are tried one by one, and the others stay in doubt.
"""

from collections.abc import Collection, Iterator

from gmckp.explaining.inquiry import Inquiry
from gmckp.numbers.exact import Exact
from gmckp.report.explanation import AT_LEAST, RuleEffect
from gmckp.solving.constraints import Constraint, Constraints


def gains(inquiry: Inquiry) -> Iterator[RuleEffect]:
    constraints = Constraints(inquiry.problem)
    alone: dict[Constraint, Exact] = {}
    for rule in _suspects(inquiry, constraints):
        alone[rule], caveat = _gain(inquiry, constraints, [rule])
        if alone[rule] or caveat:
            yield RuleEffect(constraints.words(rule), inquiry.shown(alone[rule]), caveat)
    for words, rules in _families(constraints):
        if sum(rule in alone for rule in rules) > 1:
            gain, caveat = _gain(inquiry, constraints, rules)
            if gain > max(alone.get(rule, 0) for rule in rules):
                yield RuleEffect(words, inquiry.shown(gain), caveat)
    for rule in constraints.charges():  # dropping one may lose, so they are not dropped together
        gain, caveat = _gain(inquiry, constraints, [rule])
        if gain or caveat:
            yield RuleEffect(constraints.words(rule), inquiry.shown(gain), caveat)


def _families(constraints: Constraints) -> Iterator[tuple[str, list[Constraint]]]:
    """Each rule that has several rows and a name for them all, with its constraints."""
    for block in constraints.blocks:
        name = constraints.model.rules[block].family(constraints.naming)
        if name is not None and len(some := constraints.of_block(block)) > 1:
            yield f"all {len(some):,} {name}", some


def _suspects(inquiry: Inquiry, constraints: Constraints) -> Iterator[Constraint]:
    doubted, best = constraints.all, inquiry.best
    while len(doubted) > 1:
        model, cramped = constraints.closed(constraints.dropping(doubted))
        answer = inquiry.solve(model)
        broken = set() if answer.x is None else constraints.broken_by(answer.x) & {*doubted}
        is_sure = answer.proved and best.proved and not cramped
        if is_sure and not (broken and inquiry.excess(best.objective, answer.objective)):
            return
        if not broken:
            break
        inquiry.foresee(len(broken) + 1)
        yield from (rule for rule in doubted if rule in broken)
        doubted = [rule for rule in doubted if rule not in broken]
    inquiry.foresee(len(doubted))
    yield from doubted


def _gain(
    inquiry: Inquiry, constraints: Constraints, dropped: Collection[Constraint]
) -> tuple[Exact, str | None]:
    """And AT_LEAST, if it is only a bound."""
    model, cramped = constraints.closed(constraints.dropping(dropped))
    answer, best = inquiry.solve(model), inquiry.best
    top = best.objective if best.proved else best.bound
    gain = 0 if answer.x is None or top is None else inquiry.excess(top, answer.objective)
    return gain, None if answer.proved and best.proved and not cramped else AT_LEAST
