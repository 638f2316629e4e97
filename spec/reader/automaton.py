"""The automaton of dictionary.md, with its edges in both directions.

It stands on three sections, each of which has several encodings. The protocols say what it needs of
them.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from container import require
from symbols import ACCEPT, BACK


class SymbolsSection(Protocol):
    len: int

    def get(self, index: int) -> tuple[int, int]: ...
    def rank(self, symbol: int, index: int) -> int: ...
    def select(self, position: int) -> tuple[int, int]: ...


class ShapeSection(Protocol):
    states: int

    def first(self, state: int) -> int: ...
    def owner(self, slot: int) -> int: ...


class ChainsSection(Protocol):
    def target(self, back_edge: int) -> int: ...
    def targets_below(self, back_edges: range, limit: int) -> set[int]: ...
    def into(self, state: int) -> Iterator[int]: ...


class Edge(NamedTuple):
    source: int
    label: int
    target: int
    slot: int


def end_of(path: list[Edge]) -> int:
    """Returns the state in which a path from the root ends."""
    return path[-1].target if path else 0


class Automaton:
    def __init__(
        self, symbols: SymbolsSection, shape: ShapeSection, chains: ChainsSection, longest_key: int
    ) -> None:
        self.symbols = symbols
        self.shape = shape
        self.chains = chains
        self.states = shape.states
        self.tree_edges = max(self.states - 1, 0)
        require(longest_key < max(self.states, 1), "the longest key is too long")
        self.longest_key = longest_key

    def check_depth(self, depth: int) -> None:
        """Ends a walk that has entered a cycle, which only an invalid file has."""
        require(depth <= self.longest_key, "a path longer than the longest key")

    def slots(self, state: int) -> range:
        return range(self.shape.first(state), self.shape.first(state + 1))

    def accepts(self, state: int) -> bool:
        """Tells whether a key ends in `state`."""
        symbol, _ = self.symbols.get(self.shape.first(state))
        return symbol == ACCEPT

    def edge_at(self, state: int, slot: int) -> Edge | None:
        """Returns the edge in a slot of `state`, or None if the slot is an accept mark."""
        symbol, position = self.symbols.get(slot)
        if symbol == ACCEPT:
            return None
        if symbol < BACK:
            return Edge(state, symbol, position + 1, slot)
        return Edge(state, symbol - BACK, self.chains.target(position - self.tree_edges), slot)

    def edges(self, state: int) -> Iterator[Edge]:
        """Yields the edges that leave `state`, by ascending label."""
        for slot in self.slots(state):
            edge = self.edge_at(state, slot)
            if edge is not None:
                yield edge

    def edge(self, state: int, label: int) -> Edge | None:
        """Returns the edge with `label` that leaves `state`, if there is one."""
        for edge in self.edges(state):
            if edge.label == label:
                return edge
        return None

    def edges_into(self, state: int) -> Iterator[Edge]:
        """Yields the tree edge into `state`, and then the back edges."""
        if state == 0:
            return
        positions = [state - 1]
        for back_edge in self.chains.into(state):
            positions.append(self.tree_edges + back_edge)
        for position in positions:
            symbol, slot = self.symbols.select(position)
            yield Edge(self.shape.owner(slot), symbol % BACK, state, slot)

    def path(self, prefix: bytes) -> list[Edge] | None:
        """Returns the edges that spell `prefix` from the root, if it is a prefix of a key."""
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
        """Yields the keys that start with `prefix`, in byte order."""
        path = self.path(prefix)
        if path is None:
            return
        pending = [(end_of(path), prefix)]
        while pending:
            state, node = pending.pop()
            self.check_depth(len(node))
            if self.accepts(state):
                yield node
            # The edge with the lowest label goes on the stack last, so that it comes off first.
            for edge in reversed(list(self.edges(state))):
                pending.append((edge.target, node + bytes([edge.label])))
