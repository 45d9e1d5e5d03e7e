"""The checker. It uses exact arithmetic, and no code of the engines or of the prover.

A certificate restates the problem, gives a selection, and derives constraints one after another.
Each holds for every selection that keeps the assumptions on which it rests:

- `asm` assumes a constraint, and so rests on itself.
- `lin` adds up multiples of earlier constraints, all turned the same way.
- `rnd` does the same, and then rounds the side of a sum that must be whole.
- `uns` drops two assumptions, one of which must hold, when it follows from each.

The last rests on none. It says that nothing beats the selection, or it is absurd.
"""

import math
from typing import NamedTuple

from gmckp.certificates.statement import ABSURD, Constraint, Statement, Terms, value_of
from gmckp.certificates.words import MOST_BYTES, Words
from gmckp.numbers.exact import Exact, text

SENSES = {b"G": 1, b"L": -1, b"E": 0}
KEEPING = 20  # work for each assumption that is kept, which bounds the memory too
OTHER_PROBLEM = "the proof is about another problem"


class Known(NamedTuple):
    constraint: Constraint
    assumed: tuple[int, ...]  # the steps on which it rests
    denominator: int  # common to its numbers


class Checker:
    def __init__(self, words: Words, statement: Statement) -> None:
        self.words, self.statement, self.whole = words, statement, set(statement.whole)
        self.known: list[Known] = []
        self.assumptions: dict[tuple[int, ...], tuple[int, ...]] = {}  # one copy of each set

    def optimum(self) -> Exact | None:
        """The least value of the statement's objective, or None if it has no selection."""
        words = self.words
        self._read_model()
        words.expect(b"RTP")
        optimum = None
        if words.expect(b"range", b"infeas") == b"range":
            optimum = words.number()
            if words.number() != optimum:
                words.fail("the two bounds differ, so they prove no optimum")
        words.expect(b"SOL")
        words.expect(b"0" if optimum is None else b"1")
        if optimum is not None:
            self._read_selection(optimum)
        words.expect(b"DER")
        for _ in range(words.index(MOST_BYTES)):
            self.known.append(self._read_step())
        claim = ABSURD if optimum is None else Constraint(1, optimum, self.statement.objective)
        if not self.known or not implies(self.known[-1].constraint, claim):
            words.fail("the last step does not prove the claim")
        if self.known[-1].assumed:
            words.fail("the last step still rests on an assumption")
        words.expect_end()
        return optimum

    def _read_model(self) -> None:
        words, statement = self.words, self.statement
        words.expect(b"VER")
        words.expect(b"1.0", b"1.1")
        self._expect_count(b"VAR", statement.size, "variables")
        for _ in range(statement.size):
            words.next()
        self._expect_count(b"INT", len(self.whole), "whole variables")
        if {words.index(statement.size) for _ in self.whole} != self.whole:
            words.fail(f"{OTHER_PROBLEM}: other variables are whole")
        words.expect(b"OBJ")
        words.expect(b"min")
        if self._read_terms() != statement.objective:
            words.fail(f"{OTHER_PROBLEM}: the objective differs")
        self._expect_count(b"CON", len(statement.constraints), "constraints")
        words.index(len(statement.constraints) + 1)
        own = set(map(_frozen, statement.constraints))
        for _ in statement.constraints:
            constraint = self._read_constraint()
            if _frozen(constraint) not in own:
                words.fail(f"{OTHER_PROBLEM}: yours does not have this constraint")
            self.known.append(Known(constraint, (), self._denominator(constraint)))
        words.step = ""
        if own != {_frozen(known.constraint) for known in self.known}:
            words.fail(f"{OTHER_PROBLEM}: it lacks one of your constraints")

    def _expect_count(self, section: bytes, count: int, noun: str) -> None:
        self.words.expect(section)
        if (found := self.words.index(10**19)) != count:
            self.words.fail(f"{OTHER_PROBLEM}: it has {found:,} {noun}, and yours {count:,}")

    def _read_selection(self, optimum: Exact) -> None:
        words = self.words
        words.next()
        x = self._read_terms()
        if any(x.get(variable, 0).denominator != 1 for variable in self.whole):
            words.fail("the selection has a fraction of an item")
        for number, constraint in enumerate(self.statement.constraints):
            if not _holds(constraint, value_of(constraint.terms, x)):
                words.fail(f"the selection breaks constraint {number}")
        if (value := value_of(self.statement.objective, x)) != optimum:
            words.fail(f"the selection's objective is {text(value)}, not the one that is claimed")

    def _read_step(self) -> Known:
        words = self.words
        stated = self._read_constraint()
        words.expect(b"{")
        reason = words.expect(b"asm", b"lin", b"rnd", b"uns")
        if reason == b"asm":
            premises, assumed = list[Constraint](), {len(self.known)}
        elif reason == b"uns":
            premises, assumed = self._read_cases()
        else:
            total, assumed = self._read_sum()
            premises = [self._rounded(total) if reason == b"rnd" else total]
        if not all(implies(premise, stated) for premise in premises):
            words.fail("it does not follow from its reason")
        words.expect(b"}")
        words.number()  # when it is last used, which only helps a checker to save memory
        if (key := tuple(sorted(assumed))) not in self.assumptions:
            words.spend(KEEPING * len(key), 1)
        return Known(stated, self.assumptions.setdefault(key, key), self._denominator(stated))

    def _read_sum(self) -> tuple[Constraint, set[int]]:
        words, terms, assumed = self.words, dict[int, Exact](), set[int]()
        senses, denominator = set[int](), 1
        rhs: Exact = 0
        for _ in range(words.index(len(self.known) + 1)):
            (sense, side, own), rests_on, bottom = self.known[words.index(len(self.known))]
            factor = words.number()
            if (bottom := bottom * factor.denominator) != 1:
                denominator = words.common(denominator, bottom)
            words.spend(1 + len(own) + len(rests_on), denominator)
            senses.add(sense if factor > 0 else -sense if factor else 0)
            assumed.update(rests_on)
            rhs += factor * side
            for variable, coefficient in own.items():
                terms[variable] = terms.get(variable, 0) + factor * coefficient
        if {1, -1} <= senses:
            words.fail("it adds constraints that face opposite ways")
        return Constraint(sum(senses), rhs, {v: c for v, c in terms.items() if c}), assumed

    def _rounded(self, constraint: Constraint) -> Constraint:
        sense, rhs, terms = constraint
        if not self._is_whole(terms):
            self.words.fail("it rounds a sum that need not be whole")
        return Constraint(sense, sense * math.ceil(sense * rhs) if sense else rhs, terms)

    def _read_cases(self) -> tuple[list[Constraint], set[int]]:
        places = [self.words.index(len(self.known)) for _ in range(4)]
        first, one, second, other = (self.known[place] for place in places)
        sizes = (len(k.constraint.terms) + len(k.assumed) for k in (first, one, second, other))
        self.words.spend(sum(sizes), 1)
        below, above = sorted((one.constraint, other.constraint), key=lambda case: case.sense)
        if not (
            (below.sense, above.sense) == (-1, 1)
            and below.terms == above.terms
            and self._is_whole(below.terms)
            and below.rhs.denominator == 1
            and above.rhs == below.rhs + 1
        ):
            self.words.fail("its two cases do not cover every selection")
        assumed = (set(first.assumed) - {places[1]}) | (set(second.assumed) - {places[3]})
        return [first.constraint, second.constraint], assumed

    def _is_whole(self, terms: Terms) -> bool:
        return all(v in self.whole and c.denominator == 1 for v, c in terms.items())

    def _read_constraint(self) -> Constraint:
        self.words.step = self.words.next()[:100].decode(errors="replace")
        sense = SENSES[self.words.expect(*SENSES)]
        return Constraint(sense, self.words.number(), self._read_terms())

    def _read_terms(self) -> Terms:
        words, size = self.words, self.statement.size
        if (word := words.next()) == b"OBJ":
            words.spend(len(self.statement.objective), 2)
            return self.statement.objective
        count = words.index(size + 1, word)
        terms = {words.index(size): words.number() for _ in range(count)}
        if len(terms) < count:
            words.fail("it names a variable twice")
        constraint = Constraint(0, 0, {v: c for v, c in terms.items() if c})
        self._denominator(constraint)
        return constraint.terms

    def _denominator(self, constraint: Constraint) -> int:
        denominator = constraint.rhs.denominator
        for other in {coefficient.denominator for coefficient in constraint.terms.values()}:
            denominator = self.words.common(denominator, other)
        return denominator


def implies(known: Constraint, wanted: Constraint) -> bool:
    if not known.terms and not _holds(known, 0):
        return True  # an absurdity implies anything
    same_way = known.sense in (0, wanted.sense)
    return same_way and known.terms == wanted.terms and _holds(wanted, known.rhs)


def _holds(constraint: Constraint, value: Exact) -> bool:
    """Whether a sum of this value keeps it."""
    difference = value - constraint.rhs
    return constraint.sense * difference >= 0 if constraint.sense else not difference


def _frozen(constraint: Constraint) -> tuple[int, Exact, frozenset[tuple[int, Exact]]]:
    return constraint.sense, constraint.rhs, frozenset(constraint.terms.items())
