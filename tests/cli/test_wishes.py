"""The flags for the further rules, for computed columns and for lists."""

import csv
import json
import shlex

import pytest
from typer.testing import CliRunner

from gmckp.cli.app import app
from tests.oracle import EXAMPLES, FAULTS

SQUAD = "squad.csv --maximize points --weight salary --capacity 32 --choose 4"
YEARS = "years.csv --maximize npv --budget y1=110 --budget y2=110 --budget y3=110"
GAMES = """name,pos,team,opp,pts
Pa,P,A,B,30
Pb,P,B,A,28
Ha,1B/OF,A,B,9
Hb,OF,B,A,20
Tom or Jerry,OF,C,D,5
2 of spades,OF,C,D,4
"""


def run(line, stdin=GAMES, status=0):
    words = [str(FAULTS / w) if (FAULTS / w).is_file() else w for w in shlex.split(line)]
    done = CliRunner().invoke(app, words, input=stdin, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def fields(line, stdin=GAMES):
    return json.loads(run(f"solve {line} --json", stdin).stdout)


@pytest.mark.parametrize(
    ("line", "objective"),
    [
        (f"{SQUAD} --distinct team=3..", 97),
        (f"{SQUAD} --distinct 'team=2.. for 2'", 98),
        (f"{SQUAD} --stack team=2,2", 98),
        (f"{SQUAD} --role captain=2", 139),
        (f"{SQUAD} --role 'captain=2 for 2'", 167),
        (f"{SQUAD} --role 'captain=2 weight 1.5'", 125),
        (f"{SQUAD} --limit 'owned:n=1 or pay 12'", 87),
        (f"{SQUAD} --limit 'owned:n=1 or pay 1' --limit owned:n=2", 98),
        (f"{SQUAD} --budget 'salary=29 or pay 1.5'", 104.5),
        (f"{SQUAD} --fee team=15", 79),
        (f"{SQUAD} --fee 'team=0 weight 1'", 99),
        (f"{SQUAD} --bonus 'team=20 for 2'", 138),
        (f"{SQUAD} --where owned", 68),
        (f"{SQUAD} --where 'salary < 9' --where \"team != 'y'\"", 80),
        (
            "tags.csv --maximize votes --weight cost --capacity 100 --limit themes=1 --tags themes",
            175,
        ),
        ("two-bags.csv --bags 7,5", 15),
        ("two-bags.csv --bags 2x4,1", 9),
        ("two-bags.csv --bags '7,5;1' --decimal comma", 9),
        (
            "two-row-captain.csv --define \"score=points * (1.5 if slot == 'CPT' else 1)\" "
            "--maximize score --weight salary --capacity 25 --group slot --choose CPT=1,FLEX=2 "
            "--limit name=1",
            47,
        ),
        (f"{YEARS} --define all=y1+y2+y3 --budget all=280", 450),
        (f"{YEARS} --requires 'Lab needs Kiln or Grid'", 460),
    ],
)
def test_right_values(line, objective):
    assert fields(line)["objective"] == objective


@pytest.mark.parametrize(
    ("need", "selected"),
    [
        ("pos=P needs none of pos=OF whose opp is its team", [0, 1, 4]),
        ("pos=P needs pos=OF of the same team", [0, 2, 3]),
        ("Pa or Pb needs Tom or Jerry", [0, 1, 4]),
        ("Pa or Pb needs 2 of spades", [0, 1, 5]),
        ("Pa or Pb needs 2 of Tom or Jerry or 2 of spades", [0, 4, 5]),
        ("Pa needs ..1 of Pb or #3", [0, 1, 2]),
    ],
)
def test_requirements(need, selected):
    assert fields(f"- --maximize pts --choose 3 --requires '{need}'")["selected"] == selected


def test_exposure_and_a_second_objective():
    assert [one["objective"] for one in fields(f"{SQUAD} --top 4 --exposure 0.5")] == [109, 99, 66]
    assert len(fields(f"{SQUAD} --top 4 --exposure 50%")) == 3
    ranked = fields(f"{SQUAD} --top 4 --define \"cap=0.25 if name == 'A' else ''\" --exposure cap")
    assert [0 in one["selected"] for one in ranked] == [True, False, False, False]
    found = fields("tie.csv --capacity 10 --then-minimize weight")
    assert (found["objective"], found["weight"]) == (15, 7)
    assert fields("tie.csv --capacity 10 --then-maximize weight")["weight"] == 10


def test_the_summary_itemises():
    shown = run(f"solve {SQUAD} --role captain=2 --fee team=3 --limit 'owned:n=1 or pay 2'").stdout
    lines = [" ".join(line.split()) for line in shown.splitlines()]
    assert {"A captain 30 9", 'captain: "A" 30', 'fee for team "Y" -3'} <= {*lines}
    assert '2 over: at most 1 with owned "n" -4' in lines


def test_saved_rows_have_roles_bags_and_computed_columns(tmp_path):
    run(
        "solve two-bags.csv --bags big=7,small=5 --role top=2 --define x=value/2 "
        f"-o {tmp_path}/a.csv"
    )
    assert (tmp_path / "a.csv").read_text().splitlines()[:3] == [
        "role,bag,name,value,weight,x",
        ",big,a,5,4,2.5",
        "top,small,b,6,5,3",
    ]


def test_one_row_a_lineup(tmp_path):
    export, target = EXAMPLES / "salaries.csv", tmp_path / "upload.csv"
    slots = ["UTIL", "PG", "SG", "SF", "PF", "C", "G", "F"]
    common = f"solve {export} --maximize AvgPointsPerGame --weight Salary --capacity 50000 --top 5"
    choose = ",".join(f"{slot}=1" for slot in slots)
    run(f"{common} --group 'Roster Position' --choose {choose} -o {target} --wide ID")
    header, *rows = csv.reader(target.read_text().splitlines())
    able = {
        row["ID"]: row["Roster Position"].split("/")
        for row in csv.DictReader(export.read_text().splitlines())
    }
    assert header == slots and len({frozenset(row) for row in rows}) == 5
    assert all(slot in able[one] for row in rows for slot, one in zip(slots, row, strict=True))
    run(f"{common} --choose 3 --role CPT=2 -o {target} --wide ID")
    header, *rows = csv.reader(target.read_text().splitlines())
    assert header == ["CPT", "ID", "ID"] and all(len({*row}) == 3 for row in rows)


def test_rules_on_a_wide_table():
    table = "id,site,a,b\nr,N,5,9\ns,N,4,6\nt,S,1,n/a\n"
    line = "- --maximize a,b --where \"id != 't'\""
    assert fields(f"{line} --distinct option=2..", table)["objective"] == 13
    assert fields(f"{line} --fee site=2 --then-minimize b,a", table)["objective"] == 13


def test_a_problem_with_rules_converts_and_is_verified(tmp_path):
    flags = f"{SQUAD} --stack team=2,2 --role captain=1.5 --fee team=1"
    run(f"solve {flags} --certificate {tmp_path}/proof")
    assert "111" in run(f"verify {tmp_path}/proof {flags}").stdout
    for suffix in ("json", "lp", "mps"):
        run(f"convert {flags.replace('squad.csv', f'squad.csv {tmp_path}/saved.{suffix}')}")
        assert fields(f"{tmp_path}/saved.{suffix}")["objective"] == 111
    assert json.loads((tmp_path / "saved.json").read_text())["format_version"] == 3
    assert fields(f"{tmp_path}/saved.json --role captain=1")["objective"] == 96


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--distinct team", "is not of the form COLUMN=RANGE"),
        ("--distinct team=3..1", '--distinct "team=3..1": the floor of 3 is above'),
        ("--distinct tem=3..", 'no column "tem" for --distinct "tem=3.."; did you mean "team"'),
        ("--stack team=2,0", '--stack "team=2,0", its size: 0 is out of range'),
        ("--fee team=salary", 'gives "X" both 9 and 8, the latter on line 3'),
        ("--bonus 'team=20 for two'", '--bonus "team=20 for two"'),
        ("--role 'captain=2 for 5'", '--role "captain=2 for 5": the roles need 5 holders'),
        ("--role a=2 --role a=3", '"a" is given twice'),
        ("--role a=2 --copies 2", '"A" has several copies'),
        ("--limit 'team=1 or pay -2'", "the penalty -2 is negative"),
        ("--budget 'salary= or pay 2'", "there is no bound"),
        ("--bags 1,000", "a comma parts the bags"),
        ("--bags 5,-1", '--bags "5,-1": the capacity -1 is negative'),
        ("--requires 'A needs B or Q'", 'no item is named "Q"'),
        ("--requires 'A needs team=Q'", 'no item has the label "Q"'),
        ("--requires 'A needs B of the same club'", 'no column "club"'),
        ("--define x=points/(salary-7)", 'line 5: --define "x": it divides by zero'),
        ("--define 'x=points +'", "is not an expression"),
        ("--define points=1", "has such a column already"),
        ("--define x=name*2", '"A" in column "name" is not a number'),
        ("--where 'team = 1'", "to compare, write =="),
        ("--where 'total points > 1'", "backquotes"),
        ("--where team", "neither true nor false"),
        ("--where 'salary<9' --include A", '"A" is included, but --where leaves it out'),
        ("--exposure 0.5", "give --top too"),
        ("--top 4 --exposure 30", "30 is not a share"),
        ("--top 2 --exposure 0.3", "less than one"),
        ("--top 2 --then-minimize salary", "with no --top"),
        ("--wide name", "give -o too"),
    ],
)
def test_bad_input_names_the_flag(flags, words):
    assert words in run(f"solve {SQUAD} {flags}", status=2).stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--distinct team=5..", "at least 5 different team labels, but the problem has only 4"),
        ("--stack team=3,2", "different team labels with"),
        ("--requires 'team=X or team=Y needs 4 of team=Z' ", "team=X or team=Y needs 4 of team=Z"),
        ("--where 'points > 27'", "--where leaves 2 items of the problem, too few to choose 4"),
        ("--bags 7,7", "the 2 bags of 7, 7"),
        ("--fee 'team=0 weight 9'", "the lightest selection weighs 38"),
    ],
)
def test_reasons_speak_of_the_rule(flags, words):
    assert words in run(f"solve {SQUAD} {flags}", status=3).stdout
