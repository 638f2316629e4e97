"""The section `flat` of flat.md."""

from collections.abc import Iterator
from typing import NamedTuple

from automaton import Automaton
from container import Fields, require
from succinct import PackedInts, field

TRAILING_ZEROS = 32


class Branch(NamedTuple):
    """An edge of a fork. It knows how many keys below the fork come before its own."""

    label: int
    vertex: int
    keys_before: int


class Record(NamedTuple):
    """A path without branches, and the fork at its end."""

    stem: bytes
    accepts: bool
    branches: list[Branch]


def read_record(fields: Fields) -> Record:
    address = fields.at
    header = fields.take(3)
    stem_len = field(header, 0, 7)
    accepts = field(header, 7, 1)
    degree = field(header, 8, 9)
    distance_size = field(header, 17, 3)
    count_size = field(header, 20, 4)

    stem = fields.take(stem_len)
    labels = fields.take(degree)
    distances = [fields.uint(distance_size) for _ in range(degree)]
    # The first edge has no stored count, as only a key that ends at the fork can come before it.
    counts = [accepts] + [fields.uint(count_size) for _ in range(degree - 1)]
    branches = [Branch(labels[i], address - distances[i], counts[i]) for i in range(degree)]
    return Record(stem, accepts == 1, branches)


def state_of(vertex: int) -> int:
    """Returns the state that a negative vertex stands for."""
    return -1 - vertex


def vertex_of(state: int) -> int:
    return -1 - state


class Flat:
    """The records by their addresses, and the table that leads from states to them."""

    def __init__(self, fields: Fields) -> None:
        blob = fields.blob()
        self.root = int.from_bytes(fields.take(8), "little", signed=True)
        self.table = PackedInts(fields)
        require(self.table.len.bit_count() <= 1, "the table's length is not a power of two")
        require(self.table.len <= 8 * len(fields.data), "the table is too long")
        self.address_width = len(blob).bit_length()

        self.records: dict[int, Record] = {}
        records = Fields(blob[:-TRAILING_ZEROS])
        while records.at < len(records.data):
            address = records.at
            self.records[address] = read_record(records)

    def record(self, address: int) -> Record:
        require(address in self.records, "an address without a record")
        return self.records[address]

    def address_of(self, state: int) -> int | None:
        """Returns the address of the record of `state`, if the table has it."""
        if self.table.len == 0:
            return None
        quotient, index = divmod(state, self.table.len)
        tag, address = divmod(self.table.get(index), 2**self.address_width)
        return address if tag == quotient + 1 else None

    def strings(self, start: int, automaton: Automaton) -> Iterator[bytes]:
        """Yields the strings of a vertex in byte order. The automaton spells those of a state."""
        pending = [(start, b"")]
        while pending:
            vertex, string = pending.pop()
            if vertex >= 0:
                record = self.record(vertex)
                string += record.stem
                accepts = record.accepts
                onward = [(branch.label, branch.vertex) for branch in record.branches]
            else:
                state = state_of(vertex)
                accepts = automaton.accepts(state)
                onward = [(edge.label, vertex_of(edge.target)) for edge in automaton.edges(state)]
            automaton.check_depth(len(string))
            if accepts:
                yield string
            # The edge with the lowest label goes on the stack last, so that it comes off first.
            for label, target in reversed(onward):
                pending.append((target, string + bytes([label])))
