"""The results of a search box. `dataclasses` is slow to import, so this is loaded on first use."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

K = TypeVar("K", str, bytes)


@dataclass(frozen=True)
class Match(Generic[K]):
    """An entry of a search box. `key[start:end]` is to be bold for each pair in `highlights`."""

    __module__ = "colex_trie"

    key: K
    value: Any
    weight: float | None
    highlights: list[tuple[int, int]]


@dataclass(frozen=True)
class RecordMatch(Match[K]):
    """A result of `autocomplete`. For a record, `key` is its main name.

    `alias` is the other name that matched, if one did, and the `highlights` are then in that.
    `values` has a record's value columns by name, and is `None` in a dictionary without records.
    """

    __module__ = "colex_trie"

    alias: K | None
    values: dict[str, str] | None
