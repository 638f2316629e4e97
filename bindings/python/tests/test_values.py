"""Several values for a key, exact numbers, operators on sets, and merging."""

from collections import abc
from pathlib import Path

import numpy
import pytest
from colex_trie import Map, Set, merge

GOLDEN = Path(__file__).parents[3] / "tests" / "golden"
PAIRS = [("Lyon", "FR"), ("Paris", "CA"), ("Paris", "FR"), ("Paris", "US")]
TOWNS = Map(PAIRS, duplicates="all")


def test_whatever_gives_values_gives_all():
    for keys in [
        TOWNS.search("ari"),
        TOWNS.spellings("paris"),
        TOWNS.complete("P"),
        TOWNS.nodes("is"),
    ]:
        assert list(keys.with_values()) == PAIRS[1:]
    assert list(TOWNS.search("ari")) == ["Paris"]
    assert list(TOWNS.search(limit=2).with_values()) == PAIRS
    assert [hit[-1] for hit in TOWNS.scan("in Paris").with_values()] == ["CA", "FR", "US"]
    assert [hit[-1] for hit in TOWNS.suggest("Pari").with_values()] == ["CA", "FR", "US"]
    assert list(TOWNS.items()) == PAIRS and len(TOWNS.items()) == len(TOWNS.values()) == 4
    assert ("Paris", "US") in TOWNS.items() and "US" in TOWNS.values()
    assert TOWNS["Paris"] == "CA" and len(TOWNS) == 2


def test_a_ranking_gives_each_value_once():
    pages = Map([("a", 1), ("a", 5), ("b", 3)], duplicates="all")
    assert list(pages.top().with_values()) == [("a", 5), ("b", 3), ("a", 1)]


def test_copies_and_comparisons_see_all_values_and_weights():
    assert list(Map(TOWNS).items()) == PAIRS and Map(TOWNS, preset="fast") == TOWNS
    assert Map(TOWNS, duplicates="last") == {"Lyon": "FR", "Paris": "US"}
    assert TOWNS != Map(PAIRS, duplicates="first") and TOWNS != dict(TOWNS)
    assert TOWNS != Map([*PAIRS[:3], ("Paris", "DK")], duplicates="all")
    weighted = Map([("a", "x", 1.5)], weights=True)
    assert Map(weighted).get_weights("a") == [1.5] and Map(weighted) == weighted
    assert weighted != Map([("a", "x", 2)], weights=True)


@pytest.mark.parametrize("integer", [2**61 + 1, -(2**53) - 1, numpy.int64(2**61 + 1), 2**127 - 1])
def test_an_integer_is_never_rounded(integer):
    with pytest.raises(ValueError, match="rounded"):
        Map({"a": 0.5, "b": integer})
    with pytest.raises(OverflowError):
        Map({"a": 0.5, "b": 2**200 + 1})
    assert Map({"a": 0.5, "b": 2**61, "c": 2**200}) == {"a": 0.5, "b": 2**61, "c": 2**200}


def test_the_flags_of_numpy_are_flags():
    assert Map({"a": numpy.True_, "b": numpy.False_}) == {"a": 1, "b": 0}
    words = Set(["A"], ids=numpy.True_)
    assert list(words.search("a", ignore_case=numpy.True_)) == ["A"]
    assert list(words.range(reverse=numpy.True_)) == ["A"]


class Unlisted(abc.Set):
    """A huge set that holds only "a" of what is asked."""

    def __len__(self):
        return 10**12

    def __contains__(self, key):
        return key == "a"

    def __iter__(self):
        raise AssertionError("the larger operand was listed")


def test_operators_go_through_the_smaller_operand():
    tiny = Set(["a", "b"])
    assert tiny & Unlisted() == {"a"} and tiny - Unlisted() == {"b"} and not tiny <= Unlisted()
    assert not tiny.isdisjoint(Unlisted()) and Map({"a": 1}).keys() & Unlisted() == {"a"}
    # It has 2^60 keys.
    huge, key = Set.open(GOLDEN / "2" / "set-huge.colex"), "a" * 60
    for small in [{key, "x"}, Set([key, "x"])]:
        assert small & huge == huge & small == {key} and small - huge == {"x"}
        assert not small <= huge and not huge <= small and not huge.isdisjoint(small)
    assert len(huge - {"x"}) == 2**60 and {key} <= huge


def test_merge_has_the_options_of_the_command(tmp_path):
    path, changes = tmp_path / "m", Map({"Paris": "DK", "Rome": "IT"})
    assert list(merge([TOWNS, changes], path).items()) == [*PAIRS, *changes.items()]
    assert merge([path, changes], path, replace=True, remove=Set(["Lyon"])) == changes
    assert list(merge([TOWNS, changes], path, intersection=True).items()) == PAIRS[1:]
    assert merge([TOWNS, Set(["Paris"])], path, difference=True) == {"Lyon": "FR"}
    with pytest.warns(UserWarning, match="2 fewer"):
        assert merge([TOWNS, Map({"Lyon": "x"})], path, duplicates="last")["Paris"] == "US"
    with pytest.raises(ValueError, match="two different values"):
        merge([changes, Map({"Rome": "US"})], path)
    narrow = Set([b"a"], key_type=bytes, width=3)
    assert merge([narrow], path).stats()["width"] == 3 and merge([narrow], path) == {b"a"}
    assert merge([narrow], path, preset="small").stats()["width"] == 32
