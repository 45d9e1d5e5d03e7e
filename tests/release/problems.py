"""The problems whose files, saved by the first release, lie in `saved`. Neither ever changes."""

from decimal import Decimal
from fractions import Fraction

from gmckp import Limit

PLAIN = {
    "minimize": [5, 3, 6, 9, 10, 15, 8, 5, 7, 9, 11, 17],
    "weight": [3, 7, 13, 21, 28, 30, 3, 5, 9, 15, 24, 30],
    "group": ["A"] * 6 + ["B"] * 6,
    "choose": {"A": 2, "B": 3},
    "demand": 60,
}
RULED = {
    "maximize": [8.5, 7, 6.25, 5, 8, 4, 9.5, 3, 6.75],
    "weight": [6, 4, 3, 2, 5, 1, 7, 2, 4],
    "capacity": 17,
    "group": ["GK", "DEF", "FWD", "DEF", "GK", "FWD", "DEF", "FWD", "DEF"],
    "choose": {"GK": 1, "DEF": (1, 3), "FWD": (0, 2)},
    "names": ["Ann Lee", "Bo", "Cé", "Di", "Ed", "Flo", "Gus", "Hal", "Ida"],
    "total": (4, 5),
    "limits": [Limit(list("xyzxyzxyz"), 2), Limit([1, 1, 2, 2, 3, 3, 1, 2, 3], {1: 1})],
    "include": [3],
    "exclude": [5],
    "constant": 2.5,
}
EXACT = {
    "maximize": [Fraction(1, 3), Decimal("0.1234567890123456789012"), 2**70 + 1, 0.1 + 0.2],
    "weight": [2**64 + 1, 3, 2**65, Fraction(7, 9)],
    "capacity": 2**65 + 3,
    "choose": (1, 3),
}
