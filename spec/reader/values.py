"""The values of a map, after values.md."""

import struct

from container import Container, Fields, ceil, require
from succinct import EliasFano, PackedInts, PlainBits, Strings

# These are the kinds of maps.
U64_MAP = 2
BYTES_MAP = 3
I64_MAP = 9
F64_MAP = 10
TEXT_MAP = 11
MAPS_TO_NUMBERS = (U64_MAP, I64_MAP, F64_MAP)
MAPS_TO_STRINGS = (BYTES_MAP, TEXT_MAP)

Value = int | float | bytes


class VarInts:
    """Integers whose lowest bits are in a first level, and whose other bits are in further ones."""

    def __init__(self, fields: Fields, encoding: int) -> None:
        self.first = PackedInts(fields)
        self.len = self.first.len
        self.base = 0
        self.levels: list[tuple[PlainBits, PackedInts]] = []
        if encoding == 1:
            return

        self.base = fields.u64()
        higher = fields.u64()
        require(higher <= 5, "more than 5 further levels")
        entries = self.first.len
        width = self.first.width
        for _ in range(higher):
            goes_on = PlainBits(fields)
            parts = PackedInts(fields)
            require(goes_on.len == entries, "goes on does not fit the level before")
            require(goes_on.ones == parts.len, "goes on does not fit the parts")
            require(parts.width > 0, "parts of width 0")
            self.levels.append((goes_on, parts))
            entries = parts.len
            width += parts.width
        require(width <= 64, "levels wider than 64 bits")

    def get(self, index: int) -> int:
        value = self.first.get(index)
        shift = self.first.width
        for goes_on, parts in self.levels:
            if not goes_on.get(index):
                break
            index = goes_on.rank1(index)
            value += parts.get(index) << shift
            shift += parts.width
        return (self.base + value) % 2**64


class Texts:
    """A list of byte strings, each of which is some phrases end to end."""

    def __init__(self, fields: Fields) -> None:
        self.phrase_starts = PackedInts(fields)
        self.phrases = fields.blob()
        self.starts = EliasFano(fields)
        self.tokens = PackedInts(fields)
        require(self.starts.len > 0, "texts without starts")
        require(self.phrase_starts.len > 0, "texts without phrase starts")
        require(self.phrase_starts.len <= len(self.phrases) + 2, "too many phrases")
        require(self.tokens.width > 0, "tokens of width 0")
        self.len = self.starts.len - 1

    def phrase(self, number: int) -> bytes:
        return self.phrases[self.phrase_starts.get(number) : self.phrase_starts.get(number + 1)]

    def get(self, index: int) -> bytes:
        tokens = range(self.starts.get(index), self.starts.get(index + 1))
        return b"".join(self.phrase(self.tokens.get(token)) for token in tokens)


class Floats:
    """A sorted list of floats."""

    def __init__(self, fields: Fields) -> None:
        self.entries = EliasFano(fields)
        self.len = self.entries.len

    def get(self, index: int) -> float:
        entry = self.entries.get(index)
        # The highest bit of an entry is set if that was the only one that the writer flipped.
        flipped = 2**63 if entry >= 2**63 else 2**64 - 1
        require(entry < 2**64, "a float of more than 64 bits")
        value: float = struct.unpack("<d", struct.pack("<Q", entry ^ flipped))[0]
        return value


class Values:
    """A code for each value, and the table that follows the codes for some kinds."""

    def __init__(self, codes: VarInts, fields: Fields, kind: int) -> None:
        self.kind = kind
        self.codes = codes
        self.table: Floats | Strings | Texts | None = None
        if kind == F64_MAP:
            self.table = Floats(fields)
        elif kind == BYTES_MAP:
            self.table = Strings(fields)
        elif kind == TEXT_MAP:
            self.table = Texts(fields)

        self.len = self.codes.len
        if self.codes.len == 0 and isinstance(self.table, Strings | Texts):
            self.len = self.table.len

    def code(self, number: int) -> int:
        # Without stored codes, the code of each value is its own number.
        return number if self.codes.len == 0 else self.codes.get(number)

    def get(self, number: int) -> Value:
        return self.decode(self.code(number))

    def decode(self, code: int) -> Value:
        if self.table is not None:
            return self.table.get(code)
        if self.kind == U64_MAP:
            return code
        if code % 2 == 0:
            return code // 2
        return -((code + 1) // 2)


def read_values(fields: Fields, kind: int, encoding: int) -> Values:
    return Values(VarInts(fields, encoding), fields, kind)


def read_weights(fields: Fields, encoding: int) -> Values:
    """Reads the section `weights`, which is like the values of a map to numbers."""
    codes = VarInts(fields, encoding)
    number_type = fields.u64()
    require(number_type < len(MAPS_TO_NUMBERS), "weights of an unknown type")
    return Values(codes, fields, MAPS_TO_NUMBERS[number_type])


class Maxima:
    """The largest of every 16 values, the largest of every 16 of those, and so on."""

    def __init__(self, fields: Fields, encoding: int, values: Values) -> None:
        self.codes = VarInts(fields, encoding)
        self.values = values
        # This tells where levels 1, 2 and so on lie in the codes.
        self.ranges: list[range] = []
        size = values.len
        end = 0
        while size > 1:
            size = ceil(size, 16)
            self.ranges.append(range(end, end + size))
            end += size
        require(self.codes.len == end, "maxima do not fit the values")

    def levels(self) -> list[list[Value]]:
        """Returns the values in levels 1, 2 and so on."""
        levels = []
        for indices in self.ranges:
            levels.append([self.values.decode(self.codes.get(index)) for index in indices])
        return levels


class MapValues:
    """The sections that give the keys of a map their values."""

    def __init__(self, file: Container, keys: int) -> None:
        encoding = file.encoding("values")
        self.values = file.read("values", lambda fields: read_values(fields, file.kind, encoding))

        self.lists = file.read_optional("lists", PlainBits)
        if self.lists is None:
            require(self.values.len == keys, "values do not fit the keys")
        else:
            require(self.lists.ones == keys, "lists do not fit the keys")
            require(self.values.len == self.lists.len, "values do not fit the lists")

        self.weights = file.read_optional(
            "weights", lambda fields: read_weights(fields, file.encoding("weights"))
        )
        if self.weights is not None:
            require(self.weights.len == self.values.len, "weights do not fit the values")

        self.maxima: Maxima | None = None
        ranked = self.values if file.kind in MAPS_TO_NUMBERS else self.weights
        if ranked is not None:
            encoding = file.encoding("maxima")
            self.maxima = file.read("maxima", lambda fields: Maxima(fields, encoding, ranked))

    def of_key(self, key_id: int) -> list[Value]:
        if self.lists is None:
            return [self.values.get(key_id)]
        start = self.lists.select1(key_id)
        stop = self.lists.len
        if key_id + 1 < self.lists.ones:
            stop = self.lists.select1(key_id + 1)
        return [self.values.get(number) for number in range(start, stop)]
