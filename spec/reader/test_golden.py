"""Holds the reader, and with it the specification, against the files in tests/golden."""

import random
import unittest
from bisect import bisect_left
from itertools import islice

from back_edges import BackEdges
from dictionary import Dictionary, Entry
from flat import Branch, Record, state_of
from golden_files import (
    DICTIONARIES,
    ENCODING_1,
    HUGE,
    IN_PARTS,
    LISTED,
    encoded,
    entries,
    example,
    having,
    keys,
    names_with,
    opened,
    weights,
)
from graph_facts import (
    all_edges,
    key_counts,
    keys_before,
    shared_states,
    single_nodes,
    strings_below,
    top_down,
)
from in_edges import InEdge
from lean import LeanFlat
from marks import Landmark
from search import Search
from symbols import ACCEPT, BACK

LATER_ENCODINGS = [name for name in DICTIONARIES if name not in ENCODING_1]


def sample(items: list, count: int) -> list:
    return random.Random(0).sample(items, min(count, len(items)))


def patterns(name: str) -> list[bytes]:
    """Returns pieces of keys, the same backwards, which is often no piece, and some fixed ones."""
    rng = random.Random(1)
    found = {b"\x00", b"\xff", b"no such piece"}
    for key in sample(keys(name), 15):
        start = rng.randrange(len(key) + 1)
        piece = key[start : start + rng.randint(2, 8)]
        found |= {piece, piece[::-1], key[-4:], key}
    if len(keys(name)) < 200:
        return sorted(found | {b""} | {piece[:1] for piece in found})
    # In a large file, listing all occurrences of a short pattern would take too long.
    return sorted(piece for piece in found if len(piece) > 2)


def ids_below(name: str, node: bytes) -> range:
    """Returns the ids of the keys that start with `node`, according to the file of entries."""
    listed = keys(name)
    start = bisect_left(listed, node)
    stop = start
    while stop < len(listed) and listed[stop].startswith(node):
        stop += 1
    return range(start, stop)


