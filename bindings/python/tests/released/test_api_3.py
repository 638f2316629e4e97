"""A program written against the release of encoding 3. It uses every name and argument that it added.

It stands for the programs that users have, so it never changes. Run as a script under that release,
it wrote the files in pickles_3/.
"""

import os
import pickle
from pathlib import Path
from unittest import mock

import colex_trie
import colex_trie.dask
import dask
import dask.bag
import numpy
import pandas
import pyarrow
import pytest
from colex_trie import Columns, Map, Match, Set, concat, marisa, merge

PICKLES = Path(__file__).resolve().parent / "pickles_3"
MARISA_FILE = Path(__file__).resolve().parents[4] / "tests/data/marisa/words.marisa"

WORDS = ["Gießen", "New York", "York", "banana", "pple.com"]
TOWNS = [("York", "US", 44), ("York", "GB", 156), ("New York", "US", 8258)]


def towns():
    return Map(TOWNS, weights=True, duplicates="all")


def test_the_package_has_its_names():
    assert {"Columns", "Match", "merge"} <= set(colex_trie.__all__) and Match[str]


def test_presets_and_counts(tmp_path):
    for words in [
        Set(WORDS, preset="tiny", counts=False),
        Set(WORDS, preset="balanced", counts=True),
        Set.build(WORDS, os.fsencode(tmp_path / "set"), counts=True),
        Set(WORDS).unpack(preset="balanced"),
    ]:
        assert list(words) == WORDS and words.count_occurrences(pattern="ana") == 2
    assert Map({"a": numpy.True_}, counts=True) == {"a": 1}
    with dask.config.set(scheduler="synchronous"):
        built = colex_trie.dask.build(dask.bag.from_sequence(WORDS), tmp_path / "bag", counts=True)
    assert list(built) == WORDS


def test_every_query_can_be_loose():
    words, found = Set(WORDS), ["Gießen"]
    for query in [words.search, words.top, words.with_prefix, words.spellings, words.complete]:
        assert list(query("giessen", loose=True)) == found
    for query in [words.fuzzy, words.prefixes, words.suffixes]:
        assert list(query("giessen", loose=True)) == found
    for query in [words.longest_prefix, words.longest_suffix]:
        assert query("giessen", loose=True) == "Gießen"
    assert words.count("iess", loose=True) == 1
    assert list(words.suggest("giessen", loose=True)) == [("Gießen", 0)]
    assert list(words.scan("Yorkshire giessen", loose=True, whole_words=True)) == [(10, 17, "Gießen")]


def test_conditions():
    words = Set(WORDS)
    assert list(words.search("ork", exclude="New")) == list(words.top("ork", exclude=["New"])) == ["York"]
    assert words.count("ork", exclude=None) == 2
    assert list(words.fuzzy("Yorx", anywhere=True, prefix="N", exclude="x")) == ["New York"]
    assert words.suffixes("apple.com", boundary=".") == words.prefixes("Yorks", boundary="/") == []
    assert words.longest_suffix("a.pple.com", boundary=".") == "pple.com"
    assert words.longest_prefix("York/x", boundary="/") == "York"


def test_weights_and_a_search_box(tmp_path):
    built = Map.build(TOWNS, tmp_path / "towns", weights=True, duplicates="all", counts=True)
    for places in [towns(), built, Map(towns())]:
        assert places.get_weights(key="York") == [44, 156]
        assert list(places.search("York", prefix="Y").with_values()) == [("York", "US"), ("York", "GB")]
    (match,) = towns().typeahead(text="york", limit=1, offset=2)
    assert isinstance(match, Match) and len(towns().typeahead("york", limit=None)) == 3
    assert (match.key, match.value, match.weight, match.highlights) == ("New York", "US", 8258, [(4, 8)])


