"""Every query, against Python's own strings and containers."""

import fnmatch
import random
import re
from collections import abc

import pytest
from colex_trie import Map, Match, Set, concat

ALPHABET = "abAé水"


def word(rng, longest=6):
    return "".join(rng.choices(ALPHABET, k=rng.randint(0, longest)))


def distance(a, b):
    row = list(range(len(b) + 1))
    for i, x in enumerate(a, 1):
        above, row = row, [i]
        for j, y in enumerate(b, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (x != y)))
    return row[-1]


@pytest.mark.parametrize("seed", range(8))
def test_queries_agree_with_a_scan(seed, tmp_path):
    rng = random.Random(seed)
    model = {word(rng): rng.randrange(20) for _ in range(3000 if seed == 0 else 200)}
    keys = sorted(model)
    forms = [Map(model), Map(model).unpack(), Map.build(model, tmp_path / "m", memory=30_000)]
    tiny = Map(model, preset="tiny", counts=True)
    assert tiny.stats()["has_counts"] and not forms[0].stats()["has_counts"]
    balanced = Map.build(model, tmp_path / "b", preset="balanced", memory=30_000)
    forms.append([tiny, tiny.unpack("balanced"), tiny.unpack(), balanced][seed % 4])
    for words in forms:
        assert list(words) == keys and list(reversed(words)) == keys[::-1]
        assert list(words.items()) == sorted(model.items()) and words == model
        assert [words.key(words.id(key)) for key in keys] == keys
        for _ in range(15):
            p, q, text = word(rng, 3), word(rng, 2), word(rng, 12)
            hits = [key for key in keys if p in key]
            assert (p in words, words.get(p, -1)) == (p in model, model.get(p, -1))
            assert words.get_many([p, q]) == [model.get(p), model.get(q)]
            assert words.ids([p]) == [keys.index(p) if p in model else None]
            assert words.contains_many([q, p]) == [q in model, p in model]
            assert list(words.search(p)) == hits
            assert (words.count(p), words.has_substring(p)) == (len(hits), bool(hits))
            starts = [key[at:] for key in keys for at in range(len(key) + 1)]
            assert not p or words.count_occurrences(p) == sum(s.startswith(p) for s in starts)
            assert words.count(suffix=p) == sum(key.endswith(p) for key in keys)
            assert list(words.search(p, q)) == [key for key in hits if q in key]
            assert list(words.search(p, after=q, limit=3)) == [key for key in hits if key > q][:3]
            assert list(words.search(suffix=p)) == [key for key in keys if key.endswith(p)]
            assert list(words.search(p, ignore_case=True)) == [
                key for key in keys if p.lower() in key.lower()
            ]
            glob, regex = f"{q}*{p}?", f"{q}.{p}$"
            assert list(words.search(glob=glob)) == fnmatch.filter(keys, glob)
            assert list(words.search(regex=regex)) == [k for k in keys if re.search(regex, k)]
            best = sorted(hits, key=lambda key: -model[key])[:10]
            assert list(words.top(p).with_values()) == [(key, model[key]) for key in best]
            below = [key for key in keys if key.startswith(q)]
            assert (list(words.with_prefix(q)), words.has_prefix(q)) == (below, bool(below))
            assert list(words.complete(q)) == sorted(below, key=lambda key: -model[key])[:10]
            assert words.children(q) == sorted({key[: len(q) + 1] for key in below} - {q})
            assert list(words.range(q, p)) == [key for key in keys if q <= key < p]
            assert words.floor(p) == max((key for key in keys if key <= p), default=None)
            assert words.ceiling(p) == min((key for key in keys if key >= p), default=None)
            assert list(words.fuzzy(p)) == [key for key in keys if distance(key, p) <= 1]
            assert words.prefixes(text) == [key for key in keys if text.startswith(key)]
            assert words.suffixes(text) == sorted(filter(text.endswith, keys), key=len)
            places = [(i, j) for i in range(len(text)) for j in range(i + 1, len(text) + 1)]
            assert list(words.scan(text)) == [
                (i, j, text[i:j]) for i, j in places if text[i:j] in model
            ]
            if p:
                nodes = {k[:n] for k in keys for n in range(len(k) + 1) if k[:n].endswith(p)}
                assert (set(words.nodes(p)), words.count_nodes(p)) == (nodes, len(nodes))


def test_people_type_without_care():
    counts = Map({"DNA": 4, "restaurant": 6, "tea": 9, "the": 90, "żółw": 1})
    assert list(counts.spellings("dna")) == ["DNA"]
    assert list(counts.with_prefix("ZO", ignore_case=True, ignore_accents=True)) == ["żółw"]
    assert list(counts.suggest("teh", 1).with_values()) == [("the", 1, 90), ("tea", 1, 9)]
    assert list(counts.complete("resturan", fuzzy=1)) == ["restaurant"]
    assert counts.longest_prefix("dnase", ignore_case=True) == "DNA"
    assert (counts.longest_suffix("bathe"), counts.longest_prefix("x")) == ("the", None)
    assert list(counts.scan("é theatre tea", longest=True)) == [(2, 5, "the"), (10, 13, "tea")]


