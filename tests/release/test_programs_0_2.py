"""A program written against version 0.2.0: every public name, argument and flag that it added."""

import gc
import json
import math
import runpy
import sys
from fractions import Fraction
from pathlib import Path

import pandas
import pytest

import gmckp
from gmckp import Budget, Limit, Problem
from tests.release.answers_0_2 import answers, optimum, taken
from tests.release.problems_0_2 import (
    BY_COLUMN,
    BY_OPTION,
    COVER,
    HOURS,
    NAMES,
    OUTLAY,
    PAYOFF,
    PROBLEMS,
    PROJECTS,
    SHIFTED,
    SITE,
    TABLE,
    WIDE,
)

OPTIONS = {"time_limit": 60, "node_limit": 10**6, "memory_limit": 10**8, "gap": 0, "threads": 1}
OPTIONS |= {"engine": "auto", "on_progress": lambda _: False}
EFFORT = (
    "--time-limit 60 --node-limit 1000000 --memory-limit 100MB --gap 0 --threads 1 --engine bnb"
)
PLAIN = "--maximize payoff --weight outlay --capacity 1000"
RULES = ("--limit", "site=1..2", "--budget", "hours=100..500", "--budget", "outlay per site=500")
USED = [410, {"North": 400, "South": 200, "East": 120}]  # by the best selection under those rules


