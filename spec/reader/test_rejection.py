"""Damages valid files, and checks that the reader rejects what the specification says it must."""

import unittest
import zlib
from collections.abc import Callable
from typing import NamedTuple

from container import ENTRY, HEADER, MAGIC, Fields, FormatError, ceil
from dictionary import Dictionary, Entry
from golden_files import DICTIONARIES, example, golden
from legacy import Sequence, Targets
from succinct import BitVector
from wavelet_symbols import WaveletSymbols


class Section(NamedTuple):
    name: bytes
    encoding: int
    flags: int
    data: bytes


def split(data: bytes) -> list[Section]:
    """Takes a file apart into its sections."""
    table = data[32 : 32 + 32 * HEADER.unpack_from(data)[4]]
    return [
        Section(name.rstrip(b"\0"), encoding, flags, data[offset : offset + length])
        for name, encoding, flags, _, offset, length in ENTRY.iter_unpack(table)
    ]


def join(sections: list[Section], kind: int = 1, version: int = 1) -> bytes:
    """Makes a file of sections, with the right offsets and checksums."""
    table = body = b""
    for name, encoding, flags, data in sections:
        body += bytes(-len(body) % 8)
        offset = 32 + 32 * len(sections) + len(body)
        table += ENTRY.pack(name, encoding, flags, zlib.crc32(data), offset, len(data))
        body += data
    header = HEADER.pack(MAGIC, version, kind, 32 + len(table + body), len(sections), 0)
    return sealed(header + table + body)


def sealed(data: bytes) -> bytes:
    """Returns the file with its header checksum made right."""
    table = data[32 : 32 + 32 * HEADER.unpack_from(data)[4]]
    return patched(data, 28, zlib.crc32(data[:28] + table), 4)


def patched(data: bytes, at: int, value: int, size: int = 8) -> bytes:
    return data[:at] + value.to_bytes(size, "little") + data[at + size :]


def changed(sections: list[Section], which: bytes, **changes: object) -> list[Section]:
    return [s._replace(**changes) if s.name == which else s for s in sections]


def without(sections: list[Section], name: bytes) -> list[Section]:
    return [section for section in sections if section.name != name]


