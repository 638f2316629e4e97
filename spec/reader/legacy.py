"""The layouts of dictionary encoding 1, after legacy.md."""

import struct
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from automaton import Automaton
from container import Container, Fields, ceil, require
from planes import FIRST_TIER_BYTES, FIRST_TIER_CODES, join_tiers, read_planes
from succinct import BitVector, EliasFano, PackedInts, after_ones, field, ones_below
from symbols import ALPHABET, PLACES, Block

DIRECTORY_ENTRY = struct.Struct("<IHHHBBB")

# These are the flags of a hub.
RUN = 0x20
ACCEPTS = 0x10


class SequenceBlock(Block):
    """One block of a Sequence. `start` has the first position of each of its symbols."""

    def __init__(self, entry: bytes, data: bytes, high_width: int, record_width: int) -> None:
        middle, middle_len, leaves, _, w1, w2, stride = DIRECTORY_ENTRY.unpack(entry)
        lows_at = 4 * middle
        records_at = lows_at + leaves
        second_tier_at = records_at + ceil(leaves * record_width, 8)

        first_span = read_planes(data, lows_at - FIRST_TIER_BYTES * w1, w1, FIRST_TIER_BYTES)
        second_span = read_planes(data, lows_at + middle_len, w1, FIRST_TIER_BYTES)
        codes = first_span + second_span
        if stride > 0:
            codes = join_tiers(codes, w1, read_planes(data, second_tier_at, w2, stride))
        require(max(codes) < leaves, "a code without a leaf")

        symbol_of_leaf = []
        self.start: dict[int, int] = {}
        for leaf in range(leaves):
            record = field(data, 8 * records_at + leaf * record_width, record_width)
            base, high = divmod(record, 2**high_width)
            symbol = high * 256 + field(data, 8 * (lows_at + leaf), 8)
            require(symbol not in self.start, "two leaves with one symbol")
            symbol_of_leaf.append(symbol)
            behind_escape = stride > 0 and leaf >= 2**w1 - 1
            if behind_escape:
                self.start[symbol] = base
            else:
                self.start[symbol] = base - codes[:FIRST_TIER_CODES].count(leaf)
        super().__init__([symbol_of_leaf[code] for code in codes])


