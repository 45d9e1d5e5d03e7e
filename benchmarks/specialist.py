"""Any outside program for the plain knapsack, named on the command line.

It reads `n capacity` and then n lines `value weight` from standard input. It prints the seconds
that its solve call took, and then the chosen items, counted from 0. Any other ending, a crash
included, counts as not proved.
"""

import shlex
import subprocess

from .peers import Answer


def is_plain(problem):
    return problem.group is None and problem.choose == (0, len(problem))


def run_outside(command, problem, limit):
    items = zip(problem.maximize.tolist(), problem.weight.tolist(), strict=True)
    lines = [f"{len(problem)} {problem.capacity}", *(f"{v} {w}" for v, w in items)]
    try:
        done = subprocess.run(
            shlex.split(command),
            input="\n".join(lines) + "\n",
            capture_output=True,
            text=True,
            timeout=limit,
            check=True,
        )
        seconds, *selected = done.stdout.split()
        return Answer(float(seconds), True, [int(item) for item in selected])
    except (subprocess.SubprocessError, ValueError):
        return Answer(limit, False)
