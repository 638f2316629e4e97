"""The structures of succinct.md that dictionaries use."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator

from container import Fields, ceil, require


def bits(fields: Fields, count: int) -> bytes:
    """Takes a bit string of `count` bits."""
    return fields.take(ceil(count, 8))


def field(data: bytes, position: int, width: int) -> int:
    """Returns the integer in the `width` bits from bit `position` on."""
    require(0 <= position <= 8 * len(data) - width, "a read outside a bit string")
    window = int.from_bytes(data[position // 8 : ceil(position + width, 8)], "little")
    return (window >> position % 8) % (1 << width)


def field_list(data: bytes, position: int, width: int, count: int) -> list[int]:
    """Returns `count` fields that lie one after another from bit `position` on."""
    return [field(data, position + number * width, width) for number in range(count)]


def set_bits(data: bytes, position: int, count: int) -> list[int]:
    """Returns the places of the set bits among `count` bits, counted from bit `position`."""
    return [place for place in range(count) if field(data, position + place, 1)]


def ones_below(number: int, place: int) -> int:
    """Counts the set bits of `number` that are less significant than bit `place`."""
    return (number % (1 << place)).bit_count()


def after_ones(data: bytes, position: int, count: int) -> int:
    """Returns the position just after the first `count` set bits from `position` on."""
    while count > 0:
        count -= field(data, position, 1)
        position += 1
    return position


def last_at_most(numbers: range, limit: int, key: Callable[[int], int]) -> int:
    """Returns the last of `numbers` whose key is at most `limit`. The keys must not decrease."""
    count = bisect_right(numbers, limit, key=key)
    require(count > 0, "a search that starts past its goal")
    return numbers[count - 1]


class PackedInts:
    """An array of integers of one width."""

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
    """A bit string that counts its set bits and finds them."""

    def __init__(self, fields: Fields) -> None:
        self.len = fields.u64()
        self.ones = fields.u64()
        require(self.ones <= self.len, "more ones than bits")
        self.bits = bits(fields, self.len)
        self.blocks = ceil(self.len, 512)
        self.coarse = [fields.u64() for _ in range(self.blocks // 128 + 1)]
        self.fine = [fields.uint(2) for _ in range(self.blocks + 1)]
        # The samples of zeros and of ones only make a select faster, so they are skipped.
        bits(fields, ceil(self.len - self.ones, 1024) * self.blocks.bit_length())
        bits(fields, ceil(self.ones, 1024) * self.blocks.bit_length())

    def get(self, position: int) -> bool:
        require(0 <= position < self.len, "a position outside a bit string")
        return field(self.bits, position, 1) == 1

    def ones_before_block(self, block: int) -> int:
        return self.coarse[block // 128] + self.fine[block]

    def rank1(self, position: int) -> int:
        """Counts the set bits before `position`."""
        require(position <= self.len, "a rank outside a bit string")
        block, rest = divmod(position, 512)
        return self.ones_before_block(block) + field(self.bits, 512 * block, rest).bit_count()

    def select1(self, rank: int) -> int:
        """Returns the position of the set bit that has `rank` others before it."""
        require(0 <= rank < self.ones, "a select outside a bit string")
        return last_at_most(range(self.len), rank, self.rank1)


class EliasFano:
    """A sorted list of integers. It is decoded whole, as each takes at least a bit of the file."""

    def __init__(self, fields: Fields) -> None:
        width = fields.u64()
        require(width <= 63, "low parts wider than 63 bits")
        high = PlainBits(fields)
        low = bits(fields, high.ones * width)
        self.len = high.ones
        self.values: list[int] = []
        for index in range(self.len):
            high_part = high.select1(index) - index
            self.values.append(high_part * 2**width + field(low, index * width, width))

    def get(self, index: int) -> int:
        require(0 <= index < self.len, "an index outside an array")
        return self.values[index]

    def below(self, value: int) -> int:
        """Counts the integers that are less than `value`."""
        return bisect_left(self.values, value)


class Strings:
    """A list of byte strings."""

    def __init__(self, fields: Fields) -> None:
        self.offsets = EliasFano(fields)
        require(self.offsets.len > 0, "strings without offsets")
        self.bytes = fields.blob()
        self.len = self.offsets.len - 1

    def get(self, index: int) -> bytes:
        return self.bytes[self.offsets.get(index) : self.offsets.get(index + 1)]


class BitVector:
    """A bit string that is stored plainly, or as the positions of its zeros or of its ones."""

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
