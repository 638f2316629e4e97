"""Reading the files that marisa-trie writes."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager

from ._native import DamagedFileError, read_marisa

# A trie starts with the first, and the file of a `StringTrie` with the second.
TRIE = b"We love Marisa.\0"
STRING_TRIE = b"STRTRIE\0"
# After that come its version, its flags, and the bytes of its keys, its values and their pairing.
STRING_TRIE_HEADER = struct.Struct("<8sHHIII")


class FormatError(DamagedFileError, RuntimeError):
    """What marisa-trie raises for a file that it cannot read, and what colex does."""

    def __init__(self, problem: object) -> None:
        super().__init__(f"MARISA_FORMAT_ERROR: {problem}")


@contextmanager
def damage_as_format_error() -> Iterator[None]:
    try:
        yield
    except DamagedFileError as error:
        raise FormatError(error) from None


def text_of(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def keys_and_bytes(data: bytes, separator: bytes) -> tuple[list[tuple[str, bytes]], int]:
    """Returns the entries of a `BytesTrie` or a `RecordTrie`, and the number of its bytes."""
    stored, length = read_marisa(data)
    entries = []
    for whole, _ in stored:
        key, found, value = whole.partition(separator)
        if not found:
            raise ValueError(f"the key {whole!r} has no value after the separator {separator!r}")
        entries.append((text_of(key), value))
    return entries, length


def keys_and_texts(data: bytes) -> tuple[list[tuple[str, str]], int]:
    """Returns the entries of a `StringTrie`, and the number of its bytes.

    It has a trie of keys, a trie of values, and for the id of each key the id of its value.
    """
    start = STRING_TRIE_HEADER.size
    if len(data) < start:
        raise DamagedFileError("the header of the StringTrie is cut short")
    _, version, flags, *lengths = STRING_TRIE_HEADER.unpack_from(data)
    if (version, flags) != (1, 0):
        raise DamagedFileError(f"a StringTrie of version {version} and flags {flags} is not known")
    sections = []
    for length in lengths:
        sections.append(data[start : start + length])
        start += length
    keys, _ = read_marisa(sections[0])
    values = {value_id: text_of(value) for value, value_id in read_marisa(sections[1])[0]}
    if len(data) < start or len(sections[2]) != 4 * len(keys):
        raise DamagedFileError("the StringTrie lacks a value for each key")
    value_ids = [value_id for (value_id,) in struct.iter_unpack("<I", sections[2])]
    if not values.keys() >= set(value_ids):
        raise DamagedFileError("a key of the StringTrie has a value that does not exist")
    return [(text_of(key), values[value_ids[key_id]]) for key, key_id in keys], start
