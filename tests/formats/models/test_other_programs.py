"""glpsol, cbc and lp_solve solve the files that we write, and we solve those that they write."""

import gzip
import random
import re
import shutil
import subprocess
from functools import cache

import pytest

import gmckp
from gmckp.formats.models.files import linear_text
from tests.formats.models.linear_models import INF, Column, Plain, linear
from tests.formats.models.whole_models import Case


@cache
def cases():
    """Feasible models with their optima. Most have a constant, and some an unused variable."""
    found = []
    for seed in range(60):
        r, case = random.Random(seed), Case(seed)
        case.model = case.model._replace(constant=r.choice([0, 100, -7, 2.5]))
        if ranking := case.ranking():
            if r.random() < 0.3:
                case.columns["unused"] = Column(0, 1, *r.choice([(0, 1), (-2, 3), (0, INF)]))
            model = case.model._replace(columns=case.columns)
            found.append((model, pytest.approx(float(ranking[0]))))
    assert len(found) > 40
    return found


def minimising(model):
    columns = {
        name: one._replace(cost=model.sense * one.cost) for name, one in model.columns.items()
    }
    return model._replace(sense=1, constant=model.sense * model.constant, columns=columns)


def run(program, *arguments):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    command = [program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout


def number_after(pattern, output):
    found = re.search(rf"{pattern} *(\S+)", output)
    assert found, output
    return float(found[1])


def glpsol(path):
    form = "--lp" if path.suffix == ".lp" else "--freemps"
    run("glpsol", form, path, "-o", report := path.with_suffix(".txt"))
    return number_after(r"OPTIMAL\nObjective: .* =", report.read_text())


def cbc(path, *flags):
    output = run("cbc", path, *flags, "-solve")
    return number_after("Objective value:", output)


def lp_solve(path):
    return number_after("objective function:", run("lp_solve", "-S1", "-fmps", path))


def ours(path):
    return float(gmckp.solve(gmckp.read(path)).objective)


def written(model, path):
    path.write_text(linear_text(linear(model), path.suffix))
    return path


@pytest.mark.parametrize(("solver", "name"), [(glpsol, "a.lp"), (cbc, "a.lp"), (lp_solve, "a.mps")])
def test_they_solve_what_we_write(solver, name, tmp_path):
    for index, (model, optimum) in enumerate(cases()):
        gmckp.write(gmckp.read(written(model, tmp_path / name)), tmp_path / f"again-{name}")
        assert solver(tmp_path / name) == optimum, index
        assert solver(tmp_path / f"again-{name}") == optimum, index


def test_lp_solve_finds_the_optimum_beside_a_constant(tmp_path):
    """It stops at 133 if the variable that carries the constant is continuous."""
    columns = {"a": Column(6, 1, 1, 4), "b": Column(9, 1, 1, 2)}
    model = Plain(-1, 100, columns, [({"a": 5, "b": 2}, -18, 23)])
    assert lp_solve(written(model, tmp_path / "a.mps")) == 136


@pytest.mark.parametrize("solver", [glpsol, cbc])
def test_glpsol_and_cbc_solve_an_mps_file_that_minimises(solver, tmp_path):
    for index, (model, optimum) in enumerate(cases()):
        path = written(minimising(model), tmp_path / "a.mps")
        assert model.sense * solver(path) == optimum, index


def test_the_manuals_account_of_an_mps_file_that_maximises(tmp_path):
    problem = gmckp.Problem(maximize=[6, 10, 12, 3], weight=[1, 2, 3, 1], capacity=5, constant=100)
    gmckp.write(problem, mps := tmp_path / "a.mps")
    gmckp.write(problem, lp := tmp_path / "a.lp")
    assert {ours(lp), glpsol(lp), cbc(lp), ours(mps), cbc(mps, "-max"), lp_solve(mps)} == {122}
    assert cbc(mps) == 100
    assert "invalid indicator record" in run("glpsol", "--freemps", mps)


def mathprog(model):
    """The model in GLPK's own language."""
    lines = []
    for name, one in model.columns.items():
        ends = [
            f", {sign} {end}" for sign, end in ((">=", one.low), ("<=", one.high)) if abs(end) < INF
        ]
        lines.append(f"var {name}{', integer' * one.kind}{''.join(ends)};")
    costs = {name: one.cost for name, one in model.columns.items()}
    sense = "minimize" if model.sense > 0 else "maximize"
    lines.append(f"{sense} goal: {summed(costs, '*')} {model.constant:+};")
    lines += [f"s.t. r{at}: {row_text(*row, '*')};" for at, row in enumerate(model.rows)]
    return "\n".join([*lines, "end;\n"])


def lp_solve_text(model):
    """The model in lp_solve's own LP format."""
    costs = {name: one.cost for name, one in model.columns.items()}
    lines = [f"{'min' if model.sense > 0 else 'max'}: {summed(costs, ' ')} {model.constant:+};"]
    lines += [f"r{at}: {row_text(*row, ' ')};" for at, row in enumerate(model.rows)]
    for name, one in model.columns.items():
        lines += [f"{name} >= {max(one.low, -1e30)};", f"{name} <= {min(one.high, 1e30)};"]
    whole = ",".join(name for name, one in model.columns.items() if one.kind)
    return "\n".join([*lines, f"int {whole};\n"])


def summed(terms, times):
    return " ".join(f"{factor:+}{times}{name}" for name, factor in terms.items())


def row_text(terms, low, high, times):
    total = summed(terms, times)
    if low == high:
        return f"{total} = {low}"
    if high == INF:
        return f"{total} >= {low}"
    return f"{total} <= {high}" if low == -INF else f"{low} <= {total} <= {high}"


def test_we_solve_the_lp_files_of_glpsol(tmp_path):
    source, target = tmp_path / "a.mod", tmp_path / "a.lp"
    for index, (model, optimum) in enumerate(cases()):
        source.write_text(mathprog(model))
        run("glpsol", "--check", "-m", source, "--wlp", target)
        assert ours(target) == optimum, index


@pytest.mark.parametrize("flag", ["--wmps", "--wfreemps"])
def test_we_solve_the_mps_files_of_glpsol(flag, tmp_path):
    source, target = tmp_path / "a.mps", tmp_path / "b.mps"
    for index, (model, optimum) in enumerate(cases()):
        source.write_text(with_objective_side(minimising(model), +1))
        run("glpsol", "--check", "--freemps", source, flag, target)
        assert model.sense * ours(target) == optimum, index


def with_objective_side(model, sign):
    """An MPS file that has the constant, times this sign, as the side of its objective."""
    text = linear_text(linear(model._replace(constant=0)), ".mps")
    return text.replace("\nRHS\n", f"\nRHS\n    RHS       obj       {sign * model.constant}\n")


@pytest.mark.parametrize("flag", ["-wmps", "-wfmps"])
def test_we_solve_the_mps_files_of_lp_solve(flag, tmp_path):
    source, target = tmp_path / "a.lp", tmp_path / "a.mps"
    for index, (model, optimum) in enumerate(cases()):
        source.write_text(lp_solve_text(model))
        run("lp_solve", "-S1", "-parse_only", source, flag, target)
        sign = model.sense if flag == "-wmps" else 1  # its fixed MPS always minimises
        assert sign * ours(target) == optimum, index


def test_lp_solves_own_lp_format_is_named(tmp_path):
    source = written(cases()[0][0], tmp_path / "a.mps")
    run("lp_solve", "-S1", "-parse_only", "-fmps", source, "-wlp", tmp_path / "a.lp")
    with pytest.raises(gmckp.InputError, match="line 1: this is lp_solve's own LP format"):
        gmckp.read(tmp_path / "a.lp")


@pytest.mark.parametrize("name", ["b.mps", "b.lp"])
def test_we_solve_the_files_of_cbc(name, tmp_path):
    source, target = tmp_path / "a.mps", tmp_path / name
    for index, (model, optimum) in enumerate(cases()):
        source.write_text(with_objective_side(minimising(model), -1))
        run("cbc", source, "-presolve", "off", "-export", target)
        if (packed := tmp_path / f"{name}.gz").exists():
            target.write_bytes(gzip.decompress(packed.read_bytes()))
        lost = model.constant if name == "b.lp" else 0  # its LP files leave the constant out
        assert model.sense * ours(target) + lost == optimum, index
