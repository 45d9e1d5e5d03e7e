"""Twenty more ordinary kinds, in the form of `everyday_kinds`, chosen without running gmckp."""

# ruff: noqa: C408 (keywords read best as they are typed in a call)

from itertools import combinations, product

import numpy as np

from .everyday_kinds import draw


def axes(*shape):
    """Each item's place along each axis, where there is an item for every cell."""
    return np.indices(shape).reshape(len(shape), -1)


def exactly(amount, **rule):
    return dict(rule, at_least=amount, at_most=amount)


def distances(rng, n):
    """Between random points of a city, along its streets."""
    points = rng.integers(0, 100, (n, 2))
    return abs(points[:, None] - points).sum(axis=2)


def roster(rng, nurses=12, days=14):
    """Three shifts a day, a fair load, and no morning after a night."""
    nurse, day, shift = axes(nurses, days, 3)
    staffed = dict(by=3 * day + shift, at_least=dict(enumerate([3, 3, 2] * days)))
    limits = [staffed, dict(by=nurse, at_least=8, at_most=10)]
    rest = [(j, j + 1) for j in np.flatnonzero((shift == 2) & (day < days - 1)).tolist()]
    return dict(
        minimize=draw(rng, 1, 9, len(day)),
        group=days * nurse + day,
        choose=(0, 1),
        limits=limits,
        conflicts=rest,
    )


