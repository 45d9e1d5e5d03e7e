"""The best roles and bags for a given selection, which take a search of their own."""

from contextlib import suppress
from dataclasses import replace
from time import perf_counter

import numpy as np

from gmckp.engines.common.limits import GRACE, Tally, Watch
from gmckp.model.builder import Arrangement
from gmckp.model.formulation import formulated
from gmckp.model.model import Model
from gmckp.model.rules.fixed import Exclude, Include
from gmckp.model.rules.role import RoleRule
from gmckp.numbers.column import Array
from gmckp.solving.answer import Answer
from gmckp.solving.exactly import solve_exactly

SPARE_NODES = 1000  # for putting right the roles of all the answers of a search that was cut short


def arranged(model: Model, x: Array, watch: Watch, known: Arrangement | None = None) -> Answer:
    """The best arrangement of these items. `known` is a start, if it suits them and the rules."""
    fixed = model.with_rules([Include(x.nonzero()[0]), Exclude(np.flatnonzero(x == 0))])
    start = None
    with suppress(KeyError, IndexError):  # it may come from a problem with other rules
        formulation = formulated(fixed)
        whole = formulation.completed(x, known).astype(np.int64)
        if not any(next(rows.broken(whole), None) for rows in formulation.model.rows):
            start = x
    quiet = watch._replace(options=watch.options._replace(listener=None, gap=0.0))
    (answer,) = solve_exactly(fixed, 1, quiet, start, arrangement=known)
    return answer


def with_best_roles(model: Model, answers: list[Answer], watch: Watch) -> list[Answer]:
    """An answer that is not proved may have its roles in the wrong hands."""
    if not any(isinstance(rule, RoleRule) for rule in model.rules):
        return answers
    deadline = max(watch.options.deadline, perf_counter() + GRACE / 2)
    options = watch.options._replace(deadline=deadline, node_limit=SPARE_NODES)
    aside, mended = Watch(options, Tally(watch.tally.began, options.engine)), []
    for answer in answers:
        if answer.x is not None and not answer.proved and perf_counter() < deadline:
            best = arranged(model, answer.x, aside, answer.arrangement)
            answer = replace(best, stop=answer.stop, proved=False, bound=answer.bound)
        mended.append(answer)
    return mended
