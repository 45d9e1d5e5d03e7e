"""The instances: the generated grid, and the public sets under GMCKP_DATA."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import gmckp
from gmckp.api.generate import FAMILIES, RANGE

SHAPES = [  # groups, size, choose
    (100, 10, 1),
    (1000, 10, 1),
    (100, 100, 1),
    (10000, 10, 1),
    (10, 20, 6),
    (100, 20, 6),
    (100, 100, 33),
    (1000, 100, 33),
    (1, 1000, 300),
]
SEEDS = [101, 102, 103]  # tuning uses seeds below 100
READ_KEYWORDS = ("maximize", "weight", "group", "choose", "capacity", "total")


@dataclass(frozen=True)
class Case:
    suite: str
    name: str
    run: int  # the seed, or the instance's number in its file
    load: Callable[[], gmckp.Problem]
    optimum: float | None = None

    @property
    def key(self):
        return f"{self.suite}/{self.name}#{self.run}"


def grid(seeds=SEEDS):
    for seed in seeds:
        for family in FAMILIES:
            for groups, size, choose in SHAPES:
                shape = {"groups": groups, "size": size, "choose": choose}
                load = partial(gmckp.generate, family, **shape, seed=seed)
                yield Case("grid", f"{family} {groups}x{size},{choose}", seed, load)


def data_folder():
    """Where the public sets are, or None."""
    return Path(os.environ["GMCKP_DATA"]) if "GMCKP_DATA" in os.environ else None


def public():
    """Every public case. Those with `total` or caps form the suite "rules"."""
    if (data := data_folder()) is None:
        return
    for entry in json.loads((data / "cases.json").read_text()):
        suite, name = entry["file"].split("/")
        keywords = {key: entry[key] for key in READ_KEYWORDS if key in entry}
        if suite == "fantasy":
            name += f" budget {entry['capacity']}"
        if "total" in entry:
            suite, name = "rules", f"{name} total {entry['total']}"
        if "limit" in entry:
            keywords["limits"] = entry["limit"]
            suite, name = "rules", f"{name} cap {min(entry['limit'].values())}"
        load = partial(gmckp.read, data / entry["file"], **keywords)
        yield Case(suite, name, 1, load, entry["optimum"])
    for path in sorted(data.glob("pisinger-hard/*")):
        optima = [int(line[2:]) for line in path.read_text().splitlines() if line[:2] == "z "]
        for run, optimum in enumerate(optima, start=1):
            load = partial(gmckp.read, path, instance=run)
            yield Case("pisinger-hard", path.stem, run, load, optimum)


def knapsack(kind, size, seed):
    """Pisinger's classic classes, under half of the total weight."""
    r = np.random.default_rng(seed)
    weight = r.integers(1, RANGE, size, endpoint=True)
    value = {
        "uncorrelated": r.integers(1, RANGE, size, endpoint=True),
        "weak": (weight + r.integers(-RANGE // 10, RANGE // 10, size, endpoint=True)).clip(1),
        "strong": weight + RANGE // 10,
        "subset": weight,
    }[kind]
    return gmckp.Problem(maximize=value, weight=weight, capacity=int(weight.sum()) // 2)


def knapsacks():
    for seed in SEEDS:
        for kind in ("uncorrelated", "weak", "strong", "subset"):
            for size in (1000, 10_000, 100_000):
                yield Case("knapsacks", f"{kind} {size}", seed, partial(knapsack, kind, size, seed))
