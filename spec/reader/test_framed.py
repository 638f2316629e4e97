"""Checks the invariants of the FramedInts in the section `in.edges`."""

import unittest

from container import ceil
from golden_files import encoded, opened


class Frames(unittest.TestCase):
    def test_the_integers_determine_the_frames(self) -> None:
        for name in encoded("in.edges", 2):
            in_edges = opened(name).in_edges
            for array in (in_edges.first_edges, in_edges.origins, in_edges.offsets):
                integers = list(array)
                start = 0
                bits = 0
                for number, frame in enumerate(array.frames):
                    own = integers[64 * number : 64 * (number + 1)]
                    width = (max(own) - min(own)).bit_length()
                    self.assertEqual(frame, (min(own), start, width), name)
                    start += width
                    bits += width * len(own)
                self.assertEqual(len(array.bits), ceil(bits, 8), name)
