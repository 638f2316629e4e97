"""The classes of marisa-trie, on colex: `from colex_trie import marisa as marisa_trie`.

Ids are ranks in byte order, and keys come in that order. The files that it writes are colex's. It
reads marisa's too, and their keys keep their ids. The options that tune marisa's layout are
accepted and have no effect.
"""

from __future__ import annotations

import os
import struct
import sys
from array import array
from collections.abc import Iterable, Iterator
from functools import cached_property

from . import _marisa_files as files
from ._collections import Map, Set
from ._native import File, read_marisa
from ._queries import K
from ._storage import KeyType, Path, Stored
from ._typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, cast

if TYPE_CHECKING:
    from typing import IO

    from typing_extensions import Self

__all__ = ["BinaryTrie", "BytesTrie", "RecordTrie", "StringTrie", "Trie"]

HUGE_CACHE, LARGE_CACHE, NORMAL_CACHE, SMALL_CACHE, TINY_CACHE = 128, 256, 512, 1024, 2048
MIN_NUM_TRIES, DEFAULT_NUM_TRIES, MAX_NUM_TRIES = 1, 3, 127
TEXT_TAIL, BINARY_TAIL = 4096, 8192
LABEL_ORDER, WEIGHT_ORDER = 65536, 131072
DEFAULT_CACHE, DEFAULT_TAIL, DEFAULT_ORDER = NORMAL_CACHE, TEXT_TAIL, WEIGHT_ORDER

V = TypeVar("V")

# A colex file states its length in bytes 16 to 23 of its header.
HEADER = struct.Struct("<16xQ8x")
MARISA_SIGNATURES = (files.TRIE, files.STRING_TRIE)


