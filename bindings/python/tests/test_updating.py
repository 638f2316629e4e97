"""The options for large files, and updates that keep them."""

import pickle

import pytest
from colex_trie import Map, Set, merge

TAGS = [("p", "a"), ("p", "b"), ("q", "c")]


def test_a_merge_keeps_the_options_of_the_first_file(tmp_path):
    fast = Set(["a", "b"], preset="fast", one_part=True)
    merged = merge([fast, Set(["c"])], tmp_path / "merged")
    assert merged.tobytes() == Set(["a", "b", "c"], preset="fast", one_part=True).tobytes()
    assert merged.preset == "fast"
    assert merge([fast], tmp_path / "other", one_part=False).tobytes() != fast.tobytes()


def test_entries_are_removed_without_the_other_values_of_their_keys(tmp_path):
    tags, gone = Map(TAGS, duplicates="all"), Map({"p": "a"})
    assert list(merge([tags], tmp_path / "a", remove_entries=gone).items()) == TAGS[1:]
    with pytest.warns(UserWarning, match="remove_entries"):
        assert list(merge([tags], tmp_path / "b", remove=gone).items()) == TAGS[2:]


def test_temporary_memory_changes_no_answer_and_survives_pickling(tmp_path):
    keys = sorted(str(number * 7919) for number in range(20_000))
    Set(keys).save(tmp_path / "file")
    frugal = Set.open(tmp_path / "file", temporary_memory=0)
    assert list(frugal) == list(Set.frombytes(frugal.tobytes(), temporary_memory=0)) == keys
    assert pickle.loads(pickle.dumps(frugal))._origin.temporary_memory == 0
    with pytest.raises(OverflowError):
        Set.open(tmp_path / "file", temporary_memory=-1)
