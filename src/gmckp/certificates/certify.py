"""`certify`: an answer with a proof that others can check."""

import os
from typing import Any

from gmckp.api.solve import best_answer
from gmckp.engines.common.outcome import HALTS, stop_of
from gmckp.errors import InputError, printable
from gmckp.formats.files.saving import check_folder, saving
from gmckp.model.builder import Arrangement
from gmckp.model.formulation import formulated
from gmckp.model.inside import model_of, require_problem, substitution_of
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, exact_values
from gmckp.report.result import Result, amended
from gmckp.solving.options import OnProgress, make_watch, standing_by, tell_end

FREEING_SECONDS = 6e-7  # a constraint, to free what a proof that is cut short has built


def certify(
    problem: Problem,
    path: str | os.PathLike[str],
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    start: Any = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Solve with no tolerance, and write a proof of the answer in the VIPR format.

    The file is written only if the result's `stop` is "finished". Limits are for the whole call.
    """
    from gmckp.certificates.ledger import Ledger
    from gmckp.certificates.prover import Prover
    from gmckp.certificates.statement import statement_of
    from gmckp.certificates.writer import Writer

    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    require_problem(problem)
    check_folder(path)
    answer, result = best_answer(watch, problem, start, tolerant=False)
    if answer.proved:
        try:
            with saving(path) as file:
                if not file.seekable():
                    raise InputError(f"{printable(str(path))}: a certificate needs a plain file")
                ledger = Ledger(watch)
                statement = statement_of(problem, watch.tick, ledger.hold_statement)
                x = None if answer.x is None else _variables(problem, answer.x, answer.arrangement)
                hurried = watch.earlier(FREEING_SECONDS * len(statement.constraints))
                writer = Writer(file, statement, x, hurried.tick)
                prover = Prover(writer, statement, standing_by(hurried, result), ledger)
                prover.prove_infeasible() if x is None else prover.prove_optimal(x)
                writer.finish()
        except HALTS as cause:
            result = amended(result, stop=stop_of(cause))
    result = amended(result, stats=watch.tally.stats())
    tell_end(on_progress, result)
    return result


def _variables(problem: Problem, amounts: Array, arrangement: Arrangement | None) -> dict[int, Any]:
    """The selection as values of the statement's variables."""
    formulation, substitution = formulated(model_of(problem), lazy=True), substitution_of(problem)
    values = formulation.completed(amounts, arrangement).astype(int)
    values = values if substitution is None else substitution.values(values)
    return {variable: value for variable, value in enumerate(exact_values(values)) if value}
