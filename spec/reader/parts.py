"""Opens a dictionary that may be in parts, after parts.md."""

from collections.abc import Iterator
from typing import NamedTuple

from container import Container, Fields, require
from dictionary import Dictionary, Entry, known_sections


class Bounds(NamedTuple):
    length: int
    first_key: bytes
    last_key: bytes


def read_bounds(fields: Fields) -> list[Bounds]:
    result: list[Bounds] = []
    while fields.at < len(fields.data):
        bounds = Bounds(fields.u64(), fields.blob(), fields.blob())
        require(bounds.first_key <= bounds.last_key, "a part starts after its last key")
        require(not result or result[-1].last_key < bounds.first_key, "parts out of order")
        result.append(bounds)
    require(len(result) >= 2, "fewer than two parts")
    return result


class Parts:
    """The dictionaries of the ranges of keys. Creating it may raise FormatError."""

    def __init__(self, file: Container) -> None:
        self.bounds = file.read("bounds", read_bounds)
        files = file.read("parts", lambda fields: [fields.take(b.length) for b in self.bounds])
        self.parts = [Dictionary(data) for data in files]
        for data, part in zip(files, self.parts, strict=True):
            own = Container(data, known_sections())
            require(own.kind == file.kind, "a part of another kind")
            require(own.encoding("symbols") != 1, "a part of encoding 1")
            require(part.summary.keys > 0, "a part without keys")
            require((part.ids is None) == (self.parts[0].ids is None), "only some parts have ids")
        weighted = {
            part.values is not None and part.values.weights is not None for part in self.parts
        }
        require(len(weighted) == 1, "only some parts have weights")

    def keys(self) -> Iterator[bytes]:
        for part in self.parts:
            yield from part.keys()

    def get(self, key: bytes) -> Entry | None:
        keys_before = 0
        for bounds, part in zip(self.bounds, self.parts, strict=True):
            if key <= bounds.last_key:
                entry = part.get(key)
                if entry is None or entry.id is None:
                    return entry
                return entry._replace(id=keys_before + entry.id)
            keys_before += part.summary.keys
        return None

    def search(self, pattern: bytes) -> Iterator[bytes]:
        for part in self.parts:
            yield from part.search(pattern)


def open_dictionary(data: bytes) -> Dictionary | Parts:
    of_parts = {"parts": [1], "bounds": [1]}
    file = Container(data, {kind: {**own, **of_parts} for kind, own in known_sections().items()})
    return Parts(file) if "parts" in file.sections else Dictionary(data)
