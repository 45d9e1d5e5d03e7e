"""`gmckp.milp` against scipy.optimize.milp, on models with continuous and unbounded variables."""

import math
import warnings

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import gmckp
from tests.oracle import FAULTS

INF = math.inf


class Model:
    """Some binaries under a budget, to which a kind adds variables and rows."""

    def __init__(self, seed):
        self.r, self.scale = np.random.default_rng(seed), [1, 1, 0.25, 0.01][seed % 4]
        self.costs, self.kinds, self.bounds, self.rows = [], [], [], []
        self.x = [self.variable(-self.number(), 0, 1, whole=True) for _ in range(6)]
        self.row(self.sum(), -INF, 60 * self.scale)

    def number(self, most=30):
        return round(int(self.r.integers(1, most)) * self.scale, 2)

    def sum(self, sign=1):
        return {at: sign * self.number() for at in self.x}

    def variable(self, cost, low=0, high=INF, whole=False):
        self.costs.append(cost)
        self.kinds.append(int(whole))
        self.bounds.append((low, high))
        return len(self.costs) - 1

    def row(self, terms, low, high):
        self.rows.append((terms, low, high))

    def arguments(self):
        matrix = np.zeros((len(self.rows), len(self.costs)))
        for row, (terms, _, _) in enumerate(self.rows):
            matrix[row, list(terms)] = list(terms.values())
        _, low, high = zip(*self.rows, strict=True)
        rows, bounds = LinearConstraint(matrix, low, high), Bounds(*zip(*self.bounds, strict=True))
        return {"c": self.costs, "integrality": self.kinds, "bounds": bounds, "constraints": rows}


def slack(m):
    m.row(m.sum() | {m.variable(0.7): -m.r.choice([1, 3, 0.5])}, -INF, m.number())


def absolute_value(m):
    terms, side, size = m.sum(), m.number(60), m.variable(2, -INF)
    m.row(terms | {size: -1}, -INF, side)
    m.row(terms | {size: 1}, side, INF)


def split_difference(m):
    side = m.number(60)
    m.row(m.sum() | {m.variable(1.5): -1, m.variable(0.5): 1}, side, side)


def least_and_most(m):
    least, most = m.variable(-1, -INF), m.variable(1, -INF)
    for _ in range(3):
        terms = m.sum()
        m.row(terms | {least: -1}, 0, INF)
        m.row(terms | {most: -1}, -INF, 0)


def assignment(m):
    served = [[m.variable(m.number(), 0, 1) for _ in m.x] for _ in range(4)]
    sizes = [m.r.choice([1, m.number()]) for _ in served]
    for own in served:
        m.row(dict.fromkeys(own, 1), 1, 1)
    for site in m.x:
        m.row(
            {own[site]: size for own, size in zip(served, sizes, strict=True)}
            | {site: -m.number(60)},
            -INF,
            0,
        )


def named_sum(m):
    over = [m.variable(0) for _ in "ab"]
    for one in over:
        m.row(m.sum() | {one: -1}, -INF, m.number())
    m.row({m.variable(1, -INF): -1, over[0]: 0.3, over[1]: 0.7}, 0, 0)


def jointly_bounded(m):
    a, b = (m.variable(-m.number(), m.r.choice([0, -INF]), INF, whole=True) for _ in "ab")
    for first, second in ((3, -1), (-1, 2), (-2, -3)):
        m.row({a: first, b: second, m.x[0]: 1}, -INF, int(m.r.integers(1, 30)))


def bounded_by_the_objective(m):
    a, b = (m.variable(m.number(), 0, INF, whole=True) for _ in "ab")
    m.row({a: 7, b: -5} | dict.fromkeys(m.x, 1), 40, 40)


KINDS = [slack, absolute_value, split_difference, least_and_most, assignment, named_sum]
KINDS += [jointly_bounded, bounded_by_the_objective]


def agree(arguments, **keywords):
    ours, theirs = (
        gmckp.milp(**arguments, **keywords),
        milp(**arguments, options={"mip_rel_gap": 0}),
    )
    assert ours.status == theirs.status
    if theirs.status == 0:
        rows = arguments["constraints"]
        assert ours.fun == pytest.approx(theirs.fun, abs=1e-5)
        assert ours.fun == pytest.approx(ours.x @ arguments["c"])
        assert (rows.A @ ours.x <= rows.ub + 1e-6).all() and (
            rows.A @ ours.x >= rows.lb - 1e-6
        ).all()
    return ours


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_ours(kind):
    for seed in range(16):
        kind(model := Model(seed))
        assert agree(model.arguments(), fallback=False).solver == "gmckp"


def test_any_rows_on_continuous_variables_are_right_or_passed_on():
    solvers = []
    for seed in range(200):
        m = Model(seed)
        loose = [m.variable(m.number() - m.number(), -m.number(3), m.number(9)) for _ in range(3)]
        for _ in range(3):
            terms = {at: m.r.choice([1, 1, 1, -1, -1, 2]) for at in loose if m.r.random() < 0.65}
            side = m.number(9)
            m.row(terms | {m.x[0]: m.number(4)}, m.r.choice([-INF, -INF, side, 0]), side)
        with warnings.catch_warnings(action="ignore"):
            solvers.append(agree(m.arguments()).solver)
    assert solvers.count("gmckp") > 50 and solvers.count("scipy.milp") > 20


