"""Pickles of version 0.1.0, which name its private classes. Nothing else may depend on this.

Each module that they name is stood in for. A private class loads as a bare record, and a public
one turns itself into today's class as soon as its state has arrived.
"""

import sys
from fractions import Fraction
from types import ModuleType
from typing import Any

import numpy as np

from gmckp.api.compare import Comparison
from gmckp.api.frontier import Point
from gmckp.api.relaxation import Relaxation, Step
from gmckp.model.labels import Classes
from gmckp.model.problem import Problem
from gmckp.model.rules.limit import Limit, capping_blanks
from gmckp.numbers.exact import exact
from gmckp.report.result import RelaxedResult, Result
from gmckp.report.status import Progress, Stats, Status, Stop

MODULES = """compare excerpt explore explore.frontier explore.space labels parametric
parametric.basis parametric.paper parametric.ratios parametric.walk problem relaxation result rules
scaling standard""".split()  # noqa: SIM905


class _Record:
    """A named tuple's values are in `fields`, and any other object's are attributes."""

    fields: tuple[Any, ...]

    def __new__(cls, *fields: Any) -> Any:
        made = object.__new__(cls)
        made.fields = fields
        return made

    def __lt__(self, other: "_Record") -> bool:  # swaps are kept sorted
        return self.fields < other.fields

    def __iter__(self) -> Any:
        return iter(self.fields)

    def become(self: Any, kind: type, state: dict[str, Any]) -> None:
        vars(self).clear()
        self.__class__ = kind
        self.__setstate__(state)


class _Problem(_Record):
    def __setstate__(self, state: dict[str, Any]) -> None:
        objective, weight, rhs, sense, direction, *_, constant = state["_model"]
        total, caps, include, exclude = state["_rules"] or (None, (), None, None)
        keywords = {
            "minimize" if sense > 0 else "maximize": objective,
            "demand" if direction > 0 else "capacity": rhs,
            "group": _labels(state["_groups"]) if state["_grouped"] else None,
            "limits": [capping_blanks(Limit(_labels(by).tolist(), most)) for by, _, most in caps],
        }
        keywords |= {"weight": weight, "choose": state["_choose"], "names": state["_names"]}
        keywords |= {"total": total, "include": include, "exclude": exclude, "constant": constant}
        self.become(Problem, keywords)


class _Result(_Record):
    def __setstate__(self, state: dict[str, Any]) -> None:
        if not isinstance(source := state["_source"], Problem):
            goal, *columns = source
            names = "items", "groups", "names", "objective", "weight"
            source = dict(zip(names, columns, strict=True))
            source |= {"chosen": len(state["selected"]), "size": len(state["x"])}
            source["goal"] = dict(zip(("sense", "rhs_word", "rhs"), goal, strict=True))
        self.become(Result, state | {"_source": source})


class _Relaxation(_Record):
    def __setstate__(self, state: dict[str, Any]) -> None:
        problem, walk = state["_problem"], state["_walk"]
        _, _, rhs, _, _, order, *_ = state["_model"]
        fixed, steps = {}, []
        if walk is not None:
            item = dict(enumerate(range(len(problem)) if order is None else order.tolist())).get
            _, cost, weight = state["_units"].scaled
            rhs = _outward(weight, walk.demand)
            fixed = {item(index): value for index, value in walk.fixed.items()}
            for (ratio, _, leaving, entering, gain), before, weighed in walk.steps:
                price = ratio * Fraction(*cost.fields[:2]) / Fraction(*weight.fields[:2])
                objective = _outward(cost, before + ratio * gain) + exact(problem.constant)
                totals = _outward(weight, weighed + gain), objective
                steps.append(Step(item(leaving), item(entering), price, *totals))
        self.become(Relaxation, {"problem": problem, "rhs": rhs, "fixed": fixed, "steps": steps})


class _Point(Point):
    __slots__ = ()

    def __setstate__(self, state: list[Any]) -> None:
        weight, objective, select = state
        object.__setattr__(self, "__class__", Point)
        selected = select()
        Point.__init__(self, weight, objective, np.bincount(selected))


def _select(model: _Record, sub: _Record, weight: int) -> Any:
    """A point's selection, from the standard form of its free items."""
    from gmckp.api.solve import solve

    (form, items, held), order = sub, model.fields[5]
    counts = dict(enumerate(zip(form.low.tolist(), form.high.tolist(), strict=True)))
    group = np.arange(len(counts)).repeat(np.diff(form.start))
    choose = {label: counts[label] for label in set(group.tolist())}
    free = Problem(
        minimize=form.cost, weight=form.weight, demand=weight, group=group, choose=choose
    )
    selected = np.concatenate((held, items[solve(free).x]))
    return np.sort(selected if order is None else order[selected])


def _labels(classes: _Record) -> Any:
    revived = Classes(*classes)
    return revived.labels[revived.codes()]


def _outward(scale: _Record, total: Any) -> Fraction:
    top, bottom, shift, _ = scale
    return Fraction((total + shift) * top, bottom)


_PUBLIC = Comparison, Limit, Progress, RelaxedResult, Stats, Status, Step, Stop
_CLASSES: dict[str, Any] = {kind.__name__: kind for kind in _PUBLIC}
_CLASSES |= {"Problem": _Problem, "Result": _Result, "Relaxation": _Relaxation, "Point": _Point}
_CLASSES["_select"] = _select
_RECORDS = """Basis Candidates Caps Classes Excerpt Goal Model Paper Rules Run Scale Scaled Standard
Subproblem Swap Walk _Units untimed""".split()  # noqa: SIM905


def install() -> None:
    for name in MODULES:
        module = sys.modules[f"gmckp.{name}"] = ModuleType(f"gmckp.{name}")
        vars(module).update(dict.fromkeys(_RECORDS, _Record), **_CLASSES)
