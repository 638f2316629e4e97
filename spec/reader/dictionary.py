"""Sets and maps, after dictionary.md."""

from collections.abc import Iterator
from typing import NamedTuple

from automaton import Automaton, end_of
from container import Container, Fields, require
from extras import History, Marks, Maxima, Shortcut
from sequence import GammaInts
from succinct import PackedInts, Strings

SET, U64_MAP, BYTES_MAP = 1, 2, 3
COMMON = {"summary", "symbols", "shape", "chains", "ids", "marks", "shortcut", "history"}
SECTIONS = {SET: COMMON, U64_MAP: COMMON | {"values", "maxima"}, BYTES_MAP: COMMON | {"values"}}


class Entry(NamedTuple):
    """A key with its id, if the file has ids, and its value, if the file is a map."""

    key: bytes
    id: int | None
    value: int | bytes | None


class Summary:
    def __init__(self, fields: Fields) -> None:
        self.keys = fields.u64()
        self.trie_nodes = fields.u64()
        self.longest_key = fields.u64()
        self.width = fields.u64()


class ByteValues:
    def __init__(self, fields: Fields) -> None:
        self.indices = PackedInts(fields)
        self.strings = Strings(fields)
        self.len = self.indices.len or self.strings.len

    def get(self, key_id: int) -> bytes:
        return self.strings.get(self.indices.get(key_id) if self.indices.len else key_id)


class Dictionary:
    def __init__(self, data: bytes) -> None:
        file = Container(data, SECTIONS)
        self.summary = file.read("summary", Summary)
        self.automaton = Automaton(file, self.summary.longest_key)
        states, slots = self.automaton.states, self.automaton.symbols.len
        self.ids = file.read_optional("ids", lambda fields: GammaInts(fields, slots - states))

        self.values: PackedInts | ByteValues | None = None
        self.maxima: Maxima | None = None
        if file.kind == U64_MAP:
            self.values = file.read("values", PackedInts)
            self.maxima = file.read("maxima", lambda fields: Maxima(fields, self.summary.keys))
        elif file.kind == BYTES_MAP:
            self.values = file.read("values", ByteValues)
        if self.values is not None:
            require(self.ids is not None, "a map without ids")
            require(self.values.len == self.summary.keys, "values do not fit the keys")

        self.marks = file.read_optional("marks", lambda fields: Marks(fields, states))
        self.shortcut = file.read_optional("shortcut", Shortcut)
        self.history = file.read_optional("history", lambda fields: History(fields, states))

    def keys(self) -> Iterator[bytes]:
        return self.automaton.keys_below(b"")

    def get(self, key: bytes) -> Entry | None:
        path = self.automaton.path(key)
        if path is None or not self.automaton.accepts(end_of(path)):
            return None
        if self.ids is None:
            return Entry(key, None, None)
        key_id = sum(
            self.ids.get(slot - edge.source)
            for edge in path
            for slot in range(self.automaton.shape.first(edge.source), edge.slot)
        )
        return Entry(key, key_id, None if self.values is None else self.values.get(key_id))

    def key(self, key_id: int) -> bytes:
        """The key with an id. Raises IndexError if there is none."""
        if self.ids is None or not 0 <= key_id < self.summary.keys:
            raise IndexError(f"no key has the id {key_id}")
        state, key = 0, b""
        while True:
            self.automaton.check_depth(len(key))
            slots = self.automaton.shape.slots(state)
            slot = slots.start
            while slot + 1 < slots.stop and (through := self.ids.get(slot - state)) <= key_id:
                key_id -= through
                slot += 1
            edge = next((e for e in self.automaton.edges(state) if e.slot == slot), None)
            if edge is None:  # The slot is an accept mark.
                return key
            state, key = edge.target, key + bytes([edge.label])

    def exists(self, pattern: bytes) -> bool:
        """Whether some key contains `pattern`."""
        reached = self.automaton.forward(pattern)[-1]
        return reached.lo < reached.hi or bool(reached.carried)

    def search(self, pattern: bytes) -> Iterator[bytes]:
        """The keys that contain `pattern`, each once and in byte order."""
        outer = None
        for node in sorted(self.automaton.backward(pattern)):
            if outer is None or not node.startswith(outer):
                outer = node
                yield from self.automaton.keys_below(node)