class _Base(Generic[K]):
    """What all the classes share. `dictionary` is the `Set` or `Map` with colex's other queries."""

    dictionary: Any
    # The kinds of dictionary that it can be, and how its file starts if marisa-trie wrote that.
    _kinds: ClassVar[tuple[str, ...]]
    _signature: ClassVar[bytes] = files.TRIE
    _key_type: ClassVar[KeyType] = str

    def __init__(
        self,
        arg: Iterable[Any] | None = None,
        num_tries: int = DEFAULT_NUM_TRIES,
        binary: bool = False,
        cache_size: int = DEFAULT_CACHE,
        order: int = DEFAULT_ORDER,
        weights: Iterable[float] | None = None,
    ) -> None:
        if not MIN_NUM_TRIES <= num_tries <= MAX_NUM_TRIES:
            raise ValueError(f"num_tries must be from {MIN_NUM_TRIES} to {MAX_NUM_TRIES}")
        self.dictionary = self._build(iter(() if arg is None else arg))

    def _build(self, entries: Iterator[Any]) -> Stored[Any]:
        return Set(entries, key_type=self._key_type)

    def _convert(self, data: bytes) -> tuple[Stored[Any], int]:
        """Returns the dictionary of the file of marisa-trie that starts `data`, and its length."""
        raise NotImplementedError

    def _become(self, dictionary: Stored[Any]) -> Self:
        if dictionary._kind not in self._kinds:
            raise ValueError(f"the file is not that of a {type(self).__name__}")
        for cached in ("_ranks", "key_trie", "value_trie"):
            vars(self).pop(cached, None)
        self.dictionary = dictionary
        return self

    def _take(self, data: bytes) -> int:
        """Becomes the file that `data` starts with, and returns the number of its bytes."""
        with files.damage_as_format_error():
            if data.startswith(self._signature):
                dictionary, length = self._convert(data)
            elif data.startswith(MARISA_SIGNATURES):
                raise ValueError(f"the file is not that of a {type(self).__name__}")
            else:
                length = HEADER.unpack_from(data)[0] if len(data) >= HEADER.size else len(data)
                file = File.frombytes(data[: max(length, HEADER.size)], True, None)
                kind: type[Stored[Any]] = Set if file.kind == "set" else Map
                dictionary = kind._of(file, self._key_type is str)
        self._become(dictionary)
        return length

    def __len__(self) -> int:
        return len(self.dictionary)

    def __contains__(self, key: object) -> bool:
        return key in self.dictionary

    def __iter__(self) -> Iterator[K]:
        return self.iterkeys()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Base) and bool(self.dictionary == other.dictionary)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), self.tobytes()

    def __setstate__(self, state: bytes) -> None:
        self.frombytes(state)

    def iterkeys(self, prefix: K | None = None) -> Iterator[K]:
        """Yields the keys that start with `prefix`."""
        keys: Iterator[K] = self.dictionary.range(prefix=prefix or None)
        return keys

    def keys(self, prefix: K | None = None) -> list[K]:
        """Returns the keys that start with `prefix`."""
        return list(self.iterkeys(prefix))

    def has_keys_with_prefix(self, prefix: K | None = None) -> bool:
        """Tells whether some key starts with `prefix`."""
        return bool(self.dictionary.has_prefix(prefix) if prefix else self.dictionary)

    def prefixes(self, key: K) -> list[K]:
        """Returns the keys that `key` starts with, shortest first."""
        keys: list[K] = self.dictionary.prefixes(key)
        return keys

    def iter_prefixes(self, key: K) -> Iterator[K]:
        """Yields the keys that `key` starts with, shortest first."""
        return iter(self.prefixes(key))

    def tobytes(self) -> bytes:
        """Returns the file as `bytes`."""
        return bytes(self.dictionary.tobytes())

    def frombytes(self, data: bytes) -> Self:
        """Replaces its content by the file that `data` starts with, colex's or marisa's."""
        self._take(data if isinstance(data, bytes) else memoryview(data).tobytes())
        return self

    def map(self, buffer: Any) -> Self:
        """Replaces its content by the file in `buffer`, which is copied unless it is `bytes`."""
        return self.frombytes(buffer)

    def save(self, path: Path) -> None:
        """Writes the file to `path`, all or nothing."""
        self.dictionary.save(path)

    def load(self, path: Path) -> Self:
        """Replaces its content by a copy of the file at `path`."""
        with open(path, "rb") as file:
            return self.frombytes(file.read())

    def mmap(self, path: Path) -> Self:
        """Replaces its content by the file at `path`, which is mapped if it is just colex's."""
        if not os.path.isfile(path):
            return self.load(path)
        with open(path, "rb") as file:
            header = file.read(HEADER.size)
        if len(header) < HEADER.size or HEADER.unpack(header)[0] != os.path.getsize(path):
            return self.load(path)
        with files.damage_as_format_error():
            kind: type[Stored[Any]] = Set if File.open(path, False, None).kind == "set" else Map
            return self._become(kind.open(path, key_type=self._key_type))

    def write(self, f: IO[Any]) -> None:
        """Writes the file to the descriptor of `f`."""
        f.flush()
        with os.fdopen(f.fileno(), "wb", closefd=False) as file:
            file.write(self.tobytes())

    def read(self, f: IO[Any]) -> Self:
        """Replaces its content by the next file that the descriptor of `f` has."""
        data = read_up_to(f.fileno(), HEADER.size)
        if data.startswith(MARISA_SIGNATURES):
            # Such a file does not say how long it is, so the descriptor has to go back to its end.
            data += read_up_to(f.fileno(), sys.maxsize)
        elif len(data) == HEADER.size:
            data += read_up_to(f.fileno(), HEADER.unpack(data)[0] - HEADER.size)
        if surplus := len(data) - self._take(data):
            os.lseek(f.fileno(), -surplus, os.SEEK_CUR)
        return self


def read_up_to(descriptor: int, length: int) -> bytes:
    data = bytearray()
    while len(data) < length and (piece := os.read(descriptor, min(length - len(data), 2**20))):
        data += piece
    return bytes(data)