def test_columns():
    names, lengths = ["Danube", "Rhine"], [2850, 1233]
    expected = dict(zip(names, lengths))
    frame = pandas.DataFrame({"name": names, "km": lengths})
    assert Map(Columns(pyarrow.array(names), numpy.array(lengths))) == expected
    assert Map(frame) == Map(pyarrow.table(frame)) == Map(frame.set_index("name")["km"]) == expected
    assert Set(frame["name"]) == Set(numpy.array(names)) == Set(pyarrow.array(names)) == set(names)
    rivers, batch = Map(expected), pyarrow.array(["Rhine", "Styx", None])
    assert rivers.get_many(batch).to_pylist() == [1233, None, None]
    assert rivers.ids(batch).to_pylist() == [1, None, None]
    assert rivers.contains_many(batch).to_pylist() == [True, False, False]
    assert rivers.ids(frame["name"]) == [0, 1]


def test_closing():
    with Set(WORDS) as words:
        assert not words.closed
    assert words.closed
    words.close()
    with pytest.raises(ValueError):
        len(words)


def test_merging(tmp_path):
    old, changes, path = Map({"a": 1, "b": 2, "c": 3}), Map({"b": 20}), tmp_path / "merged"
    assert merge(dictionaries=[old, changes], path=path, replace=True, remove=Set(["c"])) == {"a": 1, "b": 20}
    assert merge([path, changes], tmp_path / "sum", duplicates="sum", remove=[Set(["a"])]) == {"b": 40}
    assert merge([old, changes], tmp_path / "both", intersection=True, key_type=bytes) == {b"b": 2}
    options = dict(preset="tiny", width=2, ids=False, counts=True, memory=100 << 20, temp_dir=tmp_path, threads=1)
    assert merge([Set(["a", "b"]), changes], tmp_path / "rest", difference=True, **options) == {"a"}
    concat([path, Map({"z": 9})], tmp_path / "joined")
    assert len(Map.open(tmp_path / "joined")) == 3


def test_the_files_of_marisa_load():
    trie = marisa.Trie().load(str(MARISA_FILE))
    assert len(trie) > 0 and trie.restore_key(trie[next(iter(trie))]) == next(iter(trie))


def objects_to_pickle(folder):
    """Makes an object in each state that a pickle records since this release."""
    return {
        "set-tiny": Set(WORDS, preset="tiny", counts=True),
        "set-balanced": Set(WORDS).unpack("balanced"),
        "set-mapped-unpacked": Set.open(Path(folder, "words.colex")).unpack(),
        "map-weights": towns(),
        "match": towns().typeahead("new")[0],
        "marisa-loaded": marisa.Trie().load(str(MARISA_FILE)),
    }


def assert_are_the_pickled_objects(load):
    for name in ["set-tiny", "set-balanced", "set-mapped-unpacked"]:
        assert type(load(name)) is Set and list(load(name)) == WORDS
    assert load("map-weights").get_weights("York") == [44, 156]
    assert load("match") == Match("New York", "US", 8258, [(0, 3)])
    assert load("marisa-loaded").items() == marisa.Trie().load(str(MARISA_FILE)).items()


def test_the_stored_pickles_load(monkeypatch):
    # That of a mapped dictionary holds a path relative to its folder.
    monkeypatch.chdir(PICKLES)
    assert_are_the_pickled_objects(lambda name: pickle.loads(Path(f"{name}.pickle").read_bytes()))


def test_the_same_objects_can_still_be_pickled():
    objects = objects_to_pickle(PICKLES)
    assert_are_the_pickled_objects(lambda name: pickle.loads(pickle.dumps(objects[name])))


if __name__ == "__main__":
    # This fails if the folder exists, since no later release may write it again.
    PICKLES.mkdir()
    os.chdir(PICKLES)
    Set(WORDS, preset="tiny").save("words.colex")
    # A mapped dictionary is pickled as its absolute path, which would be that of one checkout.
    with mock.patch("os.path.realpath", os.fspath):
        for name, item in objects_to_pickle("").items():
            Path(f"{name}.pickle").write_bytes(pickle.dumps(item, protocol=4))
