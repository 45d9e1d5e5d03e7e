"""Ordinary problems, as a user would state them, beside three general solvers."""

import re
from functools import partial

import numpy as np

from gmckp import Budget, Limit, Problem

from . import everyday_kinds, further_kinds
from .cases import SEEDS
from .contest import Contest, parser_for, report
from .measure import publish, time_gmckp
from .peers import PEER_PACKAGES

LISTS = {"everyday": everyday_kinds.KINDS, "further": further_kinds.KINDS}
QUICK = "/(exact_spend|groups_as_pairs|change_from_a_till)#"


def cases(seed):
    """Each case's list, its kind, and its keywords for `Problem`."""
    for family, kinds in LISTS.items():
        for kind in kinds:
            keywords = kind(np.random.default_rng([seed, *kind.__name__.encode()]))
            for name, rule in ("limits", Limit), ("budgets", Budget):
                if name in keywords:
                    keywords[name] = [rule(**one) for one in keywords[name]]
            yield family, kind.__name__, keywords


def main():
    parser = parser_for(__doc__, QUICK)
    parser.add_argument("--seeds", nargs="+", type=int, default=SEEDS)
    options = parser.parse_args()
    with Contest(options) as contest:
        for seed in options.seeds:
            for family, kind, keywords in cases(seed):
                key = f"{family}/{kind}#{seed}"
                if re.search(options.only, key) and re.search(options.quick, key):
                    contest.run(family, key, Problem(**keywords), partial(time_gmckp, keywords))
    if contest.rows:
        seeds = ", ".join(map(str, options.seeds))
        method = f"Seeds: {seeds}. Our time runs from the keywords to the Result."
        parts = [method, *report(contest.rows, contest.limit)]
        publish(options.out, "everyday", "Everyday problems", parts, PEER_PACKAGES)


if __name__ == "__main__":
    main()
