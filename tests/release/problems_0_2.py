"""The problems whose files, saved by version 0.2.0, lie in `saved-0.2`. Neither ever changes."""

import math
from decimal import Decimal
from fractions import Fraction

from gmckp import Budget, Limit

NAMES = ["Robot", "Power", "Lease", "Build", "Portal", "Café"]
PAYOFF, OUTLAY = [700, 100, 260, 640, 420, 310], [400, 150, 200, 500, 250, 120]
HOURS, SITE = [300, 40, 20, 200, 260, 90], ["North", "North", "South", "South", None, "East"]
PROJECTS = {"maximize": PAYOFF, "weight": OUTLAY, "capacity": 1000, "names": NAMES}
TEAMS = {"group": list("aabbcc"), "choose": {"a": 1, "b": (0, 1), "c": (1, 2)}}

# Problems that the oracle reads as they stand.
LISTED = {
    "plain": PROJECTS | TEAMS,
    "sides": PROJECTS | {"demand": 980, "constant": -12.5},
    "weightless": {"minimize": PAYOFF, "names": NAMES} | TEAMS,
    "floors": PROJECTS
    | {"total": (3, 4), "include": [1], "exclude": [4]}
    | {"limits": [Limit(SITE, 2, at_least=1), Limit([1, 2, 1, 2, 3, 3], at_least={2: 2})]},
    "budgets": PROJECTS
    | {"constant": 100}
    | {
        "budgets": [
            Budget(HOURS, at_least=100, at_most=500, name="hours"),
            Budget(OUTLAY, by=SITE, at_most=500, at_least={"South": 100}, name="outlay"),
            Budget([0.5, -1.25, 2, 0, 1, 0.1], at_most=2.6),
        ]
    },
    "copies": PROJECTS | {"copies": [2, 0, 1, 1, 3, 2], "constant": 7},
    "endless": PROJECTS | {"copies": [math.inf, 1, 2, 1, 1, math.inf], "total": (0, 4)},
    "pairs": PROJECTS | {"requires": [(0, 1), (5, 2)], "conflicts": [(0, 4), (2, 3, 4)]},
    "exact": {
        "maximize": [Fraction(1, 3), Decimal("0.1234567890123456789012"), 2**70 + 1, 0.1 + 0.2],
        "budgets": [Budget([2**64 + 1, 3, 2**65, Fraction(7, 9)], at_most=2**65 + 3)],
        "copies": 2,
    },
    "clash": {
        "minimize": [4, 3, 6],
        "budgets": [
            Budget([20, 9, 31], at_least=45, name="protein"),
            Budget([7, 2, 12], at_most=15, name="fat"),
        ],
    },
}

# Problems that it does not, each with the selections that its own rule allows.
POSITIONS = PROJECTS | {
    "group": ["Ops", "Ops", "Sales", "Ops/IT", "IT/Sales", "IT"],
    "choose": {"Ops": 1, "IT": 1, "Sales": 1},
}
NAMESAKES = PROJECTS | {
    "names": ["Robot", "Power", "Lease", "Power", "Lease", "Café"],
    "include": ["Lease"],
    "requires": [("Robot", "Power")],
}
MATRIX = {"maximize": [[3, 9], [2, 7], [4, 5]], "weight": [1, 4], "capacity": 7}
FLAT_MATRIX = MATRIX | {"maximize": [3, 9, 2, 7, 4, 5], "weight": [1, 4] * 3}
FLAT_MATRIX |= {"group": [0, 0, 1, 1, 2, 2]}
PROBLEMS = LISTED | {"positions": POSITIONS, "namesakes": NAMESAKES, "matrix": MATRIX}

# Tables, and the keywords of `read` under which they state the problems above.
TABLE = {"name": NAMES, "payoff": PAYOFF, "outlay": OUTLAY, "hours": HOURS, "site": SITE}
BY_COLUMN = {"maximize": "payoff", "weight": "outlay", "capacity": 1000, "limits": {"site": (1, 2)}}
BY_COLUMN |= {"budgets": {"hours": (100, 500), ("outlay", "site"): 500}}
FLAT_TABLE = PROJECTS | {"limits": [Limit(SITE, 2, 1)]}
FLAT_TABLE["budgets"] = [
    Budget(HOURS, at_least=100, at_most=500),
    Budget(OUTLAY, by=SITE, at_most=500),
]
WIDE = {"customer": ["C1", "C2", "C3"], "mail": [3, 2, 4], "call": [9, 7, 5]}
BY_OPTION = {"maximize": ["mail", "call"], "weight": [1, 4], "capacity": 7}

# Two integers from -3 to 5, and a continuous helper that an equation defines.
SHIFTED = {
    "c": [-4, 3, -1],
    "integrality": [1, 1, 0],
    "bounds": ([-3, -3, -math.inf], [5, 5, math.inf]),
    "constraints": [([[1, 1, -2]], 0, 0), ([[3, -2, 2]], -math.inf, 19)],
}
# Integers with no upper bound.
COVER = {
    "c": [5, 7, 4],
    "integrality": [1, 1, 1],
    "bounds": (0, math.inf),
    "constraints": [([[2, 4, 1], [3, 1, 3]], [9, 8], math.inf)],
}
