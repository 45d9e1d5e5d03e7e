"""Wide and untidy tables through each command."""

import json

import pytest

from tests.cli.test_rules import PLAYERS, fields, run

BLANKS = "blanks.csv --maximize points --weight salary --group pos --capacity 60"
OPTIONS = "--maximize gain_a,gain_b --weight cost_a,cost_b --choose 0..1 --capacity 5"
WIDE = f"wide.csv {OPTIONS}"
HEADLESS = "no-header.csv --no-header --maximize 3 --weight 2 --capacity 5"
BEST = [{"row": 0, "id": "u1", "option": "gain_b"}, {"row": 1, "id": "u2", "option": "gain_a"}]


@pytest.mark.parametrize(
    ("flags", "objective"),
    [
        (f"{BLANKS} --missing zero", 30),
        (f"{BLANKS} --missing skip --choose 0..1", 30),
        (HEADLESS, 990),
        (WIDE, 8),
        (f"{WIDE} --limit option:gain_b=0", 5),
        (f"{WIDE} --exclude u1:gain_b", 6),
        ("names.csv --maximize Points --weight Cost --capacity 10", 13),
        ("spaced.kp", 13),
        ("two-rows.txt", 13),
        ("sections.pb --maximize votes --weight cost --capacity 100", 4),
    ],
)
def test_each_file_in_solve_frontier_and_compare(flags, objective):
    found = fields(f"solve {flags}")
    assert found["objective"] == objective
    assert objective in [point["objective"] for point in fields(f"frontier {flags}")]
    assert fields(f"compare {flags}")["milp"]["objective"] == pytest.approx(objective)


def test_names_are_shown():
    shown = run("solve names.csv --maximize Points --weight Cost --capacity 10").stdout
    assert "Ben" in shown and "Cy" in shown and "Ada" not in shown


def test_each_rows_option_is_shown_and_saved(tmp_path):
    assert fields(f"solve {WIDE} -o {tmp_path / 'a.csv'}")["options"] == BEST
    saved = (tmp_path / "a.csv").read_text().splitlines()
    assert saved[0].startswith("option,unit,")
    assert saved[1:] == ["gain_b,u1,2,5,1,4", "gain_a,u2,3,4,1,4"]
    assert run(f"solve {WIDE} --top 3").stdout.endswith("out: u2:gain_a\n")
    assert [one["options"] for one in fields(f"solve wide.csv {WIDE}")] == [BEST, BEST]
    assert BEST in [point["options"] for point in fields(f"frontier {WIDE}")]
    assert fields(f"relax {WIDE}")["selected"] == [1, 2]


def test_a_wide_table_converts(tmp_path):
    run(f"convert wide.csv {tmp_path / 'a.json'} {OPTIONS} --copies 2")
    run(f"solve {tmp_path / 'a.json'} -o {tmp_path / 'b.json'}")
    saved = json.loads((tmp_path / "b.json").read_text())
    assert [(row["name"], row["value"]) for row in saved] == [("u1:gain_b", 5), ("u2:gain_a", 3)]


def test_saved_rows_are_the_files_own(tmp_path):
    run(f"solve {HEADLESS} -o {tmp_path / 'a.csv'}")
    assert (tmp_path / "a.csv").read_text().splitlines() == ["1,2,3", "Big meal,4.5,990"]
    done = run(f"solve {BLANKS} --missing zero -o {tmp_path / 'a.csv'}")
    assert (tmp_path / "a.csv").read_text().splitlines()[1:] == ["Ada,G,50,30", "Dee,F,10,"]
    assert "2 cells are blank" in done.stderr


@pytest.mark.parametrize(
    ("for_all", "for_one", "objective"),
    [
        ("--limit team=0", "--limit team:Blue=2", 32),
        ("--budget 'salary per team=0'", "--budget 'salary per team:blue=999'", 32),
        ("--choose 0", "--choose G=1", 30),
    ],
)
def test_a_flag_for_one_label_overrides_that_for_all(for_all, for_one, objective):
    for flags in (f"{for_all} {for_one}", f"{for_one} {for_all}"):
        assert fields(f"solve {PLAYERS} {flags}")["objective"] == objective


def test_a_count_for_one_group_overrides_a_column_or_a_models_counts():
    table = "group,n,value\na,1,5\na,1,4\nb,0,3\nc,1,1\n"
    assert fields("solve - --choose a=2 --choose n", table)["objective"] == 10
    model = '{"maximize": [5, 4, 3], "group": ["a", "a", "b"]}'
    assert fields("solve - --choose 0 --choose a=2", model)["objective"] == 9