class _Numbered(_Base[K]):
    """Keys that map to their ids."""

    # A trie that marisa wrote becomes a map to the ids that it had there.
    _kinds = ("set", "u64")

    def _convert(self, data: bytes) -> tuple[Stored[Any], int]:
        entries, length = read_marisa(data)
        by_bytes: Map[bytes, int] = Map(entries, values="u64", key_type=bytes)
        return Map._of(by_bytes._file(), self._key_type is str), length

    def _become(self, dictionary: Stored[Any]) -> Self:
        if isinstance(dictionary, Map) and dictionary.value_kind == "u64":
            if sorted(dictionary.values()) != list(range(len(dictionary))):
                raise ValueError(f"the file is not that of a {type(self).__name__}")
        return super()._become(dictionary)

    @property
    def _has_own_ids(self) -> bool:
        return type(self.dictionary) is Map

    @cached_property
    def _ranks(self) -> array[int]:
        """For each of marisa's ids, the rank of its key."""
        ranks = array("Q", [0]) * len(self)
        for rank, key_id in enumerate(self.dictionary.values()):
            ranks[key_id] = rank
        return ranks

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Numbered) and self.keys() == other.keys()

    def key_id(self, key: K) -> int:
        """Returns the id of `key`. Raises `KeyError` if it is absent."""
        dictionary = self.dictionary
        key_id: int = dictionary[key] if type(dictionary) is Map else dictionary.id(key)
        return key_id

    __getitem__ = key_id

    def get(self, key: str | bytes, default: Any = None) -> Any:
        """Returns the id of `key`, or `default` if it is absent."""
        if isinstance(key, bytes) and self._key_type is str:
            key = key.decode("utf-8", "surrogateescape")
        try:
            return self.key_id(cast(K, key))
        except KeyError:
            return default

    def restore_key(self, index: int) -> K:
        """Returns the key with the id `index`. Raises `KeyError` if there is none."""
        try:
            is_renumbered = self._has_own_ids and index >= 0
            key: K = self.dictionary.key(self._ranks[index] if is_renumbered else index)
        except IndexError:
            raise KeyError(index) from None
        return key

    def iteritems(self, prefix: K | None = None) -> Iterator[tuple[K, int]]:
        """Yields each key that starts with `prefix`, with its id."""
        if self._has_own_ids:
            items = self.dictionary.range(prefix=prefix or None).with_values()
        else:
            items = self.dictionary._list(prefix or None, (None, None, False), False, True)
        return cast("Iterator[tuple[K, int]]", items)

    def items(self, prefix: K | None = None) -> list[tuple[K, int]]:
        """Returns each key that starts with `prefix`, with its id."""
        return list(self.iteritems(prefix))

    def iter_prefixes_with_ids(self, key: K) -> Iterator[tuple[K, int]]:
        """Yields each key that `key` starts with, shortest first, with its id."""
        return ((prefix, self.key_id(prefix)) for prefix in self.prefixes(key))


class Trie(_Numbered[str]):
    """A set of `str`, each with an id."""


class BinaryTrie(_Numbered[bytes]):
    """A set of `bytes`, each with an id."""

    _key_type = bytes


class _Listed(_Base[str], Generic[V]):
    """Keys that map to lists of values, which are stored as `bytes`."""

    _kinds = ("bytes",)
    _separator = b"\xff"

    def _build(self, entries: Iterator[Any]) -> Stored[Any]:
        distinct = sorted({(entry[0], self._pack(entry[1])) for entry in entries})
        return Map(distinct, values="bytes", duplicates="all")

    def _convert(self, data: bytes) -> tuple[Stored[Any], int]:
        entries, length = files.keys_and_bytes(data, self._separator)
        return Map(entries, values="bytes", duplicates="all"), length

    def _pack(self, value: Any) -> bytes:
        raise NotImplementedError

    def _unpack(self, data: bytes) -> V:
        raise NotImplementedError

    def __len__(self) -> int:
        return int(self.dictionary.stats()["values"])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Listed) and sorted(self._stored()) == sorted(other._stored())

    def _stored(self, prefix: str | None = None) -> Iterator[tuple[str, bytes]]:
        stored: Iterator[tuple[str, bytes]] = self.dictionary.range(prefix=prefix).with_values()
        return stored

    def __getitem__(self, key: str | bytes) -> list[V]:
        values: list[V] | None = self.get(key)
        if values is None:
            raise KeyError(key)
        return values

    def get(self, key: str | bytes, default: Any = None) -> Any:
        """Returns the values of `key`, or `default` if it is absent."""
        return (self.b_get_value(key) if isinstance(key, bytes) else self.get_value(key)) or default

    def get_value(self, key: str) -> list[V]:
        """Returns the values of `key`: none if it is absent."""
        return [self._unpack(data) for data in self.dictionary.get_all(key)]

    def b_get_value(self, key: bytes) -> list[V]:
        """Returns the values of the key whose UTF-8 is `key`."""
        return self.get_value(key.decode("utf-8", "surrogateescape"))

    def prefixes(self, key: str) -> list[str]:
        """Returns the keys that `key` starts with, shortest first, but for the empty key."""
        return [prefix for prefix in super().prefixes(key) if prefix]

    def iteritems(self, prefix: str | None = None) -> Iterator[tuple[str, V]]:
        """Yields each key that starts with `prefix` with each of its values."""
        unpack = self._unpack
        return ((key, unpack(data)) for key, data in self._stored(prefix))

    def items(self, prefix: str | None = None) -> list[tuple[str, V]]:
        """Returns each key that starts with `prefix` with each of its values."""
        return list(self.iteritems(prefix))

    def iterkeys(self, prefix: str | None = None) -> Iterator[str]:
        """Yields each key that starts with `prefix`, once for each of its values."""
        keys: Iterator[str] = self.dictionary.range(prefix=prefix)._for_each_value()
        return keys


