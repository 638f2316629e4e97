"""Columns of pandas, NumPy and Arrow. None of these is imported unless the caller has done so."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable

from ._native import Column
from ._typing import Any, NamedTuple, Protocol

# A column that has no native form is a list of its objects, with `None` where one is missing.
AnyColumn = Column | list[Any]


class HasArrowArray(Protocol):
    def __arrow_c_array__(self, requested_schema: Any = None) -> Any: ...


class HasArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


ArrowData = HasArrowArray | HasArrowStream


def is_of(data: object, package: str, *classes: str) -> bool:
    module = sys.modules.get(package)
    return module is not None and any(isinstance(data, getattr(module, name)) for name in classes)


def is_pandas(data: object) -> bool:
    is_array = is_of(data, "pandas.api.extensions", "ExtensionArray")
    return is_array or is_of(data, "pandas", "DataFrame", "Series", "Index")


def is_missing(field: object) -> bool:
    pandas = sys.modules.get("pandas")
    is_pandas_null = pandas is not None and (field is pandas.NA or field is pandas.NaT)
    is_nan = (isinstance(field, float) or is_of(field, "numpy", "floating")) and field != field
    return field is None or is_pandas_null or is_nan


def is_arrow(data: object) -> bool:
    has_capsules = hasattr(data, "__arrow_c_array__") or hasattr(data, "__arrow_c_stream__")
    return has_capsules and not is_pandas(data)


class Columns:
    """Entries as a column for each field, such as `Map(Columns(names, populations))`.

    A column is a pandas Series, a NumPy array, an Arrow array or any other iterable.
    """

    __module__ = "colex_trie"

    def __init__(self, *columns: Iterable[Any] | ArrowData) -> None:
        self._columns = [one_column(data) for data in columns]
        lengths = [len(column) for column in self._columns]
        if len(set(lengths)) > 1:
            raise ValueError(f"the columns are of different lengths: {lengths}")


def columns_of(data: Any) -> list[AnyColumn] | None:
    """Returns the columns of `data`, unless it is an ordinary iterable."""
    if isinstance(data, Columns):
        return data._columns
    if is_of(data, "pandas", "DataFrame"):
        return [column_of_series(series) for _, series in data.items()]
    if is_of(data, "pandas", "MultiIndex") and data.nlevels == 1:
        data = data.get_level_values(0)
    if is_pandas(data):
        return [column_of_series(sys.modules["pandas"].Series(data, copy=False))]
    if is_of(data, "numpy", "ndarray") and data.ndim == 1:
        names = data.dtype.names
        return [column_of_array(data[name]) for name in names] if names else [column_of_array(data)]
    if is_of(data, "numpy", "ndarray") and data.ndim == 2:
        return [column_of_array(column) for column in data.T]
    if is_of(data, "polars", "Series", "DataFrame"):
        return columns_of_polars(data)
    return list(Column.from_arrow(data)) if is_arrow(data) else None


def one_column(data: Any) -> AnyColumn:
    columns = columns_of(data)
    if columns is None:
        return list(not_one_string(data))
    if len(columns) != 1:
        raise TypeError(f"expected one column, not {len(columns)}")
    return columns[0]


def not_one_string(keys: Any) -> Any:
    if isinstance(keys, (str, bytes)):
        raise TypeError("expected an iterable of keys, not one string")
    return keys


def column_of_series(series: Any) -> AnyColumn:
    if is_of(series.dtype, "pandas", "SparseDtype"):
        return column_of_series(series.sparse.to_dense())
    if is_of(series.dtype, "numpy", "dtype"):
        if series.dtype.kind != "O":
            return column_of_array(series.to_numpy())
    elif getattr(series.dtype, "storage", None) != "python":
        from importlib.util import find_spec

        # For this, pandas itself needs pyarrow.
        if hasattr(series, "__arrow_c_stream__") and find_spec("pyarrow"):
            return Column.from_arrow(series)[0]
    return list(series.astype(object).where(series.notna(), None))


def columns_of_polars(data: Any) -> list[AnyColumn]:
    columns: list[AnyColumn] = []
    for series in data.get_columns() if is_of(data, "polars", "DataFrame") else [data]:
        if is_of(series.dtype, "polars", "Object"):
            raise TypeError("a column must hold strings or numbers, not polars.Object; cast it")
        # polars exports a column of this type in a form that Arrow's specification does not allow.
        is_null = is_of(series.dtype, "polars", "Null")
        columns += Column.from_arrow(series.cast(float) if is_null else series)
    return columns


def column_of_array(array: Any) -> AnyColumn:
    code = array.dtype.kind
    if hasattr(array, "mask"):
        return list(array.tolist())
    if code in "SU":
        native = array.astype(array.dtype.newbyteorder("="), copy=False)
        return Column.from_numpy(native.tobytes(), code, native.itemsize)
    if code in "biuf" and array.itemsize <= 8:
        code = code.replace("b", "u")
        return Column.from_numpy(array.astype(f"={code}8", copy=False).tobytes(), code, 8)
    return list(array)


class Batch(NamedTuple):
    """Keys to look up at once."""

    keys: Iterable[Any] | Column
    is_missing: Callable[[object], bool]
    is_arrow: bool


def batch_of(keys: Any) -> Batch:
    columns = columns_of(keys)
    if columns is None:
        return Batch(not_one_string(keys), is_missing, False)
    if len(columns) != 1:
        raise TypeError(f"expected one column of keys, not {len(columns)}")
    return Batch(columns[0], is_missing, is_arrow(keys))
