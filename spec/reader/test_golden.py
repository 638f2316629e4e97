"""Holds the reader, and with it the specification, against the files in tests/golden."""

import random
import re
import subprocess
import sys
import unittest
import zlib
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from automaton import Automaton, Edge
from container import ENTRY, HEADER, MAGIC, FormatError
from dictionary import Dictionary, Entry
from extras import Fork, Landmark, Run

READER = Path(__file__).resolve().parent
GOLDEN = READER.parents[1] / "tests" / "golden"
LISTED = sorted(path.stem for path in GOLDEN.glob("*.entries"))
HUGE = ["set-huge", "set-huge-no-ids"]


def golden(name: str) -> bytes:
    return (GOLDEN / f"{name}.colex").read_bytes()


@cache
def opened(name: str) -> Dictionary:
    return Dictionary(golden(name))


@cache
def entries(name: str) -> list[Entry]:
    result = []
    for rank, line in enumerate((GOLDEN / f"{name}.entries").read_text().splitlines()):
        key, tab, text = line.partition("\t")
        value = None if not tab else int(text) if name.startswith("map") else bytes.fromhex(text)
        result.append(Entry(bytes.fromhex(key), None if "no-ids" in name else rank, value))
    return result


def keys(name: str) -> list[bytes]:
    return [entry.key for entry in entries(name)]


def sample(items: list, count: int) -> list:
    return random.Random(0).sample(items, min(count, len(items)))


def patterns(name: str) -> list[bytes]:
    """Pieces of keys, the same backwards, which is often no piece, and some fixed ones."""
    rng = random.Random(1)
    found = {b"\x00", b"\xff", b"no such piece"}
    for key in sample(keys(name), 15):
        start = rng.randrange(len(key) + 1)
        piece = key[start : start + rng.randint(2, 8)]
        found |= {piece, piece[::-1], key[-4:], key}
    if len(keys(name)) < 200:
        return sorted(found | {b""} | {piece[:1] for piece in found})
    return sorted(piece for piece in found if len(piece) > 2)


def example() -> bytes:
    data = b""
    page = (READER.parent / "example.md").read_text()
    for offset, dump in re.findall(r"^([0-9a-f]{4}): ([^|\n]*)", page, re.MULTILINE):
        assert int(offset, 16) == len(data), f"wrong offset {offset} in example.md"
        for word in dump.split():
            byte, _, count = word.partition("*")
            data += bytes.fromhex(byte) * int(count or 1)
    return data