def timetable(rng, courses=40, slots=15):
    """Three lessons a course, on different days. No teacher or class is in two places at once."""
    course, slot = axes(courses, slots)
    teacher, pupils = rng.permutation(courses)[course] % 10, course % 10
    apart = [slots * teacher + slot, slots * pupils + slot, 5 * course + slot // 3]
    limits = [dict(by=labels, at_most=1) for labels in apart] + [dict(by=slot, at_most=9)]
    return dict(maximize=draw(rng, 1, 10, len(slot)), group=course, choose=3, limits=limits)


def vans_for_hire(rng, parcels=20, vans=7):
    """Bin packing with a fee for each van. The last row of items hires them."""
    parcel, van = axes(parcels + 1, vans)
    room = draw(rng, 100, 200, vans)
    load = dict(weight=np.append(draw(rng, 10, 50, parcels).repeat(vans), -room), by=van, at_most=0)
    fee = np.append([0] * (parcels * vans), room + draw(rng, 20, 80, vans))
    choose = dict.fromkeys(range(parcels), 1) | {parcels: (0, vans)}
    return dict(minimize=fee, group=parcel, choose=choose, budgets=[load])


def cutting_stock(rng):
    """The fewest rolls of width 100, over all patterns that leave no room for another piece."""
    width = rng.choice(np.arange(14, 55), 7, replace=False)
    cuts = axes(*(100 // width + 1))
    waste = 100 - width @ cuts
    cuts = cuts[:, (waste >= 0) & (waste < width.min())]
    orders = [dict(weight=row, at_least=int(rng.integers(20, 100))) for row in cuts]
    return dict(minimize=[1] * cuts.shape[1], copies=200, budgets=orders)


def project_stages(rng, projects=12, years=5):
    """Each of three stages falls in a later year than the last, and only the third pays much."""
    project, stage, year = axes(projects, 3, years)
    task = 3 * project + stage
    gain = draw(rng, 10, 50, 3 * projects)[task] * np.array([1, 1, 6])[stage] * (10 - year)
    outlay = dict(weight=draw(rng, 20, 90, 3 * projects)[task], by=year, at_most=200)
    order = [
        dict(
            weight=((task == t) & (year <= y)).astype(int) - ((task == t - 1) & (year < y)),
            at_most=0,
        )
        for t, y in product(range(3 * projects), range(years))
        if t % 3
    ]
    return dict(maximize=gain, group=task, choose=(0, 1), budgets=[outlay, *order])


def capital_plan(rng, projects=25, years=6):
    """A project spends in its first two years, and then brings cash in. Unspent cash carries on."""
    project, start = axes(projects, 4)
    first, second, income = (draw(rng, 10, high, projects)[project] for high in (100, 60, 30))
    spent = [
        first * (age >= 0) + second * (age >= 1) - income * (age - 1).clip(0)
        for age in np.arange(years)[:, None] - start
    ]
    budgets = [dict(weight=row, at_most=200 * (year + 1)) for year, row in enumerate(spent)]
    return dict(
        maximize=income * (12 - start) - first - second,
        group=project,
        choose=(0, 1),
        budgets=budgets,
    )


def bundle_auction(rng, bids=300, lots=60):
    """Each lot is sold once, and each bidder wins at most one of five bids."""
    wants = rng.random((lots, bids)).argsort(axis=0) < draw(rng, 1, 5, bids)
    price = draw(rng, 20, 100, lots) @ wants * draw(rng, 80, 130, bids) // 100
    rivals = [tuple(np.flatnonzero(row).tolist()) for row in wants if row.sum() > 1]
    return dict(maximize=price, group=np.arange(bids) // 5, choose=(0, 1), conflicts=rivals)


def colouring(rng, n=30, colours=7):
    """The fewest colours for a graph. The last row of items puts them in use."""
    edges = [pair for pair in combinations(range(n), 2) if rng.random() < 0.2]
    node, _ = axes(n + 1, colours)
    return dict(
        minimize=(node == n).astype(int),
        group=node,
        choose=dict.fromkeys(range(n), 1) | {n: (0, colours)},
        requires=[(j, n * colours + j % colours) for j in range(n * colours)],
        conflicts=[(a * colours + c, b * colours + c) for a, b in edges for c in range(colours)],
    )


def fire_stations(rng, n=150):
    """A dominating set: the fewest towns such that every town is near one of them."""
    near = (distances(rng, n) <= 18).astype(int)
    return dict(minimize=[1] * n, budgets=[dict(weight=row, at_least=1) for row in near])


def masts_on_a_budget(rng, masts=50, villages=150):
    """A village counts if a mast in range is built."""
    near = distances(rng, masts + villages)[masts:, :masts] <= 20
    reached = [
        dict(weight=row, at_most=0) for row in np.hstack([-1 * near, np.eye(villages, dtype=int)])
    ]
    people = np.append([0] * masts, draw(rng, 50, 900, villages))
    cost = np.append(draw(rng, 20, 60, masts), [0] * villages)
    return dict(maximize=people, weight=cost, capacity=350, budgets=reached)


def transport(rng, plants=12, shops=40):
    plant, shop = axes(plants, shops)
    stock = dict(by=plant, at_most=dict(enumerate(draw(rng, 150, 250, plants).tolist())))
    orders = dict(enumerate(draw(rng, 20, 70, shops).tolist()))
    cost = distances(rng, plants + shops)[plant, plants + shop]
    return dict(minimize=cost, group=shop, choose=orders, copies=40, limits=[stock])


def lot_sizing(rng, weeks=24):
    """The items are each week's output, its closing stock, and its set-up."""
    same, none = np.eye(weeks, dtype=int), np.zeros((weeks, weeks), int)
    flow = np.hstack([same, np.eye(weeks, k=-1, dtype=int) - same, none])
    budgets = [exactly(int(rng.integers(20, 100)), weight=row) for row in flow]
    budgets += [dict(weight=row, at_most=0) for row in np.hstack([same, none, -200 * same])]
    cost = np.concatenate([draw(rng, 4, 7, weeks), [1] * weeks, draw(rng, 150, 400, weeks)])
    return dict(minimize=cost, copies=np.repeat([200, 400, 1], weeks), budgets=budgets)


def balanced_teams(rng, players=24, teams=4):
    """Teams of one size and nearly one strength, each with a keeper, as the players prefer."""
    player, team = axes(players, teams)
    skill = draw(rng, 40, 95, players)
    mean = int(skill.sum()) // teams
    level = dict(weight=skill[player], by=team, at_least=mean - 5, at_most=mean + 5)
    keepers = dict(weight=(player < 5).astype(int), by=team, at_least=1)
    size = exactly(players // teams, by=team)
    return dict(
        maximize=draw(rng, 1, 10, len(team)), group=player, limits=[size], budgets=[level, keepers]
    )


def change_from_a_till(rng):
    coins, owed = (
        [1, 2, 5, 10, 20, 25, 50, 100, 200, 500, 1000, 2000],
        int(rng.integers(8000, 15_000)),
    )
    return dict(
        minimize=[1] * 12, weight=coins, demand=owed, capacity=owed, copies=draw(rng, 3, 12, 12)
    )


def seating(rng, guests=48, tables=6):
    """Couples sit together, and those who have quarrelled do not."""
    guest, table = axes(guests, tables)
    couples = [(j, j + tables) for j in np.flatnonzero((guest < 24) & (guest % 2 == 0)).tolist()]
    quarrels = [(a, b) for a, b in rng.integers(0, guests, (40, 2)).tolist() if a // 2 != b // 2]
    apart = [(a * tables + t, b * tables + t) for a, b in quarrels for t in range(tables)]
    seats = dict(by=table, at_most=guests // tables)
    return dict(
        maximize=draw(rng, 1, 20, len(guest)),
        group=guest,
        limits=[seats],
        requires=couples,
        conflicts=apart,
    )


def playlist(rng, n=400):
    """Exactly an hour, with no artist twice and some of every genre."""
    limits = [
        dict(by=draw(rng, 1, 80, n), at_most=1),
        dict(by=draw(rng, 1, 6, n), at_least=2, at_most=4),
    ]
    return dict(
        maximize=draw(rng, 1, 100, n),
        weight=draw(rng, 120, 420, n),
        demand=3600,
        capacity=3600,
        limits=limits,
    )


def sudoku(rng):
    """Any completion of 28 clues, which come from a shuffled full grid."""
    row, column, digit = axes(9, 9, 9)
    r, c = (
        np.concatenate([3 * band + rng.permutation(3) for band in rng.permutation(3)])[line]
        for line in (row, column)
    )
    full = np.flatnonzero(digit == rng.permutation(9)[(3 * r + r // 3 + c) % 9])
    limits = [exactly(1, by=9 * unit + digit) for unit in (row, column, row // 3 * 3 + column // 3)]
    clues = rng.choice(full, 28, replace=False).tolist()
    return dict(minimize=[0] * 729, group=9 * row + column, limits=limits, include=clues)


def p_median(rng, n=40):
    """Five clinics, for the least travel. A town that serves itself has one."""
    town, clinic = axes(n, n)
    travel = distances(rng, n).ravel() * draw(rng, 1, 20, n)[town]
    opened = [(j, j % n * (n + 1)) for j in np.flatnonzero(town != clinic).tolist()]
    five = exactly(5, weight=(town == clinic).astype(int))
    return dict(minimize=travel, group=town, requires=opened, budgets=[five])


def route_by_a_deadline(rng, side=12):
    """The cheapest way across a grid of streets, within a time."""
    n = side * side
    streets = [(a, a + 1) for a in range(n) if (a + 1) % side] + [
        (a, a + side) for a in range(n - side)
    ]
    tail, head = np.array(streets + [(b, a) for a, b in streets]).T
    flow = [
        exactly((a == 0) - (a == n - 1), weight=(tail == a).astype(int) - (head == a))
        for a in range(n)
    ]
    toll, minutes = draw(rng, 1, 20, len(tail)), draw(rng, 1, 20, len(tail))
    return dict(minimize=toll, weight=minutes, capacity=15 * side, budgets=flow)


def power_plants(rng, plants=8, hours=12):
    """The items are each plant's output in each hour, and whether it runs, between two levels."""
    running, plant, hour = axes(2, plants, hours)
    most, slot = draw(rng, 80, 200, plants)[plant], hours * plant + hour
    load = dict(enumerate(draw(rng, 250, 600, hours).tolist()))
    budgets = [
        exactly(load, weight=1 - running, by=hour),
        dict(weight=np.where(running, -most, 1), by=slot, at_most=0),
        dict(weight=np.where(running, -(most // 3), 1), by=slot, at_least=0),
    ]
    fuel = draw(rng, 10, 30, plants)[plant]
    cost = np.where(running, draw(rng, 200, 900, plants)[plant], fuel)
    return dict(minimize=cost, copies=np.where(running, 1, most), budgets=budgets)


KINDS = [
    roster, timetable, vans_for_hire, cutting_stock, project_stages, capital_plan, bundle_auction,
    colouring, fire_stations, masts_on_a_budget, transport, lot_sizing, balanced_teams,
    change_from_a_till, seating, playlist, sudoku, p_median, route_by_a_deadline, power_plants,
]  # fmt: skip
