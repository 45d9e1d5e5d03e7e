"""The everyday grid: ordinary problems, as a user would state them."""

import numpy as np

from gmckp import Budget, Limit

from . import everyday_kinds, further_kinds

LISTS = {"everyday": everyday_kinds.KINDS, "further": further_kinds.KINDS}


def drawn(kind, seed, **size):
    """One case's keywords for `Problem`."""
    keywords = kind(np.random.default_rng([seed, *kind.__name__.encode()]), **size)
    for name, rule in ("limits", Limit), ("budgets", Budget):
        if name in keywords:
            keywords[name] = [rule(**one) for one in keywords[name]]
    return keywords


def cases(seed):
    """Each case's list, its kind, and its keywords."""
    for family, kinds in LISTS.items():
        for kind in kinds:
            yield family, kind.__name__, drawn(kind, seed)
