"""The rules as flags, and what the commands show of them."""

import json
import shlex

import pytest
from typer.testing import CliRunner

from gmckp.cli.app import app
from tests.oracle import FAULTS

PLAYERS = "floors.csv --maximize points --weight salary --group pos --capacity 95"
HITTERS = "exempt.csv --maximize Points --weight Salary --group Pos --choose P=1,H=8"
STOCK = "name,value,weight,hours,stock\na,5,2,3,3\nb,4,3,1,3\nc,3,4,1,3\n"


def run(line, stdin=STOCK, status=0):
    words = [str(FAULTS / w) if (FAULTS / w).is_file() else w for w in shlex.split(line)]
    done = CliRunner().invoke(app, words, input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def fields(line, stdin=STOCK):
    return json.loads(run(f"{line} --json", stdin).stdout)


@pytest.mark.parametrize(
    ("flags", "objective"),
    [
        (
            "two-weights.csv --minimize price --weight calcium --demand 300 --budget energy=1000..",
            6,
        ),
        ("two-weights.csv --minimize price --budget calcium=300..,energy=1000..", 6),
        (f"{PLAYERS} --limit team:Blue=1..2", 42),
        (f"{PLAYERS} --limit team=0 --limit team:Blue=..2", 32),
        (f"{PLAYERS} --demand 90", 42),
        (f"{PLAYERS} --budget 'salary per team=$1,000' --budget 'salary per team:Red=40'", 35),
        (f"{PLAYERS} --requires 'Ada needs Dee'", 42),
        (f"{PLAYERS} --conflict 'Ada or Cy or #3'", 35),
        (f"{HITTERS} --capacity 35000 --limit HitTeam=4", 1374),
        ("no-budget.csv --maximize points --group tier", 45),
        ("- --capacity 8 --copies stock", 15),
        ("- --capacity 8 --copies any", 20),
        ("- --capacity 8 --copies 2", 14),
    ],
)
def test_each_rule_as_a_flag(flags, objective):
    assert fields(f"solve {flags}")["objective"] == objective


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--budget hours", "is not of the form COLUMN=RANGE"),
        ("--budget hours=..", "there is no bound"),
        ("--budget hours=1...5", "is not of the form LOW..HIGH"),
        ("--budget hours=1,000", "can be read two ways"),
        ("--budget hours=1.. --budget hours=5", "is given twice; give one LOW..HIGH"),
        ("--limit name=2..1", "the floor of 2 is above the ceiling of 1"),
        ("--limit name=1.5", '--limit for "name"'),
        ("--copies -1", "--copies"),
        ("--requires a", 'is not of the form "A needs B"'),
        ("--requires 'a needs z'", 'no item is named "z"'),
        ("--conflict a,b", 'is not of the form "A or B"'),
    ],
)
def test_a_bad_flag_is_named(flags, message):
    assert message in run(f"solve - --capacity 8 {flags}", status=2).stderr


def test_a_point_in_a_budget_is_doubted_beside_semicolons():
    done = run("solve - --budget weight=1..1.500", STOCK.replace(",", ";"), status=2)
    assert '--budget: "1.500" can be read two ways' in done.stderr


def test_copies_and_use_are_shown_and_saved(tmp_path):
    flags = "solve - --capacity 7 --copies stock --budget hours=7"
    found = fields(f"{flags} -o {tmp_path / 'a.csv'}")
    assert (found["copies"], found["used"]) == ([2, 1, 0], [7])
    saved = (tmp_path / "a.csv").read_text(encoding="utf-8-sig").splitlines()
    assert saved == ["copies,name,value,weight,hours,stock", "2,a,5,2,3,3", "1,b,4,3,1,3"]
    assert run(f"{flags} --top 2").stdout.endswith("out: 1 × b\n")
    assert not {"copies", "used"} & fields("solve - --capacity 7").keys()


def test_the_summary_has_the_tables_own_titles():
    summary = run(f"solve {PLAYERS} --budget points=40..").stdout
    assert "points" in summary and "salary" in summary


def test_a_problem_with_no_budget_shows_no_weight():
    assert "weight" not in run("solve no-budget.csv --maximize points --group tier --top 2").stdout
    done = run("frontier no-budget.csv --maximize points --group tier", status=2)
    assert "give --weight" in done.stderr


def test_a_frontier_with_no_bound_needs_other_rules_to_bound_the_copies():
    assert "nothing bounds" in run("frontier - --copies any", status=2).stderr
    assert fields("frontier - --copies any --total 0..4")[-1]["objective"] == 20


def test_the_frontier_keeps_the_other_rules(tmp_path):
    found = fields(f"frontier - --budget hours=3 --plot {tmp_path / 'a.svg'}")
    assert [(one["weight"], one["objective"]) for one in found] == [(0, 0), (2, 5), (7, 7)]
    run(f"frontier - --demand 3 --capacity 7 --plot {tmp_path / 'a.svg'}")
    picture = (tmp_path / "a.svg").read_text()
    assert "your demand, 3" in picture and "your capacity, 7" in picture


@pytest.mark.parametrize(
    ("rest", "values"),
    [
        (" c: 2 a + 3 b + 2 s = 6\nBinary\n a b", [1, 1, 0.5]),
        (" c: 2 a + 3 b + 9 s <= 9\nBounds\n 2 <= a <= 3\nGeneral\n a\nBinary\n b s", [3, 1, 0]),
    ],
)
def test_a_models_own_values_are_shown_and_saved(rest, values, tmp_path):
    model = f"Maximize\n o: 5 a + 4 b + s\nSubject To\n{rest}\nEnd\n"
    assert fields(f"solve - -o {tmp_path / 'a.json'}", model)["copies"] == values
    taken = [value for value in values if value]
    assert [row["copies"] for row in json.loads((tmp_path / "a.json").read_text())] == taken
    assert taken in [point["copies"] for point in fields("frontier -", model)]


def test_a_player_of_two_positions(tmp_path):
    line = "solve two-positions.csv --maximize points --weight salary --group pos --capacity 90"
    found = fields(f"{line} --choose G=1,F=1 -o {tmp_path / 'squad.csv'}")
    assert (found["objective"], found["selected"], found["groups"]) == (50, [0, 1], ["F", "G"])
    saved = (tmp_path / "squad.csv").read_text(encoding="utf-8-sig").splitlines()
    assert saved == ["serves,name,pos,salary,points", "F,Ada,G/F,50,30", "G,Ben,G,40,20"]
    shown = run(f"{line} --choose 1 --choose G=1").stdout
    assert [row.split()[:2] for row in shown.splitlines()[-2:]] == [["G", "Ben"], ["F", "Ada"]]
    apart = fields(f"{line} --choose G=1,F=1 --top 5 --differ 2")
    assert [one["objective"] for one in apart] == [50, 24]
    assert "give --top too" in run(f"{line} --choose G=1,F=1 --differ 2", status=2).output


def test_a_name_on_several_rows():
    line = "solve captain.csv --maximize points --weight salary --group slot --limit name=1"
    assert fields(f"{line} --capacity 90 --exclude Ada")["objective"] == 30
    assert fields(f"{line} --capacity 110 --include Ben")["objective"] == 50
    assert fields(f"{line} --capacity 115 --conflict 'Ada or Ben'")["objective"] == 40
    assert fields(f"{line} --capacity 115 --requires 'Ada needs Cy'")["objective"] == 40
