"""The header, the section table and the fields of a section, after container.md."""

import re
import struct
import zlib
from collections.abc import Callable, Collection, Mapping
from typing import TypeVar

MAGIC = b"\x89CLX\r\n\x1a\n"
HEADER = struct.Struct("<8sIIQII")
ENTRY = struct.Struct("<8sHHIQQ")

T = TypeVar("T")

# This gives the encodings that a reader knows for each name of a section.
KnownSections = Mapping[str, Collection[int]]


class FormatError(Exception):
    """The file is not one that this reader may accept."""


def require(condition: bool, problem: str) -> None:
    """Rejects the file unless the condition holds."""
    if not condition:
        raise FormatError(problem)


def ceil(a: int, b: int) -> int:
    """Divides and rounds up."""
    return (a + b - 1) // b


class Fields:
    """Hands out the fields of one section, front to back."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def take(self, count: int) -> bytes:
        require(count <= len(self.data) - self.at, "a field runs past its section")
        self.at += count
        return self.data[self.at - count : self.at]

    def uint(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def u64(self) -> int:
        return self.uint(8)

    def blob(self) -> bytes:
        return self.take(self.u64())


class Container:
    """A checked file. `known` gives the sections of each kind that the caller reads."""

    def __init__(self, data: bytes, known: Mapping[int, KnownSections]) -> None:
        require(data.startswith(MAGIC), "wrong magic number")
        require(len(data) >= HEADER.size, "the header is cut short")
        _, version, kind, file_length, count, checksum = HEADER.unpack_from(data)
        require(version == 1, f"unknown version {version}")
        require(count <= 256, "more than 256 sections")
        end = HEADER.size + count * ENTRY.size
        require(end <= len(data), "the section table is cut short")
        table = data[HEADER.size : end]
        require(zlib.crc32(data[:28] + table) == checksum, "wrong header checksum")
        require(file_length == len(data), "wrong file length")
        require(kind in known, f"unknown kind {kind}")

        self.kind: int = kind
        self.sections: dict[str, bytes] = {}
        self.encodings: dict[str, int] = {}
        names = set()
        for padded, encoding, flags, checksum, offset, length in ENTRY.iter_unpack(table):
            require(re.fullmatch(rb"[!-~]+\0*", padded) is not None, "malformed section name")
            name = padded.rstrip(b"\0").decode()
            require(name not in names, f"repeated section {name}")
            names.add(name)
            require(flags <= 1, f"reserved flag on section {name}")
            require(offset == ceil(end, 8) * 8, f"misplaced section {name}")
            require(offset + length <= len(data), f"section {name} ends past the file")
            require(not any(data[end:offset]), f"padding before section {name} is not zero")
            end = offset + length
            require(zlib.crc32(data[offset:end]) == checksum, f"wrong checksum of section {name}")
            if encoding in known[kind].get(name, ()):
                self.sections[name] = data[offset:end]
                self.encodings[name] = encoding
            else:
                require(flags == 0, f"unknown required section {name}, encoding {encoding}")
        require(end == len(data), "bytes after the last section")

    def encoding(self, name: str) -> int:
        require(name in self.sections, f"missing section {name}")
        return self.encodings[name]

    def read(self, name: str, parse: Callable[[Fields], T]) -> T:
        """Reads a section with `parse`, which must take all of its fields."""
        require(name in self.sections, f"missing section {name}")
        fields = Fields(self.sections[name])
        result = parse(fields)
        require(fields.at == len(fields.data), f"bytes after the last field of section {name}")
        return result

    def read_optional(self, name: str, parse: Callable[[Fields], T]) -> T | None:
        return self.read(name, parse) if name in self.sections else None