class Containers(unittest.TestCase):
    def setUp(self) -> None:
        self.data = example()
        self.sections = split(self.data)

    def rejects(self, data: bytes, problem: str = ".") -> None:
        self.assertRaisesRegex(FormatError, problem, Dictionary, data)

    def accepts(self, data: bytes) -> None:
        self.assertEqual(list(Dictionary(data).keys()), b"000 001 01 100 101 11".split())

    def test_layout_follows_from_the_sections(self) -> None:
        for name in DICTIONARIES:
            data = golden(name)
            self.assertEqual(join(split(data), kind=HEADER.unpack_from(data)[2]), data, name)

    def test_every_changed_byte(self) -> None:
        for at, byte in enumerate(self.data):
            self.rejects(patched(self.data, at, byte ^ 2 ** (at % 8), 1))

    def test_every_other_length(self) -> None:
        for length in range(len(self.data)):
            self.rejects(self.data[:length])
        longer = self.data + bytes(8)
        self.rejects(longer, "wrong file length")
        self.rejects(sealed(patched(longer, 16, len(longer))), "after the last section")

    def test_versions_and_kinds(self) -> None:
        for version in (0, 2):
            self.rejects(join(self.sections, version=version), f"unknown version {version}")
        for kind in (0, 4, 12):
            self.rejects(join(self.sections, kind=kind), f"unknown kind {kind}")

    def test_section_table(self) -> None:
        for name in (b"", b"a b", b"a\0b", b"\x7f"):
            self.rejects(join([*self.sections, Section(name, 1, 0, b"")]), "malformed")
        self.rejects(join([*self.sections, self.sections[0]]), "repeated section summary")
        self.rejects(join(changed(self.sections, b"ids", flags=2)), "reserved flag")
        self.rejects(sealed(patched(self.data, 0x30, 0xE8)), "misplaced section summary")
        self.rejects(sealed(patched(self.data, 0xF8, 17)), "options ends past the file")
        many = self.sections + [Section(b"%d" % i, 1, 0, b"") for i in range(250)]
        self.accepts(join(many[:256]))
        self.rejects(join(many), "more than 256")

    def test_unknown_required_sections(self) -> None:
        self.rejects(join([*self.sections, Section(b"future", 1, 1, b"?")]), "required.*future")
        self.rejects(join(changed(self.sections, b"shape", encoding=3)), "required.*shape")

    def test_unknown_optional_sections(self) -> None:
        self.accepts(join([Section(b"future", 1, 0, b"?"), *self.sections]))
        data = join(changed(self.sections, b"ids", encoding=2, data=b"?"))
        self.assertEqual(Dictionary(data).get(b"01"), Entry(b"01", None, []))

    def test_mixed_layouts(self) -> None:
        for name in (b"symbols", b"shape", b"chains"):
            self.rejects(join(changed(self.sections, name, encoding=1)), "only one .* encoding 1")
        tiny = split(golden("3/set-tiny"))
        for name in (b"shape", b"chains"):
            self.rejects(join(changed(tiny, name, encoding=1)), "only one .* encoding 1")

    def test_any_order(self) -> None:
        self.accepts(join(self.sections[::-1]))

    def test_missing_sections(self) -> None:
        for name in (b"summary", b"symbols", b"shape", b"chains", b"values", b"maxima"):
            self.rejects(join(without(split(golden("map")), name), kind=2), "missing section")
        self.rejects(join(without(split(golden("map")), b"ids"), kind=2), "a map without ids")

    def test_sections_end_with_their_last_field(self) -> None:
        for name, _, _, data in self.sections:
            self.rejects(join(changed(self.sections, name, data=data[:-1])), "runs past")
            self.rejects(join(changed(self.sections, name, data=data + b"\0")), "after the last")


def u64(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(8, "little") for number in numbers)


