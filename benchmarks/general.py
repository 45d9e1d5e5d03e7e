"""Our own grids, and the public sets of one row, beside the best of three general solvers."""

import re
from functools import partial

import numpy as np

from gmckp import Problem

from . import cases, everyday, rules_grid
from .cases import SEEDS
from .contest import Contest
from .measure import keywords_of, time_gmckp
from .page import parser_with, run
from .peers import PEER_PACKAGES

DENSE_SHAPES = (30, 30), (30, 1000), (500, 30), (500, 300)  # items and rows
QUICK = "exact_spend#101|weak 10x20|channels-1|exact 20#|dense/30x30"


def plain():
    for case in cases.grid(SEEDS[:1]):
        yield "plain grid", case.key, keywords_of(case.load()), None
    for case in cases.public():
        if case.suite not in ("pisinger-hard", "jooken"):
            yield case.suite, case.key, keywords_of(case.load()), case.optimum


def ruled():
    for name, keywords in rules_grid.cases(SEEDS[0]):
        yield name.split()[0], f"{name}#{SEEDS[0]}", keywords, None


def dense():
    for size, rows in DENSE_SHAPES:
        keywords = rules_grid.dense(np.random.default_rng(SEEDS[0]), size, rows)
        yield "dense", f"dense/{size}x{rows}", keywords, None


def ordinary():
    for seed in SEEDS:
        for family, kind, keywords in everyday.cases(seed):
            if family == "everyday" or seed == SEEDS[0]:
                yield family, f"{family}/{kind}#{seed}", keywords, None


def contest_of(listed, name, options):
    with Contest(options.quick) as contest:
        for family, key, keywords, optimum in listed():
            if re.search(QUICK if options.quick else options.only, key):
                contest.run(
                    family, key, Problem(**keywords), partial(time_gmckp, keywords), optimum
                )
    return contest.rows and contest.report(options.out, name)


SECTIONS = {
    "The everyday grid": partial(contest_of, ordinary, "everyday"),
    "The plain grid, and public sets of one row": partial(contest_of, plain, "plain"),
    "The rules grid": partial(contest_of, ruled, "rules"),
    "Dense rows, as items by rows": partial(contest_of, dense, "dense"),
}

if __name__ == "__main__":
    options = parser_with(__doc__, SECTIONS).parse_args()
    run(options, "general", "Beside the general solvers", SECTIONS, PEER_PACKAGES)
