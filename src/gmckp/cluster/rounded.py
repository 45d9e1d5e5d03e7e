"""The exact finish, where the workers had to round a column."""

import math
from dataclasses import replace

from gmckp.cluster import tasks
from gmckp.cluster.partitions import Partitions
from gmckp.engines.common.watch import Watch
from gmckp.engines.shards.combine import Combination, Recipe, Root, flips_of, joined
from gmckp.form.scaling import Scale
from gmckp.model.model import Model
from gmckp.numbers.column import column
from gmckp.numbers.exact import Exact, exact
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, true_bound
from gmckp.solving.prove import prove


def root_bound(model: Model, scale: Scale, root: Root, spare: int) -> Exact | None:
    """The relaxation's optimum, without the `spare` demand."""
    return true_bound(model, scale, _without_spare(root, spare).relaxed // root.price[1])


def _without_spare(root: Root, spare: int) -> Root:
    return root._replace(relaxed=root.relaxed - root.price[0] * spare)


def finish_exactly(
    model: Model, partitions: Partitions, combination: Combination, spare: int
) -> tuple[Answer, Recipe | None, int]:
    """Gather, with their own numbers, the items that the rounding leaves in doubt, and solve them.

    The combination ran with `spare` more demand than a feasible selection is sure to meet. The
    last thing returned is the number of rows gathered.
    """
    root, scale = combination.root, partitions.units[0].scale
    assert root is not None
    root = _without_spare(root, spare)
    grade = root.needed(combination.outcome.cost + scale.over)
    if (
        partitions.units[1].scale.over and not spare
    ):  # that selection may not fit, so it proves nothing
        grade = root.up_to.shape[1] - 1
    share = combination.most_core / max(1, root.up_to[:, grade].sum())
    most = [math.ceil(count * share) for count in root.up_to[:, grade]]
    found = partitions.jobs.ask(
        tasks.gather_exactly, partitions.settled, partitions.problems, most, grade=grade
    )
    pieces, objectives, weights, held_objective, held_weight = map(list, zip(*found, strict=True))
    form = joined([piece.form for piece in pieces])
    core = model._replace(
        objective=column([value for part in objectives for value in part.tolist()], "objective"),
        weight=column([value for part in weights for value in part.tolist()], "weight"),
        rhs=exact(model.rhs) - sum(held_weight),
        constant=exact(model.constant) + sum(held_objective),
        start=form.start,
        low=form.low,
        high=form.high,
    )
    options = combination.watch.options._replace(listener=None)  # its bound is not the problem's
    watch = Watch(options, combination.watch.tally)
    (answer,) = prove(core, 1, watch)
    answer.weight += sum(held_weight)
    outside = true_bound(model, scale, root.outside(grade if share >= 1 else -1))
    if answer.bound is None and not answer.proved:  # `outside` says nothing of the core itself
        answer.bound = root_bound(model, scale, root, spare=0)
    if outside is not None and (answer.bound is None or model.sense * (outside - answer.bound) < 0):
        answer.bound, answer.proved = outside, False
        answer.stop = Stop.MEMORY_LIMIT if answer.stop is Stop.FINISHED else answer.stop
    recipe = None if answer.x is None else replace(root.base, flips=flips_of(pieces, answer.x))
    return answer, recipe, len(form.cost)
