"""Optional libraries."""

from importlib import import_module
from typing import Any

from gmckp.errors import InputError


def require(module: str, extra: str, purpose: str) -> Any:
    """The module, or an error that names the extra that installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]} ({error}); install the extra "
            f'gmckp[{extra}], with pip install ".[{extra}]" in a clone of gmckp'
        ) from None
