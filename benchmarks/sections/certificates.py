"""`explain` beside one scipy.milp solve, and the sizes and times of certificates."""

import json
import os
import re
import shlex
import subprocess
import tempfile
import time
import warnings
from collections import defaultdict
from pathlib import Path

import gmckp

from .. import cases, rules_grid
from ..measure import (
    duration,
    ratio,
    require,
    table,
    time_milp,
    timed,
)

LIMIT = 5  # seconds to write a certificate
PAPER = Path(__file__).parents[2] / "docs" / "examples" / "paper.json"


def explained(case):
    problem = case.load()
    ours, why = timed(lambda: gmckp.explain(problem), 0.3)
    theirs, _ = time_milp(gmckp.to_milp(problem))
    require(why.stop == "finished" and len(why.items) == 10, case)
    return [case.name, len(why.rules), duration(ours), duration(theirs), ratio(theirs / ours)]


def problems(public):
    yield "the paper's example", "paper", gmckp.read(PAPER)
    for case in public:
        if case.suite in ("fantasy", "rules"):
            yield "`fantasy`", case.name, case.load()
    if "GMCKP_DATA" in os.environ:
        data = Path(os.environ["GMCKP_DATA"])
        for number, case in enumerate(json.loads((data / "rules.json").read_text())):
            if (file := case.pop("file")).startswith("fantasy/"):
                keywords = {key: one for key, one in case.items() if key not in ("optimum", "best")}
                with warnings.catch_warnings(action="ignore"):  # of blank cells
                    problem = gmckp.read(data / file, **keywords)
                yield "`fantasy`", f"{Path(file).name}, rules {number}", problem
    for name, keywords in rules_grid.cases(cases.SEEDS[0]):
        yield "rules grid", name, gmckp.Problem(**keywords)


def seconds_of(action):
    begin = time.perf_counter()
    return action(), time.perf_counter() - begin


def certified(problem, path, checker):
    solved = gmckp.solve(problem, time_limit=LIMIT)
    result = gmckp.certify(problem, path, time_limit=LIMIT)
    row = {"solve_nodes": solved.stats.nodes, "solve": solved.stats.seconds}
    row |= {"nodes": result.stats.nodes, "write": result.stats.seconds}
    if result.stop != "finished":
        return row | dict.fromkeys(("bytes", "verify", "checker"))
    optimum, seconds = seconds_of(lambda: gmckp.verify(path, problem))
    require(optimum == result.objective == solved.objective, problem)
    row |= {"bytes": path.stat().st_size, "verify": seconds, "checker": None}
    if checker:
        command = [*shlex.split(checker), path]
        done, row["checker"] = seconds_of(lambda: subprocess.run(command, capture_output=True))
        require(b"Successfully verified" in done.stdout, problem)
    return row


def spread(values, shown):
    """The median and the greatest."""
    values = sorted(value for value in values if value is not None)
    return f"{shown(values[len(values) // 2])}, {shown(values[-1])}" if values else "-"


def summary(rows):
    suites = defaultdict(list)
    for row in rows:
        suites[row["suite"]].append(row)
    lines = []
    for suite, some in suites.items():
        done = [row for row in some if row["bytes"]]
        sizes = spread((row["bytes"] for row in done), lambda size: f"{size / 1e3:,.0f} kB")
        times = (spread((row[k] for row in done), duration) for k in ("write", "verify", "checker"))
        lines.append([suite, f"{len(done)} of {len(some)}", sizes, *times])
    return table(["", "certified", "size", "`certify`", "`verify`", "viprchk"], lines)


def too_hard(rows):
    lines = [
        [row["name"], f"{row['solve_nodes']:,}", duration(row["solve"]), f"{row['nodes']:,}"]
        for row in rows
        if not row["bytes"]
    ]
    header = ["case", "`solve`'s nodes", "its time", "`certify`'s nodes when stopped"]
    return table(header, lines) if lines else "None."


def explanations(options):
    capped = [case for case in cases.public() if " cap " in case.name][
        : 1 if options.quick else None
    ]
    header = ["case", "rules listed", "`explain`", "scipy.milp", "speed-up"]
    method = "The ten nearest items and every rule, beside one solve of the same squad."
    return capped and [method, table(header, list(map(explained, capped)))]


def report(options):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for suite, name, problem in problems(list(cases.public())):
            if re.search("paper|21.*1000 cap" if options.quick else options.only, name):
                figures = certified(problem, Path(folder, "proof.vipr"), options.checker)
                rows.append({"suite": suite, "name": name} | figures)
    return rows and [
        f"Each figure is the median and then the greatest. `certify` includes the solve, and has "
        f"{LIMIT} s. A proof that a checker refuses ends the run.",
        summary(rows),
        "## Too hard to certify in that time",
        too_hard(rows),
    ]
