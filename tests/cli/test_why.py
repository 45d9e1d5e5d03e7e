"""`explain`, `solve --certificate` and `verify`."""

from tests.cli.test_commands import BUDGET, PAPER, answer, run


def test_explain_as_json_for_the_items_asked_about():
    found = answer("explain", *BUDGET, "--item", "Racking", "--item", "#0")
    assert (found["result"]["objective"], found["stop"]) == (1572, "finished")
    racking = found["items"][0]
    assert (racking["name"], racking["chosen"], racking["loss"]) == ("Racking", False, 29)
    assert racking["result"]["objective"] == 1543
    assert [one["item"] for one in found["items"][1:]] == [0]
    assert found["rules"][0]["rule"] == "capacity 1000"


def test_explain_draws_the_items_even_with_no_selection(tmp_path):
    run("explain", *BUDGET, "--plot", tmp_path / "items.svg")
    assert "near miss" in (tmp_path / "items.svg").read_text()
    done = run("explain", *BUDGET[:-1], 100, "--plot", tmp_path / "none.png", status=3)
    assert "capacity 100       raise it by 170, to 270" in done.stdout
    assert (tmp_path / "none.png").exists()


def test_explain_at_a_limit_and_with_a_wrong_name():
    assert (
        "stopped at the time limit" in run("explain", *BUDGET, "--time-limit", 0, status=4).stdout
    )
    assert 'did you mean "Racking"' in run("explain", *BUDGET, "--item", "Rackng", status=2).stderr


def test_a_certificate_is_checked_against_the_flags(tmp_path):
    proof = tmp_path / "proof.vipr"
    run("solve", *BUDGET, "--certificate", proof)
    assert answer("verify", proof, *BUDGET) == {"status": "optimal", "objective": 1572}
    assert "about another problem" in run("verify", proof, *BUDGET[:-1], 999, status=2).stderr
    run("solve", *BUDGET[:-1], 100, "--certificate", proof, status=3)
    assert "there is no selection" in run("verify", proof, *BUDGET[:-1], 100).stdout


def test_when_no_certificate_is_written(tmp_path):
    proof = tmp_path / "proof.vipr"
    assert "no --top" in run("solve", PAPER, "--certificate", proof, "--top", 2, status=2).stderr
    assert "one problem" in run("solve", PAPER, PAPER, "--certificate", proof, status=2).stderr
    assert "is the input" in run("solve", PAPER, "--certificate", PAPER, status=2).stderr
    done = run("solve", PAPER, "--certificate", proof, "--time-limit", 0, status=4)
    assert "no certificate was written" in done.stderr
    assert not proof.exists()
