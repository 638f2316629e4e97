"""Building on a local cluster of two worker processes."""

import os
import random
from collections import Counter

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
    def fail_on_the_third_call(entries):
        # The first two calls are the survey's, so this one is on the way to a part.
        for call in range(3):
            try:
                os.mkdir(tmp_path / f"call {call}")
            except FileExistsError:
                continue
            if call == 2 and dies:
                os._exit(1)
            if call == 2:
                raise OSError("a passing fault")
            break
        return entries

    bag = dask.bag.from_sequence(PAIRS, npartitions=2).map_partitions(fail_on_the_third_call)
    assert build(bag, tmp_path / "m", duplicates="last") == dict(PAIRS)
    assert (tmp_path / "call 2").exists()
