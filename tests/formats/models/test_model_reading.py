"""What MPS and LP files mean, and what in them is refused."""

import io
import random
import re
import warnings
from collections import Counter
from decimal import Decimal

import pytest

import gmckp
from gmckp import InputError, solve
from gmckp.formats.models.numbers import finite
from gmckp.formats.models.read_lp import read_lp
from gmckp.formats.models.read_mps import read_mps
from tests.formats.models.linear_models import INF, exact, plain
from tests.oracle import FAULTS

# The models here are short because they leave out bounds; test_dialects.py tests the warnings.
pytestmark = pytest.mark.filterwarnings("ignore:.*as most programs:UserWarning")

RIGHT = {
    "stock.lp": 15,
    "semi.lp": 9,
    "big.lp": 7,
    "called-name.mps": 11,
    "objname.mps": 9,
    "objsens.mps": 9,
    "split-column.mps": 7,
    "twice.lp": 18,
    "two-objectives.mps": 9,
    "constant-in-row.lp": 5,
    "brackets.lp": 13,
    "spaces.mps": 9,
}


@pytest.mark.parametrize("name", RIGHT)
def test_files_that_are_easy_to_misread(name):
    assert solve(gmckp.read(FAULTS / name)).objective == RIGHT[name]
    assert solve(gmckp.read(io.StringIO((FAULTS / name).read_text()))).objective == RIGHT[name]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("letter-o.mps", 'letter-o.mps, line 9: "O2" is not a number'),
    ],
)
def test_files_that_are_refused(name, message):
    with pytest.raises(InputError, match=message):
        gmckp.read(FAULTS / name)


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("9007199254740993", 2**53 + 1),
        ("9007199254740993.0", 2**53 + 1),
        ("9.007199254740993e15", 2**53 + 1),
        ("1152921504606846976", 2**60),
        ("0.29999999999999999", 0.3),
        ("9.9999999999999992e+22", 10**23),
        ("0.30000000000000004", 0.1 + 0.2),
        ("0.100000000000000000000001", Decimal("0.100000000000000000000001")),
        ("1e-400", Decimal("1e-400")),
        ("1E400", 10**400),
        ("-.5", -0.5),
    ],
)
def test_what_a_number_means(word, value):
    assert exact(finite(word)) == exact(value)


def test_a_printed_float_is_that_float():
    r = random.Random(0)
    for _ in range(2000):
        value = r.choice([r.random() * 10.0 ** r.randint(-30, 12), r.randint(1, 9999) / 100])
        assert finite(format(value, r.choice([".17g", ".16e", ".18e", ".20g"]))) == value


def mps(head="", rows=" L cap", columns="", rhs=" rhs cap 4", tail=""):
    """Line 3 is the objective row, if there is no head."""
    parts = ["NAME k", head, "ROWS", " N obj", rows, "COLUMNS", " m 'MARKER' 'INTORG'"]
    parts += [" a obj 5 cap 2", " b obj 4 cap 3", " m 'MARKER' 'INTEND'", columns, "RHS", rhs]
    return "\n".join(filter(None, [*parts, tail, "ENDATA"]))


def lp(rows="cap: 2 a + 3 b <= 4", tail="", objective="5 a + 4 b"):
    return f"Maximize\n {objective}\nSubject To\n {rows}\n{tail}\nEnd\n"


@pytest.mark.parametrize(
    "text",
    [
        *(mps(f"OBJSENSE{sense}") for sense in (" MAXIMIZE", "\n  MAXIMIZE", " MAX", "\nmax")),
        mps(tail="OBJSENSE\n MAX"),
        "*SENSE:Maximize\n" + mps(),
        "OBJSENSE\n MAX\n" + mps(),
        "* a long note\n" * 2000 + mps("OBJSENSE MAX"),
        "max 5 a + 4 b st 2 a + 3 b <= 4 bin a b end",
    ],
    ids=range(9),
)
def test_every_spelling_of_the_sense_is_kept(text):
    assert solve(gmckp.read(io.StringIO(text))).objective == 5


@pytest.mark.parametrize(
    ("relation", "rhs", "width", "sides"),
    [
        ("L", "4", "3", (1, 4)),
        ("L", "4", "-3", (1, 4)),
        ("G", "4", "-3", (4, 7)),
        ("E", "4", "3", (4, 7)),
        ("E", "4", "-3", (1, 4)),
        ("E", "4", "0", (4, 4)),
        ("L", "0.3", "0.2", (0.1, 0.3)),
        ("L", "4", "1e30", (-INF, 4)),
        ("L", "1e+30", None, (-INF, INF)),
        ("G", "-Infinity", None, (-INF, INF)),
        ("L", "1.5D+2", None, (-INF, 150)),
    ],
)
def test_the_sides_of_an_mps_row(relation, rhs, width, sides):
    tail = f"RANGES\n cap {width}" if width else ""
    model = read_mps(mps(rows=f" {relation} cap", rhs=f" cap {rhs}", tail=tail))
    assert plain(model).rows == [({"a": 2, "b": 3}, *sides)]


