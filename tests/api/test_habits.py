"""What Python users reach for: `replace`, names, frames, plots and notebooks."""

import copy
import pickle

import matplotlib.figure
import pandas as pd
import pytest

import gmckp
from gmckp import Bags, Limit, Problem, Role
from tests.oracle import EXAMPLES

KEYWORDS = {"maximize": "payoff", "weight": "outlay", "capacity": 1000}
FRAME = pd.DataFrame(
    {
        "site": ["N", "N", "S", "S"],
        "year": [1, 2, 1, 1],
        "payoff": [5, 6, 4, 3],
        "outlay": [4, 5, 3, 3],
    },
    index=pd.Index(["p", "q", "r", "s"], name="code"),
)


@pytest.fixture
def projects():
    return gmckp.read(EXAMPLES / "projects.csv", **KEYWORDS, limits={"site": 2})


def test_replace_keeps_all_else(projects):
    smaller = projects.replace(capacity=500, limits=[*projects.limits, Limit([0] * 16, at_most=9)])
    assert (projects.capacity, smaller.capacity, smaller.names[0]) == (1000, 500, projects.names[0])
    assert 'with site "' in str(gmckp.explain(smaller.replace(capacity=2000, total=None)))
    assert "site" not in str(
        gmckp.explain(projects.replace(limits=[Limit([0] * 16, at_most=2)])).rules
    )
    assert projects.replace(minimize=projects.maximize).maximize is None
    assert projects.__replace__(limits=None).limits == [] and len(copy.copy(projects).limits) == 1
    assert (
        gmckp.solve(Problem(maximize=[3], weight=[1], capacity=5).replace(copies=9)).objective == 15
    )
    with pytest.raises(gmckp.InputError, match='did you mean "capacity"'):
        projects.replace(capacty=1)


def test_replace_keeps_a_shape_and_a_models_variables():
    matrix = Problem(maximize=[[3, 9], [2, 7]], weight=[1, 4], capacity=5)
    assert gmckp.solve(matrix.replace(maximize=[3, 4, 2, 7])).x.tolist() == [
        [True, False],
        [False, True],
    ]
    model = gmckp.from_milp([-1, 2], integrality=1, bounds=(-2, 5), constraints=([[2, 1]], -99, 4))
    assert gmckp.solve(model.replace(capacity=0)).copies.tolist() == [1, -2]
    with pytest.raises(gmckp.InputError, match="total cannot be set"):
        model.replace(total=1)


def test_a_frame_under_the_datas_index():
    rules = [Bags({"big": 7, "small": 5}), Role("lead", objective=2)]
    read = gmckp.read(FRAME, maximize="payoff", weight="outlay", names="code", rules=rules)
    stated = Problem(maximize=FRAME.payoff, weight=FRAME.outlay, names=FRAME.index, rules=rules)
    for problem in (read, stated, read.replace(constant=1)):
        result = gmckp.solve(problem)
        for one in (
            result,
            next(gmckp.solve_many(iter([problem]))),
            pickle.loads(pickle.dumps(result)),
        ):
            frame = one.to_frame()
            assert (
                one.names == frame.index.tolist() == ["p", "q", "r"] and frame.index.name == "code"
            )
            assert frame.bag.tolist() == ["big", "small", "big"] and frame.role["q"] == "lead"
    assert list(gmckp.solve(read).to_frame()) == [
        "name",
        "payoff",
        "outlay",
        "copies",
        "bag",
        "role",
    ]


def test_a_frame_of_a_matrix_and_of_plain_lists():
    frame = gmckp.solve(Problem(maximize=FRAME[["payoff", "outlay"]].iloc[:2])).to_frame()
    assert (frame.index.tolist(), frame.name.tolist()) == (["p", "q"], ["payoff", "payoff"])
    result = gmckp.solve(Problem(maximize=[1, 5], weight=[1, 2], capacity=4, copies=3))
    assert result.names is None and result.to_frame().copies.to_dict() == {1: 2}


