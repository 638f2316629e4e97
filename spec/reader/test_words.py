"""Holds the word indexes and records of the golden files against their keys and values."""

import re
import unittest

from container import FormatError
from dictionary import Dictionary
from golden_files import golden
from parts import Parts, open_dictionary
from postings import BLOCK
from test_rejection import changed, join, patched, split, without

NAMES = ["set-words", "text-words-parts", "records", "records-aliases"]


def parts_of(name: str) -> list[Dictionary]:
    opened = open_dictionary(golden(f"4/{name}"))
    return opened.parts if isinstance(opened, Parts) else [opened]


def keys_of_entries(part: Dictionary) -> list[bytes]:
    keys = part.keys()
    return [key for key in keys for _ in part.get(key).values or [None]]


def ascii_words(key: bytes) -> list[bytes]:
    words = re.findall(rb"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", key)
    return [word.lower() for word in words]


def rank_and_alias(part: Dictionary, entry: int) -> tuple[int, bool]:
    if part.records is not None and part.records.has_aliases:
        row = part.values.values.code(entry)
        return row, part.records.main_entries.get(row) != entry
    return part.words.ranks.get(entry), False


class WordIndexes(unittest.TestCase):
    def setUp(self) -> None:
        self.parts = [part for name in NAMES for part in parts_of(name)]

    def test_each_word_of_an_ascii_key_has_its_posting(self) -> None:
        checked = 0
        for part in self.parts:
            terms = list(part.vocabulary.keys())
            for entry, key in enumerate(keys_of_entries(part)):
                words = ascii_words(key) if key.isascii() else []
                for start in range(len(words)):
                    whole = b" ".join(words[start:]) + b"\n"
                    (term,) = [term for term in terms if whole.startswith(term)]
                    self.assertGreaterEqual(len(term), min(len(whole), 8))
                    self.assertIn((entry, start == 0), part.words.postings.get(terms.index(term)))
                    checked += 1
        self.assertGreater(checked, 100)

    def test_ranks_follow_weights_and_lengths(self) -> None:
        for part in self.parts:
            keys = keys_of_entries(part)
            expected = [sum(not 0x80 <= byte <= 0xBF for byte in key) for key in keys]
            if part.records is not None and part.records.has_aliases:
                expected = []
            elif part.values is not None and part.values.weights is not None:
                weight = part.values.weights.get
                pairs = [(-weight(entry), length) for entry, length in enumerate(expected)]
                expected = [sorted(set(pairs)).index(pair) for pair in pairs]
            self.assertEqual(list(part.words.ranks), expected)

    def test_each_block_knows_its_best_posting(self) -> None:
        for part in self.parts:
            postings = part.words.postings
            has_weights = part.values is not None and part.values.maxima is not None
            triples = [[] for _ in range(part.words.best.len)]
            for index, term in enumerate(part.vocabulary.keys()):
                for at, posting in zip(postings.positions(index), postings.get(index), strict=True):
                    if term[0] > 2:
                        rank, alias = rank_and_alias(part, posting.number)
                        elsewhere = not posting.flag and not has_weights
                        triples[at // BLOCK].append((elsewhere, alias, rank))
            least = [min(block, default=(0, 0, 0)) for block in triples]
            expected = [4 * rank + 2 * alias + elsewhere for elsewhere, alias, rank in least]
            self.assertEqual(list(part.words.best), expected)

    def test_an_index_that_does_not_fit_is_rejected(self) -> None:
        sections = split(golden("4/set-words"))
        words = next(section.data for section in sections if section.name == b"words")
        other = next(part.data for part in split(golden("4/records")) if part.name == b"words")
        for damaged in (
            without(sections, b"ids"),
            changed(sections, b"words", data=other),
            changed(sections, b"words", data=patched(words, len(words) - 1, ~words[-1] % 256, 1)),
        ):
            with self.assertRaises(FormatError):
                Dictionary(join([part for part in damaged if part.name != b"counts"]))


class Records(unittest.TestCase):
    def test_columns_join_to_their_values(self) -> None:
        for name in ("records", "records-aliases"):
            (part,) = parts_of(name)
            self.assertGreater(part.records.inner_tabs.len, 0)
            for row in range(part.records.groups.len):
                value = part.values.values.decode(row)
                self.assertEqual(b"\t".join(part.records.columns(row, value).values()), value)

    def test_every_tag_belongs_to_some_row(self) -> None:
        for name in ("records", "records-aliases"):
            records = parts_of(name)[0].records
            found = []
            for run in range(records.tag_ends.len):
                rows = range(records.groups.len)
                found += sorted({tag for row in rows for tag in records.tags_of(row, run)})
            self.assertTrue(found)
            self.assertEqual(found, [records.tags.get(tag) for tag in range(records.tags.len)])

    def test_a_table_may_be_empty(self) -> None:
        self.assertEqual(parts_of("records-empty")[0].records.groups.len, 0)


class RecordedOptions(unittest.TestCase):
    def test_presets_and_flags(self) -> None:
        names = ["tiny", "small", "default", "balanced", "fast"]
        recorded = [parts_of(f"options-{name}")[0].options for name in names]
        found = [(options.preset, options.flags) for options in recorded]
        self.assertEqual(found, [(0, 0), (1, 2), (2, 0), (3, 0), (4, 1)])


class GramFilters(unittest.TestCase):
    def test_every_key_passes_and_most_other_patterns_do_not(self) -> None:
        (part,) = parts_of("records-aliases")
        self.assertTrue(all(map(part.grams.may_contain, part.keys())))
        passing = [number for number in range(100) if part.grams.may_contain(b"%d?!#%%" % number)]
        self.assertLess(len(passing), 20)