@pytest.mark.parametrize(
    ("lines", "column"),
    [
        ("", (1, 0, 1)),
        ("LO B a 0", (1, 0, INF)),
        ("UP a 3", (1, 0, 3)),
        ("MI B a", (1, -INF, INF)),
        ("UP B a -2\n MI B a", (1, -INF, -2)),
        ("FR B a\n UP B a 2", (1, -INF, 2)),
        ("LI B a -10E20\n UI B a 1e30", (1, -INF, INF)),
        ("BV a 1", (1, 0, 1)),
        ("BV B a 1.0\n LO B a 1", (1, 1, 1)),
        ("SC B a 4\n LO B a 2", (3, 2, 4)),
    ],
)
def test_the_bounds_of_an_mps_integer(lines, column):
    assert plain(read_mps(mps(tail=f"BOUNDS\n {lines}"))).columns["a"][1:] == column


def test_mps_sections_as_names_lazy_rows_and_the_constant():
    rows = " L cap $ a note\n N spare\nLAZYCONS\n G RHS"
    columns = "RHS RHS 1\n ENDATA obj 2 $ a note\nNAME spare 1"
    model = plain(read_mps(mps("", rows, columns, "RHS RHS 1 obj -7\nRHS spare 9")))
    assert list(model.columns) == ["a", "b", "RHS", "ENDATA", "NAME"]
    assert (model.constant, model.rows[1:]) == (7, [({"RHS": 1}, 1, INF)])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (mps(columns=" c cpa 1"), 'line 10: there is no row "cpa"'),
        (mps(columns=" c cap 1 cap 2"), 'line 10: "c" is in row "cap" twice'),
        (mps(columns=" c cap 1,5"), 'line 10: "1,5" is not a number'),
        (mps(columns=" c cap inf"), 'line 10: "inf" is not a finite number'),
        (mps(columns=" c cap 1e999999999"), "line 10: .* exponent beyond"),
        (mps(columns=" c cap 1 obj"), "line 10: .* nor a line of COLUMNS"),
        (mps(rows=" L cap\n L w", columns=" a w 1"), "line 11: .* inside and outside"),
        (mps(columns=" S1 s 'MARKER' 'SOSORG'"), "line 10: .* marker"),
        (mps(rows=" L cap\n G cap"), 'line 5: there is already a row "cap"'),
        (mps(rows=" N second 2 1 0 0"), "line 4: .* several objectives"),
        (mps(rhs=" r cap 4\n r cap 5"), "line 12: .* under RHS twice"),
        (mps(rhs=" r cap 4\n s obj 5"), 'line 12: "s" is a second set of RHS'),
        (mps(tail="BOUNDS\n UP B a 1\n UP C b 0"), 'line 14: "C" is a second set of BOUNDS'),
        (mps(tail="BOUNDS\n UP B a 1\n UP B a 0"), "line 14: .* another bound"),
        (mps(tail="BOUNDS\n UP B a -1"), "line 13: .* negative upper bound"),
        (mps(tail="BOUNDS\n UP B aa 0"), 'line 13: there is no variable "aa"'),
        (mps(tail="BOUNDS\n XX B a 0"), "line 13: .* nor a line of BOUNDS"),
        (mps(tail="RANGES\n R obj 1"), "line 13: .* cannot have a range"),
        (mps(tail="SOS\n S1 SOS s 1"), "line 13: .* special ordered sets"),
        (mps(tail="QUADOBJ\n a b 1"), "line 13: .* quadratic"),
        (mps(tail="QCMATRIX cap\n a b 1"), "line 13: .* quadratic"),
        (mps(tail="INDICATORS\n IF cap a 1"), "line 13: .* indicator"),
        (mps(tail="EXTRAS"), 'line 12: "EXTRAS" is neither a section'),
        (mps("OBJNAME cap"), 'line 2: there is no row "cap" of type N'),
        (mps("OBJSENSE\n BEST"), "line 3: .* MAX or MIN"),
        (mps() + "\nQMATRIX", 'line 13: "QMATRIX" comes after "ENDATA"'),
        (mps().removesuffix("ENDATA"), 'line 11: "ENDATA" is missing'),
        (lp(objective="a + [ a * b ] / 2"), "line 2: .* quadratic"),
        (lp(objective="multi-objectives\n o: Priority=1"), "line 2: .* several objectives"),
        (lp(objective="5 a 4 b"), 'line 2: expected .* found "4"'),
        (lp(objective="1/3 a"), 'line 2: expected .* found "/3"'),
        (lp("2,5 a <= 3"), 'line 4: expected .* found ",5"'),
        (lp("a + [ a^2 ] <= 1"), "line 4: .* quadratic"),
        (lp("a = 1 -> b <= 0"), "line 4: .* indicator"),
        (lp("a <= b"), 'line 4: expected a number, but found "b"'),
        (lp("a <= 3 + b\n - a >= 0"), "line 4: expected the row to end"),
        (lp("1 <= a >= 0"), "line 4: a range needs"),
        (lp("a + 1e9999 b <= 1"), "line 4: .* exponent beyond"),
        (lp(tail="SOS\n s: S1 :: a:1 b:2"), "line 5: .* special ordered sets"),
        (lp(tail="General Constraints\n g: a = MAX ( b )"), "line 5: .* general constraints"),
        (lp(tail="User Cuts\n a <= 1"), "line 5: .* user cuts"),
        (lp("gen + a <= 1", "bin\na\ngen\nb"), "line 7: .* a section or a variable"),
        (lp() + "Binary a", 'line 7: expected nothing after "End"'),
        (lp().removesuffix("End\n"), 'line 4: "End" is missing'),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_what_is_not_understood_is_refused_by_line(text, message):
    with pytest.raises(InputError, match=message):
        gmckp.read(io.StringIO(text))


