"""Checks the invariants of runs.md, and each way to store a block of a RunBits."""

import unittest
from itertools import pairwise

from container import Fields, FormatError
from forest import Node
from golden_files import encoded, opened
from run_bits import RunBits


def one_block(length: int, ones: int, code: str) -> RunBits:
    """Returns a RunBits of one block. The code is spelled first bit first, with any spaces."""
    code = code.replace(" ", "")
    codes = int("0" + code[::-1], 2).to_bytes((len(code) + 7) // 8, "little")
    entries = bytes(4) + ones.to_bytes(2, "little") + len(code).to_bytes(2, "little")
    blob = len(codes).to_bytes(8, "little") + codes
    return RunBits(Fields(length.to_bytes(8, "little") + bytes(16) + entries + blob), 512)


class Blocks(unittest.TestCase):
    def test_each_way_to_store_a_block(self) -> None:
        for expected, code in [
            ("0" * 512, ""),
            ("1" * 512, ""),
            ("01101", "01101"),
            # The first bit is 1, k0 is 0 and k1 is 2. The runs have the lengths 1, 30 and 6.
            ("1" + "0" * 30 + "1" * 6, "1 000 010  1  0001 10000  001 01"),
        ]:
            bits = one_block(len(expected), expected.count("1"), code)
            self.assertEqual("".join(str(int(bits.get(i))) for i in range(bits.len)), expected)
            for position in range(bits.len + 1):
                self.assertEqual(bits.rank1(position), expected[:position].count("1"))

    def test_runs_fill_their_block_and_their_code(self) -> None:
        one_run_of_32 = "1 000 000  000001 00000"
        self.assertRaisesRegex(FormatError, "past its block", one_block, 31, 31, one_run_of_32)
        self.assertRaisesRegex(FormatError, "their code", one_block, 32, 32, one_run_of_32 + "1")


class Invariants(unittest.TestCase):
    def setUp(self) -> None:
        self.trees = {name: opened(name).automaton.symbols.tree for name in encoded("symbols", 3)}

    def test_blocks_agree_with_their_boundaries(self) -> None:
        for name, tree in self.trees.items():
            for number, (own, following) in enumerate(pairwise(tree.bits.boundaries)):
                length = min(512, tree.bits.len - 512 * number)
                self.assertIn(following.start - own.start, range(length + 1), name)
                ones = tree.bits.blocks[number].bit_count()
                self.assertEqual(following.ones - own.ones, ones, name)

    def test_every_leaf_occurs(self) -> None:
        for name, tree in self.trees.items():
            self.assertEqual(tree.first, sorted(set(tree.first)), name)

    def test_nodes_have_their_bits_end_to_end(self) -> None:
        for name, tree in self.trees.items():
            nodes: set[Node] = set()
            for leaf in range(tree.root.high):
                path = tree.path(leaf)
                self.assertLessEqual(len(path), 66, name)
                nodes.update(node for node, _ in path)
            offset = 0
            for number, node in enumerate(sorted(nodes)):
                self.assertEqual(node.number, number, name)
                self.assertEqual(tree.offset[number], offset, name)
                self.assertEqual(tree.ones[number], tree.bits.rank1(offset), name)
                items = tree.first[node.high] - tree.first[node.low]
                on_the_right = tree.first[node.high] - tree.first[tree.split[number]]
                self.assertEqual(tree.count(node, True, items), on_the_right, name)
                offset += items
            self.assertEqual(tree.bits.len, offset, name)
