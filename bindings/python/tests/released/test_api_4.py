"""A program written against the release of encoding 4. It uses every name and argument that it added.

It stands for the programs that users have, so it never changes. Run as a script under that release,
it wrote the files in pickles_4/. The order of `autocomplete` may improve, so it asserts only the
manual's examples, and texts that match a single name.
"""

import os
import pickle
from pathlib import Path
from unittest import mock

import colex_trie
import colex_trie.dask
import dask
import dask.bag
import pandas
import pytest
from colex_trie import Map, Match, RecordMatch, Set, merge

PICKLES = Path(__file__).resolve().parent / "pickles_4"
HUGE_FILE = Path(__file__).resolve().parents[4] / "tests/golden/2/set-huge.colex"

TOWNS = {"York": 156, "New York": 8258, "Rio de Janeiro": 6747}
PLACES = [
    {"name": "Paris", "people": 2138, "names": "Lutetia|Parigi", "land": "France", "code": "FR"},
    {"name": "Paris", "people": 25, "names": "", "land": "Texas", "code": "US"},
]
LUTETIA = RecordMatch("Paris", "France", 2138, [(0, 3)], "Lutetia", {"land": "France"})


def places_of(records, **options):
    roles = dict(weight="people", alias=["names"], context="land", filter="code", value=("land",))
    return Map.from_records(records=records, key="name", alias_separator="|", **roles, **options)


def test_the_package_has_its_names():
    assert "RecordMatch" in colex_trie.__all__ and RecordMatch[str] and issubclass(RecordMatch, Match)


def test_a_search_box(tmp_path):
    with dask.config.set(scheduler="synchronous"):
        from_bag = colex_trie.dask.build(dask.bag.from_sequence(list(TOWNS)), tmp_path / "bag", word_index=True)
    indexed = [
        Set(TOWNS, word_index=True, one_part=True),
        Map(TOWNS, word_index=True, one_part=True),
        Set.build(TOWNS, tmp_path / "set", word_index=True, one_part=True),
        Map.build(TOWNS, tmp_path / "map", word_index=True, one_part=True),
    ]
    assert all(towns.stats()["has_word_index"] and towns.stats()["one_part"] for towns in indexed)
    for towns in [*indexed, from_bag, Map(TOWNS)]:
        assert [found.key for found in towns.autocomplete(text="york ", limit=None)][:2] == ["York", "New York"]
        (second,) = towns.autocomplete("york ", limit=1, offset=1)
        assert (second.key, second.highlights, second.alias, second.values) == ("New York", [(4, 8)], None, None)
        assert towns.autocomplete("rio janiero")[0].key == "Rio de Janeiro"
        assert towns.autocomplete("rio janiero", typos=False) == []


def test_records():
    options = dict(preset="fast", counts=True, width=4, threads=1)
    for places in [places_of(PLACES), places_of(pandas.DataFrame(PLACES), **options)]:
        assert places.stats()["records"] == 2 and places.autocomplete("lut") == [LUTETIA]
        assert [found.value for found in places.autocomplete("paris tex")] == ["Texas"]
        assert [found.value for found in places.autocomplete("paris", where={"code": "US"})] == ["Texas"]
        assert len(places.autocomplete("paris", where={"code": ["US", "FR"]})) == 2
        ignoring = dict(ignore_case=True, ignore_accents=True, loose=True)
        (found,) = places.find_records(name="PARÍGI", timeout=3600, **ignoring)
        assert (found.key, found.alias) == ("Paris", "Parigi")
        with pytest.raises(ValueError):
            places.autocomplete("paris", where={"land": "France"})


def test_every_query_takes_a_timeout():
    towns = Map(TOWNS)
    for query in [towns.search, towns.top, towns.complete, towns.fuzzy, towns.suggest, towns.autocomplete,
                  towns.typeahead, towns.prefixes, towns.suffixes, towns.scan, towns.nodes]:
        assert list(query("York", timeout=3600)) == list(query("York", timeout=None)) != []
    for query in [towns.count, towns.count_nodes, towns.count_occurrences]:
        assert query("York", timeout=3600) == 2
    for query in [towns.longest_prefix, towns.longest_suffix]:
        assert query("York", timeout=3600) == "York"
    with pytest.raises(TimeoutError):
        Set.open(HUGE_FILE).count(glob="*[y-z]?", timeout=1e-9)


def test_opening_and_updating(tmp_path):
    old = Map.build([("a", 1), ("a", 2), ("b", 3)], tmp_path / "old", duplicates="all", preset="fast")
    assert Map.open(tmp_path / "old", temporary_memory=0).preset == "fast"
    assert Map.frombytes(old.tobytes(), temporary_memory=1 << 20).get_all("a") == [1, 2]
    new = merge([old], tmp_path / "new", remove_entries=Map({"a": 1}), word_index=True, one_part=True)
    assert new == {"a": 2, "b": 3} and new.preset == "fast" and new.stats()["has_word_index"]


def objects_to_pickle(folder):
    """Makes an object in each state that a pickle records since this release."""
    return {
        "records": places_of(PLACES),
        "records-mapped": Map.open(Path(folder, "places.colex"), temporary_memory=1 << 20),
        "record-match": places_of(PLACES).autocomplete("lut")[0],
    }


def assert_are_the_pickled_objects(load):
    for name in ["records", "records-mapped"]:
        assert type(load(name)) is Map and load(name).autocomplete("lut") == [LUTETIA]
    assert load("record-match") == LUTETIA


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
    places_of(PLACES).save("places.colex")
    # A mapped dictionary is pickled as its absolute path, which would be that of one checkout.
    with mock.patch("os.path.realpath", os.fspath):
        for name, item in objects_to_pickle("").items():
            Path(f"{name}.pickle").write_bytes(pickle.dumps(item, protocol=4))
