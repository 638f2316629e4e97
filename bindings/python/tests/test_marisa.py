"""`colex_trie.marisa` against the real package."""

import pickle
import random

import marisa_trie
import pytest
from colex_trie import DamagedFileError, marisa

NAMES = ["Trie", "BinaryTrie", "BytesTrie", "RecordTrie", "StringTrie"]


def word(rng):
    return "".join(rng.choices("abé水", k=rng.randint(0, 5)))


def arguments(name, rng):
    keys = [word(rng) for _ in range(rng.randrange(120))]
    if name == "Trie":
        return (keys,)
    if name == "BinaryTrie":
        return ([key.encode() for key in keys],)
    if name == "BytesTrie":
        return ([(key, rng.choice([b"", b"x", b"\0\xff"])) for key in keys],)
    if name == "RecordTrie":
        return ("<Hb", [(key, (rng.randrange(2), -1)) for key in keys])
    return ([(key, word(rng)) for key in set(keys)],)


@pytest.mark.parametrize("name", NAMES)
def test_every_method_and_constant_is_there(name):
    theirs = {member for member in dir(getattr(marisa_trie, name)) if not member.startswith("_")}
    assert theirs <= set(dir(getattr(marisa, name)))
    for base in NAMES:
        ours = issubclass(getattr(marisa, name), getattr(marisa, base))
        assert ours == issubclass(getattr(marisa_trie, name), getattr(marisa_trie, base))
    for constant in filter(str.isupper, dir(marisa_trie)):
        if not constant.startswith("_"):
            assert getattr(marisa, constant) == getattr(marisa_trie, constant)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("name", NAMES)
def test_answers_are_the_same_but_for_ids_and_order(name, seed):
    rng = random.Random(seed)
    given = arguments(name, rng)
    ours, theirs = (getattr(module, name)(*given) for module in (marisa, marisa_trie))
    assert len(ours) == len(theirs) and list(ours) == sorted(theirs)
    for _ in range(30):
        text = word(rng).encode() if name == "BinaryTrie" else word(rng)
        assert (text in ours) == (text in theirs)
        assert ours.keys(text) == list(ours.iterkeys(text)) == sorted(theirs.keys(text))
        assert ours.prefixes(text) == theirs.prefixes(text)
        if text not in theirs:
            assert ours.get(text, 7) == theirs.get(text, 7) == 7
            with pytest.raises(KeyError):
                ours[text]
        if name in ("Trie", "BinaryTrie"):
            assert ours.items(text) == [(key, ours[key]) for key in ours.keys(text)]
        elif name == "StringTrie":
            assert ours.items(text) == sorted(theirs.items(text))
            assert sorted(ours.values(text)) == sorted(theirs.values(text))
            assert ours.prefix_items(text) == theirs.prefix_items(text)
            assert ours.get(text) == theirs.get(text)
        else:
            assert ours.items(text) == sorted(theirs.items(text))
            assert ours.get(text.encode(), []) == sorted(theirs.get(text.encode(), []))
    if name in ("Trie", "BinaryTrie"):
        assert [ours.restore_key(index) for index in range(len(ours))] == list(ours)
        with pytest.raises(KeyError):
            ours.restore_key(len(ours))
    if name == "StringTrie":
        assert list(ours.value_trie) == sorted(theirs.value_trie)


@pytest.mark.parametrize("name", NAMES)
def test_every_way_to_store_gives_the_same_back(name, tmp_path):
    given = arguments(name, random.Random(0))
    trie, path = getattr(marisa, name)(*given), str(tmp_path / "trie")

    def empty():
        return type(trie)(*given[:-1])

    trie.save(path)
    data = trie.tobytes()
    assert empty() != trie == pickle.loads(pickle.dumps(trie))
    assert empty().load(path) == empty().mmap(path) == trie
    assert empty().frombytes(data) == empty().map(memoryview(data)) == trie
    with open(path, "wb") as file:
        trie.write(file)
        empty().write(file)
    with open(path, "rb") as file:
        assert [empty().read(file), empty().read(file)] == [trie, empty()]


def test_a_repeated_key_of_a_string_trie_is_refused():
    for module in (marisa, marisa_trie):
        with pytest.raises(ValueError, match="duplicate key"):
            module.StringTrie([("a", "b"), ("a", "b")])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", NAMES)
def test_the_files_of_marisa_load_with_their_ids(name, seed, tmp_path):
    given = arguments(name, random.Random(seed))
    theirs, path = getattr(marisa_trie, name)(*given), str(tmp_path / "trie")
    theirs.save(path)

    def empty():
        return getattr(marisa, name)(*given[:-1])

    loaded = empty().load(path)
    loaded.save(tmp_path / "converted")
    for ours in [
        loaded,
        empty().mmap(path),
        empty().mmap(tmp_path / "converted"),
        empty().frombytes(theirs.tobytes()),
        pickle.loads(pickle.dumps(loaded)),
    ]:
        assert len(ours) == len(theirs) and sorted(ours.items()) == sorted(theirs.items())
        assert ours == getattr(marisa, name)(*given)
        if name in ("Trie", "BinaryTrie"):
            assert all(ours.restore_key(theirs[key]) == key for key in theirs)
            assert all(ours[key] == ours.get(key) == theirs[key] for key in theirs)
            for absent in (-1, len(ours)):
                with pytest.raises(KeyError):
                    ours.restore_key(absent)


def test_a_file_of_marisa_may_have_its_own_separator():
    data = marisa_trie.BytesTrie([("a", b"x\1y")], value_separator=b"\1").tobytes()
    assert marisa.BytesTrie(value_separator=b"\1").frombytes(data)["a"] == [b"x\1y"]
    with pytest.raises(ValueError, match="separator"):
        marisa.BytesTrie().frombytes(data)


@pytest.mark.parametrize("module", [marisa, marisa_trie])
def test_bytes_may_follow_a_file(module, tmp_path):
    data, path = module.Trie(["a", "b"]).tobytes(), tmp_path / "trie"
    path.write_bytes(data + module.Trie(["c"]).tobytes())
    trie = marisa.Trie
    for first in [trie().frombytes(data + b"pad"), trie().load(path), trie().mmap(path)]:
        assert first.keys() == ["a", "b"]
    with open(path, "rb") as file:
        assert [trie().read(file).keys(), trie().read(file).keys()] == [["a", "b"], ["c"]]


@pytest.mark.parametrize("name", ["Trie", "StringTrie"])
def test_a_file_of_marisa_that_is_cut_short_is_refused_as_by_both(name):
    data = getattr(marisa_trie, name)(*arguments(name, random.Random(1))).tobytes()
    for length in range(0, len(data), 97):
        with pytest.raises(RuntimeError, match="MARISA_FORMAT_ERROR") as raised:
            getattr(marisa, name)().frombytes(data[:length])
        assert isinstance(raised.value, DamagedFileError)


@pytest.mark.parametrize("method", ["load", "mmap"])
def test_a_damaged_file_is_a_runtime_error_however_it_is_opened(tmp_path, method):
    data = bytearray(marisa.Trie(["a", "b"]).tobytes())
    data[-20] ^= 1
    (tmp_path / "trie").write_bytes(data)
    with pytest.raises(RuntimeError, match="MARISA_FORMAT_ERROR"):
        getattr(marisa.Trie(), method)(str(tmp_path / "trie"))
