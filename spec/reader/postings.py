"""The Postings of words.md."""

from typing import NamedTuple

from container import Fields, ceil, require
from succinct import PackedInts, PlainBits, after_ones, field

BLOCK = 32


class Posting(NamedTuple):
    number: int
    flag: bool


class Postings:
    """Lists of numbers, each with a flag."""

    def __init__(self, fields: Fields) -> None:
        self.list_starts = PlainBits(fields)
        self.len = self.list_starts.len
        self.lists = self.list_starts.ones
        self.width = fields.u64()
        require(self.width <= 32, "postings wider than 32 bits")
        self.block_starts = PackedInts(fields)
        require(self.block_starts.len == ceil(self.len, BLOCK), "starts do not fit the blocks")
        self.codes = fields.blob()

    def block(self, block: int) -> list[Posting]:
        at = self.block_starts.get(block)
        expected = [0, 0]
        postings = []
        for _ in range(min(BLOCK, self.len - block * BLOCK)):
            flag, is_difference = field(self.codes, at, 1), field(self.codes, at + 1, 1)
            at += 2
            if is_difference:
                zeros = after_ones(self.codes, at, 1) - at - 1
                zigzag = 2**zeros + field(self.codes, at + zeros + 1, zeros) - 1
                difference = zigzag // 2 if zigzag % 2 == 0 else -((zigzag + 1) // 2)
                number = expected[flag] + difference
                at += 2 * zeros + 1
            else:
                number = field(self.codes, at, self.width)
                at += self.width
            expected[flag] = number + 1
            postings.append(Posting(number, flag == 1))
        return postings

    def positions(self, index: int) -> range:
        """Returns where the postings of one list are among those of all lists."""
        is_last = index + 1 == self.lists
        stop = self.len if is_last else self.list_starts.select1(index + 1)
        return range(self.list_starts.select1(index), stop)

    def get(self, index: int) -> list[Posting]:
        """Returns one list."""
        return [self.block(at // BLOCK)[at % BLOCK] for at in self.positions(index)]
