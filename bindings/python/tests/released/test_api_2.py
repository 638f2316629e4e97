"""A program written against the release of encoding 2, which uses every public name and argument.

It stands for the programs that users have, so it never changes. Run as a script under that release,
it wrote the files in pickles_2/.
"""

import copy
import os
import pickle
from collections import abc
from pathlib import Path
from unittest import mock

import colex_trie
import colex_trie.dask
import dask
import dask.bag
import dask.dataframe
import pandas
import pytest
from colex_trie import DamagedFileError, Map, Results, Set, concat, marisa

PICKLES = Path(__file__).resolve().parent / "pickles_2"

COUNTS = {"Rhône": 8, "arrive": 5, "ri": 1, "ring": 4, "rival": 4, "river": 9, "string": 7}
WORDS = list(COUNTS)
BINARY = [b"", b"a\0", b"a\xff"]
VALUES = {"u64": 2**64 - 1, "i64": -(2**63), "f64": -1.25, "bytes": b"\0\xff", "text": "żółw"}
REPEATS = [("trie", 3), ("fork", 9), ("trie", 14)]
IGNORING = {"ignore_case": True, "ignore_accents": True}


def test_the_package_has_its_names():
    assert isinstance(colex_trie.__version__, str) and issubclass(DamagedFileError, ValueError)
    assert {"DamagedFileError", "Map", "Results", "Set", "concat"} <= set(colex_trie.__all__)
    # Annotations are evaluated when a program runs.
    assert all([Set[str], Map[bytes, int], Results[str]])


def test_a_set_is_a_set():
    words = Set(WORDS[::-1] + WORDS)
    assert isinstance(words, abc.Set) and words.key_type is str
    assert list(words) == WORDS and list(reversed(words)) == WORDS[::-1] and len(words) == 7
    assert "ring" in words and "rin" not in words and not Set()
    assert words == set(WORDS) and words != Set(["ri"])
    few = Set(["ri", "sea"])
    assert words & few == {"ri"} and few - words == {"sea"} and words | few == {*WORDS, "sea"}
    assert few ^ Set(["ri", "sun"]) == {"sea", "sun"} and isinstance(words | few, Set)
    assert Set(["ri"]) < few <= few and few >= few > Set() and few.isdisjoint(["sun"])
    assert copy.copy(words) == words and copy.deepcopy(words) == words


def test_a_map_is_a_mapping():
    counts = Map(COUNTS)
    assert isinstance(counts, abc.Mapping) and counts == COUNTS and Map(COUNTS.items()) == counts
    assert list(counts.keys()) == WORDS and list(counts.values()) == list(COUNTS.values())
    assert list(counts.items()) == list(COUNTS.items()) and ("ri", 1) in counts.items()
    assert (counts["river"], counts.get("ri"), counts.get("x")) == (9, 1, None)
    assert counts.get("x", 0) == 0 and counts.get(key="x", default=0) == 0 and not Map()
    assert counts.get_many(["ri", "x"]) == [1, None]
    assert counts.get_many(keys=["x", "ring"], default=0) == [0, 4]
    with pytest.raises(KeyError):
        counts["x"]


@pytest.mark.parametrize("kind", VALUES)
def test_the_kinds_of_value(kind):
    entries = {"key": VALUES[kind]}
    for built in [Map(entries), Map(entries, values=kind)]:
        assert built.value_kind == kind and built["key"] == VALUES[kind]
        assert type(built["key"]) is type(VALUES[kind])


def test_repeated_keys():
    for duplicates, kept in [("first", [3]), ("last", [14]), ("sum", [17]), ("all", [3, 14])]:
        pages = Map(REPEATS, duplicates=duplicates)
        assert pages.get_all("trie") == kept and pages.get_all(key="absent") == []
    with pytest.raises(ValueError):
        Map(REPEATS)
    with pytest.raises(ValueError):
        Map(REPEATS, duplicates="reject")


@pytest.mark.parametrize("preset", ["small", "default", "fast"])
def test_the_options_of_a_build(preset, tmp_path):
    tuning = {"preset": preset, "width": 2, "threads": 1}
    limits = {"memory": 100 << 20, "temp_dir": tmp_path}
    entries = [(key, 1) for key in BINARY * 2]

    in_memory = Set(keys=BINARY, key_type=bytes, ids=False, **tuning)
    in_a_file = Set.build(
        keys=iter(BINARY[::-1]), path=tmp_path / "s", key_type=bytes, ids=False, **tuning, **limits
    )
    for keys in [in_memory, in_a_file]:
        assert list(keys) == BINARY and keys.key_type is bytes
        with pytest.raises(ValueError):
            keys.id(b"")

    options = {"values": "i64", "duplicates": "sum", "key_type": bytes, **tuning}
    in_memory = Map(entries=entries, **options)
    in_a_file = Map.build(entries=iter(entries), path=tmp_path / "m", **options, **limits)
    for sums in [in_memory, in_a_file]:
        assert sums == dict.fromkeys(BINARY, 2) and sums.value_kind == "i64"
    assert list(Set.open(tmp_path / "s")) == ["", "a\0", "a\udcff"]


