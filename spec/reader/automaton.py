"""The automaton of dictionary.md: its edges both ways, and the two passes of substring search."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from container import Container, Fields, require
from sequence import Sequence, Shape, Targets
from succinct import BitVector, PackedInts

BACK = 256
ACCEPT = 512


class Edge(NamedTuple):
    source: int
    label: int
    target: int
    slot: int


class Reached(NamedTuple):
    """The states that the paths labelled with some pattern enter."""

    lo: int
    hi: int
    carried: frozenset[int]

    def has(self, state: int) -> bool:
        return self.lo <= state < self.hi or state in self.carried

    def states(self) -> list[int]:
        return [*sorted(self.carried), *range(self.lo, self.hi)]


class Chains:
    def __init__(self, fields: Fields, states: int) -> None:
        self.of_edge = Sequence(fields)
        self.targets = Targets(fields, self.of_edge.len)
        self.shared = BitVector(fields)
        self.of_state = PackedInts(fields)
        self.count = self.of_edge.alphabet
        require(self.shared.len == states, "shared does not fit the states")
        require(self.of_state.len == self.shared.ones, "of state does not fit the shared states")
        require(self.count <= min(self.shared.ones, self.of_edge.len), "too many chains")

    def target(self, back_edge: int) -> int:
        _, link = self.of_edge.get(back_edge)
        return self.targets.get(link)

    def links(self, chain: int, start: int, stop: int) -> range:
        """The links of those back edges from `start` up to `stop` that are in `chain`."""
        return range(self.of_edge.rank(chain, start), self.of_edge.rank(chain, stop))

    def first_targets(self, start: int, stop: int) -> Iterator[int]:
        """For each chain, the target of its first back edge from `start` up to `stop`."""
        for chain in range(self.count):
            if links := self.links(chain, start, stop):
                yield self.targets.get(links[0])

    def back_edges_into(self, state: int) -> Iterator[int]:
        if self.shared.get(state):
            links = self.links(self.of_state.get(self.shared.rank1(state)), 0, self.of_edge.len)
            start = bisect_left(links, state, key=self.targets.get)
            stop = bisect_right(links, state, key=self.targets.get)
            for link in links[start:stop]:
                yield self.of_edge.select(link)[1]


class Automaton:
    def __init__(self, file: Container, longest_key: int) -> None:
        self.symbols = file.read("symbols", Sequence)
        require(self.symbols.alphabet == 513, "the alphabet of symbols is not 513")
        self.shape = file.read("shape", lambda fields: Shape(fields, self.symbols.len))
        self.states = self.shape.states
        self.chains = file.read("chains", lambda fields: Chains(fields, self.states))
        self.tree_edges = max(self.states - 1, 0)
        require(longest_key < max(self.states, 1), "the longest key is too long")
        self.longest_key = longest_key

    def check_depth(self, depth: int) -> None:
        """Ends a walk that has entered a cycle, which only an invalid file has."""
        require(depth <= self.longest_key, "a path longer than the longest key")

    def accepts(self, state: int) -> bool:
        return self.symbols.get(self.shape.first(state))[0] == ACCEPT

    def edges(self, state: int) -> Iterator[Edge]:
        for slot in self.shape.slots(state):
            symbol, position = self.symbols.get(slot)
            if symbol < BACK:
                yield Edge(state, symbol, position + 1, slot)
            elif symbol < ACCEPT:
                target = self.chains.target(position - self.tree_edges)
                yield Edge(state, symbol - BACK, target, slot)

    def edge(self, state: int, label: int) -> Edge | None:
        return next((edge for edge in self.edges(state) if edge.label == label), None)

    def edges_into(self, state: int) -> Iterator[Edge]:
        if state > 0:
            back = (self.tree_edges + number for number in self.chains.back_edges_into(state))
            for position in (state - 1, *back):
                symbol, slot = self.symbols.select(position)
                yield Edge(self.shape.owner(slot), symbol % BACK, state, slot)

    def path(self, prefix: bytes) -> list[Edge] | None:
        """The edges that spell `prefix` from the root, if it is a prefix of a key."""
        if self.states == 0:
            return None
        path: list[Edge] = []
        for label in prefix:
            edge = self.edge(end_of(path), label)
            if edge is None:
                return None
            path.append(edge)
        return path

    def keys_below(self, prefix: bytes) -> Iterator[bytes]:
        """The keys that start with `prefix`, in byte order."""
        path = self.path(prefix)
        pending = [] if path is None else [(end_of(path), prefix)]
        while pending:
            state, node = pending.pop()
            self.check_depth(len(node))
            if self.accepts(state):
                yield node
            pending += reversed([(e.target, node + bytes([e.label])) for e in self.edges(state)])

    def forward(self, pattern: bytes) -> list[Reached]:
        """What each prefix of `pattern` reaches, from the empty one to the whole."""
        if self.states == 0:
            return [Reached(0, 0, frozenset())] * (len(pattern) + 1)
        steps = [Reached(0, self.states, frozenset())]
        for label in pattern:
            old = steps[-1]
            slots = self.shape.first(old.lo), self.shape.first(old.hi)
            lo, hi = (1 + self.symbols.rank(label, slot) for slot in slots)
            start, stop = (self.symbols.rank(BACK + label, s) - self.tree_edges for s in slots)
            carried = {target for target in self.chains.first_targets(start, stop) if target < lo}
            carried |= {edge.target for state in old.carried if (edge := self.edge(state, label))}
            steps.append(Reached(lo, hi, frozenset(carried)))
        return steps

    def backward(self, pattern: bytes) -> Iterator[bytes]:
        """The trie nodes that end in `pattern`, each once and in no particular order."""
        steps = self.forward(pattern)
        pending = [(state, b"") for state in steps[-1].states()]
        while pending:
            state, suffix = pending.pop()
            self.check_depth(len(suffix))
            if state == 0:
                yield suffix
            before = len(pattern) - len(suffix) - 1
            for edge in self.edges_into(state):
                if before < 0 or (edge.label == pattern[before] and steps[before].has(edge.source)):
                    pending.append((edge.source, bytes([edge.label]) + suffix))


def end_of(path: list[Edge]) -> int:
    """The state in which a path from the root ends."""
    return path[-1].target if path else 0
