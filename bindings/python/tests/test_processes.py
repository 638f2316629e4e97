"""Files, pickles, threads and signals."""

import copy
import gc
import multiprocessing
import os
import pickle
import random
import shutil
import signal
import subprocess
import sys
import threading
import time
from importlib.metadata import version
from pathlib import Path

import colex_trie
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


@pytest.mark.parametrize("query", ["count", "search", "typeahead"])
def test_an_endless_query_is_interrupted_and_leaves_no_thread(query):
    huge = Set.open(GOLDEN / "2" / "set-huge.colex")
    queries = {
        "count": lambda: huge.count(glob="*[y-z]?"),
        "search": lambda: next(huge.search(glob="*[y-z]?")),
        "typeahead": lambda: huge.typeahead("b", offset=2**40),
    }
    interrupt_once_running(queries[query])
    # A query that went on in the background would never let the process fall idle.
    before = time.process_time()
    time.sleep(0.2)
    assert time.process_time() - before < 0.1


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_fork_during_the_first_folding_does_not_hang():
    program = """
import os, signal, threading, time
from colex_trie import Set
words = Set(["Żółw"])
threading.Thread(target=lambda: words.count("zolw", loose=True)).start()
time.sleep(0.0003)
if os.fork() == 0:
    signal.alarm(20)
    os._exit(0 if words.count("zolw", loose=True) == 1 else 1)
os._exit(os.wait()[1] != 0)
"""
    for _ in range(5):
        assert subprocess.run([sys.executable, "-W", "ignore", "-c", program]).returncode == 0


@pytest.mark.parametrize("is_mapped", [False, True])
def test_a_process_unpacks_a_pickled_dictionary_once(is_mapped, tmp_path, monkeypatch):
    keys = [f"{is_mapped} {number}" for number in range(100)]
    words = Set.build(keys, tmp_path / "s") if is_mapped else Set(keys)
    task, calls, unpack = pickle.dumps(words.unpack()), [], Set.unpack
    monkeypatch.setattr(Set, "unpack", lambda *arguments: calls.append(1) or unpack(*arguments))
    first, second = pickle.loads(task), pickle.loads(task)
    assert len(calls) == 1 and second.stats()["flat_bytes"] > 0
    first.close()
    assert second == set(keys)
    if is_mapped:
        pickle.loads(task)
        Set(["other"]).save(tmp_path / "s")
        with pytest.raises(ValueError, match="replaced"):
            pickle.loads(task)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_closing_lets_go_of_the_file(tmp_path):
    def is_mapped():
        return str(tmp_path) in Path("/proc/self/maps").read_text()

    with Map.build({"a": 1, "b": 2}, os.fsencode(tmp_path / "m")) as counts:
        keys, copied = iter(counts), copy.copy(counts)
    assert counts.closed and repr(counts) == "<closed Map>" and copied["a"] == 1
    for query in [len, list, pickle.dumps, lambda it: "a" in it, lambda it: it.get("a")]:
        with pytest.raises(ValueError, match="closed"):
            query(counts)
    counts.close()
    copied.close()
    assert is_mapped() and list(keys) == ["a", "b"] and not is_mapped()


def test_a_path_may_be_bytes(tmp_path):
    path = os.fsencode(tmp_path) + b"/s"
    Set(["a"]).save(path)
    assert pickle.loads(pickle.dumps(Set.open(path))) == {"a"}
    assert Set.build(["ab"], path, memory=10**8, temp_dir=os.fsencode(tmp_path)) == {"ab"}


def test_a_bundled_copy_knows_its_version_without_metadata(tmp_path):
    shutil.copytree(Path(colex_trie.__file__).parent, tmp_path / "colex_trie")
    # With -S, nothing that is installed can be seen.
    command = [sys.executable, "-S", "-c", "import colex_trie; print(colex_trie.__version__)"]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed.strip() == version("colex-trie")
