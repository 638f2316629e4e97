"""The sections of dictionary.md that no query needs: maxima, marks, shortcut and history."""

from typing import NamedTuple

from container import Fields, ceil, require
from succinct import BitVector, EliasFano, PackedInts

RUN = 0x20
ACCEPTS = 0x10


class Maxima:
    def __init__(self, fields: Fields, keys: int) -> None:
        self.entries = PackedInts(fields)
        # For levels 1, 2 and so on: where they lie in `entries`.
        self.levels: list[range] = []
        size, end = keys, 0
        while size > 1:
            size = ceil(size, 16)
            self.levels.append(range(end, end + size))
            end += size
        require(self.entries.len == end, "maxima do not fit the keys")


class Landmark(NamedTuple):
    first_id: int
    depth: int
    keys: int


class Marks:
    def __init__(self, fields: Fields, states: int) -> None:
        self.states = BitVector(fields)
        self.ids = PackedInts(fields)
        self.depths = PackedInts(fields)
        self.keys = EliasFano(fields)
        require(self.states.len == states, "marks do not fit the states")
        require(
            self.states.ones == self.ids.len == self.depths.len == self.keys.len - 1,
            "an array does not fit the landmarks",
        )

    def get(self, state: int) -> Landmark | None:
        if not self.states.get(state):
            return None
        i = self.states.rank1(state)
        keys = self.keys.get(i + 1) - self.keys.get(i)
        return Landmark(self.ids.get(i), self.depths.get(i), keys)


class Branch(NamedTuple):
    label: int
    address: int
    keys_before: int
    keys_through: int


class Fork(NamedTuple):
    state: int
    accepts: bool
    branches: list[Branch]


class Run(NamedTuple):
    state: int
    labels: bytes
    address: int


class Shortcut:
    def __init__(self, fields: Fields) -> None:
        blob = fields.blob()
        self.table = PackedInts(fields)
        require(self.table.len.bit_count() == 1, "the hub table's length is not a power of two")
        require(self.table.len <= len(blob), "the hub table is too long")
        self.hubs: dict[int, Fork | Run] = {}
        records = Fields(blob[:-64])
        while (address := records.at) < len(records.data):
            self.hubs[address] = read_hub(records)

    def hub_of(self, state: int) -> Fork | Run | None:
        entry = (state * 0x9E3779B97F4A7C15 % 2**64) // 2**32 % self.table.len
        hub = self.hubs.get(self.table.get(entry))
        return hub if hub is not None and hub.state == state else None


def read_hub(fields: Fields) -> Fork | Run:
    state, length, flags = fields.uint(4), fields.uint(1), fields.uint(1)
    labels = fields.take(length)
    if flags == RUN:
        return Run(state, labels, fields.uint(3))
    size = flags % ACCEPTS
    branches = [Branch(c, fields.uint(3), fields.uint(size), fields.uint(size)) for c in labels]
    return Fork(state, bool(flags & ACCEPTS), branches)


class History:
    def __init__(self, fields: Fields, states: int) -> None:
        self.runs = fields.u64()
        self.minimal_states = fields.u64()
        require(self.minimal_states <= self.runs <= max(states, 1), "impossible history")
