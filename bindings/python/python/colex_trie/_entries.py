"""From whatever holds keys or entries to the builder."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Iterable, Mapping
from itertools import chain, islice

from . import _native
from ._columns import AnyColumn, Columns, columns_of, is_of, not_one_string
from ._native import Column, File, Options
from ._storage import Path
from ._typing import Any, cast
from ._values import ValueKind, kind_of

# A build to a file looks at this many entries of an iterator to tell the kind of their values.
SAMPLED_ENTRIES = 10_000


def build_set(keys: Any, text_keys: bool, options: Options, path: Path | None) -> File | None:
    """Builds a set in memory, or at `path`."""
    columns = columns_of(keys)
    if columns is None:
        return _native.build(not_one_string(keys), "set", text_keys, options, path)
    if len(columns) != 1:
        raise TypeError(f"a set takes one column, not {len(columns)}")
    if isinstance(columns[0], list):
        return _native.build(columns[0], "set", text_keys, options, path)
    return _native.build_from_columns([columns[0]], "set", text_keys, options, path)


def build_map(
    entries: Any, values: ValueKind | None, text_keys: bool, options: Options, path: Path | None
) -> File | None:
    """Builds a map in memory, or at `path`. Without `values`, the entries decide."""
    columns = columns_of(entries)
    if columns is not None and all(isinstance(column, Column) for column in columns):
        native = cast("list[Column]", columns)
        kind = values or (native[1].value_kind() if len(native) > 1 else "u64")
        return _native.build_from_columns(native, kind, text_keys, options, path)

    rows: Iterable[object] = entries.items() if isinstance(entries, Mapping) else entries
    if columns is not None:
        rows = rows_of(columns)
    if values is None and isinstance(rows, Collection):
        values = kind_of(rows)
    elif values is None:
        rest = iter(rows)
        first = list(islice(rest, None if path is None else SAMPLED_ENTRIES))
        values, rows = kind_of(first), chain(first, rest)
    return _native.build(rows, values, text_keys, options, path)


def with_index(entries: Any, weights: bool) -> Any:
    """Makes the index of a pandas Series or DataFrame the column of keys, if it has no other."""
    if is_of(entries, "pandas", "DataFrame"):
        if entries.shape[1] == 1:
            entries = entries.iloc[:, 0]
        elif entries.shape[1] == 2 and weights:
            return Columns(entries.index, entries.iloc[:, 0], entries.iloc[:, 1])
        elif len(entries) > 0 and isinstance(entries.index[0], (str, bytes)):
            warn_of_ignored_index(stacklevel=4)
    if not is_of(entries, "pandas", "Series"):
        return entries
    holds_pairs = len(entries) > 0 and isinstance(entries.iloc[0], (tuple, list))
    return entries if holds_pairs else Columns(entries.index, entries)


def warn_of_ignored_index(stacklevel: int) -> None:
    message = (
        "the data frame's index of strings was ignored, and its first column has the keys;"
        " to use the index, select one column of values"
    )
    warnings.warn(message, stacklevel=stacklevel)


def rows_of(columns: list[AnyColumn]) -> list[Any]:
    lists = [column if isinstance(column, list) else column.to_list() for column in columns]
    return lists[0] if len(lists) == 1 else list(zip(*lists, strict=True))
