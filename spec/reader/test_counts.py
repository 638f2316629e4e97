"""Holds the counts of the golden files against a scan of their keys."""

import unittest

from counts import Weighting
from golden_files import LISTED, having, keys, opened


def nodes_ending_in(pattern: bytes, listed: list[bytes]) -> list[bytes]:
    """Returns each prefix of a key that ends in the pattern, once for each key that has it."""
    prefixes = [key[:end] for key in listed for end in range(len(key) + 1)]
    return [prefix for prefix in prefixes if prefix.endswith(pattern)]


class Counting(unittest.TestCase):
    def test_the_three_weightings(self) -> None:
        names = [name for name in having("counts") if name in LISTED and keys(name)]
        self.assertTrue(names)
        for name in names:
            listed = keys(name)
            counts = opened(name).counts
            middle = listed[len(listed) // 2]
            for pattern in (b"", b"\xfe?", middle[:1], middle[-1:], middle[1:3], middle[-4:]):
                with self.subTest(name, pattern=pattern):
                    nodes = nodes_ending_in(pattern, listed)
                    ending = [key for key in listed if key.endswith(pattern)]
                    found = [counts.count(pattern, weighting) for weighting in Weighting]
                    self.assertEqual(found, [len(set(nodes)), len(ending), len(nodes)])
