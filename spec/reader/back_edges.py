"""The BackEdges of sequence.md."""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from container import Fields, ceil, require
from planes import FIRST_TIER_BYTES, FIRST_TIER_CODES, join_tiers, read_planes
from succinct import PackedInts, field_list, last_at_most, set_bits

EDGES_PER_BLOCK = FIRST_TIER_CODES
STATES_PER_SAMPLE = 2048
DIRECTORY_ENTRY = struct.Struct("<IIIIHBBBB")


class DirectoryEntry(NamedTuple):
    offset: int
    first: int
    listed: int
    fresh: int
    escapes: int
    w1: int
    w2: int
    w3: int
    w4: int


class Block:
    """The states that one block lists, its fresh states, and the targets of its edges."""

    def __init__(self, entry: DirectoryEntry, end: int, data: bytes, edges: int) -> None:
        first_tier_at = 4 * entry.offset
        second_tier_at = first_tier_at + FIRST_TIER_BYTES * entry.w1
        second_tier_size = ceil(entry.escapes, 8)
        # The places of the other three parts are counted in bits.
        distances_at = 8 * (second_tier_at + entry.w2 * second_tier_size)
        lows_at = distances_at + entry.listed * entry.w3
        highs_at = lows_at + entry.fresh * entry.w4

        distances = field_list(data, distances_at, entry.w3, entry.listed)
        self.listed = [end - 1 - distance for distance in distances]

        highs = set_bits(data, highs_at, entry.fresh + (end - entry.first) // 2**entry.w4 + 1)
        require(len(highs) == entry.fresh, "highs do not fit the fresh states")
        self.fresh = []
        for number, low in enumerate(field_list(data, lows_at, entry.w4, entry.fresh)):
            high = highs[number] - number
            self.fresh.append(entry.first + high * 2**entry.w4 + low)

        first_tier = read_planes(data, first_tier_at, entry.w1, FIRST_TIER_BYTES)
        second_tier = read_planes(data, second_tier_at, entry.w2, second_tier_size)
        codes = join_tiers(first_tier[:edges], entry.w1, second_tier)
        state_of_code = self.listed + self.fresh
        require(max(codes) < len(state_of_code), "a code without a state")
        self.targets = [state_of_code[code] for code in codes]


class BackEdges:
    """The targets of the back edges, which are numbered in edge order."""

    def __init__(self, fields: Fields, slots: int, states: int) -> None:
        self.len = fields.u64()
        self.shared = fields.u64()
        self.gap = fields.u64()
        require(self.len <= slots, "more back edges than slots")
        require(self.shared <= min(states, self.len), "too many shared states")
        require(self.gap.bit_count() == 1, "a gap that is not a power of two")
        self.directory = []
        for _ in range(ceil(self.len, EDGES_PER_BLOCK) + 1):
            numbers = DIRECTORY_ENTRY.unpack(fields.take(DIRECTORY_ENTRY.size))
            self.directory.append(DirectoryEntry(*numbers))
        data = fields.blob()
        self.samples = PackedInts(fields)
        sample_count = states // STATES_PER_SAMPLE + 2
        require(self.samples.len == sample_count, "samples do not fit the states")

        self.blocks = []
        for number, entry in enumerate(self.directory[:-1]):
            end = self.directory[number + 1].first
            require(entry.first <= end <= states, "a block's range is outside the states")
            require(entry.listed + entry.fresh <= 2 * states, "a block with too many states")
            edges = min(EDGES_PER_BLOCK, self.len - EDGES_PER_BLOCK * number)
            self.blocks.append(Block(entry, end, data, edges))

    def target(self, back_edge: int) -> int:
        require(0 <= back_edge < self.len, "a back edge that does not exist")
        block, place = divmod(back_edge, EDGES_PER_BLOCK)
        return self.blocks[block].targets[place]

    def targets_below(self, back_edges: range, limit: int) -> set[int]:
        """Returns those targets of some back edges that are less than `limit`."""
        targets = {self.target(back_edge) for back_edge in back_edges}
        return {target for target in targets if target < limit}

    def into(self, state: int) -> Iterator[int]:
        """Yields the numbers of the back edges that enter `state`."""
        home = self.entry_with(state)
        if home == len(self.blocks) or state not in self.blocks[home].fresh:
            return
        for number in range(home, len(self.blocks)):
            block = self.blocks[number]
            if number == home or state in block.listed:
                for place, target in enumerate(block.targets):
                    if target == state:
                        yield EDGES_PER_BLOCK * number + place
            elif number % self.gap == 0:
                # A checkpoint would list the state if any edge into it were still to come.
                return

    def entry_with(self, state: int) -> int:
        """Returns the number of the last directory entry whose `first` is at most `state`."""
        sample = state // STATES_PER_SAMPLE
        highest = min(self.samples.get(sample + 1), len(self.blocks))
        candidates = range(self.samples.get(sample), highest + 1)
        return last_at_most(candidates, state, lambda number: self.directory[number].first)
