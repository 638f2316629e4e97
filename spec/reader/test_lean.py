"""Checks what is particular to the lean records of flat.md."""

import re
import unittest

from container import Fields
from flat import TRAILING_ZEROS, Branch, Record
from golden_files import READER, encoded, opened
from lean import Code, LeanFlat, read_lean_record, target_of


def example_lines(word: str) -> list[bytes]:
    """Returns the bytes of each line in flat.md that starts with `word` and a number."""
    page = (READER.parent / "flat.md").read_text()
    dumps = re.findall(rf"^{word} \d+((?: +[0-9a-f]{{2}}\b)+)", page, re.MULTILINE)
    return [bytes.fromhex(dump) for dump in dumps]


def u64(number: int) -> bytes:
    return number.to_bytes(8, "little")


class LeanRecords(unittest.TestCase):
    def test_example(self) -> None:
        codes = example_lines("code")
        records = b"".join(example_lines("address")) + bytes(TRAILING_ZEROS)
        section = u64(len(codes)) + b"".join(codes) + u64(len(records)) + records + u64(2)
        fork = Record(b"", False, [Branch(ord("a"), 0, 0), Branch(ord("i"), 0, 1)])
        self.assertEqual(LeanFlat(Fields(section)).records, {0: Record(b"t", True, []), 2: fork})

    def test_pointers_count_from_the_record_or_from_the_start(self) -> None:
        self.assertEqual(target_of(1000, 127, 1), 873)
        self.assertEqual(target_of(1000, 128, 1), 127)
        self.assertEqual(target_of(1000, 255, 1), 0)
        self.assertEqual(target_of(1000, 255, 2), 745)
        self.assertEqual(target_of(1000, 65_530, 2), 5)

    def test_implied_counts_include_the_key_at_the_fork(self) -> None:
        # The code knows the degree 2 and d = 1. The byte that follows it says that a key ends here.
        codes = [Code(bytes.fromhex("00 02 02"), 1)]
        record = read_lean_record(Fields(bytes.fromhex("00 80 61 62 ff ff")), codes)
        self.assertEqual([branch.keys_before for branch in record.branches], [1, 2])

    def test_every_edge_leads_to_a_record_with_a_string(self) -> None:
        for name in encoded("flat", 2):
            flat = opened(name).flat
            self.assertIn(flat.root, flat.records, name)
            for record in flat.records.values():
                labels = [branch.label for branch in record.branches]
                self.assertEqual(labels, sorted(set(labels)), name)
                for branch in record.branches:
                    target = flat.record(branch.vertex)
                    self.assertTrue(target.accepts or target.branches, name)
