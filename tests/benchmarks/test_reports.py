"""The benchmarks' pages, from made-up rows with the losses that a quick run never meets."""

import csv

import pytest

from benchmarks import files, rows_report, rules, specialist
from benchmarks.cases import Case, knapsack
from benchmarks.measure import duration
from benchmarks.peers import PEERS, Answer

LIMIT = 10


def record(section, name, solver, seconds, objective, **changes):
    """A line of the log of `benchmarks.rows`. With no seconds, it is not proved."""
    line = {"key": f"{section}/{name}", "section": section, "name": name, "seed": 0}
    line |= {"solver": solver, "limit": LIMIT, "proved": bool(seconds), "valid": True}
    line |= {"seconds": seconds or LIMIT, "objective": objective, "optimum": None}
    return line | {"bound": 200, "peak": 10**6} | changes


def race(section, name, ours, theirs):
    peers = [record(section, name, peer, *theirs) for peer in PEERS]
    return [record(section, name, "gmckp", *ours), *peers]


def rows_page(records, folder):
    rows_report.write_report(records, folder)
    return (folder / "rows.md").read_text()


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 µs"), (0.0009996, "1 ms"), (0.9996, "1 s"), (12.34, "12.3 s"), (1043, "1,040 s")],
)
def test_a_duration_has_no_exponent(seconds, text):
    assert duration(seconds) == text


@pytest.mark.parametrize("section", ["grid", "or-library"])
def test_every_loss_to_a_general_solver_is_listed(section, tmp_path):
    records = [
        *race(section, "stock won", (0.01, 100), (1, 100)),
        *race(section, "stock slow", (2, 100), (1, 100)),
        *race(section, "stock missed", (None, 99), (1, 100)),
        *race(section, "stock empty", (None, None), (None, None)),
    ]
    page = rows_page(records, tmp_path)
    assert "stock won" not in page
    assert "| stock slow | 2 s | HiGHS, 1 s | 0.500× |" in page
    assert "| stock missed | not proved | HiGHS, 1 s |" in page
    assert "| stock missed | 99 | 100 | 200 | 1% |" in page
    assert "| stock empty | none | none | 200 |" in page


@pytest.mark.parametrize(
    ("ours", "theirs", "cell"),
    [
        ((1, 100), (2, 100), "1 s / 2 s"),
        ((1, 100), (None, 90), "1 s / no proof"),
        ((None, 90), (2, 100), "no proof / 2 s"),
        ((None, 99), (None, 100), "1% worse"),
        ((None, 101), (None, 100), "1% better"),
        ((None, 100), (None, 100), "equal"),
        ((None, None), (None, 100), "we have no selection"),
        ((None, 100), (None, None), "they have no selection"),
        ((None, None), (None, None), "nobody has a selection"),
    ],
)
def test_a_dense_case_says_who_is_ahead(ours, theirs, cell, tmp_path):
    assert f"| 30 | {cell} |" in rows_page(race("dense", "30 10", ours, theirs), tmp_path)


@pytest.mark.parametrize("seconds", [1, None])
@pytest.mark.parametrize("section", rows_report.PARTS)
def test_a_log_of_gmckp_alone_gives_a_page_and_exact_objectives(section, seconds, tmp_path):
    rows_page([record(section, "100", "gmckp", seconds, 298_580_117.0)], tmp_path)
    (row,) = csv.DictReader((tmp_path / "rows.csv").read_text().splitlines())
    assert row["objective"] == "298580117"


def test_a_proof_that_is_beaten_ends_the_run(tmp_path):
    with pytest.raises(SystemExit, match="is beaten"):
        rows_page(race("grid", "stock 1", (1, 99), (None, 100)), tmp_path)


def test_a_squad_that_milp_solves_sooner_is_listed(tmp_path):
    rows = [
        {"task": "squads", "name": "won", "gmckp": 1.0, "milp": 8.0},
        {"task": "squads", "name": "lost", "gmckp": 2.0, "milp": 1.0, "points": 3},
    ]
    rules.write_report(rows, tmp_path)
    page = (tmp_path / "rules.md").read_text()
    assert "| 2.00× | 0.500× |" in page
    assert "| squads | lost | 2 s | 1 s |" in page
    assert "won" not in page


def test_a_file_over_the_target_is_listed(tmp_path):
    row = {"file": ".csv", "size": 1000, **files.HARDEST._asdict(), "way": "gmckp.read"}
    row |= {"seconds": 1.0, "peak": 10**6, "pandas": 1.0}
    model = {"file": ".lp", "size": 1000, "way": "gmckp.read", "seconds": 0, "peak": 0}
    files.write_report([row, row | {"seconds": 4.0}], [row], [model], "", tmp_path)
    page = (tmp_path / "files.md").read_text()
    assert page.count("| 1,000 | yes | text | computed | gmckp.read |") == 1
    assert "| 2.00× | 4.00× |" in page


def test_the_specialist_is_credited_with_a_proof_that_gmckp_lacks(monkeypatch):
    monkeypatch.setattr(specialist, "run_gmckp", lambda _: Answer(60, False, []))
    monkeypatch.setattr(specialist, "run_outside", lambda *_: Answer(1, True, [0]))
    case = Case("knapsacks", "weak 20", 1, lambda: knapsack("weak", 20, 1))
    row = specialist.measure(case, "a command")
    assert (row["gmckp_proved"], row["peer_proved"]) == (False, True)
