"""The WaveletSymbols of sequence.md."""

from bisect import bisect_right

from container import Fields, require
from forest import Forest
from succinct import bits, set_bits
from symbols import ACCEPT, ALPHABET, BACK

BLOCK_LEN = 512


def slot_order() -> list[int]:
    """Returns all symbols in the order in which the slots of a state have them."""
    symbols = [ACCEPT]
    for label in range(256):
        symbols += [label, BACK + label]
    return symbols


class WaveletSymbols:
    """A sequence of symbols that knows the position each would have if it were sorted."""

    def __init__(self, fields: Fields) -> None:
        present_bits = bits(fields, ALPHABET)
        present = set_bits(present_bits, 0, 8 * len(present_bits))
        require(all(symbol < ALPHABET for symbol in present), "a symbol outside the alphabet")
        self.symbol_of_leaf = [symbol for symbol in slot_order() if symbol in present]
        self.leaf_of_symbol = {symbol: leaf for leaf, symbol in enumerate(self.symbol_of_leaf)}
        self.tree = Forest(fields, len(present), BLOCK_LEN)
        self.len = self.tree.len
        require(self.len <= max(1, self.tree.bits.len), "more symbols than bits")

        # Entry c counts the occurrences of all symbols below c.
        self.smaller = [0]
        for symbol in range(ALPHABET):
            leaf = self.leaf_of_symbol.get(symbol)
            count = 0 if leaf is None else self.tree.first[leaf + 1] - self.tree.first[leaf]
            self.smaller.append(self.smaller[-1] + count)

        # A walk through the tree is slow in Python, so these remember the answers.
        self.got: dict[int, tuple[int, int]] = {}
        self.selected: dict[int, tuple[int, int]] = {}

    def position(self, leaf: int, place: int) -> int:
        """Turns a place, which is in the order of the leaves, into a position."""
        return self.smaller[self.symbol_of_leaf[leaf]] + place - self.tree.first[leaf]

    def get(self, index: int) -> tuple[int, int]:
        """Returns the symbol at `index`, and its position."""
        if index not in self.got:
            leaf, place = self.tree.access(index)
            self.got[index] = (self.symbol_of_leaf[leaf], self.position(leaf, place))
        return self.got[index]

    def rank(self, symbol: int, index: int) -> int:
        """Counts the smaller symbols, and the occurrences of `symbol` before `index`."""
        require(0 <= index <= self.len, "an index outside a sequence")
        leaf = self.leaf_of_symbol.get(symbol)
        if leaf is None:
            return self.smaller[symbol]
        return self.position(leaf, self.tree.place_from(leaf, index))

    def select(self, position: int) -> tuple[int, int]:
        """Returns the symbol at `position`, and its index."""
        require(0 <= position < self.smaller[-1], "a position outside a sequence")
        if position not in self.selected:
            symbol = bisect_right(self.smaller, position) - 1
            leaf = self.leaf_of_symbol[symbol]
            place = self.tree.first[leaf] + position - self.smaller[symbol]
            self.selected[position] = (symbol, self.tree.row_at(leaf, place))
        return self.selected[position]
