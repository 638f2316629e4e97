"""The section `grams`, after parts.md."""

from container import Fields, require
from succinct import field


class Grams:
    """A Bloom filter of the strings of four bytes that occur in the keys."""

    def __init__(self, fields: Fields) -> None:
        self.bits = fields.blob()
        require(len(self.bits).bit_count() == 1, "a filter whose size is not a power of two")

    def has(self, gram: bytes) -> bool:
        hashed = int.from_bytes(gram, "big") * 0x9E3779B97F4A7C15 % 2**64 // 2**32
        return field(self.bits, hashed % (8 * len(self.bits)), 1) == 1

    def may_contain(self, pattern: bytes) -> bool:
        return all(self.has(pattern[start : start + 4]) for start in range(len(pattern) - 3))
