"""A program written against the first release: every public name, argument and flag."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pandas
import pytest
from typer.testing import CliRunner

import gmckp
from gmckp.cli.app import app
from tests.release.problems import PLAIN, RULED

OPTIONS = {"time_limit": 60, "node_limit": 10**6, "memory_limit": 10**8, "gap": 0, "threads": 1}
TABLE = pandas.DataFrame(
    {"who": RULED["names"], "pos": RULED["group"], "club": list("xyzxyzxyz")}
    | {"points": RULED["maximize"], "price": RULED["weight"]}
)
COLUMNS = {"maximize": "points", "weight": "price", "group": "pos", "capacity": 17}
FLAGS = "--maximize points --weight price --group pos --capacity 17"
RULES = "--choose GK=1,DEF=1..3,FWD=0..2 --total 4..5 --limit club=2 --include Di --exclude #5"
EFFORT = "--time-limit 60 --node-limit 1000000 --memory-limit 100MB --gap 0 --threads 1"


def test_solving():
    problem, seen = gmckp.Problem(**RULED), []
    for engine in ("auto", "bnb", "python"):
        first = gmckp.best(problem, k=2, **OPTIONS, engine=engine, on_progress=seen.append)[1]
        result = gmckp.solve(
            problem, **OPTIONS, engine=engine, start=first, on_progress=seen.append
        )
        assert isinstance(result, gmckp.Result)
        assert (result.objective, result.weight, result.bound, result.gap) == (32, 17, 32, 0)
        assert (result.x.dtype, result.reason) == (bool, None)
        assert result.selected.tolist() == [0, 2, 3, 7, 8]
    assert "<table>" in result._repr_html_()
    nodes, steps_up, steps_down, states, seconds, engine = result.stats
    assert result.stats == gmckp.Stats(nodes, steps_up, steps_down, states, seconds, "python")
    assert seen[-1]._fields == ("objective", "bound", "gap", "nodes", "seconds")
    assert isinstance(seen[-1], gmckp.Progress)
    assert set(gmckp.Status) == {"optimal", "feasible", "infeasible", "unknown"}
    limits = {"time_limit", "node_limit", "memory_limit"}
    assert set(gmckp.Stop) == {"finished", "gap", "interrupted", *limits}
    with ThreadPoolExecutor(1) as executor:
        assert gmckp.solve_many(problems=[problem], executor=executor, gap=0)[0].objective == 32
    assert gmckp.solve(gmckp.generate("weak", groups=3, size=4, choose=2, seed=1)).x.sum() == 6
    assert gmckp.Limit(by=[1], at_most=2).at_most == gmckp.Limit([1], 2).at_most == 2
    assert issubclass(gmckp.InputError, ValueError)
    assert gmckp.__version__


def test_relaxations_frontiers_and_comparisons():
    problem = gmckp.Problem(**PLAIN)
    relaxed, walk = gmckp.relax(problem=problem), gmckp.Relaxation(problem=problem)
    assert isinstance(relaxed, gmckp.RelaxedResult)
    assert (relaxed.objective, relaxed.price) == (Fraction(488, 15), Fraction(4, 15))
    assert (list(relaxed.fractional), relaxed.x[1]) == ([2, 4], 1)
    assert walk.steps[0] == gmckp.Step(6, 9, Fraction(1, 12), weight=39, objective=29)
    walk.fix(item=4, value=1)
    walk.unfix(item=4)
    walk.set_rhs(value=58)
    assert walk.result.objective == 32
    limits = {"time_limit": 60, "memory_limit": 10**8}
    (point,) = gmckp.frontier(problem, relaxed=False, between=(None, 27), **limits)
    assert isinstance(point, gmckp.Point)
    assert (point.weight, point.objective, point.selected.tolist()) == (27, 28, [0, 1, 6, 7, 8])
    found = gmckp.compare(problem, time_limit=60, engine="bnb")
    assert isinstance(found, gmckp.Comparison)
    assert (found.agree, found.disagreements) == (True, ())
    for run in (found.gmckp, found.milp):
        assert (run.status, run.objective, round(run.bound)) == ("optimal", 34, 34)
        assert run.relaxation == pytest.approx(488 / 15)
        assert run.nodes_per_second == (run.nodes / run.seconds if run.nodes else None)


def test_reading_and_writing(tmp_path):
    rules = {name: RULED[name] for name in ("choose", "total", "include", "exclude", "constant")}
    TABLE.to_csv(tmp_path / "t.csv", index=False, sep=";", decimal=",", encoding="cp1252")
    TABLE.to_excel(tmp_path / "t.xlsx", index=False, sheet_name="Squad")
    for source, dialect in (
        (TABLE, {}),
        (tmp_path / "t.csv", {"decimal": "comma", "encoding": "cp1252"}),
        (tmp_path / "t.xlsx", {"sheet": "Squad"}),
    ):
        problem = gmckp.read(source, **COLUMNS, **rules, names="who", limits={"club": 2}, **dialect)
        assert gmckp.solve(problem).objective == 32.25
    gmckp.write(problem=problem, path=tmp_path / "p.json")
    assert json.loads((tmp_path / "p.json").read_text())["format_version"] == 1
    (tmp_path / "k.txt").write_text("2 5\n3 4\n5 5\n")
    assert gmckp.solve(gmckp.read(source=tmp_path / "k.txt", instance=1)).objective == 5
    table = {"c": [2, 3], "w": [1, 2]}
    assert gmckp.solve(gmckp.read(table, minimize="c", weight="w", demand=2)).objective == 3
    arguments = gmckp.to_milp(problem=problem)
    assert list(arguments) == ["c", "integrality", "bounds", "constraints"]
    assert arguments["constraints"].A.toarray()[0].tolist() == RULED["weight"]
    assert gmckp.solve(gmckp.from_milp(**arguments, options={})).objective == -29.75


def run(line):
    done = CliRunner().invoke(app, line.split())
    assert done.exit_code == 0, done.output
    return done.stdout


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TABLE.to_csv("t.csv", index=False)
    TABLE.to_excel("t.xlsx", index=False, sheet_name="Squad")
    stated = f"t.csv {FLAGS} {RULES} --name who --decimal point --encoding utf-8"
    fields = json.loads(run(f"solve {stated} {EFFORT} --engine bnb --json -o chosen.csv"))
    assert fields["objective"] == 29.75
    assert {"status", "stop", "weight", "bound", "gap", "selected", "reason", "stats"} < set(fields)
    assert pandas.read_csv("chosen.csv").equals(
        TABLE.iloc[fields["selected"]].reset_index(drop=True)
    )
    assert len(json.loads(run(f"solve {stated} --top 3 --json --output top.json"))) == 3
    assert "optimal" in run(f"solve t.xlsx {FLAGS} --sheet Squad --names who --limit club:x=1")
    assert "optimal" in run("solve t.csv --minimize points --weight price --demand 9")
    limits = "--time-limit 60 --memory-limit 1GiB"
    points = json.loads(run(f"frontier {stated} --between 15..17 {limits} --json -o f.csv"))
    assert points[-1]["objective"] == 29.75
    assert "points" in run(f"frontier t.csv {FLAGS} --relaxed --plot f.png --output f.json")
    assert "steps" in json.loads(run(f"relax t.csv {FLAGS} --trace --json"))
    assert json.loads(run(f"compare {stated} --time-limit 60 --engine auto --json"))["agree"]
    run(f"convert {stated} t.json")
    run("generate weak --groups 3 --size 4 --choose 1..2 --seed 1 -o g.json")
    assert run("generate weak --groups 3 --size 4 --choose 1..2 --seed 1").startswith("{")
    assert run("solve t.json g.json").count("optimal") == 2
    (tmp_path / "k.txt").write_text("2 5\n3 4\n5 5\n")
    assert "optimal" in run("solve k.txt --instance 1")
    assert "engines" in run("--version")
    assert "solve" in run("-h")


def test_a_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    TABLE.to_parquet(tmp_path / "t.parquet")
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **loopback) as local,
        distributed.Client(local) as client,
    ):
        result = gmckp.cluster.solve(
            tmp_path / "t.parquet",
            client=client,
            **COLUMNS | OPTIONS,
            choose=1,
            names="who",
            constant=1,
            engine="auto",
            on_progress=lambda _: False,
        )
        assert isinstance(result, gmckp.cluster.ClusterResult)
        assert (result.status, result.objective, result.gap) == ("optimal", 25.25, 0)
        assert result.selected.compute()["who"].tolist() == ["Ann Lee", "Cé", "Gus"]
        assert result.rounds > 0 <= result.gathered
        line = f"solve {tmp_path / 't.parquet'} {FLAGS} --scheduler {local.scheduler_address}"
        assert "24.25" in run(line)
    assert "--workers" in run("solve --help")
