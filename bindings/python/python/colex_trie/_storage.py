"""Opening, closing, unpacking and pickling, alike for sets and maps."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import lru_cache

from ._native import Dictionary, File
from ._queries import K, Queries
from ._typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, cast

if TYPE_CHECKING:
    from typing_extensions import Self

Path = str | bytes | os.PathLike[str] | os.PathLike[bytes]
KeyType = type[str] | type[bytes]
Preset = Literal["tiny", "small", "default", "balanced", "fast"]

# A process keeps this many of the dictionaries that it has unpacked for pickles.
UNPACKED_KEPT = 4


def is_text(key_type: KeyType) -> bool:
    if key_type not in (str, bytes):
        raise ValueError(f"key_type must be str or bytes, not {key_type!r}")
    return key_type is str


class Origin(NamedTuple):
    """The file that a dictionary is mapped from."""

    path: str
    checksums: bool
    temporary_memory: int | None = None


# What a pickle holds: a whole file, or the fields of an `Origin`. Older pickles lack the last.
Source = bytes | tuple[str, bool] | tuple[str, bool, int | None]


class Stored(Queries[K]):
    """A dictionary that is one file, in memory or mapped."""

    _holds_values: ClassVar[bool]
    _origin: Origin | None
    # The presets that it has been unpacked as, in turn.
    _unpacked_as: tuple[Preset, ...]

    @classmethod
    def _of(cls, file: File, text_keys: bool, origin: Origin | None = None) -> Self:
        if (file.kind != "set") != cls._holds_values:
            other = "Set" if cls._holds_values else "Map"
            raise ValueError(f"the file holds a {other.lower()}; open it as a colex_trie.{other}")
        self = Dictionary.__new__(cls, file, text_keys)
        self._origin = origin
        self._unpacked_as = ()
        return self

    @classmethod
    def open(
        cls,
        path: Path,
        *,
        key_type: KeyType = str,
        checksums: bool = True,
        temporary_memory: int | None = None,
    ) -> Self:
        """Maps the file at `path`. All processes that do so share its memory.

        Without `checksums` it opens at once, however large it is. The file must not be changed in
        place while it is open. Replacing it, as `save` does, is harmless.

        A broad query may take `temporary_memory` bytes while it runs, which makes it several times
        as fast. The default is 256 MiB, and 0 allows none.
        """
        origin = Origin(os.path.realpath(os.fsdecode(path)), checksums, temporary_memory)
        return cls._of(File.open(path, checksums, temporary_memory), is_text(key_type), origin)

    @classmethod
    def frombytes(
        cls,
        data: bytes | bytearray | memoryview,
        *,
        key_type: KeyType = str,
        checksums: bool = True,
        temporary_memory: int | None = None,
    ) -> Self:
        """Reads what `tobytes` returned. A `bytes` object is not copied."""
        whole = data if isinstance(data, bytes) else memoryview(data).tobytes()
        return cls._of(File.frombytes(whole, checksums, temporary_memory), is_text(key_type))

    def unpack(self, preset: Preset = "fast") -> Self:
        """Returns the same dictionary in a form that takes more memory and is faster.

        It builds what a file with `preset` would have. `"balanced"` takes less memory, and speeds
        up everything except substring search.
        """
        unpacked = self._of(self._unpack(preset), self._text_keys, self._origin)
        unpacked._unpacked_as = (*self._unpacked_as, preset)
        return unpacked

    def close(self) -> None:
        """Closes the file, which Windows requires before you replace it. `with` does the same.

        Any later query is a `ValueError`. An unfinished iterator or a result of `unpack` keeps the
        file open until it is gone too.
        """
        self._close()
        if self._unpacked_as:
            unpacked_once.cache_clear()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def key_type(self) -> KeyType:
        """`str` or `bytes`."""
        return str if self._text_keys else bytes

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """Pickles a mapped dictionary as its path, so that worker processes map the same file."""
        source: Source
        if self._origin is not None and has_header(self._origin.path, self._header):
            source = (self._origin.path, self._origin.checksums, self._origin.temporary_memory)
        else:
            source = self.tobytes()
        return restore, (type(self), source, self._header, self._text_keys, self._unpacked_as)

    def __copy__(self) -> Self:
        """Returns another handle of the same file, which is closed by itself."""
        copy = self._of(self._file(), self._text_keys, self._origin)
        copy._unpacked_as = self._unpacked_as
        return copy

    def __deepcopy__(self, memo: object) -> Self:
        return self.__copy__()

    def __repr__(self) -> str:
        if self.closed:
            return f"<closed {type(self).__name__}>"
        return f"<{type(self).__name__} of {len(self)} {self.key_type.__name__} keys>"


def has_header(path: str, header: bytes) -> bool:
    """Tells whether the file at `path` is still the one that starts with `header`."""
    try:
        if not os.path.isfile(path):
            return False
        with open(path, "rb") as file:
            return file.read(len(header)) == header
    except OSError:
        return False


def restore(
    cls: type[Stored[Any]],
    source: Source,
    header: bytes,
    text_keys: bool,
    unpacked_as: tuple[Preset, ...] | bool,
) -> Stored[Any]:
    """Unpickles a dictionary. Pickles name this function, so it never moves.

    Older pickles say only whether it was unpacked.
    """
    if isinstance(unpacked_as, bool):
        unpacked_as = ("fast",) if unpacked_as else ()
    if unpacked_as and (isinstance(source, bytes) or has_header(source[0], header)):
        kept = unpacked_once(cast(Any, cls), source, header, text_keys, unpacked_as)
        return kept.__copy__()
    return reopen(cls, source, header, text_keys)


def reopen(cls: type[Stored[Any]], source: Source, header: bytes, text_keys: bool) -> Stored[Any]:
    key_type = str if text_keys else bytes
    if isinstance(source, bytes):
        return cls.frombytes(source, key_type=key_type)
    path, checksums, memory = Origin(*source)
    dictionary = cls.open(path, key_type=key_type, checksums=checksums, temporary_memory=memory)
    if dictionary._header != header:
        raise ValueError(f"{path} has been replaced since its dictionary was pickled")
    return dictionary


@lru_cache(maxsize=UNPACKED_KEPT)
def unpacked_once(
    cls: type[Stored[Any]],
    source: Source,
    header: bytes,
    text_keys: bool,
    presets: tuple[Preset, ...],
) -> Stored[Any]:
    """Unpacks a pickled dictionary. A worker is sent it with each task, and does this once."""
    dictionary = reopen(cls, source, header, text_keys)
    for preset in presets:
        dictionary = dictionary.unpack(preset)
    return dictionary