def problem(name):
    return Problem(**PROBLEMS[name])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs `python -m gmckp` in this process, in a folder that has the table as t.csv."""
    monkeypatch.chdir(tmp_path)
    pandas.DataFrame(TABLE).to_csv("t.csv", index=False)

    def run(line, *words, status=0):
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as done:
            patch.setattr(sys, "argv", ["gmckp", *line.split(), *words])
            for stream in ("stdin", "stdout", "stderr"):  # the command wraps them
                patch.setattr(sys, stream, getattr(sys, stream))
            runpy.run_module("gmckp", run_name="__main__")
        gc.unfreeze()
        out, err = capsys.readouterr()
        assert (done.value.code or 0) == status, err
        return json.loads(out) if "--json" in line else out

    return run


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_rule_on_each_engine(name):
    for engine in ("auto", "bnb", "python"):
        result = gmckp.solve(problem(name), engine=engine)
        assert answers(name).get(taken(result)) == optimum(name)


def test_rules_read_back():
    budget = Budget(weight=OUTLAY, at_most=500, at_least={"South": 100}, by=SITE, name="outlay")
    limit = Limit(by=SITE, at_most=2, at_least=1)
    stated = Problem(**PROJECTS, budgets=[budget], limits=[limit], demand=5)
    for one in (budget, stated.budgets[0]):
        assert (list(one.weight), list(one.by), one.name) == (OUTLAY, SITE, "outlay")
        assert (one.at_most, one.at_least) == (500, {"South": 100})
    assert limit.at_least == Limit(SITE, 2, 1).at_least == stated.limits[0].at_least == 1
    assert (stated.demand, stated.capacity, problem("weightless").weight) == (5, 1000, None)
    assert problem("copies").copies.tolist() == [2, 0, 1, 1, 3, 2]
    assert problem("copies").choose is None
    assert Problem(**PROJECTS, copies=math.inf).copies == math.inf
    named = Problem(**PROJECTS, requires=[("Robot", "Power")], conflicts=[("Robot", "Portal")])
    assert (named.requires, named.conflicts) == ([(0, 1)], [(0, 4)])
    assert (problem("namesakes").include, problem("namesakes").requires) == (
        ["Lease"],
        [(0, "Power")],
    )
    assert problem("matrix").maximize.shape == (3, 2)


def test_results_lists_frontiers_and_relaxations():
    assert gmckp.solve(gmckp.read(TABLE, **BY_COLUMN)).used == USED
    assert gmckp.solve(problem("positions")).groups == ["Ops", "Sales", "IT"]
    assert gmckp.solve(problem("weightless")).weight is None
    matrix = problem("matrix")
    assert gmckp.solve(matrix).x.shape == gmckp.relax(matrix).x.shape == (3, 2)
    assert gmckp.solve(problem("copies"), start=[1, 0, 0, 0, 2, 0]).objective == optimum("copies")
    first, second = gmckp.best(problem("pairs"), 2, differ=2, **OPTIONS)
    assert len(set(first.selected) - set(second.selected)) >= 2
    point = gmckp.frontier(problem("copies"), between=(None, 1000))[-1]
    assert point.objective == answers("copies")[taken(point)] == optimum("copies")
    assert gmckp.relax(problem("budgets")).prices["hours at most 500"] == Fraction(65, 29)
    assert gmckp.compare(problem("floors")).agree


def test_explanations():
    why = gmckp.explain(problem=problem("budgets"), items=["Lease"], nearest=2, **OPTIONS)
    assert isinstance(why, gmckp.Explanation)
    assert (why.result.objective, why.stop) == (optimum("budgets"), "finished")
    (lease,) = why.items
    assert lease == gmckp.Reversal(item=2, chosen=False, loss=70, result=lease.result, caveat=None)
    item, chosen, loss, result, caveat = lease
    assert (item, chosen, loss, result.objective, caveat) == (2, False, 70, 1370, None)
    hours = gmckp.RuleEffect(rule="hours from 100 to 500", gain=30, caveat=None)
    assert hours in why.rules
    assert "Lease" in str(why)
    assert "Lease" in why._repr_html_()
    assert len(gmckp.explain(problem("budgets"), nearest=2).items) == 2
    rule, gain, caveat, mend, change = fat = gmckp.explain(problem("clash")).rules[1]
    assert (rule, gain, caveat, change) == ("fat at most 15", None, None, 4)
    assert (fat.mend, fat.change) == (mend, change) == ("raise it by 4, to 19", 4)


def test_certificates(tmp_path):
    path = tmp_path / "proof.vipr"
    for name in ("budgets", "clash"):
        result = gmckp.certify(problem=problem(name), path=path, **OPTIONS)
        assert result.objective == gmckp.verify(path=path, problem=problem(name)) == optimum(name)


def test_reading(tmp_path):
    def best(source, **keywords):
        return gmckp.solve(gmckp.read(source, **keywords)).objective

    columns = {"maximize": "payoff", "weight": "outlay", "capacity": 1000}
    assert best(TABLE, **columns, requires=[(0, 1), (5, 2)], conflicts=[(0, 4), (2, 3, 4)]) == (
        optimum("pairs")
    )
    stocked = TABLE | {"stock": [2, 0, 1, 1, 3, 2]}
    assert best(stocked, **columns, copies="stock", constant=7) == optimum("copies")
    assert best(TABLE, **columns, copies=math.inf) == 8 * 310
    south = {"site": {"South": (2, None)}}, {"site": 1, "site:South": (2, None)}
    assert [best(TABLE, **columns, limits=limits) for limits in south] == [1320, 1320]
    assert best(TABLE, maximize="payoff", budgets=[Budget(HOURS, at_most=150)]) == 670
    assert best(WIDE, **BY_OPTION) == optimum("wide")
    assert best(WIDE, **BY_OPTION | {"maximize": "mail,call"}, limits={"option:call": 0}) == 9
    (tmp_path / "gaps.csv").write_text("5,1\n4,n/a\n3,1\n")
    bare = {"maximize": "1", "weight": "2", "capacity": 1, "header": False}
    for missing, objective in (("skip", 5), ("zero", 9)):
        with pytest.warns(UserWarning):
            assert best(tmp_path / "gaps.csv", **bare, missing=missing) == objective
    (tmp_path / "mknap.txt").write_text("1\n3 2 0\n5 4 3\n2 3 1\n4 1 2\n5 5\n")
    assert best(tmp_path / "mknap.txt", instance=1) == 9
    (tmp_path / "khan.txt").write_text("2 2 2\n5 5\n1\n5 4 1\n3 1 1\n2\n4 3 3\n1 1 1\n")
    assert best(tmp_path / "khan.txt") == 7


def test_linear_models():
    shifted = gmckp.from_milp(**SHIFTED)
    result = gmckp.solve(shifted, start=[0, 0, 0])
    assert (result.objective, taken(result)) == (optimum("shifted"), (4, -3, 0.5))
    assert gmckp.solve(gmckp.from_milp(**COVER)).objective == optimum("cover")
    assert gmckp.solve(gmckp.from_milp(**gmckp.to_milp(shifted))).objective == optimum("shifted")


def test_the_flags_for_rules(run):
    fields = run(f"solve t.csv {PLAIN} --json", *RULES)
    assert (fields["objective"], fields["used"]) == (optimum("table"), USED)
    one = ("--budget", "outlay per site:North=200", "--limit", "site:South=2..")
    assert run(f"solve t.csv {PLAIN} --json", *one)["objective"] == 1320
    assert run(f"solve t.csv {PLAIN} --demand 950 --capacity 950 --json")["objective"] == 1320
    assert run("solve t.csv --maximize payoff --choose 2 --json")["weight"] is None
    pairs = ["--requires", "Robot needs Power", "--requires", "#5 needs #2"]
    pairs += ["--conflict", "Robot or Portal", "--conflicts", "Lease or Build or Portal"]
    assert run(f"solve t.csv {PLAIN} --json", *pairs)["objective"] == optimum("pairs")
    assert run(f"solve t.csv {PLAIN} --copies any --json")["copies"] == [0, 0, 0, 0, 0, 8]
    assert run(f"solve t.csv {PLAIN} --copies hours --json")["objective"] == 8 * 310
    run(f"solve t.csv {PLAIN} --copies 2 --top 2 --differ 2 -o top.csv")
    assert list(pandas.read_csv("top.csv"))[:2] == ["rank", "copies"]
    pandas.DataFrame(TABLE | {"team": PROBLEMS["positions"]["group"]}).to_csv("p.csv", index=False)
    fields = run(f"solve p.csv {PLAIN} --group team --choose 1 --choose IT=1 --json -o s.csv")
    assert fields["groups"] == list(pandas.read_csv("s.csv")["serves"]) == ["Ops", "Sales", "IT"]


def test_the_flags_for_wide_and_untidy_tables(run):
    pandas.DataFrame(WIDE).to_csv("w.csv", index=False)
    wide = "w.csv --maximize mail,call --weight 1,4 --capacity 7"
    fields = run(f"solve {wide} --limit option=2 --json -o chosen.csv")
    assert fields["options"][0] == {"row": 0, "id": "C1", "option": "call"}
    assert list(pandas.read_csv("chosen.csv")["option"]) == ["call", "mail", "mail"]
    Path("gaps.csv").write_text("5,1\n4,n/a\n3,1\n")
    bare = "solve gaps.csv --no-header --maximize 1 --weight 2 --capacity 1 --json"
    assert [run(bare, "--missing", how)["objective"] for how in ("skip", "zero")] == [5, 9]


def test_the_commands(run):
    why = run(f"explain t.csv {PLAIN} {EFFORT} --item Build --item #1 --json", *RULES)
    assert {"result", "items", "rules", "stop"} <= set(why)
    assert {one["name"] for one in why["items"]} == {"Build", "Power"}
    assert {"item", "chosen", "loss", "result", "caveat"} <= set(why["items"][0])
    assert {"rule", "gain", "caveat", "mend", "change"} <= set(why["rules"][0])
    assert "take it" in run(f"explain t.csv {PLAIN} --nearest 3 --plot why.svg")
    assert Path("why.svg").exists()
    run(f"explain t.csv {PLAIN} --budget hours=9999..", status=3)
    run(f"solve t.csv {PLAIN} --certificate t.vipr", *RULES)
    proved = run(f"verify t.vipr t.csv {PLAIN} --json", *RULES)
    assert (proved["status"], proved["objective"]) == ("optimal", optimum("table"))
    run(f"verify t.vipr t.csv {PLAIN}", status=2)
    assert "hours at most 400" in run(f"relax t.csv {PLAIN} --budget hours=400 --json")["prices"]
    last = run("frontier t.csv --maximize payoff --weight outlay --copies 2 --json")[-1]
    assert (last["objective"], last["copies"]) == (2 * sum(PAYOFF), [2] * 6)
    assert run(f"compare t.csv {PLAIN} --json", *RULES)["agree"]
    for name in ("t.json", "t.lp", "t.mps"):
        run(f"convert t.csv {name} {PLAIN}", *RULES)
        assert run(f"solve {name} --json")["objective"] == optimum("table")


def test_rules_on_a_cluster(run):
    distributed = pytest.importorskip("distributed")
    pandas.DataFrame(TABLE).to_parquet("t.parquet")
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **loopback) as local,
        distributed.Client(local) as client,
    ):
        result = gmckp.cluster.solve("t.parquet", client=client, **BY_COLUMN, demand=1, total=3)
        assert (result.objective, result.used, result.reason) == (optimum("table"), USED, None)
        assert result.selected.compute()["name"].tolist() == [NAMES[0], NAMES[2], NAMES[5]]
        line = f"solve t.parquet {PLAIN} --total 1..3 --json --scheduler {local.scheduler_address}"
        assert run(line, *RULES)["used"] == USED
