"""The Forest of runs.md, with the one segment that it has in a dictionary."""

from itertools import pairwise
from typing import NamedTuple

from container import Fields, require
from run_bits import RunBits
from succinct import PackedInts, last_at_most


class Node(NamedTuple):
    """The node of a wavelet tree for the symbols from `low` up to but not including `high`."""

    number: int
    low: int
    high: int

    def is_leaf(self) -> bool:
        return self.high == self.low + 1


class Forest:
    """A sequence of symbols below `sigma`. A row's place is where a stable sort would put it."""

    def __init__(self, fields: Fields, sigma: int, block_len: int) -> None:
        first = PackedInts(fields)
        require(first.len == sigma + 1, "first does not fit the symbols")
        by_node = [PackedInts(fields) for _ in range(3)]
        require(all(array.len == sigma for array in by_node), "the nodes do not fit the symbols")
        self.first = list(first)
        self.split, self.offset, self.ones = map(list, by_node)
        self.bits = RunBits(fields, block_len)
        self.len = self.first[sigma]
        require(self.first[0] == 0, "first does not start at 0")
        require(self.len >= sigma, "fewer items than symbols")
        require(self.len <= 2**32 - 2, "a sequence that is too long")
        require(all(a <= b for a, b in pairwise(self.first)), "first falls")
        self.root = Node(0, 0, sigma)

    def child(self, node: Node, right: bool) -> Node:
        split = self.split[node.number]
        require(node.low < split < node.high, "a split outside its node")
        if right:
            return Node(node.number + split - node.low, split, node.high)
        return Node(node.number + 1, node.low, split)

    def count(self, node: Node, right: bool, index: int) -> int:
        """Counts the items among a node's first `index` that go to one of its children."""
        ones = self.bits.rank1(self.offset[node.number] + index) - self.ones[node.number]
        return ones if right else index - ones

    def find(self, node: Node, right: bool, count: int) -> int:
        """Returns the index of the node's item that goes to one child after `count` others."""
        items = self.first[node.high] - self.first[node.low]
        return last_at_most(range(items), count, lambda index: self.count(node, right, index))

    def path(self, symbol: int) -> list[tuple[Node, bool]]:
        """Returns the nodes above the leaf of `symbol`, and whether it is right of each."""
        path = []
        node = self.root
        while not node.is_leaf():
            right = symbol >= self.split[node.number]
            path.append((node, right))
            node = self.child(node, right)
        return path

    def access(self, row: int) -> tuple[int, int]:
        """Returns the symbol in `row`, and its place."""
        require(0 <= row < self.len and self.root.high > 0, "an index outside a sequence")
        node = self.root
        index = row
        while not node.is_leaf():
            right = self.bits.get(self.offset[node.number] + index)
            index = self.count(node, right, index)
            node = self.child(node, right)
        return node.low, self.first[node.low] + index

    def place_from(self, symbol: int, row: int) -> int:
        """Counts the smaller symbols, and the occurrences of `symbol` before `row`."""
        index = row
        for node, right in self.path(symbol):
            index = self.count(node, right, index)
        return self.first[symbol] + index

    def row_at(self, symbol: int, place: int) -> int:
        """Returns the row that has `place`, which is one of the places of `symbol`."""
        index = place - self.first[symbol]
        for node, right in reversed(self.path(symbol)):
            index = self.find(node, right, index)
        return index
