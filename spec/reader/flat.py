"""The records of flat.md, and the section `flat` in encoding 1."""

from collections.abc import Callable, Iterator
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


class Header(NamedTuple):
    stem_len: int
    accepts: bool
    degree: int
    pointer_size: int
    count_size: int


def read_header(data: bytes) -> Header:
    return Header(
        stem_len=field(data, 0, 7),
        accepts=field(data, 7, 1) == 1,
        degree=field(data, 8, 9),
        pointer_size=field(data, 17, 3),
        count_size=field(data, 20, 4),
    )


def read_plain_record(fields: Fields) -> Record:
    address = fields.at
    header = read_header(fields.take(3))
    stem = fields.take(header.stem_len)
    labels = fields.take(header.degree)
    pointers = [fields.uint(header.pointer_size) for _ in labels]
    # The first edge has no stored count, as only a key that ends at the fork can come before it.
    counts = [int(header.accepts)] + [fields.uint(header.count_size) for _ in labels[1:]]
    branches = [Branch(labels[i], address - pointers[i], counts[i]) for i in range(header.degree)]
    return Record(stem, header.accepts, branches)


def state_of(vertex: int) -> int:
    """Returns the state that a negative vertex stands for."""
    return -1 - vertex


def vertex_of(state: int) -> int:
    return -1 - state


class Records:
    """The records of either encoding by their addresses, and the vertex of the root."""

    def __init__(self, blob: bytes, root: int, read_record: Callable[[Fields], Record]) -> None:
        self.root = root
        self.records: dict[int, Record] = {}
        records = Fields(blob[:-TRAILING_ZEROS])
        while records.at < len(records.data):
            address = records.at
            self.records[address] = read_record(records)

    def record(self, address: int) -> Record:
        require(address in self.records, "an address without a record")
        return self.records[address]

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


class PlainFlat(Records):
    """The plain records, and the table that leads from states to them."""

    def __init__(self, fields: Fields) -> None:
        blob = fields.blob()
        root = int.from_bytes(fields.take(8), "little", signed=True)
        self.table = PackedInts(fields)
        require(self.table.len.bit_count() <= 1, "the table's length is not a power of two")
        require(self.table.len <= 8 * len(fields.data), "the table is too long")
        self.address_width = len(blob).bit_length()
        super().__init__(blob, root, read_plain_record)

    def address_of(self, state: int) -> int | None:
        """Returns the address of the record of `state`, if the table has it."""
        if self.table.len == 0:
            return None
        quotient, index = divmod(state, self.table.len)
        tag, address = divmod(self.table.get(index), 2**self.address_width)
        return address if tag == quotient + 1 else None
