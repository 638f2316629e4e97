"""Facts that the tests work out from nothing but the outgoing edges of an automaton."""

from collections import Counter
from functools import cache

from automaton import Automaton, Edge


@cache
def all_edges(automaton: Automaton) -> list[Edge]:
    edges: list[Edge] = []
    for state in range(automaton.states):
        edges += automaton.edges(state)
    return edges


@cache
def top_down(automaton: Automaton) -> list[int]:
    """Returns the states in an order in which every edge leads to a later one."""
    waiting = Counter(edge.target for edge in all_edges(automaton))
    ready = [0] if automaton.states > 0 else []
    order = []
    while ready:
        state = ready.pop()
        order.append(state)
        for edge in automaton.edges(state):
            waiting[edge.target] -= 1
            if waiting[edge.target] == 0:
                ready.append(edge.target)
    return order


@cache
def shared_states(automaton: Automaton) -> set[int]:
    """Returns the states that more than one edge enters."""
    counts = Counter(edge.target for edge in all_edges(automaton))
    return {state for state, count in counts.items() if count > 1}


@cache
def key_counts(automaton: Automaton) -> dict[int, int]:
    """Returns the number of keys below each state."""
    counts: dict[int, int] = {}
    for state in reversed(top_down(automaton)):
        counts[state] = int(automaton.accepts(state))
        for edge in automaton.edges(state):
            counts[state] += counts[edge.target]
    return counts


def keys_before(automaton: Automaton, edge: Edge) -> int:
    """Counts the keys through the slots of an edge's source that come before the edge."""
    count = int(automaton.accepts(edge.source))
    for other in automaton.edges(edge.source):
        if other.label < edge.label:
            count += key_counts(automaton)[other.target]
    return count


@cache
def single_nodes(automaton: Automaton) -> dict[int, bytes]:
    """Returns the trie node of each state that exactly one path from the root enters."""
    nodes = {0: b""} if automaton.states > 0 else {}
    for state in top_down(automaton):
        if state not in nodes:
            continue
        for edge in automaton.edges(state):
            if edge.target not in shared_states(automaton):
                nodes[edge.target] = nodes[state] + bytes([edge.label])
    return nodes


def strings_below(automaton: Automaton, start: int) -> list[bytes]:
    """Returns the strings that lead from a state to the end of a key, in byte order."""
    strings = []
    pending = [(start, b"")]
    while pending:
        state, string = pending.pop()
        if automaton.accepts(state):
            strings.append(string)
        for edge in automaton.edges(state):
            pending.append((edge.target, string + bytes([edge.label])))
    return sorted(strings)