class Queries(unittest.TestCase):
    def test_every_dictionary_is_tested(self) -> None:
        files = [p.stem for kind in ("set", "map", "bytes") for p in GOLDEN.glob(f"{kind}*.colex")]
        self.assertCountEqual(files, LISTED + HUGE)

    def test_list(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                self.assertEqual(list(opened(name).keys()), keys(name))

    def test_summary(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                summary = opened(name).summary
                nodes = {key[:end] for key in keys(name) for end in range(len(key) + 1)}
                self.assertEqual(summary.keys, len(keys(name)))
                self.assertEqual(summary.trie_nodes, len(nodes | {b""}))
                self.assertEqual(summary.longest_key, max(map(len, keys(name)), default=0))
                self.assertGreaterEqual(summary.width, max(opened(name).automaton.chains.count, 1))

    def test_present_keys(self) -> None:
        for name in LISTED:
            with self.subTest(name):
                self.assertEqual([opened(name).get(key) for key in keys(name)], entries(name))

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
                    if name == "set-huge":
                        self.assertEqual(huge.get(key), Entry(key, rank, None))
                        self.assertEqual(huge.key(rank), key)
                    else:
                        self.assertEqual(huge.get(key), Entry(key, None, None))
                for key in (b"", b"a" * 59, b"b" * 61, b"a" * 59 + b"c"):
                    self.assertIsNone(huge.get(key))
                for pattern in (b"", b"b", b"abba", b"ab" * 30, b"b" * 60):
                    self.assertTrue(huge.exists(pattern), pattern)
                for pattern in (b"c", b"abc", b"a" * 61, b"ba" * 31):
                    self.assertFalse(huge.exists(pattern), pattern)

    def test_example(self) -> None:
        found = Dictionary(example())
        self.assertEqual(list(found.keys()), b"000 001 01 100 101 11".split())
        self.assertEqual(found.get(b"101"), Entry(b"101", 4, None))
        self.assertEqual(list(found.search(b"01")), [b"001", b"01", b"101"])
        symbols, positions = zip(*map(found.automaton.symbols.get, range(9)), strict=True)
        self.assertEqual(symbols, (48, 49, 48, 305, 48, 305, 512, 304, 305))
        self.assertEqual(positions, (0, 3, 1, 5, 2, 6, 8, 4, 7))


@cache
def all_edges(automaton: Automaton) -> list[Edge]:
    return [edge for state in range(automaton.states) for edge in automaton.edges(state)]


@cache
def bottom_up(automaton: Automaton) -> list[int]:
    """The states, each after all that its edges enter."""
    waiting = Counter(edge.target for edge in all_edges(automaton))
    order = [0] if automaton.states else []
    for state in order:
        for edge in automaton.edges(state):
            waiting[edge.target] -= 1
            if waiting[edge.target] == 0:
                order.append(edge.target)
    return order[::-1]


def key_counts(automaton: Automaton) -> dict[int, int]:
    counts: dict[int, int] = {}
    for state in bottom_up(automaton):
        below = sum(counts[edge.target] for edge in automaton.edges(state))
        counts[state] = automaton.accepts(state) + below
    return counts


def having(section: str) -> Iterator[tuple[str, Dictionary]]:
    names = [name for name in LISTED + HUGE if getattr(opened(name), section) is not None]
    assert names, f"no golden file has {section}"
    return ((name, opened(name)) for name in names)


class Sections(unittest.TestCase):
    def test_positions_are_those_of_a_stable_sort(self) -> None:
        for name, found in having("automaton"):
            for sequence in (found.automaton.symbols, found.automaton.chains.of_edge):
                pairs = [sequence.get(index) for index in range(sequence.len)]
                ordered = sorted((symbol, index) for index, (symbol, _) in enumerate(pairs))
                self.assertEqual(list(map(sequence.select, range(sequence.len))), ordered, name)
                self.assertEqual([pairs[i][1] for _, i in ordered], list(range(len(pairs))), name)

    def test_owners(self) -> None:
        for name, found in having("automaton"):
            shape, slots = found.automaton.shape, found.automaton.symbols.len
            pages = [shape.owner(slot) // 1024 for slot in range(0, slots, 1024)]
            self.assertEqual(list(shape.owners), pages, name)

    def test_edge_order(self) -> None:
        for name, found in having("automaton"):
            automaton, following = found.automaton, 1
            for edge in sorted(all_edges(automaton), key=lambda e: (e.label, e.source)):
                if automaton.symbols.get(edge.slot)[0] < 256:
                    self.assertEqual(edge.target, following, name)
                    following += 1
                else:
                    self.assertIn(edge.target, range(1, following), name)
            self.assertEqual(following, max(automaton.states, 1), name)

    def test_edges_backwards(self) -> None:
        for name, found in having("automaton"):
            automaton = found.automaton
            edges = [e for state in range(automaton.states) for e in automaton.edges_into(state)]
            self.assertEqual(sorted(edges), all_edges(automaton), name)

    def test_forward_pass_reaches_exactly_the_states_entered(self) -> None:
        for name in LISTED:
            automaton = opened(name).automaton
            for pattern in sample(patterns(name), 20):
                states = set(range(automaton.states))
                for label, reached in zip(pattern[:4], automaton.forward(pattern[:4])[1:]):
                    edges = all_edges(automaton)
                    states = {e.target for e in edges if e.label == label and e.source in states}
                    self.assertEqual(reached.states(), sorted(states), (name, pattern))

    def test_maxima(self) -> None:
        for name, found in having("maxima"):
            level = [entry.value for entry in entries(name)]
            for indices in found.maxima.levels:
                level = [max(level[i : i + 16]) for i in range(0, len(level), 16)]
                self.assertEqual(list(map(found.maxima.entries.get, indices)), level, name)
            self.assertEqual(len(level), 1, name)

    def test_marks(self) -> None:
        for name, found in having("marks"):
            automaton, listed = found.automaton, keys(name)
            nodes = {0: [b""]}
            for state in reversed(bottom_up(automaton)):
                for edge in automaton.edges(state):
                    longer = [node + bytes([edge.label]) for node in nodes[state]]
                    nodes.setdefault(edge.target, []).extend(longer)
            marked = [state for state in nodes if found.marks.get(state)]
            self.assertTrue(marked, name)
            for state in marked:
                self.assertEqual(len(nodes[state]), 1, name)
                node = nodes[state][0]
                below = sum(key.startswith(node) for key in listed)
                expected = Landmark(bisect_left(listed, node), len(node), below)
                self.assertEqual(found.marks.get(state), expected, name)

    def test_hubs(self) -> None:
        sorts = set()
        for name, found in having("shortcut"):
            with self.subTest(name):
                counts = key_counts(found.automaton)
                self.assertEqual(found.shortcut.hubs[0].state, 0)
                for hub in found.shortcut.hubs.values():
                    sorts.add(type(hub))
                    if isinstance(hub, Run):
                        self.check_run(found, hub)
                    else:
                        self.check_fork(found, hub, counts)
        self.assertEqual(sorts, {Fork, Run})

    def check_run(self, found: Dictionary, run: Run) -> None:
        self.assertTrue(run.labels)
        state = run.state
        for label in run.labels:
            self.assertEqual(len(found.automaton.shape.slots(state)), 1)
            state = found.automaton.edge(state, label).target
        self.assertEqual(found.shortcut.hubs[run.address].state, state)

    def check_fork(self, found: Dictionary, fork: Fork, counts: dict[int, int]) -> None:
        self.assertEqual(fork.accepts, found.automaton.accepts(fork.state))
        labels = [branch.label for branch in fork.branches]
        self.assertEqual(labels, sorted(set(labels)))
        targets = {edge.label: edge.target for edge in found.automaton.edges(fork.state)}
        for label, address, before, through in fork.branches:
            self.assertEqual(found.shortcut.hubs[address].state, targets[label])
            earlier = fork.accepts + sum(counts[t] for c, t in targets.items() if c < label)
            expected = (0, 0) if found.ids is None else (earlier, counts[targets[label]])
            self.assertEqual((before, through), expected)

    def test_hub_table(self) -> None:
        for name, found in having("shortcut"):
            for address in found.shortcut.table:
                hub = found.shortcut.hubs[address]
                if address != 0:
                    self.assertIs(found.shortcut.hub_of(hub.state), hub, name)
            self.assertTrue(any(found.shortcut.table), name)

    def test_history(self) -> None:
        for name, found in having("history"):
            automaton = found.automaton
            classes: dict[tuple, int] = {}
            class_of: dict[int, int] = {}
            for state in bottom_up(automaton):
                edges = tuple((e.label, class_of[e.target]) for e in automaton.edges(state))
                signature = automaton.accepts(state), edges
                class_of[state] = classes.setdefault(signature, len(classes))
            self.assertEqual(found.history.minimal_states, max(len(classes), 1), name)


class Section(NamedTuple):
    name: bytes
    encoding: int
    flags: int
    data: bytes


def split(data: bytes) -> list[Section]:
    table = data[32 : 32 + 32 * HEADER.unpack_from(data)[4]]
    return [
        Section(name.rstrip(b"\0"), encoding, flags, data[offset : offset + length])
        for name, encoding, flags, _, offset, length in ENTRY.iter_unpack(table)
    ]


def join(sections: list[Section], kind: int = 1, version: int = 1) -> bytes:
    table = body = b""
    for name, encoding, flags, data in sections:
        body += bytes(-len(body) % 8)
        offset = 32 + 32 * len(sections) + len(body)
        table += ENTRY.pack(name, encoding, flags, zlib.crc32(data), offset, len(data))
        body += data
    header = HEADER.pack(MAGIC, version, kind, 32 + len(table + body), len(sections), 0)
    return sealed(header + table + body)


def sealed(data: bytes) -> bytes:
    """The file with its header checksum made right."""
    table = data[32 : 32 + 32 * HEADER.unpack_from(data)[4]]
    return patched(data, 28, zlib.crc32(data[:28] + table), 4)


def patched(data: bytes, at: int, value: int, size: int = 8) -> bytes:
    return data[:at] + value.to_bytes(size, "little") + data[at + size :]


def changed(sections: list[Section], which: bytes, **changes: object) -> list[Section]:
    return [s._replace(**changes) if s.name == which else s for s in sections]


def without(sections: list[Section], name: bytes) -> list[Section]:
    return [section for section in sections if section.name != name]


class Containers(unittest.TestCase):
    def setUp(self) -> None:
        self.data = example()
        self.sections = split(self.data)

    def rejects(self, data: bytes, problem: str = ".") -> None:
        self.assertRaisesRegex(FormatError, problem, Dictionary, data)

    def accepts(self, data: bytes) -> None:
        self.assertEqual(list(Dictionary(data).keys()), b"000 001 01 100 101 11".split())

    def test_layout_follows_from_the_sections(self) -> None:
        for name in LISTED + HUGE:
            data = golden(name)
            self.assertEqual(join(split(data), kind=HEADER.unpack_from(data)[2]), data, name)

    def test_every_changed_byte(self) -> None:
        for at, byte in enumerate(self.data):
            self.rejects(patched(self.data, at, byte ^ 1 << at % 8, 1))

    def test_every_other_length(self) -> None:
        for length in range(len(self.data)):
            self.rejects(self.data[:length])
        longer = self.data + bytes(8)
        self.rejects(longer, "wrong file length")
        self.rejects(sealed(patched(longer, 16, len(longer))), "after the last section")

    def test_versions_and_kinds(self) -> None:
        for version in (0, 2):
            self.rejects(join(self.sections, version=version), f"unknown version {version}")
        for kind in (0, 4, 9):
            self.rejects(join(self.sections, kind=kind), f"unknown kind {kind}")

    def test_section_table(self) -> None:
        for name in (b"", b"a b", b"a\0b", b"\x7f"):
            self.rejects(join([*self.sections, Section(name, 1, 0, b"")]), "malformed")
        self.rejects(join([*self.sections, self.sections[0]]), "repeated section summary")
        self.rejects(join(changed(self.sections, b"ids", flags=2)), "reserved flag")
        self.rejects(sealed(patched(self.data, 0x30, 0xE8)), "misplaced section summary")
        self.rejects(sealed(patched(self.data, 0xD8, 17)), "history ends past the file")
        many = self.sections + [Section(b"%d" % i, 1, 0, b"") for i in range(251)]
        self.accepts(join(many[:256]))
        self.rejects(join(many), "more than 256")

    def test_unknown_required_sections(self) -> None:
        self.rejects(join([*self.sections, Section(b"future", 1, 1, b"?")]), "required.*future")
        self.rejects(join(changed(self.sections, b"shape", encoding=2)), "required.*shape")

    def test_unknown_optional_sections(self) -> None:
        self.accepts(join([Section(b"future", 1, 0, b"?"), *self.sections]))
        data = join(changed(self.sections, b"ids", encoding=2, data=b"?"))
        self.assertEqual(Dictionary(data).get(b"01"), Entry(b"01", None, None))

    def test_any_order(self) -> None:
        self.accepts(join(self.sections[::-1]))

    def test_missing_sections(self) -> None:
        for name in (b"summary", b"symbols", b"shape", b"chains", b"values", b"maxima"):
            self.rejects(join(without(split(golden("map")), name), kind=2), "missing section")
        self.rejects(join(without(split(golden("map")), b"ids"), kind=2), "a map without ids")

    def test_sections_end_with_their_last_field(self) -> None:
        for name, _, _, data in self.sections:
            self.rejects(join(changed(self.sections, name, data=data[:-1])), "runs past")
            self.rejects(join(changed(self.sections, name, data=data + b"\0")), "after the last")

    def test_counts_that_do_not_fit(self) -> None:
        content = {section.name: section.data for section in self.sections}
        for name, at, value, problem in [
            (b"summary", 16, 5, "longest key"),
            (b"symbols", 0, 2**38 + 1, "too long"),
            (b"symbols", 8, 514, "not 513"),
            (b"shape", 0, 10, "more states than slots"),
            (b"shape", 0x2C, 2, "owners"),
            (b"chains", 8, 3, "too many chains"),
            (b"chains", 0x160, 3, "bit vector encoding"),
            (b"chains", 0x168, 6, "shared does not fit"),
            (b"chains", 0x187, 3, "of state does not fit"),
            (b"ids", 0, 2, "samples"),
            (b"ids", 8, 65, "wider than 64"),
            (b"history", 0, 6, "history"),
            (b"history", 8, 6, "history"),
        ]:
            data = patched(content[name], at, value)
            self.rejects(join(changed(self.sections, name, data=data)), problem)


class Command(unittest.TestCase):
    def run_on(self, name: str, *arguments: str) -> tuple[int, bytes]:
        command = [sys.executable, READER, GOLDEN / name, *arguments]
        done = subprocess.run(command, capture_output=True, check=False)
        self.assertEqual(bool(done.stderr), done.returncode == 2, done.stderr)
        return done.returncode, done.stdout

    def test_answers(self) -> None:
        lines = [key + b"\n" for key in keys("map")]
        self.assertEqual(self.run_on("map.colex", "list"), (0, b"".join(lines)))
        self.assertEqual(self.run_on("map.colex", "get", ""), (0, b"\t0\t0\n"))
        matches = b"".join(line for line in lines if b"na" in line)
        self.assertEqual(self.run_on("map.colex", "search", "na"), (0, matches))

    def test_failures(self) -> None:
        self.assertEqual(self.run_on("map.colex", "get", "absent"), (1, b""))
        self.assertEqual(self.run_on("map.entries", "list"), (2, b""))
        self.assertEqual(self.run_on("map.colex", "get"), (2, b""))
