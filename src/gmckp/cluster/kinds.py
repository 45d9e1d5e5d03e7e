"""Arrow columns of several files as one pandas column, in which each cell keeps its meaning.

A plain cast does not do that. It gives a float32 more digits, and rounds decimals; and pandas makes
floats of the integers beside a null.
"""

from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import pandas
import pyarrow
from pyarrow import types

TEXT = dict.fromkeys([pyarrow.string(), pyarrow.large_string()], pandas.StringDtype("pyarrow"))
NULLABLE = {pyarrow.bool_(): pandas.BooleanDtype()} | {
    pyarrow.type_for_alias(name.lower()): pandas.api.types.pandas_dtype(name)
    for name in ("Int8", "Int16", "Int32", "Int64", "UInt8", "UInt16", "UInt32", "UInt64")
}
# pandas tells Arrow of its periods and intervals only once one has been converted.
pyarrow.array(pandas.array([], "period[D]"))


def common_type(kinds: Iterable[Any]) -> Any:
    """The type that is nearest to holding them all. It is text if they have nothing in common."""
    first, *others = distinct = list(dict.fromkeys(kinds))
    if not others:
        return first
    schemas = [pyarrow.schema({"": _plain(kind)}) for kind in distinct]
    try:
        (common,) = pyarrow.unify_schemas(schemas, promote_options="permissive").types
    except pyarrow.ArrowException:
        return pyarrow.large_string()
    return pyarrow.float64() if types.is_floating(common) else common


def as_series(cells: Any, kind: Any, is_read: bool) -> Any:
    """The cells in the common type, or as Python objects if that would change one of them.

    Numbers may become text only in a column that the problem does not read, since text can have
    a decimal comma.
    """
    own = _plain(cells.type)
    if not (is_read and _is_text(kind) and not _is_text(own) and not types.is_null(own)):
        with suppress(ValueError, pyarrow.ArrowNotImplementedError):
            return _to_pandas(_cast(cells, kind))
    values = _cast(cells, pyarrow.float64()) if types.is_floating(own) else cells
    return pandas.Series(values.to_pylist(), dtype=object)


def _plain(kind: Any) -> Any:
    """A dictionary is only a way to store its values."""
    return kind.value_type if types.is_dictionary(kind) else kind


def _is_text(kind: Any) -> bool:
    return _plain(kind) in TEXT


def _cast(cells: Any, kind: Any) -> Any:
    """Convert the cells to another type, or raise ValueError if that would change one."""
    if cells.type == kind:
        return cells
    if isinstance(kind, pyarrow.BaseExtensionType):  # nulls cast to intervals crash Arrow 16
        raise ValueError(f"{cells.type} is not {kind}")
    if types.is_floating(kind) and types.is_floating(cells.type):
        shortest = np.asarray(cells).astype(str).astype(np.float64)
        return pyarrow.array(shortest, mask=np.asarray(cells.is_null()))
    if types.is_floating(kind) and types.is_decimal(cells.type):
        return pyarrow.array(map(_same_float, cells.to_pylist()), kind)
    return cells.cast(kind)


def _same_float(value: Decimal | None) -> float | None:
    if value is not None and Decimal(repr(float(value))) != value:
        raise ValueError(f"no float means {value}")
    return None if value is None else float(value)


def _to_pandas(cells: Any) -> Any:
    dtypes = TEXT | NULLABLE if cells.null_count else TEXT
    mapper = None if isinstance(cells.type, pyarrow.BaseExtensionType) else dtypes.get
    series = cells.to_pandas(types_mapper=mapper, integer_object_nulls=True, use_threads=False)
    if types.is_dictionary(cells.type) and _is_text(cells.type):
        # pandas gives an empty list of categories another type, and then cannot join it to others.
        return series.cat.rename_categories(series.cat.categories.astype(TEXT[pyarrow.string()]))
    return series