class Sequence:
    """A sequence of symbols that knows the position each would have if it were sorted."""

    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        self.alphabet = fields.u64()
        require(self.len <= 2**38, "a sequence that is too long")
        require(self.alphabet <= 2**24, "an alphabet that is too large")
        entries = [fields.take(DIRECTORY_ENTRY.size) for _ in range(ceil(self.len, PLACES))]
        data = fields.blob()
        self.cells = EliasFano(fields)
        self.cell_starts = EliasFano(fields)
        require(self.cell_starts.len == self.cells.len + 1, "cell starts do not fit the cells")
        high_width = (max(self.alphabet - 1, 0) // 256).bit_length()
        record_width = high_width + (self.len + 512).bit_length()
        self.blocks = [SequenceBlock(entry, data, high_width, record_width) for entry in entries]

    def get(self, index: int) -> tuple[int, int]:
        """Returns the symbol at `index`, and its position."""
        require(0 <= index < self.len, "an index outside a sequence")
        symbol = self.blocks[index // PLACES].symbols[index % PLACES]
        return symbol, self.rank(symbol, index)

    def rank(self, symbol: int, index: int) -> int:
        """Counts the smaller symbols, and the occurrences of `symbol` before `index`."""
        require(0 <= index <= self.len, "an index outside a sequence")
        number = index // PLACES if index < self.len else len(self.blocks)
        if index < self.len and symbol in self.blocks[number].start:
            block = self.blocks[number]
            return block.start[symbol] + block.count_before(symbol, index % PLACES)
        return self.cell_starts.get(self.cells.below(symbol * len(self.blocks) + number))

    def select(self, position: int) -> tuple[int, int]:
        """Returns the symbol at `position`, and its index."""
        require(0 <= position < self.len, "a position outside a sequence")
        cell = self.cell_starts.below(position + 1) - 1
        symbol, number = divmod(self.cells.get(cell), len(self.blocks))
        place = self.blocks[number].place_of(symbol, position - self.cell_starts.get(cell))
        return symbol, PLACES * number + place


class Shape:
    """Tells which slots belong to which state. It is decoded whole."""

    def __init__(self, fields: Fields, slots: int) -> None:
        self.states = fields.u64()
        require(self.states <= slots, "more states than slots")
        self.pages = []
        for _ in range(ceil(self.states, 1024)):
            self.pages.append((fields.u64(), fields.u64(), fields.u64()))
        self.data = fields.blob()
        self.owners = PackedInts(fields)
        require(self.owners.len == ceil(slots, 1024), "owners do not fit the slots")
        # This has the first slot of each state, and then the number of slots.
        self.firsts = [self.read_first(state) for state in range(self.states)]
        self.firsts.append(slots)

    def read_first(self, state: int) -> int:
        branching, slot, layout = self.pages[state // 1024]
        at, width = divmod(layout, 32)
        group, member = divmod(state % 1024, 16)
        groups_before = ones_below(branching, group)
        total = field(self.data, at + groups_before * width, width)
        first = slot + 16 * group + total
        if not branching & 2**group:
            return first + member
        ends_at = at + (branching.bit_count() + 1) * width + 16 * groups_before + total
        return first + after_ones(self.data, ends_at, member) - ends_at

    def first(self, state: int) -> int:
        """Returns the first slot of `state`, or the number of slots for the one after the last."""
        require(0 <= state <= self.states, "a state that does not exist")
        return self.firsts[state]

    def owner(self, slot: int) -> int:
        """Returns the state that has `slot`."""
        return bisect_right(self.firsts, slot) - 1


class Targets:
    """A list of states, stored as runs of equal ones."""

    def __init__(self, fields: Fields, length: int) -> None:
        self.len = length
        self.frames = []
        for _ in range(ceil(length, 128)):
            self.frames.append((fields.uint(16), fields.u64(), fields.uint(4)))
        self.runs = fields.blob()

    def get(self, index: int) -> int:
        require(0 <= index < self.len, "an index outside the targets")
        changes, layout, least = self.frames[index // 128]
        at, width = divmod(layout, 64)
        run = ones_below(changes, index % 128 + 1)
        return least + field(self.runs, at + run * width, width)


class Chains:
    """The targets of the back edges, sorted into chains."""

    def __init__(self, fields: Fields, states: int) -> None:
        self.of_edge = Sequence(fields)
        self.targets = Targets(fields, self.of_edge.len)
        self.shared = BitVector(fields)
        self.of_state = PackedInts(fields)
        self.count = self.of_edge.alphabet
        require(self.shared.len == states, "shared does not fit the states")
        require(self.of_state.len == self.shared.ones, "of state does not fit the shared states")
        require(self.count <= min(self.shared.ones, self.of_edge.len), "too many chains")

    def target(self, back_edge: int) -> int:
        _, link = self.of_edge.get(back_edge)
        return self.targets.get(link)

    def links(self, chain: int, back_edges: range) -> range:
        """Returns the links of those of some back edges that are in `chain`."""
        start = self.of_edge.rank(chain, back_edges.start)
        stop = self.of_edge.rank(chain, back_edges.stop)
        return range(start, stop)

    def targets_below(self, back_edges: range, limit: int) -> set[int]:
        """Returns the targets that the forward pass carries. Each chain has one at most."""
        targets = set()
        for chain in range(self.count):
            links = self.links(chain, back_edges)
            if links and self.targets.get(links[0]) < limit:
                targets.add(self.targets.get(links[0]))
        return targets

    def into(self, state: int) -> Iterator[int]:
        """Yields the numbers of the back edges that enter `state`."""
        if not self.shared.get(state):
            return
        chain = self.of_state.get(self.shared.rank1(state))
        links = self.links(chain, range(self.of_edge.len))
        start = bisect_left(links, state, key=self.targets.get)
        stop = bisect_right(links, state, key=self.targets.get)
        for link in links[start:stop]:
            _, back_edge = self.of_edge.select(link)
            yield back_edge


def read_automaton(file: Container, longest_key: int) -> Automaton:
    symbols = file.read("symbols", Sequence)
    require(symbols.alphabet == ALPHABET, "the alphabet of symbols is not 513")
    shape = file.read("shape", lambda fields: Shape(fields, symbols.len))
    chains = file.read("chains", lambda fields: Chains(fields, shape.states))
    return Automaton(symbols, shape, chains, longest_key)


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


def read_hub(fields: Fields) -> Fork | Run:
    state = fields.uint(4)
    length = fields.uint(1)
    flags = fields.uint(1)
    labels = fields.take(length)
    if flags == RUN:
        return Run(state, labels, fields.uint(3))
    count_size = flags % ACCEPTS
    branches = []
    for label in labels:
        address = fields.uint(3)
        branches.append(Branch(label, address, fields.uint(count_size), fields.uint(count_size)))
    return Fork(state, bool(flags & ACCEPTS), branches)


class Shortcut:
    """The hubs by their addresses. Each repeats what the automaton says about one state."""

    def __init__(self, fields: Fields) -> None:
        blob = fields.blob()
        self.table = PackedInts(fields)
        require(self.table.len.bit_count() == 1, "the hub table's length is not a power of two")
        require(self.table.len <= len(blob), "the hub table is too long")
        self.hubs: dict[int, Fork | Run] = {}
        records = Fields(blob[:-64])
        while records.at < len(records.data):
            address = records.at
            self.hubs[address] = read_hub(records)

    def hub_of(self, state: int) -> Fork | Run | None:
        """Returns the hub of `state`, if the table has it."""
        hashed = (state * 0x9E3779B97F4A7C15 % 2**64) // 2**32
        hub = self.hubs.get(self.table.get(hashed % self.table.len))
        if hub is None or hub.state != state:
            return None
        return hub
