"""The Symbols of sequence.md."""

import struct
from bisect import bisect_left, bisect_right
from typing import NamedTuple

from container import Fields, ceil, require
from planes import FIRST_TIER_BYTES, join_tiers, read_planes
from succinct import PackedInts, bits, field, field_list, last_at_most, ones_below, set_bits

# A symbol below BACK is a tree edge, one from BACK on is a back edge, and ACCEPT is an accept mark.
BACK = 256
ACCEPT = 512
ALPHABET = 513

PLACES = 1024
BLOCKS_PER_FRAME = 64
POSITIONS_PER_SAMPLE = 2048
DIRECTORY_ENTRY = struct.Struct("<IHHHHB")


class Block:
    """The symbols at the 1,024 places of one block."""

    def __init__(self, symbols: list[int]) -> None:
        self.symbols = symbols
        self.places: dict[int, list[int]] = {}
        for place, symbol in enumerate(symbols):
            self.places.setdefault(symbol, []).append(place)

    def count_before(self, symbol: int, place: int) -> int:
        return bisect_left(self.places.get(symbol, []), place)

    def place_of(self, symbol: int, count: int) -> int:
        """Returns the place of the occurrence of `symbol` that has `count` others before it."""
        places = self.places.get(symbol, [])
        require(0 <= count < len(places), "a cell that does not fit its block")
        return places[count]


def read_block(entry: bytes, data: bytes) -> Block:
    """Decodes the block of a directory entry."""
    middle, middle_len, leaves, accept, escapes, widths = DIRECTORY_ENTRY.unpack(entry)
    w2, w1 = divmod(widths, 16)
    labels_at = 4 * middle
    back_at = labels_at + leaves
    second_tier_at = back_at + ceil(leaves, 8)

    first_span = read_planes(data, labels_at - FIRST_TIER_BYTES * w1, w1, FIRST_TIER_BYTES)
    second_span = read_planes(data, labels_at + middle_len, w1, FIRST_TIER_BYTES)
    codes = first_span + second_span
    if escapes > 0:
        codes = join_tiers(codes, w1, read_planes(data, second_tier_at, w2, ceil(escapes, 8)))
    require(max(codes) < leaves, "a code without a leaf")

    symbol_of_leaf = []
    for leaf in range(leaves):
        label = field(data, 8 * (labels_at + leaf), 8)
        is_back = field(data, 8 * back_at + leaf, 1)
        symbol_of_leaf.append(ACCEPT if leaf == accept else BACK * is_back + label)
    return Block([symbol_of_leaf[code] for code in codes])


class Frame(NamedTuple):
    """The cells of one symbol in 64 blocks. `ends[k]` counts its occurrences in the first k."""

    blocks: int
    start: int
    ends: list[int]


def read_frame(data: bytes, offset: int) -> Frame:
    at = 8 * offset
    blocks = field(data, at, 64)
    start = field(data, at + 64, 35)
    width = field(data, at + 99, 5)
    ends = field_list(data, at + 104, width, blocks.bit_count())
    return Frame(blocks, start, [0, *ends])


class Symbols:
    """A sequence of symbols that knows the position each would have if it were sorted."""

    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        require(self.len <= 2**33, "a sequence that is too long")
        entries = [fields.take(DIRECTORY_ENTRY.size) for _ in range(self.len // PLACES + 1)]
        data = fields.blob()
        self.symbol_of_row = set_bits(bits(fields, ALPHABET), 0, ALPHABET)
        frame_data = fields.blob()
        offsets = PackedInts(fields)
        self.samples = PackedInts(fields)

        self.frames_per_row = ceil(len(entries), BLOCKS_PER_FRAME)
        frame_count = len(self.symbol_of_row) * self.frames_per_row + 1
        require(offsets.len == frame_count, "offsets do not fit the rows")
        self.blocks = [read_block(entry, data) for entry in entries]
        self.frames = []
        for number, offset in enumerate(offsets):
            frame = read_frame(frame_data, offset)
            if number + 1 < frame_count and offsets.get(number + 1) == offset:
                # This frame has no cells. The bytes are a later frame's, and only the start counts.
                frame = Frame(0, frame.start, [0])
            self.frames.append(frame)

    def get(self, index: int) -> tuple[int, int]:
        """Returns the symbol at `index`, and its position."""
        require(0 <= index < self.len, "an index outside a sequence")
        symbol = self.blocks[index // PLACES].symbols[index % PLACES]
        return symbol, self.rank(symbol, index)

    def rank(self, symbol: int, index: int) -> int:
        """Counts the smaller symbols, and the occurrences of `symbol` before `index`."""
        require(0 <= index <= self.len, "an index outside a sequence")
        row = bisect_left(self.symbol_of_row, symbol)
        if row == len(self.symbol_of_row) or self.symbol_of_row[row] != symbol:
            return self.frames[row * self.frames_per_row].start
        block, place = divmod(index, PLACES)
        frame = self.frames[row * self.frames_per_row + block // BLOCKS_PER_FRAME]
        cells_before = ones_below(frame.blocks, block % BLOCKS_PER_FRAME)
        in_block = self.blocks[block].count_before(symbol, place)
        return frame.start + frame.ends[cells_before] + in_block

    def select(self, position: int) -> tuple[int, int]:
        """Returns the symbol at `position`, and its index."""
        require(0 <= position < self.len, "a position outside a sequence")
        number = self.frame_with(position)
        frame = self.frames[number]
        row, column = divmod(number, self.frames_per_row)
        symbol = self.symbol_of_row[row]

        first_block = column * BLOCKS_PER_FRAME
        blocks = [first_block + b for b in range(BLOCKS_PER_FRAME) if frame.blocks & 2**b]
        cell = bisect_right(frame.ends, position - frame.start) - 1
        require(cell < len(blocks) and blocks[cell] < len(self.blocks), "a position without a cell")
        block = blocks[cell]
        place = self.blocks[block].place_of(symbol, position - frame.start - frame.ends[cell])
        return symbol, PLACES * block + place

    def frame_with(self, position: int) -> int:
        """Returns the number of the frame that has `position`."""
        sample = position // POSITIONS_PER_SAMPLE
        lowest = self.samples.get(sample)
        # The very last frame belongs to no row and has no positions.
        highest = len(self.frames) - 2
        if sample + 1 < self.samples.len:
            highest = min(highest, self.samples.get(sample + 1))
        candidates = range(lowest, highest + 1)
        return last_at_most(candidates, position, lambda number: self.frames[number].start)
