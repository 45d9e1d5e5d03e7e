"""This code beside an earlier release, case by case in one run.

Install that release into a folder of its own, with `pip install --no-deps --target FOLDER`, and
give the folder as `--against`. Each version runs in its own process, and they take turns.
"""

import json
import os
import pickle
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import gmckp

from . import cases, rules_grid
from .measure import (
    duration,
    geometric_mean,
    keywords_of,
    parser_of,
    publish,
    publish_rows,
    ratio,
    require,
    table,
    table_or_none,
)

LIMIT = 1  # seconds; a case counts if the release proves it in this time
LIST_LIMIT = 60  # the same for a long list
LOSS = 1.2  # a case that takes this many times as long is listed
FIRST_KEYWORDS = {"maximize", "weight", "capacity", "group", "choose", "total", "limits"}
SMALL_SHAPES = [(100, 10, 1), (1000, 10, 1), (10, 20, 6), (100, 20, 6), (1, 300, 90)]


def plain(seed):
    for case in cases.grid([seed]):
        yield "plain grid", case.name, keywords_of(case.load()), 1
        yield "plain grid, 10 best", case.name, keywords_of(case.load()), 10


def ruled(seed):
    """The grid's families, and tables with few distinct items, under a total or caps."""
    r, bases = np.random.default_rng(seed), {}
    for family in cases.FAMILIES:
        for groups, size, choose in SMALL_SHAPES:
            problem = gmckp.generate(family, groups=groups, size=size, choose=choose, seed=seed)
            bases[f"{family} {groups}x{size},{choose}"] = keywords_of(problem), groups, choose
    for size in (200, 5000):
        price = r.integers(4, 14, size)
        keywords = {"maximize": 3 * price + r.integers(0, 2, size), "group": np.arange(size) % 4}
        keywords |= {"weight": 10 * price + price % 3, "capacity": 1283, "choose": 4}
        bases[f"players {size}"] = keywords, 4, 4
        weight, each = r.integers(1, 101, size), size // 20
        keywords = {"maximize": r.integers(1, 4, size), "group": np.arange(size) % 10}
        keywords |= {"weight": weight, "capacity": 130 * each, "choose": each // 2}
        bases[f"three values {size}"] = keywords, 10, each // 2
        kind = r.integers(0, 3, size)
        value, weight = (r.integers(10, 100, 3)[kind] for _ in "vw")
        keywords |= {"maximize": value + weight, "weight": weight}
        capacity = int(weight.mean() * 10 * (each // 2))
        bases[f"three items {size}"] = keywords | {"capacity": capacity}, 10, each // 2
    for name, (keywords, groups, choose) in bases.items():
        chosen, size = groups * choose, len(keywords["weight"])
        ranged = {"choose": (choose - 1, choose + 1), "total": chosen}
        yield "a total", name, keywords | ranged, 1
        for labels in (5, 20):
            cap = r.integers(0, labels, size), -(-11 * chosen // (10 * labels))
            yield "caps", f"{name}, {labels} labels", keywords | {"limits": [cap]}, 1


def of_rules_grid(seed):
    """Those of its cases that version 0.1.0 can state."""
    for name, keywords in rules_grid.cases(seed):
        limits = keywords.get("limits", [])
        if keywords.keys() <= FIRST_KEYWORDS and all(one.at_least is None for one in limits):
            caps = [(one.by, one.at_most) for one in limits]
            yield "rules grid", name, keywords | {"limits": caps}, 1


def long_lists(seed):
    problem = gmckp.generate("uncorrelated", groups=100, size=10, seed=seed)
    yield "long lists", "10,000 best of uncorrelated 100x10,1", keywords_of(problem), 10_000
    for case in cases.public():
        if case.suite == "rules" and "budget 1000 cap 3" in case.name:
            keywords = keywords_of(case.load())
            keywords["limits"] = [(limit.by, limit.at_most) for limit in keywords["limits"]]
            yield "long lists", f"150 best of {case.name}", keywords, 150


class Version:
    """A process that has one version of gmckp on its path."""

    def __init__(self, folder):
        path = {"PYTHONPATH": str(folder.resolve())} if folder else {}
        command = [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))]
        self.child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | path
        )

    def time(self, keywords, k, limit):
        """The seconds, and the objectives or None if they were not proved."""
        pickle.dump((keywords, k, limit), self.child.stdin)
        self.child.stdin.flush()
        return json.loads(self.child.stdout.readline())

    def close(self):
        self.child.communicate()


def measure(options):
    ours, theirs = Version(None), Version(options.against)
    for seed in options.seeds:
        for family in (plain, of_rules_grid, ruled, long_lists):
            for suite, name, keywords, k in family(seed):
                if not re.search(options.only, f"{suite}/{name}"):
                    continue
                limit = LIST_LIMIT if suite == "long lists" else LIMIT
                before, expected = theirs.time(keywords, k, limit)
                now, objectives = ours.time(keywords, k, 2 * limit)
                require(None in (expected, objectives) or expected == objectives, name)
                if expected and now > LOSS * before and objectives:  # once more, in case of noise
                    before = min(before, theirs.time(keywords, k, limit)[0])
                    now = min(now, ours.time(keywords, k, limit)[0])
                row = {"suite": suite, "name": name, "seed": seed, "release": before, "now": now}
                yield row | {"release_proved": bool(expected), "proved": bool(objectives)}
    ours.close()
    theirs.close()


def summary(rows):
    suites = defaultdict(list)
    for row in rows:
        suites[row["name"] if row["suite"] == "long lists" else row["suite"]].append(row)
        if row["suite"] == "plain grid" and re.fullmatch("(?!strong).*,1", row["name"]):
            suites["of those, choose 1, less `strong`"].append(row)
    lines = []
    for suite, some in suites.items():
        gains = [row["release"] / row["now"] for row in some if row["release_proved"]]
        proved = len(gains), sum(row["proved"] for row in some)
        figures = map(ratio, (geometric_mean(gains), min(gains))) if gains else ("", "")
        lines.append([suite, len(some), *proved, *figures])
    return table(["", "cases", "the release proved", "now proved", "speed-up", "least"], lines)


def losses(rows):
    lines = [
        [
            *(row["suite"], row["name"], row["seed"], duration(row["release"])),
            duration(row["now"]) if row["proved"] else "not proved",
        ]
        for row in rows
        if row["release_proved"] and row["now"] > LOSS * row["release"]
    ]
    return table_or_none(["", "case", "seed", "release", "now"], lines)


def main():
    parser = parser_of(__doc__)
    parser.add_argument("--against", type=Path, help="without it, this code meets itself")
    parser.add_argument("--name", default="the release", help="what the page calls it")
    parser.add_argument("--only", default="", metavar="REGEX", help="of suite/name")
    parser.add_argument("--seeds", nargs="+", type=int, default=cases.SEEDS[:1])
    parser.add_argument("--quick", dest="only", action="store_const", const="/weak 10x20")
    options = parser.parse_args()
    rows = list(measure(options))
    method = (
        f"The speed-up is the geometric mean over the cases that the release proves in {LIMIT} s, "
        f"or in {LIST_LIMIT} s for the long lists. This code gets twice that, so that a loss "
        "shows. Every case is in [release.csv](release.csv)."
    )
    parts = [method, summary(rows), f"## Over {LOSS} times as slow", losses(rows)]
    title = f"Beside {options.name if options.against else 'itself'}"
    publish(options.out, "release", title, parts)
    publish_rows(options.out, "release", rows)


if __name__ == "__main__":
    main()
