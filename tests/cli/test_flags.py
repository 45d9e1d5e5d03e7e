"""Flags that are repeated, and one that may be left out."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from gmckp.cli.app import app

DIET = str(Path(__file__).parents[1] / "faults" / "two-weights.csv")
TABLE = "value,weight\n6,1\n10,2\n"


def run(words, stdin=None, status=0):
    words = [DIET if word == "DIET" else word for word in words.split()]
    done = CliRunner().invoke(app, words, input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def points(flags, stdin):
    found = json.loads(run(f"frontier - --json {flags}", stdin).stdout)
    return [(point["weight"], point["objective"]) for point in found]


@pytest.mark.parametrize("verb", ["solve", "relax", "compare", "frontier", "convert absent.csv"])
def test_a_second_weight_is_an_error(verb):
    flags = "--minimize price --weight calcium --demand 300 --weight energy --demand 1000"
    done = run(f"{verb} DIET {flags}", status=2)
    assert 'error: --weight is given more than once ("calcium", "energy")' in done.stderr
    assert "--budget COLUMN=" in done.stderr
    assert not done.stdout


@pytest.mark.parametrize(
    ("earlier", "flag"),
    [
        ("--demand 1", "--demand"),
        ("--minimize energy", "--minimize"),
        ("--total 1", "--total"),
        ("--names price", "--name"),
        ("--weight Calcium", "--weight"),
    ],
)
def test_another_repeated_flag_keeps_its_last_value_with_a_warning(earlier, flag):
    flags = "--minimize price --weight calcium --demand 300 --total 2 --name name --json"
    done = run(f"solve DIET {earlier} {flags}")
    assert json.loads(done.stdout)["objective"] == 4
    assert done.stderr.startswith(f"warning: {flag} is given more than once")
    assert done.stderr.count("\n") == 1


def test_flags_that_add_up_are_repeated_in_silence():
    flags = "--minimize price --weight calcium --demand 300 --exclude milk --exclude rice --json"
    done = run(f"solve DIET {flags}")
    assert (json.loads(done.stdout)["objective"], done.stderr) == (5, "")


def test_the_frontier_takes_its_direction_from_the_objective():
    every = [(0, 0), (1, 6), (2, 10), (3, 16)]
    assert points("", TABLE) == points("--minimize value", TABLE) == every
    assert points("", '{"maximize": [6, 10], "weight": [1, 2]}') == every
    assert points("", "value,weight,capacity\n6,1,8\n10,2,9\n") == every
    assert points("", "value,weight,capacity,demand\n6,1,8,1\n10,2,8,1\n") == every


def test_a_stated_bound_still_gives_the_frontiers_direction():
    assert points("--demand 1", TABLE) == [(3, 16)]
    assert points("", "value,weight,demand\n6,1,1\n10,2,1\n") == [(3, 16)]


def test_the_frontier_never_asks_for_a_bound():
    message = run("frontier -", "points,price\n1,2\n", status=2).stderr
    assert "Try: gmckp frontier - --maximize points --weight price\n" in message
    assert "capacity" not in message


def test_only_a_stated_bound_is_marked_on_the_plot(tmp_path):
    for flags, marked in (("", False), ("--capacity 2", True)):
        run(f"frontier - --plot {tmp_path / 'a.svg'} {flags}", TABLE)
        assert ("your capacity" in (tmp_path / "a.svg").read_text()) == marked


IDS = "id,value,weight\n1,10,1\n2,20,1\n3,30,1\n4,5,1\n"


@pytest.mark.parametrize(
    ("flags", "objective", "warned"),
    [("--exclude 3", 50, True), ("--exclude #3", 50, False), ("--exclude 3 --name id", 30, False)],
)
def test_a_bare_number_that_is_taken_as_an_index(flags, objective, warned):
    done = run(f"solve - --capacity 2 --json {flags}", IDS)
    assert json.loads(done.stdout)["objective"] == objective
    assert ("3 is an index, counted from 0" in done.stderr) == warned


def test_a_bare_number_beside_a_name_does_not_hide_the_names():
    table = "item,value,weight\nTent,1,1\nPot,2,1\n"
    done = run("solve - --capacity 2 --exclude 1 --include Tent", table, status=2)
    assert 'no item is named "1"' in done.stderr


@pytest.mark.parametrize(
    ("words", "status", "hint"),
    [
        ("solve - --capacity 2 --choose 1-2", 2, "a range is 1..2"),
        ("solve - --budget 4", 2, "--capacity bounds the weight"),
        ("solve - --capacity 2 --gap 5", 0, "5 is 500%"),
        ("solve - --total 2 --demand 1 --capacity 2 --gap 0.05", 0, ""),
        ("explain - --capacity 2 --item 1", 0, "1 is an index"),
        ("relax - --capacity 2 --budget id=4 --trace", 2, "--trace does not support budgets"),
        ("verify proof.vipr -", 2, 'weight"\nGive the proof, then the file and flags'),
        ("solve - --total 2", 2, "NUMBER\nand your other flags."),
    ],
)
def test_natural_slips_get_a_hint(words, status, hint):
    said = run(words, IDS, status).stderr
    assert hint in said and bool(said) == bool(hint)
