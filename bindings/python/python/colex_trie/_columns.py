"""Columns of pandas, NumPy and Arrow. None of these is imported unless the caller has done so."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from functools import cached_property
from importlib.util import find_spec
from typing import Any, NamedTuple, Protocol

from ._native import Column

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
    return is_of(data, "pandas", "DataFrame", "Series", "Index")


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
    if is_pandas(data):
        return [column_of_series(sys.modules["pandas"].Series(data, copy=False))]
    if is_of(data, "numpy", "ndarray") and data.ndim == 1:
        return [column_of_array(data)]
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
        # For this, pandas itself needs pyarrow.
        if hasattr(series, "__arrow_c_stream__") and find_spec("pyarrow"):
            return Column.from_arrow(series)[0]
    return list(series.astype(object).where(series.notna(), None))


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
    # Whether `None` stands for a missing key, and is no mistake.
    has_gaps: bool
    is_arrow: bool


def batch_of(keys: Any) -> Batch:
    columns = columns_of(keys)
    if columns is None:
        return Batch(not_one_string(keys), False, False)
    if len(columns) != 1:
        raise TypeError(f"expected one column of keys, not {len(columns)}")
    return Batch(columns[0], True, is_arrow(keys))


def answers_to(keys: object, answers: list[Any] | Column) -> Any:
    """Returns the `answers` to a batch of `keys` in the form that suits those."""
    if isinstance(answers, list):
        return answers
    array = ArrowArray(answers)
    if is_of(keys, "pyarrow", "Array", "ChunkedArray", "RecordBatch", "Table"):
        return sys.modules["pyarrow"].array(array)
    return array


class ArrowArray:
    """An array that any Arrow package takes without a copy, and that also reads like a list."""

    def __init__(self, column: Column) -> None:
        self._column = column

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return self._column.capsules()

    @cached_property
    def _objects(self) -> list[Any]:
        return self._column.to_list()

    def to_pylist(self) -> list[Any]:
        """Returns its items, with `None` for a null."""
        return list(self._objects)

    def __len__(self) -> int:
        return len(self._column)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._objects)

    def __getitem__(self, index: int | slice) -> Any:
        return self._objects[index]

    def __eq__(self, other: object) -> bool:
        return self._objects == (other._objects if isinstance(other, ArrowArray) else other)

    def __repr__(self) -> str:
        return f"<Arrow array of {len(self)} answers>"
