"""Files, pickles, threads and signals."""

import gc
import multiprocessing
import os
import pickle
import random
import signal
import sys
import threading
import time
from pathlib import Path

import pytest
from colex_trie import DamagedFileError, Map, Set

GOLDEN = Path(__file__).parents[3] / "tests" / "golden"


def test_a_damaged_file_has_its_own_error():
    file = bytearray(Set(["a", "b"]).tobytes())
    file[-30] ^= 1
    for data in [file, file[:40], b"text"]:
        with pytest.raises(DamagedFileError):
            Set.frombytes(data)
    with pytest.raises(ValueError, match="checksum"):
        Set.frombytes(Set(["a"]).tobytes()[:-9] + b"\x01" + bytes(8)).verify()


def test_an_iterator_keeps_its_dictionary_alive(tmp_path):
    Set(map(str, range(5000))).save(tmp_path / "s")
    hits = Set.open(tmp_path / "s").search("7")
    os.remove(tmp_path / "s")
    gc.collect()
    assert list(hits) == sorted(str(n) for n in range(5000) if "7" in str(n))


def test_a_pickle_holds_the_bytes_or_the_path(tmp_path):
    counts = Map({str(n).encode(): n for n in range(5000)}, key_type=bytes)
    again = pickle.loads(pickle.dumps(counts.unpack()))
    assert again == counts and again.stats()["flat_bytes"] > 0
    records_only = pickle.loads(pickle.dumps(counts.unpack("balanced")))
    assert 0 < records_only.stats()["flat_bytes"] < again.stats()["flat_bytes"]

    counts.save(tmp_path / "m")
    mapped = Map.open(tmp_path / "m", key_type=bytes)
    by_path = pickle.dumps(mapped)
    assert len(by_path) < 500 and pickle.loads(by_path) == counts
    Map({"other": 1}).save(tmp_path / "m")
    with pytest.raises(ValueError, match="replaced"):
        pickle.loads(by_path)
    assert pickle.loads(pickle.dumps(mapped)) == counts


def id_and_mappings(words):
    return words.id("b"), Path("/proc/self/maps").read_text()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_worker_processes_map_the_same_file(tmp_path):
    words = Set.build(["a", "b"], tmp_path / "shared.colex")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        key_id, mappings = pool.apply(id_and_mappings, (words,))
    assert key_id == 1 and "shared.colex" in mappings


def interrupt_once_running(call):
    """Sends Ctrl-C from another thread, which can run only if `call` releases the lock."""
    # A process that a shell has started in the background ignores the signal.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call()
    timer.join()


def test_an_endless_listing_is_interrupted():
    huge = Set.open(GOLDEN / "2" / "set-huge.colex")
    interrupt_once_running(lambda: max(huge))


def test_an_interrupted_build_leaves_the_old_file(tmp_path):
    Set(["old"]).save(tmp_path / "s")
    rng = random.Random(1)
    keys = [rng.randbytes(100_000).hex() for _ in range(4)]
    threads = len(os.listdir("/proc/self/task")) if sys.platform == "linux" else 0
    interrupt_once_running(lambda: Set.build(keys, tmp_path / "s"))
    # The build stops in the background, at the end of its stage.
    while threads and len(os.listdir("/proc/self/task")) > threads:
        time.sleep(0.01)
    assert list(Set.open(tmp_path / "s")) == ["old"] and os.listdir(tmp_path) == ["s"]
