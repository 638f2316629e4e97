"""The RunBits of runs.md."""

from itertools import pairwise
from typing import NamedTuple

from container import Fields, ceil, require
from succinct import after_ones, field, ones_below

ENTRIES_PER_GROUP = 64


class Boundary(NamedTuple):
    """The number of ones before a block, and the bit at which its code starts."""

    ones: int
    start: int


def read_runs(codes: bytes, start: int, end: int, length: int) -> int:
    """Decodes a block of `length` bits that is stored as runs, from bit `start` up to `end`."""
    bit = field(codes, start, 1)
    k_of_even_and_odd = (field(codes, start + 1, 3), field(codes, start + 4, 3))
    at = start + 7
    block = 0
    filled = 0
    number = 0
    while filled < length:
        k = k_of_even_and_odd[number % 2]
        x_at = after_ones(codes, at, 1)
        width = x_at - at - 1 + k
        run: int = 2**width + field(codes, x_at, width) - 2**k + 1
        require(filled + run <= length, "a run that ends past its block")
        if bit:
            block |= (2**run - 1) << filled
        at = x_at + width
        filled += run
        bit = 1 - bit
        number += 1
    require(at == end, "runs that do not fill their code")
    return block


def read_block(codes: bytes, own: Boundary, following: Boundary, length: int) -> int:
    """Returns the `length` bits of a block as an integer, whose lowest bit is the first."""
    size = following.start - own.start
    if size == 0:
        return 0 if following.ones == own.ones else (1 << length) - 1
    if size == length:
        return field(codes, own.start, length)
    return read_runs(codes, own.start, following.start, length)


class RunBits:
    """A bit string that is compressed in blocks of `block_len` bits. It is decoded whole."""

    def __init__(self, fields: Fields, block_len: int) -> None:
        self.block_len = block_len
        self.len = fields.u64()
        require(self.len <= 2**40, "a bit string that is too long")
        entries = ceil(self.len, block_len) + 1
        groups = []
        for _ in range(ceil(entries, ENTRIES_PER_GROUP)):
            groups.append(Boundary(fields.u64(), fields.u64()))
        # This has the boundary before each block, and then the one at the end.
        self.boundaries = []
        for number in range(entries):
            group = groups[number // ENTRIES_PER_GROUP]
            ones = group.ones + fields.uint(2)
            start = group.start + fields.uint(2)
            self.boundaries.append(Boundary(ones, start))
        codes = fields.blob()
        require(self.boundaries[0] == (0, 0), "the first block does not start at 0")
        require(len(codes) == ceil(self.boundaries[-1].start, 8), "codes do not fit the blocks")

        self.blocks = []
        for number, (own, following) in enumerate(pairwise(self.boundaries)):
            length = min(block_len, self.len - number * block_len)
            self.blocks.append(read_block(codes, own, following, length))

    def get(self, position: int) -> bool:
        require(0 <= position < self.len, "a position outside a bit string")
        block, place = divmod(position, self.block_len)
        return (self.blocks[block] >> place) % 2 == 1

    def rank1(self, position: int) -> int:
        """Counts the set bits before `position`."""
        require(0 <= position <= self.len, "a rank outside a bit string")
        block, place = divmod(position, self.block_len)
        # At the end of the last full block there is a boundary, but no block.
        in_block = ones_below(self.blocks[block], place) if place > 0 else 0
        return self.boundaries[block].ones + in_block
