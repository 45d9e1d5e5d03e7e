"""The exact finish, where the workers had to round a column."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gmckp.cluster import tasks
from gmckp.cluster.partitions import Partitions
from gmckp.cluster.tasks import ExactPiece
from gmckp.engines.common.limits import Watch
from gmckp.engines.one_row.shards.combine import Combination, Recipe, Root, flips_of, joined
from gmckp.model.knapsack import Knapsack
from gmckp.model.model import model_from
from gmckp.numbers.column import Array, column
from gmckp.numbers.exact import Exact, exact
from gmckp.presolve.scaling import Scale
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, true_bound
from gmckp.solving.exactly import solve_exactly


def root_bound(knapsack: Knapsack, scale: Scale, root: Root, spare: int) -> Exact | None:
    """The relaxation's optimum, without the `spare` demand."""
    return true_bound(
        knapsack.constant, scale, _without_spare(root, spare).relaxed // root.price[1]
    )


def _without_spare(root: Root, spare: int) -> Root:
    return root._replace(relaxed=root.relaxed - root.price[0] * spare)


def _column(parts: list[Array], tick: Callable[[], None]) -> Array:
    """The parts as one column. Parts of different types are joined by value, which is slow."""
    tick()
    if len({part.dtype for part in parts}) == 1:
        return column(np.concatenate(parts), "the core")
    return column([value for part in parts for value in part.tolist()], "the core")


def finish_exactly(
    knapsack: Knapsack, partitions: Partitions, combination: Combination, spare: int
) -> tuple[Answer, Recipe | None, int]:
    """Gather, with their own numbers, the items that the rounding leaves in doubt, and solve them.

    The combination ran with `spare` more demand than a feasible selection is sure to meet. The
    last thing returned is the number of rows gathered.
    """
    root, scale = combination.root, partitions.units.cost.scale
    assert root is not None
    root = _without_spare(root, spare)
    grade = root.needed(combination.outcome.cost + scale.over)
    if partitions.units.weight.scale.over and not spare:
        # The combination's selection may not fit, so its cost rules nothing out.
        grade = root.up_to.shape[1] - 1
    share = combination.most_core / max(1, root.up_to[:, grade].sum())
    most = [math.ceil(count * share) for count in root.up_to[:, grade]]
    found: list[ExactPiece] = partitions.jobs.ask(
        tasks.gather_exactly, partitions.settled, partitions.problems, most, grade=grade
    )
    pieces, held_weight = [one.piece for one in found], sum(one.held_weight for one in found)
    form, tick = joined([piece.form for piece in pieces]), combination.watch.tick
    core = knapsack._replace(
        objective=_column([one.objective for one in found], tick),
        weight=_column([one.weight for one in found], tick),
        rhs=exact(knapsack.rhs) - held_weight,
        constant=exact(knapsack.constant) + sum(one.held_objective for one in found),
        start=form.start,
        low=form.low,
        high=form.high,
    )
    options = combination.watch.options._replace(listener=None)  # its bound is not the problem's
    watch = Watch(options, combination.watch.tally)
    (answer,) = solve_exactly(model_from(core), 1, watch)
    answer.weight += held_weight
    outside = true_bound(knapsack.constant, scale, root.outside(grade if share >= 1 else -1))
    if answer.bound is None and not answer.proved:  # `outside` says nothing of the core itself
        answer.bound = root_bound(knapsack, scale, root, spare=0)
    if outside is not None and (
        answer.bound is None or knapsack.sense * (outside - answer.bound) < 0
    ):
        answer.bound, answer.proved = outside, False
        answer.stop = Stop.MEMORY_LIMIT if answer.stop is Stop.FINISHED else answer.stop
    recipe = None if answer.x is None else replace(root.base, flips=flips_of(pieces, answer.x))
    return answer, recipe, len(form.cost)
