"""The section `in.edges` of flat.md."""

from collections.abc import Iterator
from typing import NamedTuple

from container import Fields, require
from framed import FramedInts
from gamma import GammaInts
from search import Search
from succinct import PackedInts, PlainBits


class InEdge(NamedTuple):
    label: int
    source: int
    source_is_single: bool
    offset: int


class InEdges:
    """The edges into each state that more than one path from the root enters."""

    def __init__(self, fields: Fields, states: int, slots: int, encoding: int) -> None:
        self.encoding = encoding
        self.accepting = PlainBits(fields)
        require(self.accepting.len == states, "accepting does not fit the states")
        self.keys = GammaInts(fields, states)
        self.single = PlainBits(fields)
        require(self.single.len == states, "single does not fit the states")
        self.ids = PackedInts(fields)
        require(self.ids.len == self.single.ones, "ids do not fit the single states")
        self.first_edges = self.read_list(fields)
        others = states - self.single.ones
        require(self.first_edges.len == others + 1, "first edges do not fit the other states")
        self.origins = self.read_list(fields)
        self.offsets = self.read_list(fields)
        require(self.origins.len == self.offsets.len, "offsets do not fit the origins")
        require(self.origins.len <= slots - self.accepting.ones, "more origins than edges")
        self.source_width = states.bit_length()

    def read_list(self, fields: Fields) -> PackedInts | FramedInts:
        return PackedInts(fields) if self.encoding == 1 else FramedInts(fields)

    def first_id(self, state: int) -> int:
        """Returns the id of the first key below a single state."""
        return self.ids.get(self.single.rank1(state))

    def into(self, state: int) -> Iterator[InEdge]:
        """Yields the edges into a state that is not single."""
        number = state - self.single.rank1(state)
        for edge in range(self.first_edges.get(number), self.first_edges.get(number + 1)):
            label_and_source, is_single = divmod(self.origins.get(edge), 2)
            label, source = divmod(label_and_source, 2**self.source_width)
            yield InEdge(label, source, is_single == 1, self.offsets.get(edge))

    def id_ranges(self, search: Search) -> Iterator[range]:
        """Yields the ids of the keys below each trie node that ends in the search's pattern."""
        for state in search.end_states():
            count = self.keys.get(state)
            for first_id in self.first_ids(search, state):
                yield range(first_id, first_id + count)

    def first_ids(self, search: Search, end_state: int) -> Iterator[int]:
        """Runs the backward pass from one state, and yields the first id below each trie node."""
        if self.single.get(end_state):
            yield self.first_id(end_state)
            return
        # Each walk has a state, the number of edges it has followed, and the sum of their offsets.
        pending = [(end_state, 0, 0)]
        while pending:
            state, followed, total = pending.pop()
            search.automaton.check_depth(followed)
            for edge in self.into(state):
                if not search.may_follow(followed, edge.label, edge.source):
                    continue
                if not edge.source_is_single:
                    pending.append((edge.source, followed + 1, total + edge.offset))
                elif self.encoding == 1:
                    # In this encoding the offset includes the first id of its source.
                    yield total + edge.offset
                else:
                    yield total + edge.offset + self.first_id(edge.source)
