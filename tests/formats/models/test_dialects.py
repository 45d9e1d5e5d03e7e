"""Where programs disagree, a file means what its writer meant, or else it brings a warning."""

import io

import pytest

import gmckp
from gmckp import InputError, solve
from tests.oracle import FAULTS

pytestmark = pytest.mark.filterwarnings("error")

LP_SOLVE = "*<meta creator='lp_solve v5.5'>\n"
GLPK = "* Format:     Free MPS\n"
CPLEX = "* ENCODING=ISO-8859-1\n"


def optimum(text):
    return solve(gmckp.read(io.StringIO(text))).objective


def mps(head="", rhs="", bounds=" BV B a"):
    """The most of `a`, which a row keeps to 5."""
    columns = " m 'MARKER' 'INTORG'\n a obj -1 cap 1\n m 'MARKER' 'INTEND'"
    return (
        f"{head}NAME\nROWS\n N obj\n L cap\nCOLUMNS\n{columns}\n"
        f"RHS\n R cap 5 {rhs}\nBOUNDS\n{bounds}\nENDATA\n"
    )


def lp(tail, head="", objective="obj: a"):
    return f"{head}Maximize\n {objective}\nSubject To\n c: a <= 5\n{tail}\nEnd\n"


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("lpsolve-constant.mps", 115),
        ("glpk-constant.lp", 115),
        ("gurobi-lazy.mps", 12),
        ("xpress-delayed.mps", 12),
        ("lpsolve-unused.mps", 22),
    ],
)
def test_the_files_of_other_programs(name, right):
    assert solve(gmckp.read(FAULTS / name)).objective == right


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (mps(GLPK, "obj 100"), 99),
        (mps(LP_SOLVE, "obj 100"), 99),
        (mps(LP_SOLVE + "OBJSENSE\n MAX\n", "obj -100"), 100),
        (mps(LP_SOLVE, "obj 100").replace("NAME", "NAME gmckp"), 99),
        (mps(CPLEX, "obj 100"), -101),
        (mps("* FICO Xpress v9\n", "obj 100"), -101),
        (mps(rhs="obj 100").replace("NAME", "NAME gmckp"), -101),
        (mps().replace(" R cap", " RHS1 obj 100 cap").replace("obj", "OBJ"), -101),
        (mps(rhs="obj 0"), -1),
        (mps(LP_SOLVE, bounds=""), -5),
        (mps(CPLEX, bounds=""), -1),
        (mps(CPLEX, bounds=" LO B a 0"), -5),
        (mps(GLPK, bounds=" LO B a 0"), -1),
        (mps(LP_SOLVE, bounds=" BV B a\n FR B u\n UP B v 2.5"), -1),
        (lp("Integers\n a", "\\ENCODING=ISO-8859-1\n"), 1),
        (lp("Integers\n a", objective="OBJROW: a"), 5),
        (lp("Bounds\n a <= 3\nIntegers\n a"), 3),
        (lp(" d: a >= 0\nBounds\n a <= 2\n a Free\nGenerals\n a", objective="OBJROW: a"), 2),
        (lp("Delayed rows\n d: a <= 2\nGenerals\n a"), 2),
        (lp("Generals\n a\nDelayed rows\n d: a <= 2"), 2),
        (lp("Lazy Constraints\n d: a <= 3\nLazy Constraints 2\n e: a <= 2\nGenerals\n a"), 2),
    ],
    ids=range(21),
)
def test_a_file_means_what_its_writer_meant(text, right):
    assert optimum(text) == right


@pytest.mark.parametrize(
    ("text", "usual", "message"),
    [
        (mps(rhs="obj 100"), -101, "a constant of -100, .* GLPK and lp_solve read 100"),
        (mps(bounds=""), -1, '"a" has no upper bound stated; gmckp takes 1, .* lp_solve'),
        (mps(bounds=" LO B a 0"), -5, '"a" has no upper bound stated; gmckp takes none, .* GLPK'),
        (lp("Integers\n a"), 5, '"a" is under "Integers" .* CPLEX and Xpress take 1'),
        (lp("Bounds\n a <= 3\nBinaries\n a"), 1, 'the binary "a" has bounds beyond 0 and 1'),
        (lp("Bounds\n a <= 2\n a free\n a >= 0\nGenerals\n a"), 5, '"a" is declared free after'),
    ],
    ids=range(6),
)
def test_with_no_known_writer_the_usual_reading_brings_one_warning(text, usual, message):
    with pytest.warns(UserWarning, match=f"^the file: .*{message}") as caught:
        assert optimum(text) == usual
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (mps().replace("COLUMNS", "MODELCUTS\n L cut\nCOLUMNS"), "line 6: .* user cuts"),
        (lp("Model cuts\n d: a <= 2"), "line 5: .* user cuts"),
        (lp("", objective="a\n\\* constant term = 1,5 *\\"), 'line 3: "1,5" is not a number'),
        ("max: 3 a + 2 b;\nc: a + b <= 1;\nint a, b;\n", "lp_solve's own LP format"),
        ("/* Objective function */\nmin: ;\n", "lp_solve's own LP format"),
    ],
    ids=range(5),
)
def test_what_is_refused_is_named(text, message):
    file = io.StringIO(text)
    file.name = "a.mps" if "ROWS" in text else "a.lp"
    with pytest.raises(InputError, match=message):
        gmckp.read(file)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_constant_is_written_as_a_fixed_variable_and_read_back_as_a_constant(suffix, tmp_path):
    problem = gmckp.Problem(maximize=[6, 10, 12, 3], weight=[1, 2, 3, 1], capacity=5, constant=100)
    gmckp.write(problem, path := tmp_path / f"a{suffix}")
    assert "gmckp_constant" in path.read_text()
    back = gmckp.read(path)
    assert (len(back), back.constant, solve(back).objective) == (4, 100, 122)


def test_the_constants_variable_may_come_first_and_stays_if_it_is_used():
    tail = "Bounds\n gmckp_constant = 1\nGenerals\n a"
    first = gmckp.read(io.StringIO(lp(tail, objective="7 gmckp_constant + 2 a")))
    assert (first.names.tolist(), solve(first).objective) == (["a"], 17)
    used = lp(" d: a + 3 gmckp_constant <= 5\n" + tail, objective="7 gmckp_constant + 2 a")
    assert optimum(used) == 11


def test_from_milp_says_where_its_options_go():
    arguments = {"c": [-1], "integrality": 1, "bounds": (0, 1)}
    with pytest.warns(UserWarning, match=r"gmckp\.solve\(problem, time_limit=1, gap=0\.1\)$"):
        gmckp.from_milp(**arguments, options={"mip_rel_gap": 0.1, "time_limit": 1})
    with pytest.warns(UserWarning, match="ignores its options"):
        gmckp.from_milp(**arguments, options={"presolve": False})
    assert solve(gmckp.from_milp(**arguments, options={})).objective == -1
