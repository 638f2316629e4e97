"""The answers to a batch of keys, in the form that suits the package which the keys came from."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import cache, cached_property

from ._columns import is_of
from ._native import Column
from ._typing import Any


def answers_to(keys: object, answers: list[Any] | Column) -> Any:
    """Returns the `answers` to a batch of `keys` in the form that suits those."""
    if isinstance(answers, list):
        return answers
    array = ArrowArray(answers)
    if is_of(keys, "pyarrow", "Array", "ChunkedArray", "RecordBatch", "Table"):
        return sys.modules["pyarrow"].array(array)
    if is_of(keys, "polars", "Series", "DataFrame"):
        return polars_answers()(array)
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


@cache
def polars_answers() -> Any:
    """Returns the class of the answers for polars. It can be defined only once polars is loaded."""
    series: Any = sys.modules["polars"].Series

    class Answers(series):  # type: ignore[misc]
        """A polars Series that also does all that an `ArrowArray` does."""

        def __init__(self, array: ArrowArray) -> None:
            super().__init__(array)
            self._array = array

        @classmethod
        def _from_pyseries(cls, *arguments: Any) -> Any:
            """Makes whatever polars computes from the answers an ordinary Series."""
            return series._from_pyseries(*arguments)

        def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
            return self._array.__arrow_c_array__()

        def to_pylist(self) -> list[Any]:
            """Returns its items, with `None` for a null."""
            return self._array.to_pylist()

        def __getitem__(self, index: Any) -> Any:
            return self._array[index] if isinstance(index, slice) else super().__getitem__(index)

        def __bool__(self) -> bool:
            return len(self) > 0

        def __eq__(self, other: object) -> Any:
            if isinstance(other, (list, ArrowArray, Answers)):
                return self.to_pylist() == list(other)
            return super().__eq__(other)

        def __ne__(self, other: object) -> Any:
            equal = self == other
            return not equal if isinstance(equal, bool) else ~equal

        def __reduce__(self) -> tuple[Any, ...]:
            return series, (self.name, self.to_list(), self.dtype)

    return Answers