def packed(length: int, width: int) -> bytes:
    """Returns a PackedInts whose integers are all 0."""
    return u64(length, width) + bytes((length * width + 7) // 8)


def plain_bits(length: int, ones: int) -> bytes:
    """Returns a PlainBits of 1 to 65,024 bits. Its set bits, at most 512, come first."""
    bits = (2**ones - 1).to_bytes((length + 7) // 8, "little")
    blocks = ceil(length, 512)
    directories = u64(0) + bytes(2) + ones.to_bytes(2, "little") * blocks
    samples = b""
    for count in (length - ones, ones):
        samples += bytes(ceil(ceil(count, 1024) * blocks.bit_length(), 8))
    return u64(length, ones) + bits + directories + samples


def packed_list(*numbers: int) -> bytes:
    """Returns a PackedInts of the numbers."""
    return u64(len(numbers), 64, *numbers)


def framed(length: int) -> bytes:
    """Returns a FramedInts whose integers are all 0."""
    return u64(length) + bytes(13 * ((length + 63) // 64)) + u64(0)


def zero_runs(length: int) -> bytes:
    """Returns a RunBits of 1 to 512 bits, none of which is set."""
    return u64(length) + u64(0, 0) + bytes(8) + u64(0)


def content(data: bytes, name: bytes) -> bytes:
    return next(section.data for section in split(data) if section.name == name)


class SectionContents(unittest.TestCase):
    def rejects(self, file: bytes, name: bytes, data: bytes, problem: str) -> None:
        """Checks that a file is rejected once one of its sections holds other data."""
        kind = HEADER.unpack_from(file)[2]
        damaged = join(changed(split(file), name, data=data), kind=kind)
        self.assertRaisesRegex(FormatError, problem, Dictionary, damaged)

    def test_counts_in_the_example(self) -> None:
        # Each case overwrites the u64 at an offset within a section.
        for name, at, value, problem in [
            (b"summary", 16, 5, "longest key"),
            (b"symbols", 0, 2**33 + 1, "too long"),
            (b"symbols", 0xE5, 1, "offsets do not fit"),
            (b"shape", 0, 10, "more states than slots"),
            (b"shape", 0x3D, 2, "samples do not fit the slots"),
            (b"chains", 0, 10, "more back edges than slots"),
            (b"chains", 8, 5, "too many shared states"),
            (b"chains", 16, 0, "power of two"),
            (b"chains", 16, 3, "power of two"),
            (b"chains", 0x90, 3, "samples do not fit the states"),
            (b"ids", 0, 2, "samples"),
            (b"ids", 8, 65, "wider than 64"),
            (b"history", 0, 6, "history"),
            (b"history", 8, 6, "history"),
        ]:
            self.rejects(example(), name, patched(content(example(), name), at, value), problem)

    def test_counts_of_encoding_1(self) -> None:
        file = golden("set-empty")
        for name, at, value, problem in [
            (b"symbols", 0, 2**38 + 1, "too long"),
            (b"symbols", 8, 514, "not 513"),
            (b"shape", 0, 1, "more states than slots"),
            (b"shape", 16, 1, "owners"),
            (b"chains", 8, 1, "too many chains"),
        ]:
            self.rejects(file, name, patched(content(file, name), at, value), problem)

    def test_shared_states_of_encoding_1(self) -> None:
        file = golden("set-empty")
        fields = Fields(content(file, b"chains"))
        Targets(fields, Sequence(fields).len)
        start = fields.data[: fields.at]
        BitVector(fields)
        through_shared = fields.data[: fields.at]
        for data, problem in [
            (start + u64(3), "bit vector encoding"),
            (start + u64(2) + plain_bits(1, 0) + packed(0, 0), "shared does not fit"),
            (through_shared + packed(1, 0), "of state does not fit"),
        ]:
            self.rejects(file, b"chains", data, problem)

    def test_flat_table(self) -> None:
        before_table = u64(35) + bytes(35) + u64(0)
        file = golden("2/set-empty-fast")
        self.rejects(file, b"flat", before_table + packed(3, 0), "power of two")
        self.rejects(file, b"flat", before_table + packed(1024, 0), "too long")

    def test_wavelet_symbols(self) -> None:
        # These parts are the sequence 0, 1, whose two bits are stored as they are.
        entries = bytes.fromhex("0000 0000 0100 0200")
        codes = u64(1) + b"\x02"
        fitting = {
            "present": b"\x03" + bytes(64),
            "first": packed_list(0, 1, 2),
            "split": packed_list(1, 0),
            "offset": packed(2, 0),
            "ones": packed(2, 0),
            "bits": u64(2) + u64(0, 0) + entries + codes,
        }
        symbols = WaveletSymbols(Fields(b"".join(fitting.values())))
        self.assertEqual([symbols.get(0), symbols.get(1)], [(0, 0), (1, 1)])
        for part, data, problem in [
            ("present", b"\x01" + bytes(63) + b"\x02", "outside the alphabet"),
            ("present", b"\x07" + bytes(64), "first does not fit"),
            ("first", packed(2**60, 0), "first does not fit"),
            ("first", packed_list(1, 1, 2), "first does not start at 0"),
            ("first", packed_list(0, 1, 1), "fewer items than symbols"),
            ("first", packed_list(0, 1, 2**32 - 1), "too long"),
            ("first", packed_list(0, 3, 2), "first falls"),
            ("split", packed(1, 0), "nodes do not fit"),
            ("offset", packed(3, 0), "nodes do not fit"),
            ("ones", packed(2**60, 0), "nodes do not fit"),
            ("bits", zero_runs(1), "more symbols than bits"),
            ("bits", u64(2**40 + 1), "too long"),
            ("bits", u64(2) + u64(1, 0) + entries + codes, "first block does not start at 0"),
            ("bits", u64(2) + u64(0, 1) + entries + codes, "first block does not start at 0"),
            ("bits", u64(2) + u64(0, 0) + entries + u64(0), "codes do not fit"),
            ("bits", u64(2) + u64(0, 0) + entries + u64(2) + bytes(2), "codes do not fit"),
        ]:
            parts = fitting | {part: data}
            self.rejects(golden("3/set-tiny"), b"symbols", b"".join(parts.values()), problem)

    def test_lean_codes(self) -> None:
        after_codes = u64(33) + bytes(33) + u64(0)
        for codes, problem in [
            (u64(257) + bytes(4 * 257), "more than 256 codes"),
            (u64(1) + bytes.fromhex("000000 04"), "more than 3 bytes follow"),
            (u64(1) + bytes.fromhex("010000 01"), "knows a byte that follows"),
            (u64(1) + bytes.fromhex("000001 03"), "knows a byte that follows"),
            (u64(0), "code does not exist"),
        ]:
            self.rejects(golden("3/set-empty-balanced"), b"flat", codes + after_codes, problem)

    def test_in_edges(self) -> None:
        self.check_in_edges(golden("2/map"), lambda length: packed(length, 0))
        self.check_in_edges(golden("3/set-fast"), framed)

    def check_in_edges(self, file: bytes, zeros: Callable[[int], bytes]) -> None:
        """Damages a section whose Lists are those that `zeros` makes from their lengths."""
        automaton = Dictionary(file).automaton
        states = automaton.states
        slots = automaton.symbols.len
        fitting = {
            "accepting": plain_bits(states, 1),
            "keys": packed((states + 31) // 32, 0) + u64(states) + bytes(states) + u64(0),
            "single": plain_bits(states, 1),
            "ids": packed(1, 0),
            "first edges": zeros(states),
            "edges": zeros(0) + zeros(0),
        }
        for part, data, problem in [
            ("accepting", plain_bits(states + 1, 1), "accepting does not fit"),
            ("single", plain_bits(states + 1, 1), "single does not fit"),
            ("ids", packed(2, 0), "ids do not fit"),
            ("first edges", zeros(states - 1), "first edges do not fit"),
            ("edges", zeros(0) + zeros(1), "offsets do not fit"),
            ("edges", zeros(slots) + zeros(slots), "more origins than edges"),
        ]:
            parts = fitting | {part: data}
            self.rejects(file, b"in.edges", b"".join(parts.values()), problem)

    def test_levels_of_values(self) -> None:
        # These are a first level of four integers of 60 bits, and the base.
        start = packed(4, 60) + u64(0)
        for rest, problem in [
            (u64(6), "more than 5"),
            (u64(1) + plain_bits(5, 2) + packed(2, 1), "the level before"),
            (u64(1) + plain_bits(4, 2) + packed(3, 1), "does not fit the parts"),
            (u64(1) + plain_bits(4, 2) + packed(2, 0), "parts of width 0"),
            (u64(1) + plain_bits(4, 2) + packed(2, 5), "levels wider than 64"),
        ]:
            self.rejects(golden("2/map-levels"), b"values", start + rest, problem)

    def test_texts(self) -> None:
        no_starts = u64(0) + plain_bits(1, 0)
        one_start = u64(0) + plain_bits(2, 1)
        for phrase_starts, starts, tokens, problem in [
            (packed(1, 0), no_starts, packed(0, 1), "without starts"),
            (packed(0, 0), one_start, packed(0, 1), "without phrase starts"),
            (packed(3, 0), one_start, packed(0, 1), "too many phrases"),
            (packed(1, 0), one_start, packed(0, 0), "tokens of width 0"),
        ]:
            data = packed(0, 0) + phrase_starts + u64(0) + starts + tokens
            self.rejects(golden("2/text-distinct"), b"values", data, problem)

    def test_numbers_of_values(self) -> None:
        self.rejects(golden("2/map"), b"values", packed(1, 0), "values do not fit the keys")
        self.rejects(golden("2/map"), b"maxima", packed(1, 0), "maxima do not fit")
        lists = golden("2/map-lists")
        self.rejects(lists, b"lists", plain_bits(8, 1), "lists do not fit the keys")
        self.rejects(lists, b"values", packed(1, 0), "values do not fit the lists")
