"""Set and Map."""

from __future__ import annotations

from collections import abc
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar, cast

from . import _native
from ._native import Dictionary, File, Options
from ._queries import K
from ._storage import KeyType, Path, Preset, Stored, is_text
from ._values import ValueKind, kind_of

if TYPE_CHECKING:
    from typing_extensions import Self

V = TypeVar("V")
T = TypeVar("T")

Duplicates = Literal["reject", "first", "last", "sum", "all"]
Entries = Mapping[K, V] | Iterable[tuple[K, V]] | Iterable[tuple[K, V, float]]

# `Map.build` looks at so many entries to tell the kind of their values.
SAMPLED_ENTRIES = 10_000


def in_memory(entries: Iterable[object], kind: str, key_type: KeyType, options: Options) -> File:
    return cast(File, _native.build(entries, kind, is_text(key_type), options, None))


def many_keys(keys: Iterable[K]) -> Iterable[K]:
    if isinstance(keys, (str, bytes)):
        raise TypeError("expected an iterable of keys, not one string")
    return keys


class Set(Stored[K], abc.Set[K], Generic[K]):
    """A read-only set of `keys`, which may come in any order and more than once.

    They are `str`, or with `key_type=bytes` they are `bytes`. The `preset` trades size for speed.
    Without `ids` the set is smaller, and `id` and `key` raise `ValueError`. With `counts`, it has
    the tables that count a pattern without finding its hits, as the fast preset does by default.
    `width` overrides how far the preset merges the trie. `threads` limits the threads that build.
    """

    __module__ = "colex_trie"
    _holds_values = False

    def __new__(
        cls,
        keys: Iterable[K] = (),
        *,
        key_type: KeyType = str,
        preset: Preset = "default",
        ids: bool = True,
        counts: bool | None = None,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        options = Options(preset=preset, ids=ids, counts=counts, width=width, threads=threads)
        return cls._of(in_memory(many_keys(keys), "set", key_type, options), is_text(key_type))

    @classmethod
    def build(
        cls,
        keys: Iterable[K],
        path: Path,
        *,
        memory: int | None = None,
        temp_dir: Path | None = None,
        key_type: KeyType = str,
        preset: Preset = "default",
        ids: bool = True,
        counts: bool | None = None,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        """Builds the set in the file at `path`, all or nothing, and opens that.

        With `memory`, the build takes at most so many bytes, however many keys there are. Those
        that come out of order are then sorted in `temp_dir`, or else beside `path`.
        """
        options = Options(
            preset=preset,
            ids=ids,
            counts=counts,
            width=width,
            threads=threads,
            memory=memory,
            temp_dir=temp_dir,
        )
        _native.build(many_keys(keys), "set", is_text(key_type), options, path)
        return cls.open(path, key_type=key_type, checksums=False)

    def _from_iterable(self, keys: Iterable[Any]) -> Self:  # type: ignore[override]
        """Makes the result of an operator such as `|`."""
        return type(self)(keys, key_type=self.key_type)


def pairs_of(entries: Entries[K, V]) -> Iterable[object]:
    return entries.items() if isinstance(entries, Mapping) else entries


class Map(Stored[K], Mapping[K, V], Generic[K, V]):
    """A read-only mapping of `entries`, which are a mapping or pairs of a key and a value.

    The `values` are all "u64", "i64", "f64", "bytes" or "text", which is `str` and is compressed.
    By default the entries decide. Two different values for one key are a `ValueError`, unless
    `duplicates` says to keep the "first", the "last" or "all", or to "sum" them. With `weights`,
    an entry is a key, a string and a number, by which every ranking goes. The other options are
    those of `Set`.
    """

    __module__ = "colex_trie"
    _holds_values = True

    def __new__(
        cls,
        entries: Entries[K, V] = (),
        *,
        values: ValueKind | None = None,
        weights: bool = False,
        duplicates: Duplicates = "reject",
        key_type: KeyType = str,
        preset: Preset = "default",
        counts: bool | None = None,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        options = Options(
            preset=preset,
            duplicates=duplicates,
            weights=weights,
            counts=counts,
            width=width,
            threads=threads,
        )
        pairs = pairs_of(entries)
        if values is None:
            pairs = pairs if isinstance(pairs, abc.Collection) else list(pairs)
            values = kind_of(pairs)
        return cls._of(in_memory(pairs, values, key_type, options), is_text(key_type))

    @classmethod
    def build(
        cls,
        entries: Entries[K, V],
        path: Path,
        *,
        memory: int | None = None,
        temp_dir: Path | None = None,
        values: ValueKind | None = None,
        weights: bool = False,
        duplicates: Duplicates = "reject",
        key_type: KeyType = str,
        preset: Preset = "default",
        counts: bool | None = None,
        width: int | None = None,
        threads: int | None = None,
    ) -> Self:
        """Builds the map in the file at `path`, as `Set.build` does, and opens that.

        If the entries are an iterator, the first 10,000 decide the default for `values`.
        """
        options = Options(
            preset=preset,
            duplicates=duplicates,
            weights=weights,
            counts=counts,
            width=width,
            threads=threads,
            memory=memory,
            temp_dir=temp_dir,
        )
        pairs = pairs_of(entries)
        if values is None and isinstance(pairs, abc.Collection):
            values = kind_of(pairs)
        elif values is None:
            rest = iter(pairs)
            first = list(islice(rest, SAMPLED_ENTRIES))
            values, pairs = kind_of(first), chain(first, rest)
        _native.build(pairs, values, is_text(key_type), options, path)
        return cls.open(path, key_type=key_type, checksums=False)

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
        """Returns all values of `key` in the order in which they came: none if it is absent."""
        return self._get_all(key)

    def get_weights(self, key: K) -> list[float | None]:
        """Returns the weight of each value of `key`. A number is its own weight."""
        return self._get_weights(key)

    def get_many(self, keys: Iterable[K], default: T | None = None) -> list[V | T | None]:
        """Returns the value of each of `keys`, or `default` where it is absent."""
        return self._get_many(keys, default)

    def items(self) -> abc.ItemsView[K, V]:
        """Returns a view of each key with its value, in order."""
        return Items(self)

    def values(self) -> abc.ValuesView[V]:
        """Returns a view of the values, in the order of their keys."""
        return Values(self)


class Items(abc.ItemsView[K, V]):
    """Lists the entries without looking each key up again."""

    _mapping: Map[K, V]

    def __iter__(self) -> Iterator[Any]:
        return self._mapping.range().with_values()


class Values(abc.ValuesView[V]):
    """Lists the values without looking each key up again."""

    _mapping: Map[Any, V]

    def __iter__(self) -> Iterator[V]:
        return (value for _, value in self._mapping.items())


def concat(dictionaries: Iterable[Set[Any] | Map[Any, Any]], path: Path) -> None:
    """Joins `dictionaries` in the file at `path`, without rebuilding them.

    They must be of one kind, and their ranges of keys must not overlap.
    """
    _native.concat(list(dictionaries), path)
