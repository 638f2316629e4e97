"""The structures of sequence.md."""

import struct
from bisect import bisect_left, bisect_right

from container import Fields, ceil, require
from succinct import EliasFano, PackedInts, after_ones, field

DIRECTORY_ENTRY = struct.Struct("<IHHHBBB")


def codes(data: bytes, start: int, planes: int, size: int) -> list[int]:
    """The codes in `planes` planes of `size` bytes each, which begin at byte `start`."""
    rows = [field(data, 8 * (start + p * size), 8 * size) for p in range(planes)]
    return [sum((row >> i & 1) << p for p, row in enumerate(rows)) for i in range(8 * size)]


class Block:
    """The 1,024 places of one block of a Sequence, decoded."""

    def __init__(self, entry: bytes, data: bytes, high_width: int, record_width: int) -> None:
        middle, middle_len, leaves, _, w1, w2, stride = DIRECTORY_ENTRY.unpack(entry)
        lows = 4 * middle
        records = lows + leaves
        first_tier = codes(data, lows - 64 * w1, w1, 64) + codes(data, lows + middle_len, w1, 64)
        second_tier = codes(data, records + ceil(leaves * record_width, 8), w2, stride)
        escape = 2**w1 - 1

        places: list[list[int]] = [[] for _ in range(leaves)]
        escapes = 0
        for place, leaf in enumerate(first_tier):
            if stride > 0 and leaf == escape:
                require(escapes < len(second_tier), "more escapes than the second tier has codes")
                leaf += second_tier[escapes]
                escapes += 1
            require(leaf < leaves, "a code without a leaf")
            places[leaf].append(place)

        # By symbol: the places that hold it, and the position of the first of them.
        self.places: dict[int, list[int]] = {}
        self.start: dict[int, int] = {}
        for leaf in range(leaves):
            record = field(data, 8 * records + leaf * record_width, record_width)
            base, high = divmod(record, 2**high_width)
            symbol = high * 256 + field(data, 8 * (lows + leaf), 8)
            require(symbol not in self.places, "two leaves with one symbol")
            behind_escape = stride > 0 and leaf >= escape
            self.places[symbol] = places[leaf]
            self.start[symbol] = base if behind_escape else base - bisect_left(places[leaf], 512)
        self.symbol_at = {p: symbol for symbol, ps in self.places.items() for p in ps}


class Sequence:
    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        self.alphabet = fields.u64()
        require(self.len <= 2**38, "a sequence that is too long")
        require(self.alphabet <= 2**24, "an alphabet that is too large")
        entries = [fields.take(DIRECTORY_ENTRY.size) for _ in range(ceil(self.len, 1024))]
        data = fields.blob()
        self.cells = EliasFano(fields)
        self.cell_starts = EliasFano(fields)
        require(self.cell_starts.len == self.cells.len + 1, "cell starts do not fit the cells")
        high_width = (max(self.alphabet - 1, 0) // 256).bit_length()
        record_width = high_width + (self.len + 512).bit_length()
        self.blocks = [Block(entry, data, high_width, record_width) for entry in entries]

    def get(self, index: int) -> tuple[int, int]:
        """The symbol at `index`, and its position."""
        require(0 <= index < self.len, "an index outside a sequence")
        symbol = self.blocks[index // 1024].symbol_at[index % 1024]
        return symbol, self.rank(symbol, index)

    def rank(self, symbol: int, index: int) -> int:
        require(0 <= index <= self.len, "an index outside a sequence")
        number = index // 1024 if index < self.len else len(self.blocks)
        if index < self.len and symbol in self.blocks[number].places:
            block = self.blocks[number]
            return block.start[symbol] + bisect_left(block.places[symbol], index % 1024)
        return self.cell_starts.get(self.cells.below(symbol * len(self.blocks) + number))

    def select(self, position: int) -> tuple[int, int]:
        """The symbol at `position`, and its index."""
        require(0 <= position < self.len, "a position outside a sequence")
        cell = self.cell_starts.below(position + 1) - 1
        symbol, number = divmod(self.cells.get(cell), len(self.blocks))
        places = self.blocks[number].places.get(symbol, [])
        occurrence = position - self.cell_starts.get(cell)
        require(0 <= occurrence < len(places), "a cell that does not fit its block")
        return symbol, 1024 * number + places[occurrence]


class Shape:
    """Decoded whole: `firsts` has the first slot of each state, and then the number of slots."""

    def __init__(self, fields: Fields, slots: int) -> None:
        self.states = fields.u64()
        require(self.states <= slots, "more states than slots")
        self.pages = [
            (fields.u64(), fields.u64(), fields.u64()) for _ in range(ceil(self.states, 1024))
        ]
        self.data = fields.blob()
        self.owners = PackedInts(fields)
        require(self.owners.len == ceil(slots, 1024), "owners do not fit the slots")
        self.firsts = [self._first(state) for state in range(self.states)] + [slots]

    def _first(self, state: int) -> int:
        branching, slot, layout = self.pages[state // 1024]
        at, width = divmod(layout, 32)
        group, member = divmod(state % 1024, 16)
        earlier = (branching % (1 << group)).bit_count()
        total = field(self.data, at + earlier * width, width)
        first = slot + 16 * group + total
        if not branching >> group & 1:
            return first + member
        ends = at + (branching.bit_count() + 1) * width + 16 * earlier + total
        return first + after_ones(self.data, ends, member) - ends

    def first(self, state: int) -> int:
        require(0 <= state <= self.states, "a state that does not exist")
        return self.firsts[state]

    def slots(self, state: int) -> range:
        return range(self.first(state), self.first(state + 1))

    def owner(self, slot: int) -> int:
        """The state that has `slot`."""
        return bisect_right(self.firsts, slot) - 1


class Targets:
    def __init__(self, fields: Fields, length: int) -> None:
        self.len = length
        self.frames = [
            (fields.uint(16), fields.u64(), fields.uint(4)) for _ in range(ceil(length, 128))
        ]
        self.runs = fields.blob()

    def get(self, index: int) -> int:
        require(0 <= index < self.len, "an index outside the targets")
        changes, layout, least = self.frames[index // 128]
        at, width = divmod(layout, 64)
        run = (changes % (2 << index % 128)).bit_count()
        return least + field(self.runs, at + run * width, width)


class GammaInts:
    def __init__(self, fields: Fields, length: int) -> None:
        self.samples = PackedInts(fields)
        self.widths = fields.blob()
        self.lows = fields.blob()
        require(self.samples.len == ceil(length, 32), "samples do not fit the integers")
        require(len(self.widths) >= length // 8, "widths do not fit the integers")

    def get(self, index: int) -> int:
        sample, rest = divmod(index, 32)
        start = after_ones(self.widths, self.samples.get(sample) + 32 * sample, rest)
        width = after_ones(self.widths, start, 1) - start - 1
        return (1 << width) + field(self.lows, start - index, width)
