"""The section `counts`, and counting with two cuts, after counts.md."""

from collections import Counter
from enum import IntEnum
from typing import NamedTuple

from automaton import Automaton
from back_edges import EDGES_PER_BLOCK, BackEdges
from container import Fields, FormatError, ceil, require
from gamma import GammaInts
from succinct import BitVector, EliasFano, PackedInts
from symbols import BACK


class Weighting(IntEnum):
    NODES = 0
    KEYS = 1
    OCCURRENCES = 2


STATES_PER_SUM = {Weighting.NODES: 512, Weighting.KEYS: 256, Weighting.OCCURRENCES: 64}
SATURATED = 2**64 - 1


class MostlyOnes:
    """A list of positive integers, in which a 1 takes a bit at most."""

    def __init__(self, fields: Fields, length: int) -> None:
        self.larger = BitVector(fields)
        require(self.larger.len == length, "larger does not fit the integers")
        self.excess = GammaInts(fields, self.larger.ones)

    def get(self, index: int) -> int:
        if not self.larger.get(index):
            return 1
        return 1 + self.excess.get(self.larger.rank1(index))


class Cut(NamedTuple):
    """A place among the trie nodes: the states that start before it, and their nodes after it."""

    states: int
    late: Counter[int]


class Counts:
    def __init__(self, fields: Fields, automaton: Automaton, ids: GammaInts | None) -> None:
        if not isinstance(automaton.chains, BackEdges):
            raise FormatError("counts beside an automaton in encoding 1")
        self.automaton = automaton
        self.chains = automaton.chains
        self.ids = ids
        states = automaton.states

        self.nodes = MostlyOnes(fields, states)
        self.spacing = fields.u64()
        require(self.spacing > 0, "a spacing of 0")
        require(self.spacing == 1 or ids is not None, "a spacing without ids")
        self.keys = MostlyOnes(fields, ceil(states, self.spacing))
        self.sums = [EliasFano(fields) for _ in Weighting]
        for weighting in Weighting:
            expected = ceil(states, STATES_PER_SUM[weighting]) + 1
            require(self.sums[weighting].len == expected, "sums do not fit the states")

        self.back_edges = MostlyOnes(fields, self.chains.len)
        self.edges_per_checkpoint = EDGES_PER_BLOCK * self.chains.gap
        self.checkpoints = ceil(self.chains.len, self.edges_per_checkpoint)
        self.starts = PackedInts(fields)
        require(self.starts.len == self.checkpoints + 1, "starts do not fit the checkpoints")
        self.open = PackedInts(fields)
        self.to_come = GammaInts(fields, self.open.len)

    def count(self, pattern: bytes, weighting: Weighting) -> int | None:
        """Adds up the nodes that end in `pattern`. Returns None if the sums are saturated."""
        sums = self.sums[weighting]
        if sums.get(sums.len - 1) == SATURATED:
            return None
        if self.automaton.states == 0:
            return 0
        first = Cut(0, Counter())
        second = Cut(self.automaton.states, Counter())
        for label in pattern:
            first = self.move(first, label)
            second = self.move(second, label)
        return self.before(second, weighting) - self.before(first, weighting)

    def move(self, cut: Cut, label: int) -> Cut:
        slot = self.automaton.shape.first(cut.states)
        states = 1 + self.automaton.symbols.rank(label, slot)
        back_edge = self.automaton.symbols.rank(BACK + label, slot) - self.automaton.tree_edges
        late = self.nodes_to_come(back_edge, states)
        for state, nodes in cut.late.items():
            edge = self.automaton.edge(state, label)
            if edge is not None:
                late[edge.target] += nodes
        return Cut(states, late)

    def nodes_to_come(self, start: int, states: int) -> Counter[int]:
        """Adds up what the back edges from `start` on bring to each state below `states`."""
        checkpoint = start // self.edges_per_checkpoint + 1
        stop = min(checkpoint * self.edges_per_checkpoint, self.chains.len)
        nodes: Counter[int] = Counter()
        for back_edge in range(start, stop):
            nodes[self.chains.target(back_edge)] += self.back_edges.get(back_edge)
        if checkpoint < self.checkpoints:
            for index in range(self.starts.get(checkpoint), self.starts.get(checkpoint + 1)):
                nodes[self.open.get(index)] += self.to_come.get(index)
        return Counter({state: count for state, count in nodes.items() if state < states})

    def before(self, cut: Cut, weighting: Weighting) -> int:
        """Returns what the nodes before a cut count for."""
        sample = cut.states // STATES_PER_SUM[weighting]
        total = self.sums[weighting].get(sample)
        for state in range(sample * STATES_PER_SUM[weighting], cut.states):
            total += self.nodes.get(state) * self.weight(state, weighting)
        for state, nodes in cut.late.items():
            total -= nodes * self.weight(state, weighting)
        return total

    def weight(self, state: int, weighting: Weighting) -> int:
        if weighting == Weighting.NODES:
            return 1
        if weighting == Weighting.KEYS:
            return int(self.automaton.accepts(state))
        return self.keys_below(state)

    def keys_below(self, state: int) -> int:
        keys = 0
        depth = 0
        while self.ids is not None and state % self.spacing != 0:
            slots = self.automaton.slots(state)
            keys += sum(self.ids.get(slot - state) for slot in slots[:-1])
            edge = self.automaton.edge_at(state, slots[-1])
            if edge is None:
                # The last slot is an accept mark.
                return keys + 1
            state = edge.target
            depth += 1
            self.automaton.check_depth(depth)
        return keys + self.keys.get(state // self.spacing)
