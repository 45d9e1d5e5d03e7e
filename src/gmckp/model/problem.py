"""What a user states. It is checked once, here."""

from collections.abc import Iterable, Sequence
from typing import Any, NoReturn

import numpy as np

from gmckp.errors import InputError, plural
from gmckp.model.counts import Choose, Count, group_counts
from gmckp.model.labels import Classes, classify, is_missing, label_text
from gmckp.model.model import Model, rhs_word, sense_word
from gmckp.model.rules import NO_RULES, Limit, Rules, checked_rules
from gmckp.numbers.column import Array, column, sequence
from gmckp.numbers.exact import Number, number, text

KEYWORDS = (
    *("minimize", "maximize", "weight", "demand", "capacity"),
    *("group", "choose", "names", "total", "limits", "include", "exclude", "constant"),
)


class Problem:
    """Choose a set number of items from each group, under one demand or capacity.

    Give one of `minimize` and `maximize`, and one of `demand` and `capacity`. `choose` is a
    count, a pair `(low, high)`, or a mapping from group label to either. It defaults to 1 with
    `group`, and to any number without. `total` counts over all groups, `limits` caps the items
    that share a label, and `include` and `exclude` take indices or names. `constant` is added to
    the objective. The problem copies what it is given and never changes.

    >>> Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5)
    <Problem: maximize over 3 items in 1 group, capacity 5>
    """

    _model: Model
    _groups: Classes
    _grouped: bool
    _choose: Choose
    _names: Array | None
    _rules: Rules

    def __init__(
        self,
        *,
        minimize: Iterable[Any] | None = None,
        maximize: Iterable[Any] | None = None,
        weight: Iterable[Any] | None = None,
        demand: Number | None = None,
        capacity: Number | None = None,
        group: Iterable[Any] | None = None,
        choose: Choose | None = None,
        names: Iterable[Any] | None = None,
        total: Count | None = None,
        limits: Sequence[Limit] | None = None,
        include: Iterable[int | str] | None = None,
        exclude: Iterable[int | str] | None = None,
        constant: Number = 0,
    ) -> None:
        if (minimize is None) == (maximize is None):
            raise InputError("give exactly one of minimize and maximize")
        if (demand is None) == (capacity is None):
            raise InputError("give exactly one of demand and capacity")
        if weight is None:
            raise InputError("give weight, one number an item")
        sense, keyword = (1, "minimize") if maximize is None else (-1, "maximize")
        objective = column(minimize if maximize is None else maximize, keyword)
        weights = column(weight, "weight")
        size = len(objective)
        _check_length("weight", len(weights), keyword, size)
        groups = _one_group(size) if group is None else classify(group, "group")
        _check_length("group", groups.start.item(-1), keyword, size)
        name_array = None if names is None else _names(names)
        if name_array is not None:
            _check_length("names", len(name_array), keyword, size)
        if choose is None:
            choose = (0, size) if group is None else 1
        elif group is None and hasattr(choose, "items"):
            raise InputError("choose maps labels to counts, but no group is given")
        choose, low, high = group_counts(choose, groups)
        direction = 1 if capacity is None else -1
        rhs = number(demand, "demand") if capacity is None else number(capacity, "capacity")
        layout = groups.order, groups.start, low, high
        constant = number(constant, "constant")
        model = Model(objective, weights, rhs, sense, direction, *layout, constant)
        rules = NO_RULES
        if not (total is None and limits is None and include is None and exclude is None):
            rules = checked_rules(total, limits, include, exclude, name_array, size)
            model = model.under(rules)
        vars(self).update(
            _rules=rules,
            _model=model,
            _groups=groups,
            _grouped=group is not None,
            _choose=choose,
            _names=name_array,
        )

    @property
    def minimize(self) -> Array | None:
        return self._model.objective if self._model.sense > 0 else None

    @property
    def maximize(self) -> Array | None:
        return self._model.objective if self._model.sense < 0 else None

    @property
    def weight(self) -> Array:
        return self._model.weight

    @property
    def demand(self) -> Number | None:
        return self._model.rhs if self._model.direction > 0 else None

    @property
    def capacity(self) -> Number | None:
        return self._model.rhs if self._model.direction < 0 else None

    @property
    def group(self) -> Array | None:
        return self._groups.labels[self._groups.codes()] if self._grouped else None

    @property
    def choose(self) -> Choose:
        return dict(self._choose) if isinstance(self._choose, dict) else self._choose

    @property
    def names(self) -> Array | None:
        return self._names

    @property
    def total(self) -> Count | None:
        return self._rules.total

    @property
    def limits(self) -> list[Limit]:
        return [caps.as_limit() for caps in self._rules.limits]

    @property
    def include(self) -> list[int]:
        return list(self._rules.include.tolist())

    @property
    def exclude(self) -> list[int]:
        return list(self._rules.exclude.tolist())

    @property
    def constant(self) -> Number:
        return self._model.constant

    def __len__(self) -> int:
        return len(self._model.weight)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Problem cannot be changed; make a new one to set {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the public keywords, so it outlives any change in here."""
        return {keyword: getattr(self, keyword) for keyword in KEYWORDS}

    def __setstate__(self, keywords: dict[str, Any]) -> None:
        Problem.__init__(self, **keywords)

    def __repr__(self) -> str:
        model = self._model
        return (
            f"<Problem: {sense_word(model)} over {plural(len(self), 'item')} in "
            f"{plural(len(model.low), 'group')}, {rhs_word(model)} {text(model.rhs)}>"
        )


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r:.60}; gmckp.read makes one of a file")


def model_of(problem: Problem) -> Model:
    return problem._model


def rules_of(problem: Problem) -> Rules:
    return problem._rules


def groups_of(problem: Problem) -> Classes:
    """A problem that was given no `group` has one, which holds every item."""
    return problem._groups


def is_grouped(problem: Problem) -> bool:
    return problem._grouped


def _check_length(keyword: str, length: int, reference: str, size: int) -> None:
    if length != size:
        raise InputError(f"{keyword} has length {length}, but {reference} has length {size}")


def _one_group(size: int) -> Classes:
    return Classes(np.array(["all"]), np.array([0, size], dtype=np.int64), None)


def _names(names: Iterable[Any]) -> Array:
    given = sequence(names, "names")
    if isinstance(given, np.ndarray) and given.dtype.kind in "UTiu":
        array = given.astype(np.dtypes.StringDType())
    elif set(map(type, given)) <= {str}:
        array = np.array(given, dtype=object)
    else:
        texts = ["" if is_missing(name) else label_text(name) for name in given]
        array = np.array(texts, dtype=object)
    array.setflags(write=False)
    return array