def test_they_are_read_only_collections():
    words, counts = Set(["b", "a", "b"]), Map([("a", 1), ("b", 2)])
    assert isinstance(words, abc.Set) and isinstance(counts, abc.Mapping)
    assert words == {"a", "b"} and words < {"a", "b", "c"} and b"a" not in words
    assert isinstance(words | {"c"}, Set) and words - {"a"} == {"b"}
    assert Set([b"\xff"], key_type=bytes) & {b"\xff"} == {b"\xff"}
    assert list(counts.values()) == [1, 2] and ("a", 1) in counts.items()
    assert counts.keys() == words and not Set() and Map() == {}


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ([0, 2**64 - 1], "u64"),
        ([5, -(2**63)], "i64"),
        ([1, -0.5], "f64"),
        ([b"", b"\xff"], "bytes"),
        (["", "\udcff水"], "text"),
    ],
)
def test_the_entries_decide_the_kind_of_value(values, kind, tmp_path):
    for built in [
        Map(zip("ab", values, strict=True)),
        Map.build(zip("ab", values, strict=True), tmp_path / "m"),
    ]:
        assert (built.value_kind, list(built.values()), built["b"]) == (kind, values, values[1])


def test_a_repeated_key_is_dealt_with_as_asked():
    pairs = [("a", 1), ("a", 2)]
    assert [Map(pairs, duplicates=d)["a"] for d in ("first", "last", "sum")] == [1, 2, 3]
    assert Map(pairs, duplicates="all").get_all("a") == [1, 2]


def test_keys_that_are_not_text_pass_through_str():
    file = Set([b"\xffa", b"b"], key_type=bytes).tobytes()
    assert list(Set.frombytes(bytearray(file), key_type=bytes).search(b"\xff")) == [b"\xffa"]
    words = Set.frombytes(file)
    assert list(words) == ["b", "\udcffa"] and "\udcffa" in words and "\ud800" not in words


def test_ranges_are_concatenated(tmp_path):
    concat([Set(["m", "z"]), Set(["a"])], tmp_path / "all")
    assert Set.open(tmp_path / "all").id("z") == 2


@pytest.mark.parametrize(
    ("call", "error", "says"),
    [
        (lambda: Set(["a"]).id("b"), KeyError, "b"),
        (lambda: Map({"a": 1})[("b", "c")], KeyError, "b"),
        (lambda: Set(["a"]).key(-1), IndexError, "-1"),
        (lambda: Set(["a"], ids=False).id("a"), ValueError, "ids"),
        (lambda: Set("abc"), TypeError, "one string"),
        (lambda: Set([b"a"]), TypeError, "must be str"),
        (lambda: Set(["a"]).search(b"a"), TypeError, "must be str"),
        (lambda: Set(["a"]).search(regex="("), ValueError, "unclosed"),
        (lambda: Set(preset="quick"), ValueError, "fast"),
        (lambda: Set().unpack("quick"), ValueError, "balanced"),
        (lambda: Map(["ab"]), TypeError, "a key and a value"),
        (lambda: Map({"a": 1, "b": "c"}), TypeError, "different kinds"),
        (lambda: Map({"a": -1}, values="u64"), OverflowError, "u64"),
        (lambda: Map({"a": float("nan")}), ValueError, "NaN"),
        (lambda: Map([("a", 1), ("a", 2)]), ValueError, "duplicates"),
        (lambda: Map.frombytes(Set().tobytes()), ValueError, "holds a set"),
        (lambda: Set.open("no such file"), FileNotFoundError, "no such file"),
    ],
)
def test_errors_are_pythons_own(call, error, says):
    with pytest.raises(error, match=says):
        call()


def test_an_affix_with_two_values_comes_once():
    words = Map([("a", 1), ("a", 2), ("Ab", 3), ("b", 4), ("b", 5)], duplicates="all")
    assert words.prefixes("abc", ignore_case=True) == ["a", "Ab"]
    assert words.suffixes("cAb") == ["b", "Ab"]


def test_a_search_box_ranks_by_weights_and_highlights_characters(tmp_path):
    rows = [("Gießen", "DE", 90), ("Łódź Wschód", "PL", 2**60 + 1), ("Lodi", "US", 67)]
    rows += [("Lodi", "IT", -5), ("Ölodin", "XX", 2**60)]
    built = Map.build(rows, tmp_path / "m", weights=True, duplicates="all")
    for towns in [built, Map(iter(rows), weights=True, duplicates="all")]:
        found = [(m.key, m.value, m.weight) for m in towns.typeahead("lod")]
        assert found == [rows[1], rows[2], rows[3], rows[4]]
        assert [m.highlights for m in towns.typeahead("wsch lod")] == [[(0, 3), (5, 9)]]
        assert [m.value for m in towns.typeahead("lod", offset=1, limit=2)] == ["US", "IT"]
        assert list(towns.top("od").with_values())[:2] == [("Ölodin", "XX"), ("Lodi", "US")]
        assert towns.get_weights("Lodi") == [67, -5] and towns["Gießen"] == "DE"
    assert Set(["a"]).typeahead("A") == [Match("a", None, None, [(0, 1)])]
    with pytest.raises(TypeError, match="a key, a value and a weight"):
        Map([("a", "x")], weights=True)
    with pytest.raises(ValueError, match="only bytes and text"):
        Map([("a", 1, 2)], weights=True)


def test_loose_words_boundaries_and_exclusions():
    keys = Set(["Gießen", "Ger", "York", "pple.com", "/a", "/a/b"])
    assert list(keys.search("giessen", loose=True)) == list(keys.with_prefix("GIES", loose=True))
    assert list(keys.scan("Germany: giessen", whole_words=True, loose=True)) == [(9, 16, "Gießen")]
    assert keys.longest_suffix("apple.com", boundary=".") is None
    assert keys.prefixes("/a/bc", boundary="/") == ["/a"]
    assert list(keys.search("e", exclude="er")) == ["Gießen", "pple.com"]
    assert keys.count(exclude=["e", "/"]) == 1
    assert list(keys.fuzzy("oak", anywhere=True)) == ["York"]
    assert list(keys.fuzzy("/b", 2, prefix="/a/")) == ["/a/b"]