class Queries(unittest.TestCase):
    def test_every_dictionary_is_tested(self) -> None:
        other_kinds = ("dag-", "degenerate-", "tree-", "xml-")
        names = names_with(".colex")
        files = [name for name in names if not name.split("/")[-1].startswith(other_kinds)]
        # The files of encoding 4 have no lists of entries, and test_words.py reads them.
        files = [name for name in files if not name.startswith("4/")]
        self.assertCountEqual(files, DICTIONARIES + IN_PARTS)

    def test_there_are_files_of_both_layouts(self) -> None:
        self.assertTrue(0 < len(LATER_ENCODINGS) < len(DICTIONARIES))
        for name in DICTIONARIES:
            chains = opened(name).automaton.chains
            self.assertEqual(isinstance(chains, BackEdges), name in LATER_ENCODINGS, name)

    def test_list(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                self.assertEqual(list(opened(name).keys()), keys(name))

    def test_summary(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                summary = opened(name).summary
                nodes = {b""}
                for key in keys(name):
                    nodes.update(key[:end] for end in range(len(key) + 1))
                self.assertEqual(summary.keys, len(keys(name)))
                self.assertEqual(summary.trie_nodes, len(nodes))
                self.assertEqual(summary.longest_key, max(map(len, keys(name)), default=0))

    def test_present_keys(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                for entry in entries(name):
                    # Unlike the floats themselves, their spellings tell 0.0 from -0.0.
                    self.assertEqual(repr(opened(name).get(entry.key)), repr(entry))

    def test_absent_keys(self) -> None:
        for name in LISTED:
            near = {b"", b"absent"}
            for key in sample(keys(name), 40):
                near |= {key[:-1], key[1:], key + b"\x00", key[:-1] + b"\xfd"}
            for key in near - set(keys(name)):
                self.assertIsNone(opened(name).get(key), (name, key))

    def test_ids_to_keys(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                numbered = [entry for entry in entries(name) if entry.id is not None]
                for entry in sample(numbered, 150):
                    self.assertEqual(opened(name).key(entry.id), entry.key)
                self.assertRaises(IndexError, opened(name).key, len(numbered))
                self.assertRaises(IndexError, opened(name).key, -1)

    def test_search(self) -> None:
        for name in LISTED:
            for pattern in patterns(name):
                with self.subTest(name, pattern=pattern):
                    expected = [key for key in keys(name) if pattern in key]
                    self.assertEqual(list(opened(name).search(pattern)), expected)
                    self.assertEqual(opened(name).exists(pattern), bool(expected))

    def test_huge_sets(self) -> None:
        for name in HUGE:
            with self.subTest(name):
                huge = opened(name)
                self.assertEqual(huge.summary.keys, 2**60)
                self.assertEqual(list(islice(huge.keys(), 2)), [b"a" * 60, b"a" * 59 + b"b"])
                for rank in (0, 1, 2**32, 0x123456789ABCDEF, 2**60 - 1):
                    key = f"{rank:060b}".replace("0", "a").replace("1", "b").encode()
                    if "no-ids" not in name:
                        self.assertEqual(huge.get(key), Entry(key, rank, []))
                        self.assertEqual(huge.key(rank), key)
                    else:
                        self.assertEqual(huge.get(key), Entry(key, None, []))
                for key in (b"", b"a" * 59, b"b" * 61, b"a" * 59 + b"c"):
                    self.assertIsNone(huge.get(key))
                for pattern in (b"", b"b", b"abba", b"ab" * 30, b"b" * 60):
                    self.assertTrue(huge.exists(pattern), pattern)
                for pattern in (b"c", b"abc", b"a" * 61, b"ba" * 31):
                    self.assertFalse(huge.exists(pattern), pattern)

    def test_example(self) -> None:
        found = Dictionary(example())
        self.assertEqual(list(found.keys()), b"000 001 01 100 101 11".split())
        self.assertEqual(found.get(b"101"), Entry(b"101", 4, []))
        self.assertEqual(list(found.search(b"01")), [b"001", b"01", b"101"])
        slots = [found.automaton.symbols.get(slot) for slot in range(9)]
        symbols = [symbol for symbol, _ in slots]
        positions = [position for _, position in slots]
        self.assertEqual(symbols, [48, 49, 48, 305, 48, 305, 512, 304, 305])
        self.assertEqual(positions, [0, 3, 1, 5, 2, 6, 8, 4, 7])
        targets = [edge.target for edge in all_edges(found.automaton)]
        self.assertEqual(targets, [1, 4, 2, 3, 3, 3, 2, 3])


class AutomatonSections(unittest.TestCase):
    def test_positions_are_those_of_a_stable_sort(self) -> None:
        for name in DICTIONARIES:
            symbols = opened(name).automaton.symbols
            ordered = sorted((symbols.get(slot)[0], slot) for slot in range(symbols.len))
            for position, (symbol, slot) in enumerate(ordered):
                self.assertEqual(symbols.get(slot), (symbol, position), name)
                self.assertEqual(symbols.select(position), (symbol, slot), name)

    def test_ranks_of_all_symbols(self) -> None:
        for name in DICTIONARIES:
            symbols = opened(name).automaton.symbols
            ordered = sorted((symbols.get(slot)[0], slot) for slot in range(symbols.len))
            for index in [*range(0, symbols.len, 700), symbols.len]:
                for symbol in range(ACCEPT + 1):
                    expected = bisect_left(ordered, (symbol, index))
                    self.assertEqual(symbols.rank(symbol, index), expected, (name, symbol, index))

    def test_samples_of_symbols(self) -> None:
        for name in encoded("symbols", 2):
            symbols = opened(name).automaton.symbols
            # This list gets the frame of every place, those that fill up the last block included.
            frames = []
            for number, block in enumerate(symbols.blocks):
                for symbol in block.symbols:
                    row = symbols.symbol_of_row.index(symbol)
                    frames.append(row * symbols.frames_per_row + number // 64)
            self.assertEqual(list(symbols.samples), sorted(frames)[::2048], name)

    def test_owners_of_slots(self) -> None:
        for name in DICTIONARIES:
            automaton = opened(name).automaton
            owners = []
            for state in range(automaton.states):
                owners += [state] * len(automaton.slots(state))
            found = [automaton.shape.owner(slot) for slot in range(automaton.symbols.len)]
            self.assertEqual(found, owners, name)
            if name in LATER_ENCODINGS:
                pages = [state // 512 for state in owners[::1024]]
                self.assertEqual(list(automaton.shape.samples), pages, name)

    def test_edge_order(self) -> None:
        for name in DICTIONARIES:
            automaton = opened(name).automaton
            next_state = 1
            for edge in sorted(all_edges(automaton), key=lambda edge: (edge.label, edge.source)):
                symbol, _ = automaton.symbols.get(edge.slot)
                if symbol < BACK:
                    self.assertEqual(edge.target, next_state, name)
                    next_state += 1
                else:
                    self.assertIn(edge.target, range(1, next_state), name)
            self.assertEqual(next_state, max(automaton.states, 1), name)

    def test_no_more_states_are_open_than_the_width(self) -> None:
        for name in DICTIONARIES:
            automaton = opened(name).automaton
            edges = sorted(all_edges(automaton), key=lambda edge: (edge.label, edge.source))
            last_edge_into = {edge.target: edge for edge in edges}
            open_states = set()
            for edge in edges:
                if edge == last_edge_into[edge.target]:
                    open_states.discard(edge.target)
                else:
                    open_states.add(edge.target)
                self.assertLessEqual(len(open_states), opened(name).summary.width, name)

    def test_edges_backwards(self) -> None:
        for name in DICTIONARIES:
            automaton = opened(name).automaton
            edges = []
            for state in range(automaton.states):
                edges += automaton.edges_into(state)
            self.assertEqual(sorted(edges), all_edges(automaton), name)

    def test_fresh_states_are_the_shared_ones(self) -> None:
        for name in LATER_ENCODINGS:
            automaton = opened(name).automaton
            fresh = []
            for block in automaton.chains.blocks:
                fresh += block.fresh
            self.assertEqual(fresh, sorted(shared_states(automaton)), name)
            self.assertEqual(automaton.chains.shared, len(shared_states(automaton)), name)

    def test_ranges_of_back_edge_blocks(self) -> None:
        for name in LATER_ENCODINGS:
            automaton = opened(name).automaton
            # This list gets the value that `next` has at each back edge.
            nexts = []
            next_state = 1
            for edge in sorted(all_edges(automaton), key=lambda edge: (edge.label, edge.source)):
                if edge.target == next_state:
                    next_state += 1
                else:
                    nexts.append(next_state)
            firsts = [0]
            for start in range(0, len(nexts), 512):
                firsts.append(nexts[start : start + 512][-1])
            self.assertEqual([entry.first for entry in automaton.chains.directory], firsts, name)
            for number, entry in enumerate(automaton.chains.samples):
                reached = [first for first in firsts if first <= 2048 * number]
                self.assertEqual(entry, len(reached) - 1, name)

    def test_forward_pass_reaches_exactly_the_states_entered(self) -> None:
        for name in LISTED:
            automaton = opened(name).automaton
            for pattern in sample(patterns(name), 20):
                search = Search(automaton, pattern[:4])
                states = set(range(automaton.states))
                for label, reached in zip(search.pattern, search.steps[1:], strict=True):
                    edges = [edge for edge in all_edges(automaton) if edge.label == label]
                    states = {edge.target for edge in edges if edge.source in states}
                    self.assertEqual(reached.states(), sorted(states), (name, pattern))

    def test_marks(self) -> None:
        for name in having("marks"):
            found = opened(name)
            nodes = single_nodes(found.automaton)
            marked = [state for state in range(found.automaton.states) if found.marks.get(state)]
            self.assertTrue(marked, name)
            for state in marked:
                self.assertIn(state, nodes, name)
                ids = ids_below(name, nodes[state])
                expected = Landmark(ids.start, len(nodes[state]), len(ids))
                self.assertEqual(found.marks.get(state), expected, name)

    def test_history(self) -> None:
        for name in having("history"):
            automaton = opened(name).automaton
            # Two states are of one class if they have the same strings below them.
            classes = {}
            class_of = {}
            for state in reversed(top_down(automaton)):
                edges = [(edge.label, class_of[edge.target]) for edge in automaton.edges(state)]
                signature = (automaton.accepts(state), *edges)
                class_of[state] = classes.setdefault(signature, len(classes))
            self.assertEqual(opened(name).history.minimal_states, max(len(classes), 1), name)


class ValueSections(unittest.TestCase):
    """The values and lists themselves are compared in `Queries.test_present_keys`."""

    def test_every_sort_of_values_is_tested(self) -> None:
        maps = [opened(name).values for name in having("values")]
        self.assertEqual({found.values.kind for found in maps}, {2, 3, 9, 10, 11})
        self.assertTrue(any(found.lists is not None for found in maps))
        self.assertTrue(any(len(found.values.codes.levels) > 1 for found in maps))
        self.assertTrue(any(found.values.codes.base > 0 for found in maps))
        self.assertTrue(any(found.values.codes.len == 0 for found in maps))

    def test_weights(self) -> None:
        weighted = [name for name in LISTED if weights(name)]
        self.assertTrue(weighted)
        for name in weighted:
            stored = opened(name).values.weights
            self.assertEqual([stored.get(number) for number in range(stored.len)], weights(name))

    def test_maxima(self) -> None:
        for name in having("values"):
            level = []
            for entry in entries(name):
                level += entry.values
            maxima = opened(name).values.maxima
            if isinstance(level[0], bytes):
                level = weights(name)
            if not level:
                self.assertIsNone(maxima, name)
                continue
            expected = []
            while len(level) > 1:
                level = [max(level[start : start + 16]) for start in range(0, len(level), 16)]
                expected.append(level)
            self.assertEqual(maxima.levels(), expected, name)


class FlatSection(unittest.TestCase):
    def setUp(self) -> None:
        # The strings of the huge sets cannot be listed, so they have a test of their own.
        self.names = [name for name in having("flat") if name not in HUGE]

    def test_root_has_the_keys(self) -> None:
        for name in self.names:
            found = opened(name)
            strings = found.flat.strings(found.flat.root, found.automaton)
            self.assertEqual(list(strings), keys(name), name)

    def test_counts(self) -> None:
        for name in self.names:
            found = opened(name)
            if found.ids is None and found.in_edges is None:
                # The counts mean nothing in such a file.
                continue
            for record in found.flat.records.values():
                before = int(record.accepts)
                for branch in record.branches:
                    self.assertEqual(branch.keys_before, before, name)
                    before += len(list(found.flat.strings(branch.vertex, found.automaton)))

    def test_table(self) -> None:
        checked = 0
        for name in set(self.names) & set(encoded("flat", 1)):
            flat = opened(name).flat
            automaton = opened(name).automaton
            states = [s for s in range(automaton.states) if flat.address_of(s) is not None]
            used_entries = [entry for entry in flat.table if entry != 0]
            self.assertEqual(len(states), len(used_entries), name)
            for state in states:
                self.assertIn(state, shared_states(automaton), name)
                strings = flat.strings(flat.address_of(state), automaton)
                self.assertEqual(list(strings), strings_below(automaton, state), name)
                checked += 1
        self.assertGreater(checked, 0)

    def test_huge_sets(self) -> None:
        for name in ("2/set-huge", "2/set-huge-no-ids"):
            found = opened(name)
            self.assertEqual(self.count_huge(found, found.flat.root), 2**60, name)
            for state, count in key_counts(found.automaton).items():
                address = found.flat.address_of(state)
                if address is not None:
                    self.assertEqual(self.count_huge(found, address), count, name)

    def count_huge(self, found: Dictionary, vertex: int) -> int:
        """Checks that a vertex has all strings of a and b of some length, and counts them."""
        if vertex < 0:
            return key_counts(found.automaton)[state_of(vertex)]
        record = found.flat.record(vertex)
        if record.accepts:
            self.assertEqual(record, Record(b"", True, []))
            return 1
        target = record.branches[0].vertex
        half = self.count_huge(found, target)
        before_b = 0 if found.ids is None else half
        branches = [Branch(ord("a"), target, 0), Branch(ord("b"), target, before_b)]
        self.assertEqual(record, Record(b"", False, branches))
        return 2 * half

    def test_only_partial_forms_lead_to_states(self) -> None:
        partial_with_states = []
        for name in having("flat"):
            found = opened(name)
            vertices = [found.flat.root]
            for record in found.flat.records.values():
                vertices += [branch.vertex for branch in record.branches]
            states = [state_of(vertex) for vertex in vertices if vertex < 0]
            if found.in_edges is not None or isinstance(found.flat, LeanFlat):
                self.assertEqual(states, [], name)
            elif any(state > 0 for state in states):
                partial_with_states.append(name)
        self.assertTrue(partial_with_states)

    def test_without_keys(self) -> None:
        for name in ("2/set-empty-fast", "3/set-empty-balanced"):
            self.assertEqual(opened(name).flat.records, {0: Record(b"", False, [])}, name)


class InEdgesSection(unittest.TestCase):
    def test_states(self) -> None:
        for name in having("in_edges"):
            in_edges = opened(name).in_edges
            automaton = opened(name).automaton
            nodes = single_nodes(automaton)
            for state in range(automaton.states):
                self.assertEqual(in_edges.accepting.get(state), automaton.accepts(state), name)
                self.assertEqual(in_edges.keys.get(state), key_counts(automaton)[state], name)
                self.assertEqual(in_edges.single.get(state), state in nodes, name)
            for state, node in nodes.items():
                self.assertEqual(in_edges.first_id(state), ids_below(name, node).start, name)

    def test_edges(self) -> None:
        for name in having("in_edges"):
            automaton = opened(name).automaton
            nodes = single_nodes(automaton)
            expected = {state: [] for state in range(automaton.states) if state not in nodes}
            for edge in all_edges(automaton):
                if edge.target in nodes:
                    continue
                offset = keys_before(automaton, edge)
                if edge.source in nodes and opened(name).in_edges.encoding == 1:
                    offset += ids_below(name, nodes[edge.source]).start
                in_edge = InEdge(edge.label, edge.source, edge.source in nodes, offset)
                expected[edge.target].append(in_edge)
            for state, edges in expected.items():
                self.assertEqual(list(opened(name).in_edges.into(state)), sorted(edges), name)

    def test_backward_pass_finds_a_key_once_for_each_occurrence(self) -> None:
        for name in having("in_edges"):
            found = opened(name)
            # The empty pattern ends at every trie node, so it takes every path there is.
            for pattern in [b"", *patterns(name)]:
                expected = []
                for key_id, key in enumerate(keys(name)):
                    for start in range(len(key) + 1):
                        if key.startswith(pattern, start):
                            expected.append(key_id)
                ids = []
                for id_range in found.in_edges.id_ranges(Search(found.automaton, pattern)):
                    ids += id_range
                self.assertEqual(sorted(ids), expected, (name, pattern))
