"""What a user states. It is checked once, here."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from gmckp.errors import InputError, UnboundedError, plural, quoted, suggestion
from gmckp.model.copies import Copies, checked_copies, stated_bounds
from gmckp.model.counts import MORE_THAN_ANY_GROUP, Choose, Count, group_counts
from gmckp.model.dual_bounds import endless_item, with_finite_copies
from gmckp.model.eligibility import eligibility_of, require_one_copy
from gmckp.model.item_names import ItemNames, Texts, checked_names, converted
from gmckp.model.knapsack import Knapsack, checked_sides, sense_word, weight_sides
from gmckp.model.labels import Classes, classify
from gmckp.model.model import Model, model_from
from gmckp.model.naming import Naming, Titles
from gmckp.model.order import Index, columns_in, index_of
from gmckp.model.rules.bags import Bags, checked_capacities, with_listed_bags
from gmckp.model.rules.budget import Budget, NamedRows
from gmckp.model.rules.charges import Fee
from gmckp.model.rules.keywords import RULE_KEYWORDS, as_list, checked_rules, require_holders
from gmckp.model.rules.limit import Limit
from gmckp.model.rules.positions import Positions
from gmckp.model.rules.role import RoleRule
from gmckp.model.rules.rule import Rule, Setting
from gmckp.model.rules.weight import Weight
from gmckp.model.shape import Grid, Shape, flattened, in_shape, is_matrix, naming_cells
from gmckp.model.substitution import OPEN, Sealed, Substitution, revived, sealed
from gmckp.numbers.column import Array, column, in_one_block
from gmckp.numbers.exact import Number, added, number, text
from gmckp.numbers.sparse import Rows
from gmckp.numbers.sums import exact_sum

KEYWORDS = (
    *("minimize", "maximize", "weight", "demand", "capacity"),
    *("group", "choose", "names", "total", "limits", "include", "exclude", "constant"),
    *("budgets", "copies", "requires", "conflicts", "rules"),
)
UNINDEXED = list, np.ndarray
ALL = np.array(["all"])  # the label of the one group of a problem that was given none


class Problem:
    """Choose a set number of items from each group, within budgets and other rules.

    Give one of `minimize` and `maximize`. A `weight` needs a `demand`, a `capacity` or both.
    `choose` is a count, a pair `(low, high)`, or a mapping from group label to either. It
    defaults to 1 with `group`, and to any number without. `total` counts over all groups,
    `limits` count the items that share a label, and `budgets` bound further sums. `copies` is the
    most of each item. `include`, `exclude`, `requires` and `conflicts` take indices or names.
    `rules` is a list of any further ones, such as `Distinct`, `When`, `Fee`, `Role` and `Bags`.
    `constant` is added to the objective. The problem copies what it is given and never changes.

    An item labelled "PG/SG" may serve either group, unless `choose` names that whole label.
    A 2-D objective has one group a row and one option a column. Its items count row by row.

    >>> Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5)
    <Problem: maximize over 3 items in 1 group, capacity 5>
    """

    _knapsack: Knapsack
    _groups: Classes
    _grouped: bool
    _choose: Choose | None
    _names: Array | Texts | None
    _rules: tuple[Rule, ...] = ()
    _copies: Copies | None = None  # None where every item has one
    _substitution: Substitution | None = None
    _titles: Titles = Titles()
    _shape: Shape | None = None
    _is_uncounted: bool = False  # whether neither `choose` nor `group` was given
    _index: Index | None = None  # that the data came with
    _has_own_capacity: bool = True  # if not, it is that of all the bags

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
        rules: Sequence[Any] | None = None,
        _own: Sealed | None = None,
    ) -> None:
        if (minimize is None) == (maximize is None):
            raise InputError("give exactly one of minimize and maximize")
        if _own is not None or is_matrix(minimize if maximize is None else maximize):
            given = {key: value for key, value in locals().items() if key in KEYWORDS}
            self._from_matrix(given) if _own is None else self._from_variables(given, _own)
            return
        if not isinstance(minimize if maximize is None else maximize, UNINDEXED):
            vars(self).update(_index=index_of(locals()))
        weighted = weight is not None
        if rules is not None:
            rules = with_listed_bags(as_list(rules))
            weighted, capacity = self._weighed_by(rules, weighted, demand, capacity)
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
        shared = eligibility_of(choose, groups)
        if shared is None:
            choose, low, high = group_counts(choose, groups)
        else:
            choose, (low, high) = shared[0], shared[1].kind_counts()
        direction, rhs, far = checked_sides(demand, capacity, sense)
        layout = groups.order, groups.start, low, high
        constant = number(constant, "constant")
        vars(self).update(
            _knapsack=Knapsack(
                objective, weights, rhs, sense, direction, *layout, constant, far, weighted
            ),
            _groups=groups,
            _grouped=group is not None,
            _choose=choose,
            _names=name_array,
            _is_uncounted=uncounted,
        )
        positions = () if shared is None else (Positions(shared[1], groups),)
        if copies is not None:
            self._set_copies(copies, uncounted, positions)
        stated = include, exclude, total, limits, budgets, requires, conflicts, rules
        if positions or any(value is not None for value in stated):
            most = None if self._copies is None else stated_bounds(self._copies, size)
            setting = Setting(
                "", 0, self._item_names(), most, objective, sense, weights if weighted else None
            )
            checked = checked_rules(dict(zip(RULE_KEYWORDS, stated, strict=True)), setting)
            vars(self).update(_rules=(*checked, *positions))
        if rules is not None and any(isinstance(rule, RoleRule) for rule in self._rules):
            room = sum(np.minimum(high, np.diff(groups.start)).tolist())
            require_holders(self._rules, room if shared is None else min(room, sum(shared[1].high)))
        if self._copies is not None or self._substitution is not None:
            self._model  # noqa: B018 (building it refuses what nothing bounds)

    def _weighed_by(
        self, rules: Any, weighted: bool, demand: Any, capacity: Any
    ) -> tuple[bool, Any]:
        """Whether there is a weight, which fees alone may make up; and the capacity, which bags
        imply.
        """
        for at, rule in enumerate(rules if isinstance(rules, list | tuple) else ()):
            if isinstance(rule, Bags) and weighted and demand is None and capacity is None:
                vars(self).update(_has_own_capacity=False)
                return True, added(0, exact_sum(checked_capacities(rule, f"rules[{at}] (Bags)")[1]))
            if isinstance(rule, Fee) and (np.iterable(rule.weight) or rule.weight != 0):
                weighted |= demand is not None or capacity is not None
        return weighted, capacity

    def _set_copies(self, given: Any, uncounted: bool, positions: tuple[Positions, ...]) -> None:
        copies = checked_copies(given, len(self))
        if not np.any(copies != 1):
            return
        vars(self).update(_copies=copies)
        for rule in positions:
            require_one_copy(rule.eligibility, self._groups, copies, self._item_names())
        if uncounted:  # no pair of counts stands for "any number" whatever the copies
            endless = np.array([MORE_THAN_ANY_GROUP])
            vars(self).update(_choose=None, _knapsack=self._knapsack._replace(high=endless))

    def _from_matrix(self, given: dict[str, Any]) -> None:
        shape, flat = flattened(given)
        with naming_cells(shape):
            Problem.__init__(self, **flat)
        frame = given["minimize"] if given["maximize"] is None else given["maximize"]
        vars(self).update(
            _shape=shape, _index=Index(frame.index, shape[1]) if hasattr(frame, "iloc") else None
        )

    def _from_variables(self, given: dict[str, Any], own: Sealed) -> None:
        for keyword in (key for key in KEYWORDS if key not in OPEN and given[key] is not None):
            raise InputError(
                f"{keyword} cannot be set for a model whose variables are not plain counts of "
                "items; state it in the model"
            )
        if is_matrix(given["minimize"]) or is_matrix(given["maximize"]):
            raise InputError("a model's objective has one number a variable, and is not a matrix")
        vars(self).update(_substitution=own.substitution)
        Problem.__init__(self, **given | own.keywords)

    @cached_property
    def _model(self) -> Model:
        """It is built when it is first needed, which for the paper's problem is often never."""
        model = model_from(self._knapsack).with_rules(self._rules)
        if not self._has_own_capacity:
            model = model._replace(rules=(Weight(model.rows[0], is_implied=True), *model.rules[1:]))
        if self._substitution is not None:
            if model.has_auxiliaries:
                raise InputError("a model's variables cannot go with rules or penalties")
            model = self._substitution.model(model)
        if self._copies is None:
            return model
        model = with_finite_copies(model, stated_bounds(self._copies, len(self)))
        if (item := endless_item(model)) is None:
            return model
        cause = f"nothing bounds {self._naming().item(item)} (to 2**53 or fewer)"
        if self._substitution is not None:
            raise UnboundedError(f"{cause}; give that variable an upper bound")
        raise InputError(
            f"copies: {cause}; give it a number of copies, or a count, a capacity or a budget that "
            "it uses up"
        )

    @property
    def minimize(self) -> Array | None:
        knapsack = self._knapsack
        return in_shape(knapsack.objective, self._shape) if knapsack.sense > 0 else None

    @property
    def maximize(self) -> Array | None:
        knapsack = self._knapsack
        return in_shape(knapsack.objective, self._shape) if knapsack.sense < 0 else None

    @property
    def weight(self) -> Array | None:
        return in_shape(self._knapsack.weight, self._shape) if self._knapsack.weighted else None

    @property
    def demand(self) -> Number | None:
        return weight_sides(self._knapsack)[0]

    @property
    def capacity(self) -> Number | None:
        return weight_sides(self._knapsack)[1] if self._has_own_capacity else None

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
        return next(iter(self._values("total")), None)

    @property
    def limits(self) -> list[Limit]:
        return self._values("limits")

    @property
    def budgets(self) -> list[Budget]:
        return self._values("budgets")

    @property
    def copies(self) -> Copies:
        copies = 1 if self._copies is None else self._copies
        return in_shape(copies, self._shape) if isinstance(copies, np.ndarray) else copies

    @property
    def requires(self) -> list[tuple[int, int | str]]:
        return self._values("requires")

    @property
    def conflicts(self) -> list[tuple[int, ...]]:
        return self._values("conflicts")

    @property
    def rules(self) -> list[Any]:
        return self._values("rules")

    @property
    def include(self) -> list[int | str]:
        return self._values("include")

    @property
    def exclude(self) -> list[int]:
        return self._values("exclude")

    @property
    def constant(self) -> Number:
        return self._knapsack.constant

    def _naming(self) -> Naming:
        return Naming(self.names, self._groups.labels if self._grouped else None, self._titles)

    def _item_names(self) -> ItemNames:
        return ItemNames(self.names if isinstance(self._names, Texts) else self._names, len(self))

    def _positions(self) -> Positions | None:
        return next((rule for rule in self._rules if isinstance(rule, Positions)), None)

    def _changed(self, **fields: Any) -> "Problem":
        twin = object.__new__(Problem)
        vars(twin).update(vars(self), **fields)
        return twin

    def _values(self, keyword: str) -> list[Any]:
        rules = (rule for rule in self._rules if rule.keyword == keyword)
        return [value for rule in rules for value in rule.values(self._naming())]

    def replace(self, **keywords: Any) -> "Problem":
        """A problem with these keywords changed, and all else kept. None takes a keyword away.

        >>> Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5).replace(capacity=4)
        <Problem: maximize over 3 items in 1 group, capacity 4>
        """
        for keyword in (keyword for keyword in keywords if keyword not in KEYWORDS):
            raise InputError(
                f"replace: no keyword {quoted(keyword)}; {suggestion(keyword, KEYWORDS)}"
            )
        state = self.__getstate__()
        for sense, other in (("minimize", "maximize"), ("maximize", "minimize")):
            if (given := keywords.get(sense)) is not None:
                state[other] = None
                if self._shape is not None and not is_matrix(given):
                    keywords[sense] = column(Grid(self._shape).spread(given, sense), sense).reshape(
                        self._shape
                    )
        if self._index is not None:
            self._index.warn_of_order(columns_in(keywords))
        state["titles"] = self._titles.kept(state, keywords)._asdict()
        twin = object.__new__(Problem)
        twin._restore(state, keywords)
        return twin

    __replace__ = replace

    def __len__(self) -> int:
        return len(self._knapsack.weight)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Problem cannot be changed; make a new one to set {name}")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Problem cannot be changed")

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the public keywords, so it outlives any change in here."""
        sparse = [rule for rule in self._rules if isinstance(rule, NamedRows)]
        whole = self._changed(_rules=tuple(rule for rule in self._rules if rule not in sparse))
        keywords = {keyword: getattr(whole, keyword) for keyword in KEYWORDS}
        if sparse:  # as Budgets, they would take a number for each item in each row
            keywords["rows"] = [(tuple(rule.rows), rule.place, rule.size) for rule in sparse]
        if self._substitution is not None:
            keywords["variables"] = self._substitution.plain()
        if self._is_uncounted:  # any number of items, whatever the copies or the groups become
            keywords["choose"] = None
        if self._index is not None:
            keywords["index"] = self._index.plain()
        return keywords | {"titles": self._titles._asdict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._restore(state, {})

    def _restore(self, state: dict[str, Any], changes: dict[str, Any]) -> None:
        keywords = {key: one for key, one in state.items() if key in KEYWORDS}
        for rows, place, size in state.get("rows", ()):
            keywords["budgets"] = [*keywords["budgets"], NamedRows(Rows(*rows), place, size)]
        if "variables" in state:
            keywords = sealed(keywords, revived(state["variables"]))
        Problem.__init__(self, **keywords | changes)
        vars(self).update(_titles=Titles(**state.get("titles", {})))
        if "index" in state and state["index"]["size"] == len(self):
            vars(self).update(_index=Index.revived(state["index"]))

    def __repr__(self) -> str:
        sides, positions = {"demand": self.demand, "capacity": self.capacity}, self._positions()
        bounds = "".join(f", {word} {text(one)}" for word, one in sides.items() if one is not None)
        groups = len((self._knapsack if positions is None else positions.eligibility).low)
        return (
            f"<Problem: {sense_word(self._knapsack.sense)} over {plural(len(self), 'item')} in "
            f"{plural(groups, 'group')}{bounds}>"
        )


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
