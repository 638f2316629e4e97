"""Opens a set or a map and answers queries, after dictionary.md. Start reading here."""

from collections.abc import Iterator
from typing import NamedTuple

import legacy
from automaton import Automaton, SymbolsSection, end_of
from back_edges import BackEdges
from container import Container, Fields, KnownSections, require
from counts import Counts
from flat import PlainFlat, Records
from gamma import GammaInts
from grams import Grams
from in_edges import InEdges
from lean import LeanFlat
from marks import Marks
from records import RecordTable
from search import Search
from shape import Shape
from symbols import Symbols
from values import MAPS_TO_NUMBERS, MAPS_TO_STRINGS, TEXT_MAP, MapValues, Value
from wavelet_symbols import WaveletSymbols
from words import WordIndex

SET = 1


def known_sections() -> dict[int, KnownSections]:
    """Returns the sections of each kind of dictionary, with their encodings."""
    of_sets = {
        "summary": [1],
        "symbols": [1, 2, 3],
        "shape": [1, 2],
        "chains": [1, 2],
        "ids": [1],
        "marks": [1],
        "counts": [1],
        "flat": [1, 2],
        "in.edges": [1, 2],
        "shortcut": [1],
        "history": [1],
        "options": [1],
        "grams": [1],
        "words": [1],
    }
    of_maps = of_sets | {"values": [1, 2], "lists": [1], "maxima": [1, 2]}
    known: dict[int, KnownSections] = {SET: of_sets}
    for kind in MAPS_TO_STRINGS:
        known[kind] = of_maps | {"weights": [1, 2]}
    for kind in MAPS_TO_NUMBERS:
        known[kind] = of_maps
    known[TEXT_MAP] = {**known[TEXT_MAP], "records": [1]}
    return known


class Entry(NamedTuple):
    """A key with its id, if the file has ids, and its values, of which a set has none."""

    key: bytes
    id: int | None
    values: list[Value]


class Summary:
    def __init__(self, fields: Fields) -> None:
        self.keys = fields.u64()
        self.trie_nodes = fields.u64()
        self.longest_key = fields.u64()
        self.width = fields.u64()


class History:
    def __init__(self, fields: Fields, states: int) -> None:
        self.runs = fields.u64()
        self.minimal_states = fields.u64()
        require(self.minimal_states <= self.runs <= max(states, 1), "impossible history")


class Options:
    def __init__(self, fields: Fields) -> None:
        self.preset = fields.u64()
        self.flags = fields.u64()


def read_automaton(file: Container, longest_key: int) -> Automaton:
    encoding = file.encoding("symbols")
    for name in ("shape", "chains"):
        agree = (file.encoding(name) == 1) == (encoding == 1)
        require(agree, f"only one of {name} and symbols has encoding 1")
    if encoding == 1:
        return legacy.read_automaton(file, longest_key)
    symbols: SymbolsSection
    if encoding == 2:
        symbols = file.read("symbols", Symbols)
    else:
        symbols = file.read("symbols", WaveletSymbols)
    shape = file.read("shape", lambda fields: Shape(fields, symbols.len))
    chains = file.read("chains", lambda fields: BackEdges(fields, symbols.len, shape.states))
    return Automaton(symbols, shape, chains, longest_key)


def read_flat(file: Container) -> Records | None:
    if "flat" not in file.sections:
        return None
    if file.encoding("flat") == 1:
        return file.read("flat", PlainFlat)
    return file.read("flat", LeanFlat)


class Dictionary:
    """A set or a map. Creating it raises FormatError if the file must be rejected."""

    def __init__(self, data: bytes) -> None:
        file = Container(data, known_sections())
        self.summary = file.read("summary", Summary)
        self.automaton = read_automaton(file, self.summary.longest_key)
        states = self.automaton.states
        slots = self.automaton.symbols.len
        self.ids = file.read_optional("ids", lambda fields: GammaInts(fields, slots - states))

        self.values: MapValues | None = None
        if file.kind != SET:
            require(self.ids is not None, "a map without ids")
            self.values = MapValues(file, self.summary.keys)

        # The queries below need none of these sections.
        self.marks = file.read_optional("marks", lambda fields: Marks(fields, states))
        self.counts = file.read_optional(
            "counts", lambda fields: Counts(fields, self.automaton, self.ids)
        )
        self.flat = read_flat(file)
        self.in_edges: InEdges | None = None
        if self.flat is not None:
            self.in_edges = file.read_optional(
                "in.edges", lambda fields: InEdges(fields, states, slots, file.encoding("in.edges"))
            )
        self.shortcut = file.read_optional("shortcut", legacy.Shortcut)
        self.history = file.read_optional("history", lambda fields: History(fields, states))
        self.grams = file.read_optional("grams", Grams)
        self.options = file.read_optional("options", Options)
        self.records: RecordTable | None = None
        self.words: WordIndex | None = None
        self.vocabulary: Dictionary | None = None
        self.read_search_box(file)

    def read_search_box(self, file: Container) -> None:
        """Reads the sections of records.md and words.md."""
        entries = self.summary.keys if self.values is None else self.values.values.len
        if self.values is not None and self.values.values.table is not None:
            rows = self.values.values.table.len
            self.records = file.read_optional("records", lambda fields: RecordTable(fields, rows))
        aliased = self.records is not None and self.records.has_aliases
        self.words = file.read_optional("words", lambda fields: WordIndex(fields, entries, aliased))
        if self.words is not None:
            require(self.ids is not None, "a word index without ids")
            terms = self.vocabulary = Dictionary(self.words.vocabulary_file)
            require(terms.values is None and terms.ids is not None, "terms without ids")
            require(terms.summary.keys == self.words.postings.lists, "lists do not fit the terms")

    def keys(self) -> Iterator[bytes]:
        """Yields all keys in byte order."""
        return self.automaton.keys_below(b"")

    def get(self, key: bytes) -> Entry | None:
        path = self.automaton.path(key)
        if path is None or not self.automaton.accepts(end_of(path)):
            return None
        if self.ids is None:
            return Entry(key, None, [])
        key_id = 0
        for edge in path:
            for slot in range(self.automaton.shape.first(edge.source), edge.slot):
                key_id += self.ids.get(slot - edge.source)
        if self.values is None:
            return Entry(key, key_id, [])
        return Entry(key, key_id, self.values.of_key(key_id))

    def key(self, key_id: int) -> bytes:
        """Returns the key with an id. Raises IndexError if there is none."""
        if self.ids is None or not 0 <= key_id < self.summary.keys:
            raise IndexError(f"no key has the id {key_id}")
        state = 0
        key = b""
        while True:
            self.automaton.check_depth(len(key))
            slots = self.automaton.slots(state)
            slot = slots.start
            while slot + 1 < slots.stop:
                keys_through = self.ids.get(slot - state)
                if key_id < keys_through:
                    break
                key_id -= keys_through
                slot += 1
            edge = self.automaton.edge_at(state, slot)
            if edge is None:
                # The slot is an accept mark.
                return key
            state = edge.target
            key += bytes([edge.label])

    def exists(self, pattern: bytes) -> bool:
        """Tells whether some key contains `pattern`."""
        return len(Search(self.automaton, pattern).end_states()) > 0

    def search(self, pattern: bytes) -> Iterator[bytes]:
        """Yields the keys that contain `pattern`, each once and in byte order."""
        outer = None
        for node in sorted(Search(self.automaton, pattern).nodes()):
            # The keys below a node that starts with an earlier one have been listed already.
            if outer is None or not node.startswith(outer):
                outer = node
                yield from self.automaton.keys_below(node)
