"""Building on a local cluster of two worker processes."""

import os
import random
from collections import Counter

import colex_trie.dask
import dask.bag
import dask.dataframe
import pandas
import pytest
from colex_trie import Map, Set
from colex_trie.dask import build
from distributed import Client, LocalCluster

RNG = random.Random(1)
# Most of these keys come several times, in several partitions.
PAIRS = [(f"é{RNG.randrange(700)}", RNG.randrange(-5, 50)) for _ in range(4000)]


@pytest.fixture(scope="module", autouse=True)
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **options) as workers, Client(workers):
        yield


def test_a_bag_of_keys_gives_a_set(tmp_path):
    keys = [key for key, _ in PAIRS]
    words = build(dask.bag.from_sequence(keys, npartitions=5), tmp_path / "s")
    words.verify()
    assert isinstance(words, Set) and list(words) == sorted(set(keys))
    assert words.stats()["parts"] == 5


def test_repeats_keep_the_order_of_the_collection(tmp_path):
    bag = dask.bag.from_sequence(PAIRS, npartitions=4)
    assert build(bag, tmp_path / "m", duplicates="last", parts=3) == dict(PAIRS)
    with pytest.raises(ValueError, match="two different values"):
        build(bag, tmp_path / "m")
    assert Map.open(tmp_path / "m") == dict(PAIRS)


def test_a_dataframe_gives_a_map(tmp_path):
    table = pandas.DataFrame(PAIRS, columns=["word", "n"]).assign(other=0)
    frame = dask.dataframe.from_pandas(table, npartitions=3)
    sums = Counter()
    for key, value in PAIRS:
        sums[key] += value
    assert build(frame, tmp_path / "m", key="word", value="n", duplicates="sum") == dict(sums)
    assert build(frame["word"], tmp_path / "s") == set(sums)
    assert not build(frame[frame["n"] > 99]["word"], tmp_path / "empty")
    with pytest.raises(ValueError, match="key="):
        build(frame, tmp_path / "m")


@pytest.mark.parametrize("dies", [False, True])
def test_a_worker_may_fail_once(dies, tmp_path):
    def fail_on_the_first_call(entries):
        try:
            os.mkdir(tmp_path / "failed")
        except FileExistsError:
            return entries
        if dies:
            os._exit(1)
        raise OSError("a passing fault")

    bag = dask.bag.from_sequence(PAIRS, npartitions=2).map_partitions(fail_on_the_first_call)
    assert build(bag, tmp_path / "m", duplicates="last") == dict(PAIRS)
    assert (tmp_path / "failed").exists()


@pytest.mark.parametrize("scheduler", ["threads", "sync"])
def test_a_persisted_bag_of_iterators_loses_no_key(scheduler, tmp_path):
    with dask.config.set(scheduler=scheduler):
        halves = [range(0, 500), range(500, 1000)]
        bags = [dask.bag.from_sequence(half, npartitions=2).map(str) for half in halves]
        numbers = build(dask.bag.concat(bags).persist(), tmp_path / "s")
    assert numbers == set(map(str, range(1000)))


def test_entries_that_vanish_on_the_way_are_noticed(tmp_path, monkeypatch):
    split = colex_trie.dask.split
    monkeypatch.setattr(colex_trie.dask, "split", lambda entries, at: split(entries[1:], at))
    with dask.config.set(scheduler="sync"), pytest.raises(RuntimeError, match="3 entries, but 2"):
        build(dask.bag.from_sequence("abc", npartitions=1), tmp_path / "s")
    assert not (tmp_path / "s").exists()


def test_an_index_of_strings_has_the_keys(tmp_path):
    table = pandas.DataFrame({"town": ["Bern", "Graz", "Linz"], "land": ["CH", "AT", "AT"]})
    frame = dask.dataframe.from_pandas(table, npartitions=2)
    lands = {"Bern": "CH", "Graz": "AT", "Linz": "AT"}
    assert build(frame["land"].value_counts(), tmp_path / "m") == {"AT": 2, "CH": 1}
    assert build(frame.groupby("land").size(), tmp_path / "m") == {"AT": 2, "CH": 1}
    by_town = frame.set_index("town")
    assert build(by_town, tmp_path / "m") == lands
    assert build(by_town.assign(other=0), tmp_path / "m", key="town", value="land") == lands
    assert build(by_town["land"], tmp_path / "s") == {"AT", "CH"}


def test_an_empty_frame_of_two_columns_gives_a_map(tmp_path):
    table = pandas.DataFrame({"town": ["Bern"], "land": ["CH"], "area": [51.6]})
    frame = dask.dataframe.from_pandas(table, npartitions=1)
    for column, kind in [("land", "text"), ("area", "f64")]:
        empty = build(frame[frame["area"] < 0][["town", column]], tmp_path / "m")
        assert isinstance(empty, Map) and not empty and empty.value_kind == kind
