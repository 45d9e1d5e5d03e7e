"""Lineups from the public salary files, under the rules that contests and their players have."""

import warnings

import numpy as np

import gmckp
from gmckp import Distinct, Role, When

from .cases import data_folder
from .measure import keywords_of

FOOTBALL = {"QB": 1, "RB": (2, 3), "WR": (3, 4), "TE": (1, 2)}
BASEBALL = {"P": 1, "C/1B": 1, "2B": 1, "3B": 1, "SS": 1, "OF": 3, "UTIL": 1}
BASKETBALL = dict.fromkeys(["PG", "SG", "SF", "PF", "C", "G", "F", "UTIL"], 1)
SOCCER = {1: 1, 2: (3, 5), 3: (2, 5), 4: (1, 3)}
# Each file's columns of points, prices, positions and teams; its counts, its total and its cap.
FILES = {
    "dk-nfl-salaries": (
        ("AvgPointsPerGame", "Salary", "Position", "teamAbbrev"),
        FOOTBALL | {"DST": 1, "QB/TE": 0, "WR/QB": 0},
        9,
        50_000,
    ),
    "dk-nfl-upload": (
        ("AvgPointsPerGame", "Salary", "Position", "TeamAbbrev"),
        FOOTBALL | {"DST": 1},
        9,
        50_000,
    ),
    "fd-nfl-salaries": (("FPPG", "Salary", "Position", "Team"), FOOTBALL | {"D": 1}, 9, 60_000),
    "fd-mlb-salaries": (("FPPG", "Salary", "Roster Position", "Team"), BASEBALL, None, 35_000),
    "dk-nba-salaries": (
        ("AvgPointsPerGame", "Salary", "Roster Position", "TeamAbbrev"),
        BASKETBALL,
        None,
        50_000,
    ),
    "fpl-2023-24": (("total_points", "now_cost", "element_type", "team"), SOCCER, 11, 830),
}


def lineup(file):
    """The keywords of a file's plain lineup, and each player's team and position."""
    (points, price, position, team), choose, total, capacity = FILES[file]
    warnings.filterwarnings("ignore", ".*so 0 is read there")
    problem = gmckp.read(
        data_folder() / "fantasy" / f"{file}.csv",
        maximize=points,
        weight=price,
        group=position,
        choose=choose,
        total=total,
        capacity=capacity,
        missing="zero",
        limits={team: 99},
    )
    keywords = keywords_of(problem)
    return keywords, keywords.pop("limits")[0].by, problem.group


def wishes(team, position):
    """The rules of each wish that suits the sport."""
    hitters = np.where(position == "P", None, team)
    yield (
        "a stack of 5 and 3",
        [Distinct(hitters, size=5, at_least=1), Distinct(hitters, size=3, at_least=2)],
    )
    yield "exactly three teams", [Distinct(team, at_least=3, at_most=3)]
    if "QB" in position:
        receivers = np.isin(position, ["WR", "TE"])
        yield (
            "a quarterback with two receivers",
            [When(position == "QB", receivers, at_least=2, by=team)],
        )
    yield "a captain", [Role("captain", objective=2)]
    yield "a captain who costs more", [Role("captain", objective=1.5, weight=1.5)]


def cases():
    for file in FILES:
        keywords, team, position = lineup(file)
        for wish, rules in wishes(team, position):
            yield file, wish, keywords | {"rules": rules}
