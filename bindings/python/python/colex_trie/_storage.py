"""Opening, unpacking and pickling, alike for sets and maps."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

from ._native import Dictionary, File
from ._queries import K, Queries

if TYPE_CHECKING:
    from typing_extensions import Self

Path = str | os.PathLike[str]
KeyType = type[str] | type[bytes]
Preset = Literal["tiny", "small", "default", "balanced", "fast"]


def is_text(key_type: KeyType) -> bool:
    if key_type not in (str, bytes):
        raise ValueError(f"key_type must be str or bytes, not {key_type!r}")
    return key_type is str


class Origin(NamedTuple):
    """The file that a dictionary is mapped from."""

    path: str
    checksums: bool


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
    def open(cls, path: Path, *, key_type: KeyType = str, checksums: bool = True) -> Self:
        """Maps the file at `path`. All processes that do so share its memory.

        Without `checksums` it opens at once, however large it is. The file must not be changed in
        place while it is open. Replacing it, as `save` does, is harmless.
        """
        origin = Origin(os.path.realpath(path), checksums)
        return cls._of(File.open(path, checksums), is_text(key_type), origin)

    @classmethod
    def frombytes(
        cls,
        data: bytes | bytearray | memoryview,
        *,
        key_type: KeyType = str,
        checksums: bool = True,
    ) -> Self:
        """Reads what `tobytes` returned. Of `bytes` it makes no copy."""
        whole = data if isinstance(data, bytes) else memoryview(data).tobytes()
        return cls._of(File.frombytes(whole, checksums), is_text(key_type))

    def unpack(self, preset: Preset = "fast") -> Self:
        """Returns the same dictionary in a form that takes more memory and is faster.

        It makes what a file of `preset` has. With `"balanced"` that takes less memory, and all but
        substring search is at full speed.
        """
        unpacked = self._of(self._unpack(preset), self._text_keys, self._origin)
        unpacked._unpacked_as = (*self._unpacked_as, preset)
        return unpacked

    @property
    def key_type(self) -> KeyType:
        """`str` or `bytes`."""
        return str if self._text_keys else bytes

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """Pickles a mapped dictionary as its path, so that worker processes map the same file."""
        source: bytes | tuple[str, bool]
        if self._origin is not None and has_header(self._origin.path, self._header):
            source = (self._origin.path, self._origin.checksums)
        else:
            source = self.tobytes()
        return restore, (type(self), source, self._header, self._text_keys, self._unpacked_as)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __repr__(self) -> str:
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
    source: bytes | tuple[str, bool],
    header: bytes,
    text_keys: bool,
    unpacked_as: tuple[Preset, ...] | bool,
) -> Stored[Any]:
    """Unpickles a dictionary. Pickles name this function, so it never moves.

    Older pickles say only whether it was unpacked.
    """
    key_type = str if text_keys else bytes
    if isinstance(source, bytes):
        dictionary = cls.frombytes(source, key_type=key_type)
    else:
        dictionary = cls.open(source[0], key_type=key_type, checksums=source[1])
        if dictionary._header != header:
            raise ValueError(f"{source[0]} has been replaced since its dictionary was pickled")
    if isinstance(unpacked_as, bool):
        return dictionary.unpack() if unpacked_as else dictionary
    for preset in unpacked_as:
        dictionary = dictionary.unpack(preset)
    return dictionary
