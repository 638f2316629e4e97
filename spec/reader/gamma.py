"""The GammaInts of sequence.md."""

from container import Fields, ceil, require
from succinct import PackedInts, after_ones, field


class GammaInts:
    """A list of positive integers, in which small ones take few bits."""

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
