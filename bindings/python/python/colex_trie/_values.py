"""Telling from some values which kind of map holds them."""

from collections.abc import Iterable
from numbers import Integral, Real

from ._columns import is_of
from ._typing import Any, Literal

ValueKind = Literal["u64", "i64", "f64", "bytes", "text"]


def kind_of_one(value: object) -> ValueKind:
    if isinstance(value, str):
        return "text"
    if isinstance(value, bytes):
        return "bytes"
    if isinstance(value, (int, Integral)):
        return "i64" if int(value) < 0 else "u64"
    if isinstance(value, (float, Real)):
        return "f64"
    if is_of(value, "numpy", "bool_"):
        return "u64"
    raise TypeError(f"a value must be int, float, str or bytes, not {type(value).__name__}")


def common_kind(kinds: Iterable[ValueKind]) -> ValueKind:
    """Returns the kind that holds values of all `kinds`."""
    found = set(kinds)
    if len(found) > 1 and found & {"text", "bytes"}:
        raise TypeError(f"the values are of different kinds: {', '.join(sorted(found))}")
    widest_first: tuple[ValueKind, ...] = ("text", "bytes", "f64", "i64")
    return next((kind for kind in widest_first if kind in found), "u64")


def is_row(entry: Any) -> bool:
    """Tells whether `entry` is a sequence of at least a key and a value, such as a NumPy record."""
    is_sequence = isinstance(entry, (tuple, list)) or is_of(entry, "numpy", "void", "ndarray")
    return is_sequence and len(entry) >= 2


def kind_of(entries: Iterable[Any]) -> ValueKind:
    """Returns the kind that holds the values of `entries`. The builder refuses what is no entry."""
    return common_kind(kind_of_one(entry[1]) for entry in entries if is_row(entry))