def test_groups_by_several_columns():
    keywords = {"maximize": "payoff", "group": ["site", "year"]}
    assert gmckp.solve(gmckp.read(FRAME, **keywords)).groups == ["N, 1", "N, 2", "S, 1"]
    choose = {("N", 1): 0, ("N", 2): 1, "S, 1": 2}
    assert gmckp.solve(gmckp.read(FRAME, **keywords, choose=choose)).objective == 13
    assert len(set(gmckp.read(FRAME, maximize="payoff", group="site, year").group)) == 3
    assert len(set(gmckp.read(FRAME, maximize="payoff", group=["site"] * 4).group)) == 1
    with pytest.raises(gmckp.InputError, match='no column "yaer" for group'):
        gmckp.read(FRAME, maximize="payoff", group=["site", "yaer"])


def test_the_two_forms_of_limits():
    problem = gmckp.read(FRAME, maximize="payoff", limits=[Limit("site", at_most=1)])
    assert gmckp.solve(problem).objective == 10
    for limits in ({"site": 1}, [Limit("site", at_most=1)]):
        with pytest.raises(gmckp.InputError, match=r"it is gmckp\.read that takes"):
            Problem(maximize=[1], limits=limits)


def test_plots(projects):
    points = gmckp.frontier(projects)
    for thing, label in (
        (points, "outlay"),
        (points[:3], "weight"),
        (gmckp.explain(projects), "outlay"),
    ):
        axes = matplotlib.figure.Figure().add_subplot()
        assert gmckp.plot(thing, axes) is axes and axes.get_xlabel() == label
    assert list(
        gmckp.plot(points, matplotlib.figure.Figure().add_subplot()).lines[0].get_ydata()
    ) == [one.objective for one in points]
    with pytest.raises(gmckp.InputError, match="what frontier or explain returned"):
        gmckp.plot(projects)


def test_notebooks(projects):
    ranking, points = gmckp.best(projects, 40), gmckp.frontier(projects)
    assert (
        "the most payoff" in projects._repr_html_() and "site limit of 2" in projects._repr_html_()
    )
    assert (
        "and 10 more" in ranking._repr_html_() and f"{len(points)} points" in points._repr_html_()
    )
    assert (
        type(pickle.loads(pickle.dumps(ranking)))
        is type(pickle.loads(pickle.dumps(points)))
        is list
    )
    assert "<b>" not in Problem(maximize=[1], names=["<b>"], rules=[Role("<b>")])._repr_html_()


def test_a_swap_is_shown_once():
    problem = Problem(maximize=[9, 8], names=["Ann", "Bo"], choose=1)
    why = gmckp.explain(problem)
    assert len(why.items) == 2 and str(why).count("Ann") == 1
    assert str(gmckp.explain(problem, ["Ann", "Bo"])).count("Ann") == 2


def test_replace_keeps_a_count_that_was_given():
    assert gmckp.solve(Problem(maximize=[5, 5, 6], choose=(0, 3)).replace(copies=2)).objective == 17


def test_a_series_in_another_order_brings_a_warning():
    problem = Problem(maximize=FRAME.payoff, choose=1)
    with pytest.warns(UserWarning, match="maximize has the problem's index in another order"):
        problem.replace(maximize=FRAME.outlay[::-1])
    with pytest.warns(UserWarning, match="then_minimize has the problem's index"):
        gmckp.solve(problem, then_minimize=FRAME.outlay[::-1])


def test_a_third_of_three_is_one():
    assert len(gmckp.best(Problem(maximize=[100] + [1] * 9, choose=2), 3, exposure=1 / 3)) == 3


def test_dates_in_a_frame():
    frame = FRAME.assign(day=pd.date_range("2027-01-04", periods=4))
    assert gmckp.read(frame, maximize="payoff", choose=1, where="day > '2027-01-05'").exclude == [
        0,
        1,
    ]
