"""Holds the reader against the golden files that are in parts."""

import unittest

from golden_files import IN_PARTS, entries, golden, keys
from parts import open_dictionary


class InParts(unittest.TestCase):
    def test_queries_agree_with_the_entries(self) -> None:
        self.assertTrue(IN_PARTS)
        for name in IN_PARTS:
            dictionary = open_dictionary(golden(name))
            self.assertEqual(list(dictionary.keys()), keys(name))
            self.assertEqual([dictionary.get(key) for key in keys(name)], entries(name))
            self.assertIsNone(dictionary.get(b"b?"))
            self.assertEqual(list(dictionary.search(b"ba")), [k for k in keys(name) if b"ba" in k])

    def test_the_bounds_are_each_parts_first_and_last_key(self) -> None:
        for name in IN_PARTS:
            dictionary = open_dictionary(golden(name))
            for bounds, part in zip(dictionary.bounds, dictionary.parts, strict=True):
                own = list(part.keys())
                self.assertEqual((bounds.first_key, bounds.last_key), (own[0], own[-1]))
