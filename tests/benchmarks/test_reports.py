"""The benchmarks' pages, from made-up rows with the losses that a quick run never meets."""

import pytest

import gmckp
from benchmarks.cases import Case, knapsack
from benchmarks.contest import Outcome, Row, our_outcome, report
from benchmarks.measure import duration
from benchmarks.peers import Answer
from benchmarks.sections import files, specialist, squads


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 µs"), (0.0009996, "1 ms"), (0.9996, "1 s"), (12.34, "12.3 s"), (1043, "1,040 s")],
)
def test_a_duration_has_no_exponent(seconds, text):
    assert duration(seconds) == text


def test_every_loss_to_a_general_solver_is_listed():
    def row(key, ours, theirs):
        return Row("family", key, 1, Outcome(*ours), Outcome(*theirs), [])

    rows = [
        row("won", (0.1, True, 9), (5, False, 8)),
        row("slower", (2, True, 9), (1, True, 9)),
        row("worse", (5, False, 7), (5, False, 8)),
        row("nothing", (5, False, None), (5, False, 8)),
    ]
    _, families, _, losses = report(rows, 5)
    assert "| all | 4 | 2 | 1 | 5.00× | 1 | 2 | 1 |" in families
    assert [key in losses for key in ("won", "slower", "worse", "nothing")] == [
        False,
        True,
        True,
        True,
    ]


def test_a_proof_that_is_beaten_ends_the_run():
    problem = knapsack("weak", 20, 1)
    result = gmckp.solve(problem)
    with pytest.raises(SystemExit, match="past our bound"):
        our_outcome("case", problem, (0.1, result), 5, result.objective + 1)


def test_a_squad_that_milp_solves_sooner_is_listed():
    rows = [
        {"task": "squads", "name": "won", "gmckp": 1.0, "milp": 8.0},
        {"task": "squads", "name": "lost", "gmckp": 2.0, "milp": 1.0, "points": 3},
    ]
    page = "".join(squads.parts_of(rows))
    assert "| 2.00× | 0.500× |" in page
    assert "| squads | lost | 2 s | 1 s |" in page
    assert "won" not in page


def test_a_file_over_the_target_is_listed():
    row = {"file": ".csv", "size": 1000, **files.HARDEST._asdict(), "way": "gmckp.read"}
    row |= {"seconds": 1.0, "peak": 10**6, "pandas": 1.0}
    model = {"file": ".lp", "size": 1000, "way": "gmckp.read", "seconds": 0, "peak": 0}
    page = "".join(files.parts_of([row, row | {"seconds": 4.0}], [row], [model], ""))
    assert page.count("| 1,000 | yes | text | computed | gmckp.read |") == 1
    assert "| 2.00× | 4.00× |" in page


def test_the_specialist_is_credited_with_a_proof_that_gmckp_lacks(monkeypatch):
    monkeypatch.setattr(specialist, "run_gmckp", lambda _: Answer(60, False, []))
    monkeypatch.setattr(specialist, "run_outside", lambda *_: Answer(1, True, [0]))
    case = Case("knapsacks", "weak 20", 1, lambda: knapsack("weak", 20, 1))
    row = specialist.measure(case, "a command")
    assert (row["gmckp_proved"], row["peer_proved"]) == (False, True)
