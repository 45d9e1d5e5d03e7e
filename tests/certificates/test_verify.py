"""The checker refuses what is false, cut, oversized or about another problem."""

import random
import re

import pytest

import gmckp
from gmckp import InputError, Problem, certify, verify
from gmckp.certificates import words
from gmckp.certificates.statement import statement_of
from gmckp.certificates.writer import Writer
from tests.oracle import PAPER, Oracle, random_keywords

KINDS = ("ties", "small", "signed", "fraction")
PAIR = Problem(minimize=[2, 3], weight=[2, 2], demand=1)
HEAD = """VER 1.0 VAR 2 x y INT 2 0 1 OBJ min 2 0 2 1 3
CON 7 4
a G 0 1 0 1  b L 1 1 0 1  c G 0 1 1 1  d L 1 1 1 1
w G 1 2 0 2 1 2  e G 0 2 0 1 1 1  f L 2 2 0 1 1 1
"""
BY_HAND = (
    HEAD
    + """RTP range 2 2 SOL 1 best 1 0 1
DER 2
one G 1 2 0 1 1 1 { rnd 1 4 0.5 } -1
end G 2 OBJ { lin 2 7 2 2 1 } -1
"""
)
WORSE = HEAD + "RTP range 3 3 SOL 1 best 1 1 1\n"


@pytest.fixture
def checked(tmp_path):
    def check(content, problem):
        path = tmp_path / "given.vipr"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return verify(path, problem)

    return check


@pytest.fixture
def proof_of(tmp_path):
    def proof(problem):
        certify(problem, tmp_path / "made.vipr")
        return (tmp_path / "made.vipr").read_text()

    return proof


def test_a_proof_by_hand(checked):
    assert checked(BY_HAND, PAIR) == 2


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("1 s G 3 OBJ { asm } -1", "still rests on an assumption"),
        ("1 s G 3 OBJ { lin 2 0 2 2 3 } -1", "does not follow"),
        ("1 s G 3 OBJ { lin 2 1 2 2 3 } -1", "opposite ways"),
        ("1 s G 3 OBJ { lin 2 1 2 3 3 } -1", "does not follow"),
        ("1 s G 1 0 { lin 1 7 1 } -1", "below 7"),
        ("1 s G 1 0 { sol } -1", "expected asm or lin or rnd or uns"),
        ("1 s G 1 2 0 1/2 1 1/2 { rnd 1 4 1/4 } -1", "need not be whole"),
        ("1 s G 1 2 0 1 0 1 { asm } -1", "twice"),
        ("1 s G 1/0 0 { asm } -1", "divides by zero"),
        ("1 s G 1e9 0 { asm } -1", "expected a number"),
        ("0", "does not prove the claim"),
        # Cases that leave out x = 0; that are not about a whole sum; and that face one way.
        (
            "5 l L -1 1 0 1 { asm } -1 r G 2 1 0 1 { asm } -1 p G 1 0 { lin 2 0 1 7 -1 } -1 "
            "q G 1 0 { lin 2 1 -1 8 1 } -1 s G 1 0 { uns 9 7 10 8 } -1",
            "do not cover",
        ),
        (
            "3 l L 0 1 0 1/2 { asm } -1 r G 1 1 0 1/2 { asm } -1 s G 0 1 0 1 { uns 0 7 0 8 } -1",
            "do not cover",
        ),
        (
            "3 l G 0 1 0 1 { asm } -1 r G 1 1 0 1 { asm } -1 s G 0 1 0 1 { uns 0 7 0 8 } -1",
            "do not cover",
        ),
        # The same absurd case twice, which drops its assumption on one side only.
        (
            "4 l L -1 1 0 1 { asm } -1 r G 0 1 0 1 { asm } -1 p G 1 0 { lin 2 0 1 7 -1 } -1 "
            "s G 3 OBJ { uns 9 7 9 8 } -1",
            "still rests on an assumption",
        ),
    ],
    ids=range(15),
)
def test_false_steps_are_named(checked, steps, cause):
    with pytest.raises(InputError, match=f"given.vipr, line 6.*{cause}"):
        checked(f"{WORSE}DER {steps}\n", PAIR)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("range 2 2 SOL 1 best 1 0 1", "range 1 1 SOL 1 best 1 0 1/2", "fraction of an item"),
        ("range 2 2 SOL 1 best 1 0 1", "range 0 0 SOL 1 best 0", "breaks constraint 4"),
        ("range 2 2", "range 1 1", "objective is 2"),
        ("range 2 2", "range 1 2", "two bounds differ"),
        ("range 2 2 SOL 1 best 1 0 1", "infeas SOL 0", "does not prove the claim"),
        ("OBJ min", "OBJ max", "expected min"),
        ("INT 2 0 1", "INT 2 0 0", "other variables are whole"),
        ("e G 0 2 0 1 1 1", "e G 0 1 0 1", "lacks one of your constraints"),
        ("2 2 1 } -1\n", "2 2 1 } -1 more", "comes after the last step"),
        ("VAR 2", "VAR 99999999999999", "99,999,999,999,999 variables"),
    ],
)
def test_false_claims_are_named(checked, old, new, cause):
    assert old in BY_HAND
    with pytest.raises(InputError, match=cause):
        checked(BY_HAND.replace(old, new), PAIR)


@pytest.mark.parametrize(
    "change",
    [
        {"demand": 61},
        {"choose": {"A": 2, "B": (2, 3)}},
        {"minimize": [4, *PAPER["minimize"][1:]]},
        {"exclude": [5]},
        {"total": 5},
    ],
)
def test_a_proof_of_another_problem(checked, proof_of, paper, change):
    with pytest.raises(InputError, match="about another problem"):
        checked(proof_of(paper), Problem(**PAPER | change))


