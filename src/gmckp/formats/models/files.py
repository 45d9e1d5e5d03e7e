"""MPS and LP files, read and written by HiGHS through a temporary file."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, printable
from ...exact import exact, nearest_float
from ...problem import Problem
from ..extras import require
from ..source import warn
from .milp import to_milp
from .recognise import Program, structure

_COMMENTS = r"(?:\s*[*\\].*\n)*+\s*"
_OPTIONS = {  # so that HiGHS keeps numbers that it would otherwise drop or call infinite
    "output_flag": False,
    "infinite_cost": np.inf,
    "infinite_bound": 1e30,
    "large_matrix_value": np.inf,
    "small_matrix_value": 1e-12,
}


def model_kind(suffix: str, text: str) -> str | None:
    """The suffix of the model format that the text is in, if any."""
    if suffix in (".mps", ".lp"):
        return suffix
    head = text[:10_000]
    if re.match(_COMMENTS + r"(NAME|ROWS|OBJSENSE)\b", head) and re.search(r"(?m)^ROWS\s*$", head):
        return ".mps"
    return ".lp" if re.match(_COMMENTS + r"(?i:(min|max)(imi[sz]e|imum)?)\s*\n", head) else None


def read_model(name: str, text: str, suffix: str) -> dict[str, Any]:
    """The keywords of the Problem that the file states."""
    from tempfile import TemporaryDirectory

    from scipy.sparse import csc_array

    highspy, solver = _highs(f"{name}: reading {suffix}")
    ending = "ENDATA" if suffix == ".mps" else "end"
    if not re.search(rf"(?im)^\s*{ending}\s*$", text):
        raise InputError(f'{name}: "{ending}" is missing; is it cut off, or in another dialect?')
    with TemporaryDirectory() as folder:
        path, log = Path(folder, "model" + suffix), Path(folder, "log")
        path.write_text(_with_plain_sense(text) if suffix == ".mps" else text, "utf-8", "replace")
        for option, value in (
            ("log_to_console", False),
            ("log_file", str(log)),
            ("output_flag", True),
        ):
            solver.setOptionValue(option, value)
        status = solver.readModel(str(path))
        solver.setOptionValue("log_file", "")
        logged = log.read_text("utf-8", "replace").replace(str(path), name)
    # HiGHS drops what it cannot place, and may say so only in its log.
    complaints = [
        printable(" ".join(line.split()))
        for line in re.findall(r"(?m)^(?:WARNING|ERROR):(.*)", logged)
    ]
    lossy = [line for line in complaints if re.search("(?i)ignor|not defined|constant", line)]
    if status == highspy.HighsStatus.kError or lossy:
        cause = "".join(f": {line}" for line in (lossy or complaints)[:1])
        raise InputError(f"{name}: HiGHS cannot read all of this {suffix[1:].upper()} file{cause}")
    for line in complaints[:1]:
        warn(f"{name}: HiGHS says: {line}")
    if solver.getHessianNumNz():
        raise InputError(f"{name}: the objective is quadratic")
    lp = solver.getLp()
    entries = lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_
    integer = [kind == highspy.HighsVarType.kInteger for kind in lp.integrality_]
    program = Program(
        np.array(lp.col_cost_),
        np.array(integer or [False] * lp.num_col_, dtype=bool),
        np.array(lp.col_lower_),
        np.array(lp.col_upper_),
        csc_array(entries, shape=(lp.num_row_, lp.num_col_), dtype=float).tocsr(),
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        list(lp.col_names_) or None,
        list(lp.row_names_) or None,
    )
    sense = "maximize" if lp.sense_ == highspy.ObjSense.kMaximize else "minimize"
    try:
        return structure(program) | {
            sense: program.c,
            "names": program.columns,
            "constant": lp.offset_ or 0,
        }
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _with_plain_sense(text: str) -> str:
    """HiGHS would minimise where the sense is spelt out on one line, or is PuLP's comment."""
    if re.match(r"(?i)\s*\*\s*SENSE:\s*max", text) and not re.search("(?m)^OBJSENSE", text):
        return re.sub("(?m)^ROWS", "OBJSENSE\n    MAX\nROWS", text, count=1)
    return re.sub(r"(?im)^OBJSENSE\s+(MAX|MIN)\w*", lambda m: f"OBJSENSE\n    {m[1].upper()}", text)


def model_text(problem: Problem, suffix: str) -> str:
    from tempfile import TemporaryDirectory

    highspy, solver = _highs(f"writing {suffix}")
    if not len(problem):
        raise InputError(f"{suffix} cannot hold a problem with no items; write .json")
    if solver.passModel(_lp(highspy, problem)) != highspy.HighsStatus.kOk:
        raise InputError("HiGHS cannot hold numbers this small or large; write .json")
    with TemporaryDirectory() as folder:
        path = Path(folder, "model" + suffix)
        if solver.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise InputError("HiGHS could not write the model")
        text = path.read_text()
    model = problem._model
    numbers = {*model.objective.tolist(), *model.weight.tolist(), model.rhs, model.constant}
    if any(exact(float(f"{nearest_float(exact(x)):.15g}")) != exact(x) for x in numbers):
        warn(f"{suffix} files keep 15 digits, so some numbers were rounded; .json keeps them exact")
    return text


def _lp(highspy: Any, problem: Problem) -> Any:
    milp, lp = to_milp(problem), highspy.HighsLp()
    rows, bounds = milp["constraints"], milp["bounds"]
    matrix = rows.A.tocsc()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = problem._model.sense * milp["c"]
    lp.sense_ = (
        highspy.ObjSense.kMinimize if problem.maximize is None else highspy.ObjSense.kMaximize
    )
    lp.offset_ = nearest_float(exact(problem.constant))
    lp.col_lower_, lp.col_upper_, lp.row_lower_, lp.row_upper_ = (
        bounds.lb,
        bounds.ub,
        rows.lb,
        rows.ub,
    )
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = (
        matrix.indptr,
        matrix.indices,
        matrix.data,
    )
    lp.integrality_ = [highspy.HighsVarType.kInteger] * len(problem)
    lp.col_names_ = _safe(
        "x", [""] * len(problem) if problem.names is None else problem.names.tolist()
    )
    others = [""] * (matrix.shape[0] - 1 - len(problem._model.low))
    lp.row_names_ = _safe("r", ["weight", *problem._groups.texts(), *others])
    return lp


def _safe(prefix: str, names: list[str]) -> list[str]:
    """Names that are distinct and can be nothing else in a model file: x3_Ann_Lee."""
    words = ("_".join(re.findall("[A-Za-z0-9]+", name))[:40] for name in names)
    return [f"{prefix}{index}_{word}".rstrip("_") for index, word in enumerate(words)]


def _highs(purpose: str) -> tuple[Any, Any]:
    highspy = require("highspy", "mps", purpose)
    solver = highspy.Highs()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    return highspy, solver
