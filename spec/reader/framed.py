"""The FramedInts of succinct.md."""

from collections.abc import Iterator
from typing import NamedTuple

from container import Fields, ceil, require
from succinct import field

FRAME_LEN = 64


class Frame(NamedTuple):
    least: int
    start: int
    width: int


class FramedInts:
    """An array of integers, each stored as its distance from the least of its frame."""

    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        self.frames = []
        for _ in range(ceil(self.len, FRAME_LEN)):
            self.frames.append(Frame(fields.u64(), fields.uint(4), fields.uint(1)))
        self.bits = fields.blob()

    def get(self, index: int) -> int:
        require(0 <= index < self.len, "an index outside an array")
        least, start, width = self.frames[index // FRAME_LEN]
        return least + field(self.bits, FRAME_LEN * start + index % FRAME_LEN * width, width)

    def __iter__(self) -> Iterator[int]:
        return map(self.get, range(self.len))
