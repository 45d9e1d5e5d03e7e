"""The commands."""

from typing import Annotated

import typer
from typer import Argument, Option

import gmckp
from gmckp import kernels
from gmckp.api.generate import FAMILIES
from gmckp.api.relaxation import beyond_one_row
from gmckp.cli import report
from gmckp.cli.command import AT_A_LIMIT, INFEASIBLE, SOLVED, command
from gmckp.cli.explain import explain
from gmckp.cli.flags import Engine, File, Json, Statement, TimeLimit
from gmckp.cli.frontier import frontier
from gmckp.cli.output import check_target
from gmckp.cli.progress import waiting_line
from gmckp.cli.solve import solve
from gmckp.errors import InputError
from gmckp.formats.models.document import document_text
from gmckp.formats.tables.cells import parse_count
from gmckp.formats.tables.columns import TRY
from gmckp.numbers.exact import text
from gmckp.report.status import Status

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(asked: bool) -> None:
    if asked:
        engines = (
            "auto, bnb, python" if kernels.COMPILED else "python; the compiled engine is missing"
        )
        print(f"gmckp {gmckp.__version__} (engines: {engines})")
        if not kernels.COMPILED:
            print(kernels.why_missing())
        raise typer.Exit


@app.callback()
def top(
    version: Annotated[
        bool, Option("--version", callback=_version, help="Show the version and the engines.")
    ] = False,
) -> None:
    """Choose a set number of items from each group, at least cost or most value, exactly."""


EXAMPLE = (
    "players.csv --maximize points --weight price --group position --choose GK=1,DEF=4,MID=4,FWD=2"
)

app.command(epilog=f"Example: gmckp solve {EXAMPLE} --capacity 70 --limit club=3 --role captain=2")(
    command(solve)
)
app.command(epilog=f"Example: gmckp explain {EXAMPLE} --capacity 70 --item 'Ashby GK1'")(
    command(explain)
)
app.command(epilog=f"Example: gmckp frontier {EXAMPLE} --between 60..80")(command(frontier))


@app.command()
@command
def relax(
    file: File,
    statement: Statement,
    trace: Annotated[bool, Option("--trace", help="Show every parametric step.")] = False,
    json: Json = False,
) -> int:
    """Solve the linear relaxation, in exact fractions."""
    problem = statement.load(file).problem
    if trace and (beyond := beyond_one_row(problem)):
        raise InputError(f"--trace does not support {' or '.join(beyond)}; leave it out")
    walk = gmckp.Relaxation(problem) if trace else None
    relaxed, steps = (walk.result, walk.steps) if walk else (gmckp.relax(problem), None)
    if json:
        report.show_json(report.relaxation_fields(relaxed, steps))
    else:
        report.show(report.relaxation_text(problem, relaxed, steps))
    return INFEASIBLE if relaxed.objective is None else SOLVED


@app.command()
@command
def compare(
    file: File,
    statement: Statement,
    time_limit: TimeLimit = None,
    engine: Engine = "auto",
    json: Json = False,
) -> int:
    """Solve with gmckp and with scipy.milp, and compare their bounds, nodes and times."""
    found = gmckp.compare(statement.load(file).problem, time_limit=time_limit, engine=engine)
    if json:
        report.show_json(report.comparison_fields(found))
    else:
        report.show(str(found))
    return {Status.OPTIMAL: SOLVED, Status.INFEASIBLE: INFEASIBLE}.get(
        found.gmckp.status, AT_A_LIMIT
    )


@app.command()
@command
def verify(
    proof: Annotated[str, Argument(metavar="PROOF", help="From gmckp solve --certificate.")],
    file: File,
    statement: Statement,
    json: Json = False,
) -> int:
    """Check that a certificate proves the answer to this problem, in exact arithmetic."""
    try:
        problem = statement.load(file).problem
    except InputError as error:
        cause = str(error).partition(TRY)[0]
        raise InputError(
            f"{cause}\nGive the proof, then the file and flags that solve had."
        ) from None
    with waiting_line("checking the proof"):
        optimum = gmckp.verify(proof, problem)
    if json:
        status = Status.INFEASIBLE if optimum is None else Status.OPTIMAL
        report.show_json({"status": status, "objective": optimum})
    else:
        claim = "there is no selection" if optimum is None else f"the optimum is {text(optimum)}"
        print(f"The proof is valid: {claim}.")
    return SOLVED


@app.command()
@command
def convert(
    file: File,
    out: Annotated[str, Argument(metavar="OUT", help="Ends in .json, .csv, .mps or .lp.")],
    statement: Statement,
) -> int:
    """Save a problem in another format."""
    check_target(out, file)
    gmckp.write(statement.load(file).problem, out)
    return SOLVED


@app.command()
@command
def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help=", ".join(FAMILIES))],
    groups: Annotated[int, Option(metavar="N", help="How many groups.")] = 100,
    size: Annotated[int, Option(metavar="N", help="Items in each group.")] = 10,
    choose: Annotated[str, Option(metavar="COUNT", help="Items to take from each.")] = "1",
    seed: Annotated[int | None, Option(metavar="N", help="For a repeatable problem.")] = None,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Without it, JSON is printed.")
    ] = None,
) -> int:
    """Make a random problem."""
    count = parse_count(choose, "--choose")
    problem = gmckp.generate(family, groups=groups, size=size, choose=count, seed=seed)
    if output is None:
        print(document_text(problem), end="")
    else:
        gmckp.write(problem, output)
    return SOLVED
