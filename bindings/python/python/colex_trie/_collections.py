"""Set and Map."""

from __future__ import annotations

from collections import abc
from collections.abc import Iterable, Iterator, Mapping
from operator import eq

from ._answers import answers_to
from ._columns import ArrowData, Columns, batch_of
from ._entries import build_map, build_set, with_index
from ._native import Dictionary, File, Options, build_records
from ._queries import Flags, K
from ._records import Names, Roles, fields_of, listed
from ._storage import KeyType, Path, Preset, Stored, is_text
from ._typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar, cast, overload
from ._values import ValueKind

if TYPE_CHECKING:
    from typing_extensions import Self

    from ._matches import RecordMatch

V = TypeVar("V")
T = TypeVar("T")

Duplicates = Literal["reject", "first", "last", "sum", "all"]
Table = ArrowData | Columns
Entries = Mapping[K, V] | Iterable[tuple[K, V]] | Iterable[tuple[K, V, float]] | Table


class BySmallerOperand(abc.Set[T]):
    """Operators that go through the smaller of two sets, where those of `abc.Set` may not."""

    __slots__ = ()

    def _common(self, other: Iterable[Any]) -> Iterator[T]:
        is_larger = isinstance(other, abc.Set) and len(other) > len(self)
        listed, asked = (self, cast("abc.Set[Any]", other)) if is_larger else (other, self)
        return (key for key in listed if key in asked)

    def __and__(self, other: Iterable[Any]) -> Any:
        if not isinstance(other, Iterable):
            return NotImplemented
        return self._from_iterable(self._common(other))

    __rand__ = __and__

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        """Returns whether the two have no key in common."""
        return not any(True for _ in self._common(other))


