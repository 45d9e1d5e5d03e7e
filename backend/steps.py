"""Running the steps of a build so that a failure keeps the tool's own words."""

import os
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

MOST_LINES = 20  # One error in a template can run to thousands.


class BuildError(Exception):
    """Why there is no compiled engine, in words for the person who installs it."""


def run(command: list[str | Path], failure: str) -> None:
    """Runs a command. If it fails, the error is `failure` and then what the command printed."""
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    except OSError as error:
        raise BuildError(f"{failure}:\n{error}") from None
    if done.returncode:
        said = _excerpt(done.stdout.decode(errors="replace"))
        silent = f"{command[0]} ended with status {done.returncode} and no message"
        raise BuildError(f"{failure}:\n{said or silent}")


def side_by_side(step: Callable[[str], object], paths: Iterable[str]) -> None:
    """Takes the step for each kernel. A failure cancels the steps that have not begun."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(step, paths))


def _excerpt(output: str) -> str:
    """Long output is cut down to the lines around the first error, which warnings may precede."""
    lines = output.strip().splitlines()
    first = next((at for at, line in enumerate(lines) if "error:" in line.lower()), len(lines))
    start = max(0, min(first - 2, len(lines) - MOST_LINES))
    return "\n".join(lines[start : start + MOST_LINES])
