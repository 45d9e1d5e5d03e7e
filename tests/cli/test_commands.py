import csv
import json
import os
import pty
import signal
import socket
import subprocess
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

import gmckp
from gmckp.cli import distributed
from gmckp.cli.app import app
from tests.oracle import EXAMPLES

PAPER = str(EXAMPLES / "paper.json")
PROJECTS = [str(EXAMPLES / "projects.csv"), "--maximize", "payoff", "--weight", "outlay"]
BUDGET = [*PROJECTS, "--group", "department", "--choose", "1..2", "--capacity", "1000"]


def run(*words, status=0, stdin=None):
    done = CliRunner().invoke(app, list(map(str, words)), input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def answer(*words, **options):
    return json.loads(run(*words, "--json", **options).stdout)


def test_json_has_the_fields_of_a_result():
    found = answer("solve", "-", stdin=(EXAMPLES / "paper.json").read_text())
    assert list(found) == [
        "status",
        "stop",
        "objective",
        "weight",
        "bound",
        "gap",
        "selected",
        "reason",
        "stats",
        "names",
    ]
    assert (found["status"], found["objective"], len(found["selected"])) == ("optimal", 34, 5)


def test_exit_statuses(hard, tmp_path):
    gmckp.write(hard, tmp_path / "hard.json")
    assert "under the demand of 500" in run("solve", PAPER, "--demand", 500, status=3).stdout
    assert (
        "time limit" in run("solve", tmp_path / "hard.json", "--time-limit", 0.01, status=4).stdout
    )
    assert answer("solve", tmp_path / "hard.json", "--gap", 0.01)["stop"] == "gap"
    run("relax", PAPER, "--demand", 500, status=3)
    run("solve", PAPER, "--demand", 500, "--top", 2, status=3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve", "absent.csv"], "absent.csv: cannot be read"),
        (["solve", *PROJECTS], "Try: gmckp solve"),
        (["solve", *PROJECTS, "--capacity", "1,000"], "two ways"),
        (["solve", *PROJECTS, "--capacity", "nan"], "not a number"),
        (["solve", *BUDGET, "--limit", "site"], "COLUMN=RANGE"),
        (["solve", *BUDGET, "--include", "Rackng"], 'did you mean "Racking"'),
        (["solve", PAPER, "--choose", "A=2,B=x"], '--choose for "B"'),
        (["solve", PAPER, "--memory-limit", "lots"], "not a size"),
        (["solve", PAPER, "-o", PAPER], "this is the input"),
        (["solve", PAPER, "-o", "absent/out.csv"], "no such folder"),
        (["convert", PAPER, PAPER], "this is the input"),
        (["relax", *BUDGET, "--total", 5, "--trace"], "does not support total"),
        (["frontier", PAPER, "--between", 5], "LOW..HIGH"),
        (["generate", "week"], 'did you mean "weak"'),
    ],
)
def test_bad_input_is_one_plain_error(words, message):
    done = run(*words, status=2)
    assert message in done.stderr
    assert not done.stdout


def test_the_rule_flags_mirror_the_keywords():
    flags = [
        "--total",
        "5..6",
        "--limit",
        "site:North=1",
        "--include",
        "racking",
        "--exclude",
        "#9",
    ]
    problem = gmckp.read(
        PROJECTS[0],
        maximize="payoff",
        weight="outlay",
        group="department",
        choose=(1, 2),
        capacity=1000,
        total=(5, 6),
        limits={"site": {"North": 1}},
        include=[8],
        exclude=["Customer portal"],
    )
    expected = [result.objective for result in gmckp.best(problem, 3)]
    assert [one["objective"] for one in answer("solve", *BUDGET, *flags, "--top", 3)] == expected


def test_the_chosen_rows_keep_their_columns_and_stay_text(tmp_path):
    table, out = tmp_path / "in.csv", tmp_path / "out.csv"
    table.write_text("name,value,weight,note\n=1+1,5,-1,[/bold]\nb,-1,9,\n\x1b[2J,2,1,@x\n")
    assert "\x1b" not in run("solve", table, "--capacity", 1, "-o", out).stdout
    rows = [
        ["name", "value", "weight", "note"],
        ["'=1+1", "5", "-1", "[/bold]"],
        ["\x1b[2J", "2", "1", "'@x"],
    ]
    assert list(csv.reader(out.read_text().splitlines())) == rows
    run("solve", table, "--capacity", 1, "--top", 2, "-o", tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_text())
    assert [(row["rank"], row["name"]) for row in saved] == [
        (1, "=1+1"),
        (1, "\x1b[2J"),
        (2, "=1+1"),
    ]
    run("solve", table, "--capacity", -5, "-o", out, status=3)
    assert list(csv.reader(out.read_text().splitlines())) == rows