class Set(Stored[K], BySmallerOperand[K], Generic[K]):
    """A read-only set of `keys`, which may come in any order and more than once.

    Keys are `str`, or `bytes` with `key_type=bytes`. They may come from any iterable, or from a
    pandas, NumPy or Arrow column. The `preset` trades file size for speed.

    Without `ids` the set is smaller, and `id` and `key` raise `ValueError`. `counts` adds tables
    that make counts fast for any pattern, and is the default for the fast preset. With
    `word_index`, it stores the index that `autocomplete` otherwise builds on first use. A large set
    is split into parts, unless you pass `one_part`. `width` overrides how far the preset merges the
    trie. `threads` limits the threads of the build.
    """

    __module__ = "colex_trie"
    _holds_values = False

    def __new__(
        cls,
        keys: Iterable[K] | Table = (),
        *,
        key_type: KeyType = str,
        preset: Preset = "default",
        ids: bool = True,
        counts: bool | None = None,
        word_index: bool = False,
        one_part: bool = False,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        options = Options(
            preset=preset,
            ids=ids,
            counts=counts,
            word_index=word_index,
            one_part=one_part,
            width=width,
            threads=threads,
        )
        file = build_set(keys, is_text(key_type), options, None)
        return cls._of(cast(File, file), is_text(key_type))

    @classmethod
    def build(
        cls,
        keys: Iterable[K] | Table,
        path: Path,
        *,
        memory: int | None = None,
        temp_dir: Path | None = None,
        key_type: KeyType = str,
        preset: Preset = "default",
        ids: bool = True,
        counts: bool | None = None,
        word_index: bool = False,
        one_part: bool = False,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        """Builds the set, writes it to `path` atomically, and opens that file.

        With `memory`, the build takes at most that many bytes, however many keys there are.
        Unsorted keys are then sorted in a temporary file in `temp_dir`, or by default beside
        `path`.
        """
        options = Options(
            preset=preset,
            ids=ids,
            counts=counts,
            word_index=word_index,
            one_part=one_part,
            width=width,
            threads=threads,
            memory=memory,
            temp_dir=temp_dir,
        )
        build_set(keys, is_text(key_type), options, path)
        return cls.open(path, key_type=key_type, checksums=False)

    def _from_iterable(self, keys: Iterable[Any]) -> Self:  # type: ignore[override]
        """Makes the result of an operator such as `|`."""
        return type(self)(keys, key_type=self.key_type)

    def __sub__(self, other: abc.Set[Any]) -> abc.Set[Any]:
        is_smaller = isinstance(other, abc.Set) and len(other) < len(self)
        if is_smaller and self.isdisjoint(other) and self.stats()["has_ids"]:
            return self._of(self._file(), self._text_keys)
        return super().__sub__(other)


def copy_of(
    entries: Any, values: ValueKind | None, weights: bool | None, duplicates: Duplicates | None
) -> tuple[Any, ValueKind | None, bool, Duplicates]:
    """Fills in the options that are not given, so that a copy of a `Map` loses nothing."""
    if not isinstance(entries, Map):
        return entries, values, bool(weights), duplicates or "reject"
    if weights is None:
        weights = entries.value_kind in ("text", "bytes") and entries._has_weights
    rows = entries._weighted_items() if weights else entries.items()
    duplicates = duplicates or ("all" if entries._has_lists else "reject")
    return rows, values or entries.value_kind, weights, duplicates


class Map(Stored[K], Mapping[K, V], Generic[K, V]):
    """A read-only mapping of `entries`: a mapping, pairs of a key and a value, or two columns.

    The `values` are all "u64", "i64", "f64", "bytes" or "text", which is `str` and is compressed.
    By default the type is inferred from the entries. Two different values for one key are a
    `ValueError`, unless `duplicates` says to keep the "first", the "last" or "all", or to "sum"
    them. With `weights`, each entry is a key, a string and a number that rankings sort by. The
    other options are those of `Set`.

    If a key has several values, `[]`, `get` and `get_many` return the first, and every other method
    returns them all.
    """

    __module__ = "colex_trie"
    _holds_values = True

    def __new__(
        cls,
        entries: Entries[K, V] = (),
        *,
        values: ValueKind | None = None,
        weights: bool | None = None,
        duplicates: Duplicates | None = None,
        key_type: KeyType = str,
        preset: Preset = "default",
        counts: bool | None = None,
        word_index: bool = False,
        one_part: bool = False,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        entries, values, weights, duplicates = copy_of(entries, values, weights, duplicates)
        options = Options(
            preset=preset,
            duplicates=duplicates,
            weights=weights,
            counts=counts,
            word_index=word_index,
            one_part=one_part,
            width=width,
            threads=threads,
        )
        file = build_map(with_index(entries, weights), values, is_text(key_type), options, None)
        return cls._of(cast(File, file), is_text(key_type))

    @classmethod
    def build(
        cls,
        entries: Entries[K, V],
        path: Path,
        *,
        memory: int | None = None,
        temp_dir: Path | None = None,
        values: ValueKind | None = None,
        weights: bool | None = None,
        duplicates: Duplicates | None = None,
        key_type: KeyType = str,
        preset: Preset = "default",
        counts: bool | None = None,
        word_index: bool = False,
        one_part: bool = False,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        """Builds the map in the file at `path`, as `Set.build` does, and opens that.

        If the entries are an iterator, the default for `values` is inferred from the first 10,000.
        """
        entries, values, weights, duplicates = copy_of(entries, values, weights, duplicates)
        options = Options(
            preset=preset,
            duplicates=duplicates,
            weights=weights,
            counts=counts,
            word_index=word_index,
            one_part=one_part,
            width=width,
            threads=threads,
            memory=memory,
            temp_dir=temp_dir,
        )
        build_map(with_index(entries, weights), values, is_text(key_type), options, path)
        return cls.open(path, key_type=key_type, checksums=False)

    @classmethod
    def from_records(
        cls,
        records: Iterable[Mapping[str, Any]] | ArrowData,
        *,
        key: str,
        weight: str | None = None,
        alias: Names = (),
        alias_separator: str = "",
        context: Names = (),
        filter: Names = (),
        value: Names = (),
        preset: Preset = "default",
        counts: bool | None = None,
        width: int | None = None,
        threads: int | None = None,
    ) -> Map[str, str]:
        """Builds a map for `autocomplete` from mappings, or from the rows of a data frame.

        Each of the next arguments names a column, and those from `alias` on may name several.
        `key` has the main name, and `weight` the number by which a record ranks. `alias` has other
        names: a list, or a text that is split at `alias_separator`. `context` has words that may
        be typed after a name. `filter` allows `autocomplete(where=...)`. The `value` columns are
        returned with each record, as text. A missing field is empty, and a missing weight is 0.
        """
        roles = Roles(key, weight, listed(alias), listed(context), listed(filter), listed(value))
        options = Options(preset=preset, counts=counts, width=width, threads=threads)
        file = build_records(fields_of(records, roles), alias_separator.encode(), options)
        return cast("Map[str, str]", cls._of(file, True))

    def find_records(
        self,
        name: K,
        *,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> list[RecordMatch[K]]:
        """Returns the records that have `name` as their main name or as an alias, in that order."""
        from ._matches import RecordMatch

        flags = Flags(ignore_case, ignore_accents, loose, timeout)
        found = self._find_records([("equals", name, 0)], flags)
        return [RecordMatch(*fields) for fields in found]

    if TYPE_CHECKING:

        def __getitem__(self, key: K) -> V: ...
    else:
        # A method in Python would add half again to the time of a lookup.
        __getitem__ = Dictionary._value
        get = Dictionary._get

    @property
    def value_kind(self) -> ValueKind:
        """What the keys map to: "u64", "i64", "f64", "bytes" or "text"."""
        return cast(ValueKind, self._kind)

    def get_all(self, key: K) -> list[V]:
        """Returns all values of `key` in insertion order. An absent key has none."""
        return self._get_all(key)

    def get_weights(self, key: K) -> list[float | None]:
        """Returns the weight of each value of `key`. A number is its own weight."""
        return self._get_weights(key)

    @overload
    def get_many(self, keys: ArrowData, default: V | None = None) -> Any: ...
    @overload
    def get_many(self, keys: Iterable[K], default: T | None = None) -> list[V | T | None]: ...
    def get_many(self, keys: Any, default: Any = None) -> Any:
        """Returns the value of each of `keys`, or `default` where it is absent. See `ids`."""
        return answers_to(keys, self._get_many(batch_of(keys), default))

    def keys(self) -> abc.KeysView[K]:
        """Returns a view of the keys, in order."""
        return Keys(self)

    def items(self) -> abc.ItemsView[K, V]:
        """Returns a view of each key with each of its values, in order."""
        return Items(self)

    def values(self) -> abc.ValuesView[V]:
        """Returns a view of all values, in the order of their keys."""
        return Values(self)

    @property
    def _has_lists(self) -> bool:
        return self.stats()["values"] > len(self)

    def _weighted_items(self) -> Iterator[tuple[K, V, float | None]]:
        for key in self:
            for value, weight in zip(self.get_all(key), self.get_weights(key), strict=True):
                yield key, value, weight

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        if len(self.items()) != len(other.items()):
            return False
        if not isinstance(other, Map):
            return not self._has_lists and dict(self.items()) == dict(other.items())
        if self.value_kind in ("text", "bytes") and (self._has_weights or other._has_weights):
            return all(map(eq, self._weighted_items(), other._weighted_items()))
        return all(map(eq, self.items(), other.items()))


class Keys(BySmallerOperand[K], abc.KeysView[K]):
    """The keys of a map, as a set."""


class Items(abc.ItemsView[K, V]):
    """Lists the entries without looking each key up again."""

    _mapping: Map[K, V]

    def __len__(self) -> int:
        return self._mapping.stats()["values"]

    def __contains__(self, item: Any) -> bool:
        key, value = item
        return value in self._mapping.get_all(key)

    def __iter__(self) -> Iterator[Any]:
        return self._mapping.range().with_values()


class Values(abc.ValuesView[V]):
    """Lists the values without looking each key up again."""

    _mapping: Map[Any, V]

    def __len__(self) -> int:
        return len(self._mapping.items())

    def __contains__(self, value: object) -> bool:
        return any(known == value for known in self)

    def __iter__(self) -> Iterator[V]:
        return (value for _, value in self._mapping.items())
