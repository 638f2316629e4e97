"""The structures of succinct.md that dictionaries use."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from container import Fields, ceil, require


def bits(fields: Fields, count: int) -> bytes:
    return fields.take(ceil(count, 8))


def field(data: bytes, position: int, width: int) -> int:
    require(0 <= position <= 8 * len(data) - width, "a read outside a bit string")
    window = int.from_bytes(data[position // 8 : ceil(position + width, 8)], "little")
    return (window >> position % 8) % (1 << width)


def after_ones(data: bytes, position: int, count: int) -> int:
    """The position just after the first `count` set bits from `position` on."""
    while count > 0:
        count -= field(data, position, 1)
        position += 1
    return position


class PackedInts:
    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        self.width = fields.u64()
        require(self.width <= 64, "integers wider than 64 bits")
        self.bits = bits(fields, self.len * self.width)

    def get(self, index: int) -> int:
        require(0 <= index < self.len, "an index outside an array")
        return field(self.bits, index * self.width, self.width)

    def __iter__(self) -> Iterator[int]:
        return map(self.get, range(self.len))


class PlainBits:
    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        self.ones = fields.u64()
        require(self.ones <= self.len, "more ones than bits")
        self.bits = bits(fields, self.len)
        self.blocks = ceil(self.len, 512)
        self.coarse = [fields.u64() for _ in range(self.blocks // 128 + 1)]
        self.fine = [fields.uint(2) for _ in range(self.blocks + 1)]
        # The samples of zeros and of ones only narrow the binary search in `select1`.
        bits(fields, ceil(self.len - self.ones, 1024) * self.blocks.bit_length())
        bits(fields, ceil(self.ones, 1024) * self.blocks.bit_length())

    def ones_before_block(self, block: int) -> int:
        return self.coarse[block // 128] + self.fine[block]

    def rank1(self, position: int) -> int:
        require(position <= self.len, "a rank outside a bit string")
        block, rest = divmod(position, 512)
        return self.ones_before_block(block) + field(self.bits, 512 * block, rest).bit_count()

    def select1(self, rank: int) -> int:
        require(0 <= rank < self.ones, "a select outside a bit string")
        return bisect_right(range(self.len), rank, key=self.rank1) - 1


class EliasFano:
    """Decoded whole: each value takes at least a bit of the file."""

    def __init__(self, fields: Fields) -> None:
        width = fields.u64()
        require(width <= 63, "low parts wider than 63 bits")
        high = PlainBits(fields)
        low = bits(fields, high.ones * width)
        self.len = high.ones
        self.values = [
            (high.select1(i) - i) << width | field(low, i * width, width) for i in range(self.len)
        ]

    def get(self, index: int) -> int:
        require(0 <= index < self.len, "an index outside an array")
        return self.values[index]

    def below(self, value: int) -> int:
        return bisect_left(self.values, value)


class Strings:
    def __init__(self, fields: Fields) -> None:
        self.offsets = EliasFano(fields)
        require(self.offsets.len > 0, "strings without offsets")
        self.bytes = fields.blob()
        self.len = self.offsets.len - 1

    def get(self, index: int) -> bytes:
        return self.bytes[self.offsets.get(index) : self.offsets.get(index + 1)]


class BitVector:
    def __init__(self, fields: Fields) -> None:
        self.tag = fields.u64()
        require(self.tag <= 2, f"unknown bit vector encoding {self.tag}")
        self.content: PlainBits | EliasFano
        if self.tag == 2:
            self.content = PlainBits(fields)
            self.len = self.content.len
        else:
            self.len = fields.u64()
            self.content = EliasFano(fields)
            require(self.content.len <= self.len, "more positions than bits")
        require(self.len <= 2**62, "a bit vector that is too long")
        self.ones = self.rank1(self.len)

    def rank1(self, position: int) -> int:
        if isinstance(self.content, PlainBits):
            return self.content.rank1(position)
        listed = self.content.below(position)
        return listed if self.tag == 1 else position - listed

    def get(self, position: int) -> bool:
        return self.rank1(position + 1) > self.rank1(position)
