"""The two passes of substring search, after dictionary.md."""

from collections.abc import Iterator
from typing import NamedTuple

from automaton import Automaton
from symbols import BACK


class Reached(NamedTuple):
    """The states that the paths labelled with some pattern enter."""

    lo: int
    hi: int
    carried: frozenset[int]

    def has(self, state: int) -> bool:
        return self.lo <= state < self.hi or state in self.carried

    def states(self) -> list[int]:
        return [*sorted(self.carried), *range(self.lo, self.hi)]


def step(automaton: Automaton, old: Reached, label: int) -> Reached:
    """Returns the states that the edges with `label` enter from the states in `old`."""
    if automaton.states == 0:
        return old
    first_slot = automaton.shape.first(old.lo)
    end_slot = automaton.shape.first(old.hi)
    lo = 1 + automaton.symbols.rank(label, first_slot)
    hi = 1 + automaton.symbols.rank(label, end_slot)

    start = automaton.symbols.rank(BACK + label, first_slot) - automaton.tree_edges
    stop = automaton.symbols.rank(BACK + label, end_slot) - automaton.tree_edges
    carried = automaton.chains.targets_below(range(start, stop), lo)
    for state in old.carried:
        edge = automaton.edge(state, label)
        if edge is not None:
            carried.add(edge.target)
    return Reached(lo, hi, frozenset(carried))


class Search:
    """The search for one pattern. Creating it runs the forward pass."""

    def __init__(self, automaton: Automaton, pattern: bytes) -> None:
        self.automaton = automaton
        self.pattern = pattern
        # Entry i is what the first i bytes of the pattern reach.
        self.steps = [Reached(0, automaton.states, frozenset())]
        for label in pattern:
            self.steps.append(step(automaton, self.steps[-1], label))

    def end_states(self) -> list[int]:
        """Returns the states that the whole pattern reaches."""
        return self.steps[-1].states()

    def may_follow(self, followed: int, label: int, source: int) -> bool:
        """Tells whether a backward walk that has `followed` edges behind it may take an edge."""
        if followed >= len(self.pattern):
            return True
        index = len(self.pattern) - followed - 1
        return label == self.pattern[index] and self.steps[index].has(source)

    def nodes(self) -> Iterator[bytes]:
        """Runs the backward pass, which yields each trie node that ends in the pattern once."""
        pending = [(state, b"") for state in self.end_states()]
        while pending:
            state, suffix = pending.pop()
            self.automaton.check_depth(len(suffix))
            if state == 0:
                yield suffix
            for edge in self.automaton.edges_into(state):
                if self.may_follow(len(suffix), edge.label, edge.source):
                    pending.append((edge.source, bytes([edge.label]) + suffix))