def test_files_and_from_milp_take_them_too(tmp_path):
    assert gmckp.solve(gmckp.read(FAULTS / "slack.lp")).objective == 14
    for kind in (slack, split_difference, assignment, jointly_bounded):
        kind(model := Model(3))
        problem, wanted = gmckp.from_milp(**model.arguments()), milp(**model.arguments()).fun
        for name in ("saved.lp", "saved.json"):
            gmckp.write(problem, tmp_path / name)
            assert gmckp.solve(gmckp.read(tmp_path / name)).objective == pytest.approx(wanted)
        gmckp.certify(problem, tmp_path / "proof")
        assert gmckp.verify(tmp_path / "proof", problem) == pytest.approx(wanted)


def test_a_row_that_a_unit_rests_on_is_not_the_weight():
    problem = gmckp.from_milp(
        [-3, -1], integrality=[1, 0], bounds=(0, 9), constraints=([[2, 1]], -INF, 7)
    )
    assert problem.capacity is None and gmckp.solve(problem).objective == -10


def test_the_fallback_names_the_variable():
    rows = LinearConstraint([[1, 1, 2], [1, 3, 1]], ub=[4.5, 7])
    arguments = {"c": [-1, -2, -2], "integrality": [1, 0, 0], "constraints": rows}
    with pytest.warns(UserWarning, match="scipy.milp solves it: variable 1 is not an integer"):
        assert agree(arguments).solver == "scipy.milp"
    with pytest.raises(gmckp.InputError, match="variable 1 is not an integer"):
        gmckp.milp(**arguments, fallback=False)


def test_floats_mean_the_simple_fractions_near_them():
    thirds = {"integrality": 1, "bounds": (0, 9), "constraints": ([[1 / 3, 0.1 + 0.2]], 1.3, 1.3)}
    assert gmckp.milp([1, 1], **thirds).x.tolist() == [3, 1]
    assert gmckp.milp([-1], integrality=1, constraints=([[1.1 * 100]], 0, 110)).fun == -1
    assert gmckp.milp([-1], integrality=1, constraints=([[110.0000001]], 0, 110)).fun == 0


@pytest.mark.filterwarnings("ignore:LinearConstraint rounds")
def test_statuses_and_options(capsys, hard):
    assert gmckp.milp([1], integrality=1, bounds=(0.2, 0.8)).status == 2
    assert gmckp.milp([1], integrality=1, constraints=([[2]], 1, 1)).x is None
    with pytest.warns(UserWarning, match="scipy.milp solves it"):
        assert gmckp.milp([-1], integrality=1).status in (3, 4)
    arguments = gmckp.to_milp(hard)
    for options in ({"time_limit": 0.05}, {"node_limit": 5}):
        found = gmckp.milp(**arguments, options=options)
        assert (found.status, found.success) == (1, False) and found.mip_dual_bound < found.fun
    found = gmckp.milp(**arguments, options={"mip_rel_gap": 0.01, "disp": True})
    assert found.success and found.mip_gap <= 0.01 and "objective" in capsys.readouterr().out
    with pytest.warns(UserWarning, match='"timelimit" is not known'):
        gmckp.milp([1], integrality=1, options={"timelimit": 1})
    with pytest.raises(gmckp.InputError, match="time_limit"):
        gmckp.milp([1], integrality=1, options={"time_limit": -1})


def test_differences_that_cancel():
    def most(row, low):
        return -gmckp.milp(
            [-1, -1], integrality=1, bounds=(0, 1), constraints=([row], low, INF)
        ).fun

    assert most([4.1 - 4.0, 3.9 - 4.0], 0) == most([0.7 - 0.65, 0.6 - 0.65], 0) == 2
    assert most([-19.99, -5.01], 1000.1 - 1025.1) == most([0, 0], 0.1 + 0.2 - 0.3) == 2
    assert most([-1, -1], -2 + 1e-12) == 1


def test_selections_differ_by_the_true_integers():
    rows = [[4, 3, 2]], -INF, 6
    problem = gmckp.from_milp(
        [-5, -4, -1], integrality=[1, 1, 0], bounds=(0, [1, 1, 9]), constraints=rows
    )
    assert [one.objective for one in gmckp.best(problem, 5)] == [-6, -5.5, -3]
    assert [one.item for one in gmckp.explain(problem).items] == [0, 1]
    with pytest.raises(gmckp.InputError, match="weight cannot be set on a continuous variable"):
        problem.replace(weight=[4, 3, 2, 0], capacity=5.1)


def test_bounds_that_rows_gave_are_not_kept_without_them():
    problem = gmckp.from_milp([-1, -1], integrality=1, constraints=([[2, -1], [-1, 2]], -INF, 4))
    assert gmckp.solve(problem).objective == -8 and "bounds, even those" in str(
        gmckp.explain(problem)
    )
    with pytest.raises(gmckp.InputError, match="budgets cannot be set"):
        problem.replace(budgets=[])