def test_every_cut_is_refused(checked, proof_of, paper):
    proof = proof_of(paper).rstrip()
    for end in [*range(1, len(proof), 23), len(proof) - 1]:
        with pytest.raises(InputError, match="line"):
            checked(proof[:end], paper)


def changed(r, proof):
    lines = proof.splitlines()
    at = (
        r.randrange(1, len(lines)) if r.random() < 0.2 else r.randrange(len(lines) // 2, len(lines))
    )
    parts, how = lines[at].split() or ["0"], r.randrange(6)
    place = r.randrange(len(parts))
    if how == 0:
        return "\n".join(lines[:at] + lines[at + 1 :])
    if how < 4 and re.fullmatch("-?[0-9]+", parts[place]):
        number = int(parts[place])
        parts[place] = str(r.choice([number + 1, number - 1, -number, 0, 2 * number]))
    else:
        parts[place] = r.choice(["G", "L", "E", "asm", "rnd", "lin", "OBJ", "1/2", "", "\xff"])
    return "\n".join([*lines[:at], " ".join(parts), *lines[at + 1 :]])


def test_no_change_to_a_proof_makes_it_prove_anything_else(checked, proof_of):
    refused = 0
    for seed in range(150):
        problem = Problem(**random_keywords(seed, rules="all", kinds=KINDS, most=9))
        proof, optimum, r = proof_of(problem), gmckp.solve(problem).objective, random.Random(seed)
        for _ in range(15):
            try:
                assert checked(changed(r, proof), problem) == optimum
            except InputError:
                refused += 1
    assert refused > 1500


def test_no_change_rescues_a_proof_for_a_selection_that_is_not_the_best(
    checked, proof_of, tmp_path
):
    """The steps are true of the problem less its best selections, or are one change from that."""
    tried = 0
    for seed in range(200):
        keywords = random_keywords(seed, rules="all", kinds=KINDS[:3], most=9)
        ranking, problem, r = Oracle(keywords).ranking(), Problem(**keywords), random.Random(seed)
        values = list(ranking.values())
        if not (worse := [items for items in ranking if ranking[items] != values[0]]):
            continue
        with (tmp_path / "head").open("wb") as file:
            Writer(file, statement_of(problem), {item: worse[0].count(item) for item in worse[0]})
        head, steps = (
            (tmp_path / "head").read_text().split("DER")[0],
            proof_of(problem).split("DER")[1],
        )
        (claim,), (true,) = (re.findall(r"range (\S+)", one) for one in (head, proof_of(problem)))
        for forged in (steps, steps.replace(f"G {true} ", f"G {claim} ")):
            for proof in (
                f"{head}DER{forged}",
                *(changed(r, f"{head}DER{forged}") for _ in range(5)),
            ):
                tried += 1
                with pytest.raises(InputError):
                    checked(proof, problem)
    assert tried > 1000


def test_oversized_files_end_quickly(checked, monkeypatch, tmp_path):
    with pytest.raises(InputError, match="at most 4,000 digits"):
        checked(f"{WORSE}DER 1 s G {'9' * 4001} 0", PAIR)
    primes = " ".join(f"{step % 2 * 2} 1/{10**1500 + step}" for step in range(7))
    with pytest.raises(InputError, match="common denominator"):
        checked(f"{WORSE}DER 1 s G 0 0 {{ lin 7 {primes} }} -1", PAIR)
    wide = Problem(minimize=[1] * 3000)
    certify(wide, path := tmp_path / "wide.vipr")
    head = path.read_text().split("DER")[0]
    monkeypatch.setattr(words, "FREE_WORK", 0)
    monkeypatch.setattr(words, "WORK_A_BYTE", 2)
    with pytest.raises(InputError, match="more work than a file of this size"):
        checked(f"{head}DER 9999\n" + "s G 0 0 { lin 2 6000 0 6000 0 } -1\n" * 9999, wide)
    with pytest.raises(InputError, match="100,000 blank lines"):
        checked("\n%\n" * 50_001 + BY_HAND, PAIR)
    assert checked(BY_HAND.replace("DER", " " * 2**20 + "DER"), PAIR) == 2
    monkeypatch.setattr(words, "MOST_LINE", 50)
    with pytest.raises(InputError, match="line 1: a file may have"):
        checked(b"x" * 99, PAIR)


def test_short_lines_cannot_make_much_work_of_long_ones(checked):
    long = f"s L {'7' * 3990}/{'3' * 3989}1 0 {{ lin 0 }} -1\n"
    with pytest.raises(InputError, match="more work"):
        checked(f"{WORSE}DER 9999\n{long}" + "s L 99 0 { lin 2 7 1 7 1 } -1\n" * 999, PAIR)
    assumed = "a G 0 0 { asm } -1\n" * 2500
    assumed += f"all G 0 0 {{ lin 2500 {' '.join(f'{7 + n} 1' for n in range(2500))} }} -1\n"
    for step in range(2508, 4508, 2):
        assumed += f"a G 0 0 {{ asm }} -1 s G 0 0 {{ lin 2 2507 1 {step} 1 }} -1\n"
    with pytest.raises(InputError, match="more work"):
        checked(f"{WORSE}DER 9999\n{assumed}", PAIR)


def test_what_is_no_certificate(tmp_path, checked):
    with pytest.raises(InputError, match="cannot be read"):
        verify(tmp_path / "absent", PAIR)
    with pytest.raises(InputError, match="expected the path"):
        verify(PAIR, PAIR)
    with pytest.raises(InputError, match="the file is empty"):
        checked(b"", PAIR)
    with pytest.raises(InputError, match="line 1: expected VER"):
        checked(b"\x00\xff\x1b[0m", PAIR)
