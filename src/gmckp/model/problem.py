"""What a user states. It is checked once, here."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

import numpy as np

from gmckp.errors import InputError, plural
from gmckp.model.bounded import Budget, Limit
from gmckp.model.copies import Copies, stated_bounds
from gmckp.model.counts import MORE_THAN_ANY_GROUP, Choose, Count, group_counts
from gmckp.model.dual_bounds import endless_item, with_finite_copies
from gmckp.model.eligibility import require_one_copy, serving_of
from gmckp.model.hall import hall_rows
from gmckp.model.item_names import ItemNames, Texts, checked_names, converted
from gmckp.model.labels import Classes, classify
from gmckp.model.model import Model, checked_sides, sense_word, weight_sides
from gmckp.model.order import warn_of_order
from gmckp.model.rules import NO_RULES, RuleRows, Rules, checked_rules
from gmckp.model.shape import Shape, flattened, in_shape, is_matrix, naming_cells
from gmckp.model.substitution import OPEN, Sealed, Substitution, folded_numbers, revived, sealed
from gmckp.numbers.column import Array, Indices, column, in_one_block
from gmckp.numbers.exact import Number, number, text

KEYWORDS = (
    *("minimize", "maximize", "weight", "demand", "capacity"),
    *("group", "choose", "names", "total", "limits", "include", "exclude", "constant"),
    *("budgets", "copies", "requires", "conflicts"),
)
UNINDEXED = list, np.ndarray
ALL = np.array(["all"])  # the label of the one group of a problem that was given none


class Titles(NamedTuple):
    """The titles of the columns that a problem was read from."""

    objective: str | None = None
    weight: str | None = None
    group: str | None = None
    limits: tuple[str | None, ...] = ()


class Problem:
    """Choose a set number of items from each group, within budgets and other rules.

    Give one of `minimize` and `maximize`. A `weight` needs a `demand`, a `capacity` or both.
    `choose` is a count, a pair `(low, high)`, or a mapping from group label to either. It
    defaults to 1 with `group`, and to any number without. `total` counts over all groups,
    `limits` count the items that share a label, and `budgets` bound further sums. `copies` is the
    most of each item. `include`, `exclude`, `requires` and `conflicts` take indices or names.
    `constant` is added to the objective. The problem copies what it is given and never changes.

    An item labelled "PG/SG" may serve either group, unless `choose` names that whole label.
    A 2-D objective has one group a row and one option a column. Its items count row by row.

    >>> Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5)
    <Problem: maximize over 3 items in 1 group, capacity 5>
    """

    _model: Model
    _groups: Classes
    _grouped: bool
    _choose: Choose | None
    _names: Array | Texts | None
    _rules: Rules = NO_RULES
    _blocks: tuple[RuleRows, ...] = ()
    _titles: Titles = Titles()
    _shape: Shape | None = None
    _substitution: Substitution | None = None
    _stated: "Problem | None" = None  # with a fold: the sums, as they are over the variables
    _capped: Indices = np.zeros(0, np.int64)  # items whose bound holds only for the best selection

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
        budgets: Sequence[Budget] | None = None,
        copies: float | Iterable[Any] | None = None,
        requires: Iterable[Iterable[int | str]] | None = None,
        conflicts: Iterable[Iterable[int | str]] | None = None,
        _own: Sealed | None = None,
    ) -> None:
        if (minimize is None) == (maximize is None):
            raise InputError("give exactly one of minimize and maximize")
        if _own is not None or is_matrix(minimize if maximize is None else maximize):
            given = {key: value for key, value in locals().items() if key in KEYWORDS}
            self._from_matrix(given) if _own is None else self._from_variables(given, _own)
            return
        if not isinstance(minimize if maximize is None else maximize, UNINDEXED):
            warn_of_order(locals())
        weighted = weight is not None
        if weighted and demand is None and capacity is None:
            raise InputError("give at least one of demand and capacity, to bound the weight")
        if not weighted and (demand is not None or capacity is not None):
            raise InputError("give weight, one number an item")
        sense, keyword = (1, "minimize") if maximize is None else (-1, "maximize")
        objective, weights = _columns(minimize if maximize is None else maximize, keyword, weight)
        size = len(objective)
        _check_length("weight", len(weights), keyword, size)
        groups = _one_group(size) if group is None else classify(group, "group")
        _check_length("group", groups.start.item(-1), keyword, size)
        name_array = None if names is None else checked_names(names)
        if name_array is not None:
            _check_length("names", len(name_array), keyword, size)
        uncounted = choose is None and group is None
        if choose is None:
            choose = (0, size) if uncounted else 1
        elif group is None and hasattr(choose, "items"):
            raise InputError("choose maps labels to counts, but no group is given")
        if shared := serving_of(choose, groups):
            choose, serving = shared[0], shared[1]._replace(conditions=hall_rows(shared[1], groups))
            low, high = serving.kind_counts()
        else:
            (choose, low, high), serving = group_counts(choose, groups), None
        direction, rhs, far = checked_sides(demand, capacity, sense)
        layout = groups.order, groups.start, low, high
        constant = number(constant, "constant")
        model = Model(objective, weights, rhs, sense, direction, *layout, constant)
        if far is not None or not weighted or serving is not None:
            model = model._replace(far=far, weighted=weighted, serving=serving)
        vars(self).update(
            _model=model,
            _groups=groups,
            _grouped=group is not None,
            _choose=choose,
            _names=name_array,
        )
        stated = total, limits, include, exclude, budgets, requires, conflicts, copies
        for value in stated:
            if value is not None:
                self._add_rules(dict(zip(Rules._fields, stated, strict=False)), uncounted)
                break

    def _from_matrix(self, given: dict[str, Any]) -> None:
        shape, flat = flattened(given)
        with naming_cells(shape):
            Problem.__init__(self, **flat)
        vars(self).update(_shape=shape)

    def _from_variables(self, given: dict[str, Any], own: Sealed) -> None:
        for keyword in (key for key in KEYWORDS if key not in OPEN and given[key] is not None):
            raise InputError(
                f"{keyword} cannot be set for a model whose variables are not plain counts of "
                "items; state it in the model"
            )
        given["budgets"] = own.keywords.get("budgets")
        stated = Problem(**given)
        if stated._shape is not None:
            raise InputError("a model's objective has one number a variable, and is not a matrix")
        vars(self).update(_substitution=own.substitution, _stated=stated)
        numbers = folded_numbers(own.substitution, stated._model, stated._rules.budgets)
        Problem.__init__(self, **own.keywords | numbers, names=stated._names)

    def _add_rules(self, stated: dict[str, Any], uncounted: bool) -> None:
        size, item_names = len(self), _item_names(self)
        rules = checked_rules(
            {key: one for key, one in stated.items() if one is not None}, item_names
        )
        blocks = rules.blocks(size)
        model = self._model._replace(
            rows=tuple(block.rows for block in blocks),
            include=rules.include,
            exclude=rules.exclude,
        )
        if rules.has_copies():
            if model.serving is not None:
                require_one_copy(model.serving, self._groups, rules.copies, item_names)
            if uncounted:  # no pair of counts stands for "any number" whatever the copies
                model = model._replace(high=np.array([MORE_THAN_ANY_GROUP]))
                vars(self).update(_choose=None)
            model, capped = with_finite_copies(model, stated_bounds(rules.copies, size))
            vars(self).update(_capped=capped)
            if (item := endless_item(model)) is not None:
                cause = f"nothing bounds {item_names.called(item)} (to 2**53 or fewer)"
                raise InputError(
                    f"copies: {cause}; give it a number of copies, or a count, a capacity or a "
                    "budget that it uses up"
                    if self._substitution is None
                    else f"{cause}; give that variable an upper bound"
                )
        vars(self).update(_model=model, _rules=rules, _blocks=blocks)

    @property
    def minimize(self) -> Array | None:
        model = stated_of(self)._model
        return in_shape(model.objective, self._shape) if model.sense > 0 else None

    @property
    def maximize(self) -> Array | None:
        model = stated_of(self)._model
        return in_shape(model.objective, self._shape) if model.sense < 0 else None

    @property
    def weight(self) -> Array | None:
        model = stated_of(self)._model
        return in_shape(model.weight, self._shape) if model.weighted else None

    @property
    def demand(self) -> Number | None:
        return weight_sides(stated_of(self)._model)[0]

    @property
    def capacity(self) -> Number | None:
        return weight_sides(stated_of(self)._model)[1]

    @property
    def group(self) -> Array | None:
        return self._groups.labels[self._groups.codes()] if self._grouped else None

    @property
    def choose(self) -> Choose | None:
        return dict(self._choose) if isinstance(self._choose, dict) else self._choose

    @cached_property
    def names(self) -> Array | None:
        return None if self._names is None else converted(self._names)

    @property
    def total(self) -> Count | None:
        return self._rules.total

    @property
    def limits(self) -> list[Limit]:
        return [limit.as_limit() for limit in self._rules.limits]

    @property
    def budgets(self) -> list[Budget]:
        return [budget.as_budget() for budget in stated_of(self)._rules.budgets]

    @property
    def copies(self) -> Copies:
        copies = self._rules.copies
        return in_shape(copies, self._shape) if isinstance(copies, np.ndarray) else copies

    @property
    def requires(self) -> list[tuple[int, int | str]]:
        return [(item, self._any_of(needed)) for item, *needed in self._rules.requires]

    @property
    def conflicts(self) -> list[tuple[int, ...]]:
        return list(self._rules.conflicts)

    @property
    def include(self) -> list[int | str]:
        return [*self._rules.include.tolist(), *map(self._any_of, self._rules.someone)]

    @property
    def exclude(self) -> list[int]:
        return list(self._rules.exclude.tolist())

    @property
    def constant(self) -> Number:
        return stated_of(self)._model.constant

    def _any_of(self, items: Sequence[int]) -> int | str:
        """One item's index, or the name that several share."""
        return items[0] if len(items) == 1 or self._names is None else str(self._names[items[0]])

    def __len__(self) -> int:
        return len(self._model.weight)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Problem cannot be changed; make a new one to set {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the public keywords, so it outlives any change in here."""
        keywords = {keyword: getattr(self, keyword) for keyword in KEYWORDS}
        if self._substitution is not None:
            keywords["variables"] = self._substitution.plain()
        return keywords | {"titles": self._titles._asdict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        keywords = {key: one for key, one in state.items() if key not in ("titles", "variables")}
        if "variables" in state:
            keywords = sealed(keywords, revived(state["variables"]))
        Problem.__init__(self, **keywords)
        vars(self).update(_titles=Titles(**state.get("titles", {})))

    def __repr__(self) -> str:
        model, sides = self._model, {"demand": self.demand, "capacity": self.capacity}
        bounds = "".join(f", {word} {text(one)}" for word, one in sides.items() if one is not None)
        return (
            f"<Problem: {sense_word(model)} over {plural(len(self), 'item')} in "
            f"{plural(len((model.serving or model).low), 'group')}{bounds}>"
        )


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r:.60}; gmckp.read makes one of a file")


def model_of(problem: Problem) -> Model:
    return problem._model


def rules_of(problem: Problem) -> Rules:
    return problem._rules


def blocks_of(problem: Problem) -> tuple[RuleRows, ...]:
    """The rule behind each block of `model.rows`."""
    return problem._blocks


def shape_of(problem: Problem) -> Shape | None:
    """The rows and columns of a problem that was given as a matrix."""
    return problem._shape


def substitution_of(problem: Problem) -> Substitution | None:
    """How a linear model's variables follow from the items, where they are not the same."""
    return problem._substitution


def stated_of(problem: Problem) -> Problem:
    """What has the objective, the weight and the budgets as the user knows them."""
    return problem if problem._stated is None else problem._stated


def capped_of(problem: Problem) -> Indices:
    """The items that no row bounds, and that `model_of` holds to what the best selection needs."""
    return problem._capped


def ranking_model(problem: Problem, k: int) -> Model:
    """The model, with room for the k best selections."""
    if not len(problem._capped):
        return problem._model
    stated = stated_bounds(problem._rules.copies, len(problem))
    model, _ = with_finite_copies(problem._model, stated, k - 1)
    if endless_item(model) is not None:
        raise InputError(f"k: the {k:,} best could take more than 2**53 copies of one item")
    return model


def allows_tolerance(problem: Problem) -> bool:
    """The tolerance is measured on the items, so none may count for more than its variable does."""
    substitution = problem._substitution
    return substitution is None or not (
        any(substitution.helpers.values()) or (substitution.floor < 0).any()
    )


def has_amounts(problem: Problem) -> bool:
    """Whether `Result.copies` may say more than `Result.x`."""
    return problem._substitution is not None or problem._rules.has_copies()


def titles_of(problem: Problem) -> Titles:
    return problem._titles


def titled(problem: Problem, titles: Titles) -> Problem:
    """The same problem, remembering these titles for its summaries and reasons."""
    twin = object.__new__(Problem)
    vars(twin).update(vars(problem), _titles=titles)
    return twin


def groups_of(problem: Problem) -> Classes:
    """A problem that was given no `group` has one, which holds every item."""
    return problem._groups


def is_grouped(problem: Problem) -> bool:
    return problem._grouped


def names_at(problem: Problem, items: Indices) -> Array | None:
    """A few names, without converting them all."""
    if isinstance(names := problem._names, Texts):
        return np.array([names[item] for item in items.tolist()], object)
    return None if names is None else converted(names[items])


def _item_names(problem: Problem) -> ItemNames:
    names = problem._names
    return ItemNames(problem.names if isinstance(names, Texts) else names, len(problem))


def _columns(objective: Any, keyword: str, weight: Any) -> tuple[Array, Array]:
    if (block := in_one_block(objective, weight)) is not None:
        return block[0], block[1]
    values = column(objective, keyword)
    return values, column(np.zeros(len(values), np.int64) if weight is None else weight, "weight")


def _check_length(keyword: str, length: int, reference: str, size: int) -> None:
    if length != size:
        raise InputError(f"{keyword} has length {length}, but {reference} has length {size}")


def _one_group(size: int) -> Classes:
    return Classes(ALL, np.array((0, size), np.int64), None)