def test_files_and_bytes(tmp_path):
    for kind, content, expected in [(Set, WORDS, set(WORDS)), (Map, COUNTS, COUNTS)]:
        built, path = kind(content), tmp_path / kind.__name__
        built.save(path=path)
        built.save(str(path))
        data = built.tobytes()
        assert isinstance(data, bytes) and data == path.read_bytes()
        for again in [
            kind.open(path),
            kind.open(path=str(path), key_type=str, checksums=False),
            kind.build(content, tmp_path / f"built {kind.__name__}"),
            kind.frombytes(data),
            kind.frombytes(bytearray(data)),
            kind.frombytes(data=memoryview(data), key_type=str, checksums=False),
            built.unpack(),
        ]:
            again.verify()
            assert isinstance(again, kind) and again == expected
        with pytest.raises(DamagedFileError):
            kind.frombytes(data[: len(data) // 2])
        with pytest.raises(OSError):
            kind.open(tmp_path / "absent")


def test_joining(tmp_path):
    concat([Map({"a": 1}), Map({"b": 2})], tmp_path / "m")
    assert Map.open(tmp_path / "m") == {"a": 1, "b": 2}
    with pytest.raises(ValueError):
        concat(dictionaries=iter([Set(["a", "c"]), Set(["b"])]), path=tmp_path / "s")


@pytest.fixture(params=["set", "map", "unpacked map"])
def words(request):
    return {"set": Set(WORDS), "map": Map(COUNTS), "unpacked map": Map(COUNTS).unpack()}[request.param]


def test_ids_and_order(words):
    assert (words.id("ri"), words.id(key="river"), words.key(0), words.key(id=2)) == (2, 5, "Rhône", "ri")
    assert words.ids(keys=["ring", "x"]) == [3, None]
    assert words.contains_many(keys=["ring", "x"]) == [True, False]
    with pytest.raises(KeyError):
        words.id("x")
    with pytest.raises(IndexError):
        words.key(7)

    assert list(words.range()) == WORDS and list(words.range("ring", "river")) == ["ring", "rival"]
    assert list(words.range(start="ring", stop="z", prefix="riv", reverse=True)) == ["river", "rival"]
    assert (words.floor(key="rio"), words.floor("ri"), words.floor("A")) == ("ring", "ri", None)
    assert (words.ceiling(key="rio"), words.ceiling("ri"), words.ceiling("z")) == ("rival", "ri", None)
    assert list(words.with_prefix("riv")) == ["rival", "river"]
    assert list(words.with_prefix(prefix="rho", **IGNORING)) == ["Rhône"]
    assert words.has_prefix(prefix="st") and not words.has_prefix("t")
    assert words.children(prefix="ri") == ["rin", "riv"] and words.children("Rh") == ["Rhô"]

    stats = words.stats()
    assert stats["keys"] == 7 and stats["longest_key"] == 6 and stats["trie_nodes"] == 28
    for name in ["values", "states", "edges", "width", "parts", "bytes", "flat_bytes"]:
        assert isinstance(stats[name], int)


def test_searching(words):
    hits = words.search("ri", "ve")
    assert isinstance(hits, Results) and iter(hits) is hits
    assert (next(hits), next(hits), next(hits, None)) == ("arrive", "river", None)
    for patterns, conditions, expected in [
        ((), {"prefix": "riv"}, ["rival", "river"]),
        (("t",), {"suffix": "ing"}, ["string"]),
        ((), {"glob": "ri?[a-e]*"}, ["rival", "river"]),
        ((), {"regex": "^r.*[gl]$"}, ["ring", "rival"]),
        (("RHÔ",), {"ignore_case": True}, ["Rhône"]),
        (("hone",), {"ignore_accents": True}, ["Rhône"]),
        (("hone",), {}, []),
    ]:
        assert list(words.search(*patterns, **conditions)) == expected
        assert words.count(*patterns, **conditions) == len(expected)
        assert sorted(words.top(*patterns, **conditions, limit=None)) == expected
    assert list(words.search("ri", after="ring", limit=2)) == ["rival", "river"]

    assert words.has_substring(pattern="iva") and not words.has_substring("avi")
    assert sorted(words.nodes(pattern="iv")) == ["arriv", "riv"] and words.count_nodes(pattern="iv") == 2
    assert list(words.spellings("RING")) == ["ring"]
    assert list(words.spellings(key="Rhone", ignore_case=False, ignore_accents=True)) == ["Rhône"]
    assert list(words.fuzzy("rivar")) == ["rival", "river"] and list(words.fuzzy("rievr", 1)) == []
    assert list(words.fuzzy(word="rohne", distance=1, swaps=True, **IGNORING)) == ["Rhône"]


def test_keys_in_a_text(words):
    assert words.prefixes("rivers") == ["ri", "river"]
    assert words.suffixes("hamstring") == ["ring", "string"]
    assert (words.longest_prefix("rivers"), words.longest_prefix("x")) == ("river", None)
    assert (words.longest_suffix("hamstring"), words.longest_suffix("x")) == ("string", None)
    assert words.prefixes(text="rhones", **IGNORING) == ["Rhône"]
    assert words.suffixes(text="le rhone", **IGNORING) == ["Rhône"]
    assert words.longest_prefix(text="RIVERS", **IGNORING) == "river"
    assert words.longest_suffix(text="HAMSTRING", **IGNORING) == "string"
    assert sorted(words.scan("é string")) == [(2, 8, "string"), (4, 6, "ri"), (4, 8, "ring")]
    found = words.scan(text="rhone RIVER", longest=True, **IGNORING)
    assert list(found) == [(0, 5, "Rhône"), (6, 11, "river")]


def test_rankings_and_values():
    counts = Map(COUNTS)
    assert list(counts.top("ri", limit=3)) == ["river", "string", "arrive"]
    assert list(counts.complete("ri")) == ["river", "ring", "rival", "ri"]
    assert list(counts.complete(prefix="RIN", fuzzy=1, limit=2, **IGNORING)) == ["ring", "river"]
    assert list(counts.suggest("rievr")) == [("river", 1)]
    assert list(counts.suggest("rivar", 1)) == [("river", 1), ("rival", 1)]
    assert list(counts.suggest(word="rohne", distance=1, limit=1, **IGNORING)) == [("Rhône", 1)]

    numbers = Map({f"n{number:02}": number for number in range(20)})
    for ranking in [numbers.top, numbers.complete, numbers.suggest]:
        assert len(list(ranking("n"))) == 10 and len(list(ranking("n", limit=None))) == 20

    assert list(counts.search("ing").with_values()) == [("ring", 4), ("string", 7)]
    assert list(counts.suggest("rievr").with_values()) == [("river", 1, 9)]
    assert list(counts.scan("a ri").with_values()) == [(2, 4, "ri", 1)]
    assert list(Set(["a"]).range().with_values()) == [("a", None)]


def test_queries_of_bytes():
    keys = Set(BINARY, key_type=bytes)
    assert list(keys.search(b"\xff")) == [b"a\xff"] and keys.children(b"a") == BINARY[1:]
    assert keys.prefixes(b"a\0b") == [b"", b"a\0"] and list(keys.scan(b"xa\xff")) == [(1, 3, b"a\xff")]


# The arguments of each class of `marisa`: those before its content, and its content.
TRIES = {
    "Trie": ((), ["river", "ri", "sea"]),
    "BinaryTrie": ((), [b"river", b"ri", b"sea"]),
    "BytesTrie": ((), [("river", b"\xff"), ("ri", b"x"), ("sea", b"")]),
    "RecordTrie": (("<Hb",), [("river", (560, -1)), ("ri", (1, 2)), ("sea", (0, 0))]),
    "StringTrie": ((), [("river", "Fluß"), ("ri", "x"), ("sea", "")]),
}


def trie_of(name):
    before, content = TRIES[name]
    return getattr(marisa, name)(*before, content)


def assert_is_the_trie(trie, name):
    content = sorted(TRIES[name][1])
    if name in ("Trie", "BinaryTrie"):
        content = [(key, key_id) for key_id, key in enumerate(content)]
    assert type(trie) is getattr(marisa, name) and trie.items() == content


@pytest.mark.parametrize("name", TRIES)
def test_what_all_tries_have(name):
    trie = trie_of(name)
    ri, river, sea, rivers = (
        word.encode() if name == "BinaryTrie" else word for word in ["ri", "river", "sea", "rivers"]
    )
    assert_is_the_trie(trie, name)
    assert name in marisa.__all__ and trie == trie_of(name) and len(trie) == 3
    assert river in trie and rivers not in trie and trie.get(rivers) is None
    assert trie.get(key=rivers, default=7) == 7 and trie.get(river) == trie[river]
    with pytest.raises(KeyError):
        trie[rivers]
    assert list(trie) == trie.keys() == list(trie.iterkeys()) == [ri, river, sea]
    assert trie.keys(prefix=ri) == list(trie.iterkeys(prefix=ri)) == [ri, river]
    assert trie.items(prefix=sea) == list(trie.iteritems(prefix=sea)) == list(trie.iteritems())[2:]
    assert trie.prefixes(key=rivers) == list(trie.iter_prefixes(key=rivers)) == [ri, river]
    assert trie.has_keys_with_prefix() and trie.has_keys_with_prefix(prefix=ri)
    assert not trie.has_keys_with_prefix(rivers)
    assert list(trie.dictionary.search(river[1:])) == [river]


@pytest.mark.parametrize("name", TRIES)
def test_a_trie_is_stored(name, tmp_path):
    def empty():
        return getattr(marisa, name)(*TRIES[name][0])

    trie, path = trie_of(name), tmp_path / "trie"
    trie.save(path=path)
    with open(tmp_path / "twice", "wb") as file:
        trie.write(f=file)
        trie.write(file)
    with open(tmp_path / "twice", "rb") as file:
        copies = [empty().read(f=file), empty().read(file)]
    copies += [empty().load(path=path), empty().mmap(path=str(path))]
    copies += [empty().frombytes(data=trie.tobytes()), empty().map(buffer=bytearray(trie.tobytes()))]
    assert len(empty()) == 0
    for again in copies:
        assert_is_the_trie(again, name)


@pytest.mark.parametrize("name", TRIES)
def test_the_options_of_marisa_have_no_effect(name):
    kind, (before, content) = getattr(marisa, name), TRIES[name]
    options = [{"binary": True}, {"weights": [3.0, 2.0, 1.0]}]
    for tries in [marisa.MIN_NUM_TRIES, marisa.DEFAULT_NUM_TRIES, marisa.MAX_NUM_TRIES]:
        options.append({"num_tries": tries})
    for size in ["HUGE", "LARGE", "NORMAL", "SMALL", "TINY", "DEFAULT"]:
        options.append({"cache_size": getattr(marisa, f"{size}_CACHE")})
    for order in [marisa.LABEL_ORDER, marisa.WEIGHT_ORDER, marisa.DEFAULT_ORDER]:
        options.append({"order": order})
    if name in ("BytesTrie", "RecordTrie"):
        options.append({"value_separator": b"\0"})
        assert_is_the_trie(kind(*before, content, b"\0"), name)
    else:
        assert_is_the_trie(kind(content, 3, False, marisa.DEFAULT_CACHE, marisa.DEFAULT_ORDER, None), name)
    for option in options:
        assert_is_the_trie(kind(*before, arg=iter(content), **option), name)
    assert marisa.DEFAULT_TAIL == marisa.TEXT_TAIL != marisa.BINARY_TAIL


def test_tries_with_ids():
    trie, binary = trie_of("Trie"), trie_of("BinaryTrie")
    assert (trie.key_id(key="river"), trie["sea"], trie.get(b"ri")) == (1, 2, 0)
    assert (trie.restore_key(index=1), binary.restore_key(1), binary.key_id(b"sea")) == ("river", b"river", 2)
    assert list(trie.iter_prefixes_with_ids(key="rivers")) == [("ri", 0), ("river", 1)]
    assert list(binary.iter_prefixes_with_ids(b"ring")) == [(b"ri", 0)]
    with pytest.raises(KeyError):
        trie.restore_key(3)
    with pytest.raises(KeyError):
        trie.key_id("x")


def test_tries_with_lists_of_values():
    lists = marisa.BytesTrie([("é", b"y"), ("é", b"x"), ("é", b"y")])
    records = marisa.RecordTrie(fmt="<H", arg=[("é", (2,)), ("é", [1])])
    for trie, values in [(lists, [b"x", b"y"]), (records, [(1,), (2,)])]:
        for found in [trie["é"], trie.get("é"), trie.get_value(key="é"), trie.b_get_value(key="é".encode())]:
            assert sorted(found) == values
        assert trie.get_value("x") == [] and trie.keys() == ["é", "é"]
        assert sorted(trie.items()) == [("é", value) for value in values]


def test_a_trie_of_strings():
    trie = trie_of("StringTrie")
    assert trie["river"] == "Fluß" and trie.get("sea", "absent") == ""
    assert trie.values() == list(trie.itervalues()) == ["x", "Fluß", ""]
    assert trie.values(prefix="riv") == list(trie.itervalues(prefix="riv")) == ["Fluß"]
    assert trie.prefix_items(key="ring") == list(trie.iter_prefix_items(key="ring")) == [("ri", "x")]
    assert trie.key_trie == trie_of("Trie") and trie.value_trie.keys() == ["", "Fluß", "x"]
    with pytest.raises(ValueError):
        marisa.StringTrie([("a", "x"), ("a", "y")])


def test_building_with_dask(tmp_path):
    build = colex_trie.dask.build
    table = pandas.DataFrame(REPEATS, columns=["word", "page"])
    with dask.config.set(scheduler="synchronous"):
        keys = build(dask.bag.from_sequence(WORDS[::-1], npartitions=2), tmp_path / "keys")
        assert isinstance(keys, Set) and keys == set(WORDS) == Set.open(tmp_path / "keys")
        sums = build(
            collection=dask.bag.from_sequence([(key, 1) for key in BINARY * 2], npartitions=3),
            path=str(tmp_path / "sums"),
            parts=2,
            values="f64",
            duplicates="sum",
            key_type=bytes,
            preset="fast",
            retries=0,
        )
        assert isinstance(sums, Map) and sums == dict.fromkeys(BINARY, 2.0) and sums.value_kind == "f64"

        frame = dask.dataframe.from_pandas(table, npartitions=2)
        assert build(frame["word"], tmp_path / "series") == {"fork", "trie"}
        assert build(frame, tmp_path / "last", duplicates="last") == {"fork": 9, "trie": 14}
        pages = build(frame.assign(other=0), tmp_path / "all", key="word", value="page", duplicates="all")
        assert pages.get_all("trie") == [3, 14]


def objects_to_pickle(folder):
    """Makes an object of each class that can be pickled, in each state that a pickle records."""
    return {
        "set": Set(WORDS),
        "set-of-bytes": Set(BINARY, key_type=bytes, ids=False, preset="fast"),
        "set-unpacked": Set(WORDS).unpack(),
        "set-mapped": Set.open(Path(folder, "words.colex"), checksums=False),
        **{f"map-{kind}": Map({"key": value}) for kind, value in VALUES.items()},
        "map-lists": Map(REPEATS, duplicates="all"),
        "map-unpacked": Map(COUNTS).unpack(),
        "map-mapped": Map.open(Path(folder, "counts.colex")),
        "map-mapped-unpacked": Map.open(Path(folder, "counts.colex"), key_type=bytes).unpack(),
        **{f"marisa-{name}": trie_of(name) for name in TRIES},
        "error": DamagedFileError("a message"),
    }


def assert_are_the_pickled_objects(load):
    for name in ["set", "set-unpacked", "set-mapped"]:
        assert type(load(name)) is Set and list(load(name)) == WORDS and load(name).id("ring") == 3
    assert list(load("set-of-bytes")) == BINARY
    for kind, value in VALUES.items():
        assert load(f"map-{kind}") == {"key": value} and load(f"map-{kind}").value_kind == kind
    assert load("map-lists").get_all("trie") == [3, 14]
    for name in ["map-unpacked", "map-mapped"]:
        assert type(load(name)) is Map and load(name) == COUNTS
    assert list(load("map-mapped-unpacked").search(b"ing").with_values()) == [(b"ring", 4), (b"string", 7)]
    for name in TRIES:
        assert_is_the_trie(load(f"marisa-{name}"), name)
    assert type(load("error")) is DamagedFileError and load("error").args == ("a message",)


def test_the_stored_pickles_load(monkeypatch):
    # Those of mapped dictionaries hold a path relative to their folder.
    monkeypatch.chdir(PICKLES)
    assert_are_the_pickled_objects(lambda name: pickle.loads(Path(f"{name}.pickle").read_bytes()))


def test_the_same_objects_can_still_be_pickled():
    objects = objects_to_pickle(PICKLES)
    assert_are_the_pickled_objects(lambda name: pickle.loads(pickle.dumps(objects[name])))


if __name__ == "__main__":
    # This fails if the folder exists, since no later release may write it again.
    PICKLES.mkdir()
    os.chdir(PICKLES)
    Set(WORDS).save("words.colex")
    Map(COUNTS).save("counts.colex")
    # A mapped dictionary is pickled as its absolute path, which would be that of one checkout.
    with mock.patch("os.path.realpath", os.fspath):
        for name, item in objects_to_pickle("").items():
            Path(f"{name}.pickle").write_bytes(pickle.dumps(item, protocol=4))