class BytesTrie(_Listed[bytes]):
    """A map from `str` to lists of distinct `bytes`. Only marisa's files have a separator."""

    def __init__(
        self,
        arg: Iterable[tuple[str, bytes]] | None = None,
        value_separator: bytes = b"\xff",
        **options: Any,
    ) -> None:
        self._separator = value_separator
        super().__init__(arg, **options)

    def _pack(self, value: bytes) -> bytes:
        return value

    def _unpack(self, data: bytes) -> bytes:
        return data


# A `RecordTrie` is a `BytesTrie`, as in marisa-trie, although its values have another type.
if TYPE_CHECKING:
    _Records = _Listed[tuple[Any, ...]]
else:
    _Records = BytesTrie


class RecordTrie(_Records):
    """A map from `str` to lists of distinct tuples, each packed by the `struct` format `fmt`."""

    def __init__(
        self,
        fmt: str,
        arg: Iterable[tuple[str, Iterable[Any]]] | None = None,
        value_separator: bytes = b"\xff",
        **options: Any,
    ) -> None:
        self._record = struct.Struct(fmt)
        super().__init__(arg, **options)
        self._separator = value_separator

    def _pack(self, value: Iterable[Any]) -> bytes:
        return self._record.pack(*value)

    def _unpack(self, data: bytes) -> tuple[Any, ...]:
        return self._record.unpack(data)

    def items(self, prefix: str | None = None) -> list[tuple[str, tuple[Any, ...]]]:
        """Returns each key that starts with `prefix` with each of its values."""
        unpack = self._record.unpack
        return [(key, unpack(data)) for key, data in self._stored(prefix)]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._record.format,), self.tobytes()


class StringTrie(_Base[str]):
    """A map from `str` to `str`. A key may come only once."""

    _kinds = ("text",)
    _signature = files.STRING_TRIE

    def _build(self, entries: Iterator[Any]) -> Stored[Any]:
        pairs = list(entries)
        dictionary: Map[str, str] = Map(pairs, values="text", duplicates="first")
        if len(dictionary) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            repeated = next(key for key, after in zip(keys, keys[1:], strict=False) if key == after)
            raise ValueError(f"duplicate key: {repeated!r}")
        return dictionary

    def _convert(self, data: bytes) -> tuple[Stored[Any], int]:
        entries, length = files.keys_and_texts(data)
        return Map(entries, values="text"), length

    def __getitem__(self, key: str) -> str:
        value: str | None = self.get(key)
        if value is None:
            raise KeyError(key)
        return value

    def get(self, key: str, default: Any = None) -> Any:
        """Returns the value of `key`, or `default` if it is absent."""
        if not isinstance(key, str):
            raise TypeError("key must be str")
        return self.dictionary.get(key, default)

    @cached_property
    def key_trie(self) -> Trie:
        """A `Trie` of the keys, which is built when it is first asked for."""
        return Trie(self.iterkeys())

    @cached_property
    def value_trie(self) -> Trie:
        """A `Trie` of the values, which is built when it is first asked for."""
        return Trie(self.itervalues())

    def iteritems(self, prefix: str | None = None) -> Iterator[tuple[str, str]]:
        """Yields each key that starts with `prefix`, with its value."""
        items: Iterator[tuple[str, str]] = self.dictionary.range(prefix=prefix).with_values()
        return items

    def items(self, prefix: str | None = None) -> list[tuple[str, str]]:
        """Returns each key that starts with `prefix`, with its value."""
        return list(self.iteritems(prefix))

    def itervalues(self, prefix: str | None = None) -> Iterator[str]:
        """Yields the value of each key that starts with `prefix`."""
        return (value for _, value in self.iteritems(prefix))

    def values(self, prefix: str | None = None) -> list[str]:
        """Returns the value of each key that starts with `prefix`."""
        return list(self.itervalues(prefix))

    def iter_prefix_items(self, key: str) -> Iterator[tuple[str, str]]:
        """Yields each key that `key` starts with, shortest first, with its value."""
        return ((prefix, self[prefix]) for prefix in self.prefixes(key))

    def prefix_items(self, key: str) -> list[tuple[str, str]]:
        """Returns each key that `key` starts with, shortest first, with its value."""
        return list(self.iter_prefix_items(key))