def test_relax_and_compare():
    found = answer("relax", PAPER, "--trace")
    assert (found["exact"]["objective"], len(found["steps"])) == ("488/15", 4)
    assert answer("compare", PAPER)["agree"]


def test_generate_convert_and_solve(tmp_path):
    run(
        "generate",
        "weak",
        "--groups",
        6,
        "--size",
        5,
        "--choose",
        2,
        "--seed",
        1,
        "-o",
        tmp_path / "a.csv",
    )
    run("convert", tmp_path / "a.csv", tmp_path / "a.mps")
    expected = gmckp.solve(gmckp.generate("weak", groups=6, size=5, choose=2, seed=1)).objective
    assert answer("solve", tmp_path / "a.mps")["objective"] == expected


def test_the_frontier_is_printed_written_and_drawn(tmp_path):
    assert len(run("frontier", PAPER).stdout.splitlines()) == 24
    assert [p["weight"] for p in answer("frontier", PAPER, "--between", "60..75")] == [64, 66, 73]
    run("frontier", PAPER, "--relaxed", "-o", tmp_path / "a.csv", "--plot", tmp_path / "a.png")
    assert (tmp_path / "a.csv").read_text().splitlines()[1] == "27,28,0 1 6 7 8,A1; A2; B1; B2; B3"
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("between", "is_marked"), [("400..800", False), ("900..1100", True)])
def test_a_part_of_the_frontier_marks_only_what_lies_in_it(tmp_path, between, is_marked):
    run("frontier", *BUDGET, "--between", between, "--plot", tmp_path / "a.svg")
    picture = (tmp_path / "a.svg").read_text()
    assert ("your capacity" in picture, "your optimum" in picture) == (is_marked, is_marked)


def test_several_problems_give_a_line_each_and_a_bad_file_stops_nothing(tmp_path):
    block = "k\nn 1\nc {}\nz 3\ntime 0.00\n1,3,4,1\n-----\n\n"
    (tmp_path / "many").write_text(block.format(9) + block.format(1))
    done = run("solve", PAPER, "absent.csv", tmp_path / "many", status=2)
    assert [line.split(", ")[1] for line in done.stdout.splitlines()] == [
        "objective 34",
        "objective 3",
        "objective 0",
    ]
    assert "absent.csv" in done.stderr
    assert [one["objective"] for one in answer("solve", tmp_path / "many")] == [3, 0]


def test_a_local_cluster_from_the_command(tmp_path):
    pd.read_csv(PROJECTS[0]).to_parquet(tmp_path / "a.parquet")
    found = answer(
        "solve", tmp_path / "a.parquet", *BUDGET[1:], "--workers", 1, "-o", tmp_path / "a.csv"
    )
    assert found["objective"] == pd.read_csv(tmp_path / "a.csv")["payoff"].sum() == 1572


def test_an_unreachable_scheduler_is_a_plain_error(monkeypatch):
    monkeypatch.setattr(distributed, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound, so that no one else has the port, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "cannot reach" in run("solve", "a.parquet", "--scheduler", address, status=2).stderr


def test_a_terminal_gets_a_live_line_and_ctrl_c_gets_the_answer(hard, tmp_path):
    gmckp.write(hard, tmp_path / "hard.json")
    ours, theirs = pty.openpty()
    words = ["solve", tmp_path / "hard.json", "--json", "--engine", "bnb", "--time-limit", "60"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "200"}
    with subprocess.Popen(
        [sys.executable, "-m", "gmckp", *words],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=environment,
    ) as child:
        os.close(theirs)
        shown = b""
        while b"nodes" not in shown:
            shown += os.read(ours, 1000)
        child.send_signal(signal.SIGINT)
        assert json.loads(child.stdout.read())["stop"] == "interrupted"
    os.close(ours)
    assert (child.returncode, b"best" in shown, b"gap" in shown) == (130, True, True)


def test_a_flag_that_the_files_own_notation_would_read_otherwise_is_refused():
    table = "value;weight\n5,5;600\n4,5;1.200\n"
    assert "two ways" in run("solve", "-", "--capacity", "2.000", stdin=table, status=2).stderr
    assert (
        answer("solve", "-", "--capacity", "2.000", "--decimal", "comma", stdin=table)["objective"]
        == 10
    )
