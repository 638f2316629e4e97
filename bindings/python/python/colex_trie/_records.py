"""From mappings and data frames to the fields of records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from ._columns import is_missing, is_of
from ._typing import Any, NamedTuple

# The name of one column, or of several.
Names = str | Iterable[str]


class Fields(NamedTuple):
    """One record as the native builder takes it."""

    name: bytes
    weight: object
    aliases: list[bytes]
    # Texts that the builder splits into aliases.
    alias_lists: list[bytes]
    context: list[bytes]
    filters: list[tuple[str, list[bytes]]]
    values: list[tuple[str, bytes]]


class Roles(NamedTuple):
    """The columns that have each role."""

    key: str
    weight: str | None
    alias: list[str]
    context: list[str]
    filter: list[str]
    value: list[str]


def listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def is_list(field: object) -> bool:
    return isinstance(field, Iterable) and not isinstance(field, (str, bytes))


def encoded(field: Any) -> bytes:
    """Returns a field as text. Numbers and Booleans are written as in JSON."""
    if isinstance(field, bytes):
        return field
    if isinstance(field, bool) or is_of(field, "numpy", "bool_"):
        return b"true" if field else b"false"
    # pandas turns a column of integers into floats if one of them is missing.
    if isinstance(field, float) and field.is_integer() and abs(field) < 2**53:
        field = int(field)
    return b"" if is_missing(field) else str(field).encode("utf-8", "surrogateescape")


def items_of(field: Any) -> list[bytes]:
    """Returns the items of a list as text, or else the field itself."""
    if not is_list(field):
        return [encoded(field)]
    return [encoded(item) for item in field if not is_missing(item)]


def rows_of(records: Any) -> Iterable[Mapping[str, Any]]:
    rows: Iterable[Mapping[str, Any]] = records
    if is_of(records, "pandas", "DataFrame"):
        named_levels = [level for level in records.index.names if level not in (None, *records)]
        rows = (records.reset_index(named_levels) if named_levels else records).to_dict("records")
    elif is_of(records, "polars", "DataFrame"):
        rows = records.iter_rows(named=True)
    elif is_of(records, "pyarrow", "Table", "RecordBatch"):
        rows = records.to_pylist()
    elif is_of(records, "dask.dataframe", "DataFrame"):
        raise TypeError("records are built in one piece; pass the Dask dataframe's compute()")
    return rows


def fields_of(records: Any, roles: Roles) -> Iterator[Fields]:
    """Yields the fields of each record. A column that no record has is an error at the end."""
    unseen = {roles.weight, *roles.alias, *roles.context, *roles.filter, *roles.value} - {None}
    row = None
    for number, row in enumerate(rows_of(records)):
        if not isinstance(row, Mapping):
            raise TypeError(f"a record must be a mapping, not {type(row).__name__}")
        if is_missing(row.get(roles.key)):
            raise ValueError(f"record {number}, counted from 0, has no {roles.key!r}")
        unseen -= row.keys() if unseen else set()
        yield fields_of_row(row, roles)
    if unseen and row is not None:
        raise ValueError(f"no record has {sorted(map(str, unseen))}; the last has {list(row)}")


def fields_of_row(row: Mapping[str, Any], roles: Roles) -> Fields:
    weight = None
    if roles.weight is not None:
        weight = 0 if is_missing(row.get(roles.weight)) else row[roles.weight]
    names = [row.get(column) for column in roles.alias]
    return Fields(
        name=encoded(row[roles.key]),
        weight=weight,
        aliases=[alias for field in names if is_list(field) for alias in items_of(field)],
        alias_lists=[encoded(field) for field in names if not is_list(field)],
        context=[text for column in roles.context for text in items_of(row.get(column))],
        filters=[(column, items_of(row.get(column))) for column in roles.filter],
        values=[(column, encoded(row.get(column))) for column in roles.value],
    )
