"""Items that serve several groups, beside scipy.milp: a basketball pool, and many posts."""

import json

import numpy as np

import gmckp

from ..cases import SEEDS, data_folder
from ..measure import (
    MILP_SAME,
    duration,
    keywords_of,
    ratio,
    require,
    table,
    time_gmckp,
    time_milp,
)

LIMIT = 10  # seconds
POSTS = [(20, 3, 300, 5), (100, 1, 400, 3), (300, 1, 1000, 3), (500, 2, 3000, 4)]


def basketball():
    data = data_folder()
    case = next(
        one for one in json.loads((data / "rules.json").read_text()) if "nba" in one["file"]
    )
    stated = {key: case[key] for key in ("maximize", "weight", "group", "choose", "capacity")}
    return keywords_of(gmckp.read(data / case["file"], **stated))


def staff(seed, posts, each, people, most):
    """Each person can fill 1 to `most` posts, and is worth about what they are paid."""
    r = np.random.default_rng(seed)
    able = [{one % posts, *r.integers(0, posts, r.integers(most))} for one in range(people)]
    pay = r.integers(3000, 15_000, people)
    keywords = {"maximize": pay // 10 + r.integers(0, 300, people), "weight": pay}
    keywords["group"] = ["/".join(map(str, sorted(some))) for some in able]
    choose = {str(post): each for post in range(posts)}
    return keywords | {"choose": choose, "capacity": 8000 * posts * each}


def as_usual(keywords):
    """The usual model, with a variable for each item in each of its groups."""
    parts = [label.split("/") for label in keywords["group"]]
    owner = np.arange(len(parts)).repeat(list(map(len, parts)))
    split = {key: keywords[key][owner] for key in ("maximize", "weight")}
    split |= {"group": [part for some in parts for part in some], "limits": [gmckp.Limit(owner, 1)]}
    return gmckp.to_milp(gmckp.Problem(**keywords | split))


def optimum_row(name, keywords):
    ours, result = time_gmckp(keywords, 0.3, time_limit=LIMIT)
    models = as_usual(keywords), gmckp.to_milp(gmckp.Problem(**keywords))
    cells = [name, duration(ours) if result.stop == "finished" else "not proved"]
    for model in models:
        theirs, found = time_milp(model, 1, time_limit=LIMIT)
        proved = found.status == 0 and result.stop == "finished"
        require(not proved or abs(found.fun + result.objective) < MILP_SAME, name)
        cells += [("over " if found.status else "") + duration(theirs), ratio(theirs / ours)]
    return cells


def report(options):
    problems = {}
    if data_folder():
        problems["basketball: 233 players, 8 slots"] = basketball()
    for posts, each, people, most in POSTS[: 1 if options.quick else None]:
        name = f"{people:,} people for {each} of each of {posts} posts, up to {most} each"
        problems[name] = staff(SEEDS[0], posts, each, people, most)
    method = (
        "The usual model has a variable for each item in each of its groups. `to_milp` states "
        "Hall's conditions instead, where they are few."
    )
    header = ["", "gmckp", "milp, the usual model", "speed-up", "milp, `to_milp`", "speed-up"]
    optima = table(header, [optimum_row(*one) for one in problems.items()])
    return [method, optima]