@pytest.mark.parametrize(
    ("row", "terms", "low", "high"),
    [
        ("2a+3b=<4", {"a": 2, "b": 3}, -INF, 4),
        ("1st-row : - a - -2 b\n + 1\n > - 4", {"a": -1, "b": 2}, -5, INF),
        ("-1 <= a + 0.1 b + 0.2 b < 2", {"a": 1, "b": 0.3}, -1, 2),
        ("r: 2 >= a - a + b >= 1", {"b": 1}, 1, 2),
        ("2 >= a", {"a": 1}, -INF, 2),
        ("e: <= 4", {}, -INF, 4),
        ("a <= 1e30", {"a": 1}, -INF, INF),
        ("1e30 a <= 2e30", {"a": 1e30}, -INF, 2e30),
        ("end: bin + 2 e1 + 2e1 st \\ a note\n = 1", {"bin": 1, "e1": 2, "st": 20}, 1, 1),
        ("x[a-b,-1] + y(1_2) + é.z >= -inf", {"x[a-b,-1]": 1, "y(1_2)": 1, "é.z": 1}, -INF, INF),
    ],
)
def test_the_forms_of_an_lp_row(row, terms, low, high):
    assert plain(read_lp(lp(row))).rows == [(terms, low, high)]


GUROBI = """\\ Model picks
\\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  0.29999999999999999 x[0,a] + 5 x[1,a] + 4 bin + 3 end + 10 Constant
Subject To
 cap[0]: 2 x[0,a] + 3 x[1,a] + 4 bin
   + end <= 9
Lazy Constraints 1
 R1: x[1,a] + bin <= 1
Bounds
 end <= 1
 Constant = 1
Binaries
 x[0,a] x[1,a]
 bin
Generals
 end
End
"""


def test_gurobis_dialect():
    assert solve(gmckp.read(io.StringIO(GUROBI))).objective == 18.3


def mutated(text, r):
    junk = ["", "", "\n", " ", *"-+:[]*\\$=<0e.é", "1e30", "inf", "nan", "1e-999", "9" * 5000]
    for _ in range(r.randint(1, 3)):
        pieces = r.choice([text.splitlines(True), re.split(r"(\s+)", text), list(text)]) or [""]
        at, other = r.randrange(len(pieces)), r.choice(pieces)
        pieces[at] = r.choice([r.choice(junk), other, pieces[at] + other, pieces[at] * 2])
        text = "".join(pieces)
    return text


def test_a_damaged_file_gives_an_answer_or_an_input_error():
    ranged = mps(rhs=" r cap 4 obj 1", tail="RANGES\n r cap 9\nBOUNDS\n LO B a 0\n UP B a 1")
    samples = [(name, (FAULTS / name).read_text()) for name in RIGHT]
    samples += [("a.lp", GUROBI), ("a.mps", ranged)]
    outcomes = Counter()
    for seed in range(4000):
        r = random.Random(seed)
        name, text = r.choice(samples)
        file = io.StringIO(mutated(text, r))
        file.name = name
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                outcomes[str(solve(gmckp.read(file)).status)] += 1
        except InputError as error:
            assert re.match(
                rf"{name}(, line \d+|: (variable|row|copies:) |: the file is)", str(error)
            ), seed
            outcomes["refused"] += 1
    assert min(outcomes["optimal"], outcomes["refused"]) > 400, outcomes


@pytest.mark.parametrize("piece", ["[", "x[", "- ", "1", " ", "\n", "a:", "\\\n", "*\n"])
@pytest.mark.parametrize("start", ["max\n", "max\n x\nst\n", "NAME\nROWS\n"])
def test_a_long_run_of_one_thing_does_not_hang(start, piece):
    with pytest.raises(InputError):
        gmckp.read(io.StringIO(start + piece * 50_000))
