"""Times colex_trie beside marisa-trie, pyarrow, Python's own types and SQLite's trigram index.

usage: python benchmark.py KEYS.txt...
"""

import operator
import random
import sqlite3
import statistics
import sys
import time
from collections.abc import Callable, Container, Iterable
from functools import partial
from pathlib import Path
from typing import Any

import marisa_trie  # type: ignore[import-not-found, import-untyped, unused-ignore]
import pyarrow  # type: ignore[import-untyped, unused-ignore]
import pyarrow.compute  # type: ignore[import-untyped, unused-ignore]
from colex_trie import Set, marisa

ROUNDS = 5
LOOKUPS = 100_000
PATTERNS = 30
BATCH = 1_000_000
PREFIXES = 2000


def race(queries: int, runs: dict[str, Callable[[], int]]) -> dict[str, float]:
    """Returns the median nanoseconds a query of each run. They take turns, and have to agree."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(ROUNDS):
        answers = set()
        for name, run in runs.items():
            start = time.perf_counter()
            answers.add(run())
            times[name].append((time.perf_counter() - start) * 1e9 / queries)
        if len(answers) > 1:
            raise RuntimeError(f"the answers differ: {answers}")
    return {name: statistics.median(each) for name, each in times.items()}


def count_present(keys: Container[str], asked: list[str]) -> int:
    return len([key for key in asked if key in keys])


def count_ids(key_id: Callable[[str], int], asked: list[str]) -> int:
    return len([key_id(key) for key in asked])


def count_listed(keys: Iterable[str]) -> int:
    return len(list(keys))


def count_hits(search: Callable[[str], Iterable[object]], patterns: list[str]) -> int:
    return sum(len(list(search(pattern))) for pattern in patterns)


def lookups(keys: list[str], forms: dict[str, Set[str]]) -> None:
    trie = marisa_trie.Trie(keys)
    asked = random.Random(1).choices(keys, k=LOOKUPS)
    every = {**forms, "marisa": trie}
    key_ids = {**{name: form.id for name, form in forms.items()}, "marisa": trie.key_id}
    rows = {
        "in": race(LOOKUPS, {n: partial(count_present, d, asked) for n, d in every.items()}),
        "key to id": race(LOOKUPS, {n: partial(count_ids, f, asked) for n, f in key_ids.items()}),
        "listing": race(len(keys), {n: partial(count_listed, d) for n, d in every.items()}),
    }
    for query, times in rows.items():
        cells = [f"marisa {times['marisa']:.0f} ns"]
        for name in ["default", "unpacked"]:
            ratio = times[name] / times["marisa"]
            cells.append(f"{name} {times[name]:.0f} ns, {ratio:.2f}")
        print(f"  {query}: {'; '.join(cells)}")


def searches(keys: list[str], forms: dict[str, Set[str]]) -> None:
    database = sqlite3.connect(":memory:")
    database.execute(
        "create virtual table keys using fts5(key, tokenize='trigram case_sensitive 1')"
    )
    database.executemany("insert into keys values (?)", ((key,) for key in keys))
    query = "select key from keys where keys match ?"
    ways: dict[str, Callable[[str], Iterable[object]]] = {n: f.search for n, f in forms.items()}
    ways["comprehension"] = lambda pattern: [key for key in keys if pattern in key]
    ways["SQLite"] = lambda text: database.execute(query, ['"' + text.replace('"', '""') + '"'])
    for length in (3, 6):
        rng = random.Random(1)
        chosen = rng.choices([key for key in keys if len(key) >= length], k=PATTERNS)
        patterns = [key[rng.randint(0, len(key) - length) :][:length] for key in chosen]
        times = race(PATTERNS, {n: partial(count_hits, way, patterns) for n, way in ways.items()})
        cells = [f"{name} {nanoseconds / 1000:,.0f} µs" for name, nanoseconds in times.items()]
        print(f"  search for {length} characters: {'; '.join(cells)}")
    (size,) = database.execute(
        "select page_count * page_size from pragma_page_count, pragma_page_size"
    ).fetchone()
    print(f"  size: default {forms['default'].stats()['bytes']:,} bytes; SQLite {size:,} bytes")


def report(query: str, times: dict[str, float]) -> None:
    """Prints the time of colex beside each of the others, and their ratio."""
    cells = [f"colex {times['colex']:,.0f} ns"]
    for name in sorted(times.keys() - {"colex"}):
        ratio = times["colex"] / times[name]
        cells.append(f"{name} {times[name]:,.0f} ns, {ratio:.2f}")
    print(f"  {query}: {'; '.join(cells)}")


def columns(keys: list[str]) -> None:
    """Each peer gets the keys as it wants them: the `dict` and marisa-trie get a list."""
    words, ids = Set(keys, preset="balanced"), {key: rank for rank, key in enumerate(keys)}
    asked = pyarrow.array(random.Random(1).choices(keys, k=BATCH))
    listed, all_keys = asked.to_pylist(), pyarrow.array(keys)
    lookups: dict[str, Callable[[], int]] = {
        "colex": lambda: words.ids(asked)[-1].as_py(),
        "index_in": lambda: pyarrow.compute.index_in(asked, value_set=all_keys)[-1].as_py(),
        "dict": lambda: list(map(ids.__getitem__, listed))[-1],
    }
    report("ids of an Arrow column, balanced", race(BATCH, lookups))
    builds = {"colex": lambda: len(Set(asked)), "marisa": lambda: len(marisa_trie.Trie(listed))}
    report("building from that column", race(BATCH, builds))


def count_operated(apply: Callable[[Any, Any], object], large: Set[str], tiny: Set[str]) -> int:
    for _ in range(PATTERNS):
        apply(large, tiny)
        apply(tiny, large)
    return 0


def operators(keys: list[str], words: Set[str]) -> None:
    """The time is to be that with a thousand keys, however many there are."""
    few = Set(keys[:1000])
    for name, apply in [("&", operator.and_), ("-", operator.sub), ("<=", operator.le)]:
        # Where a difference has nearly all keys of the large set, it has to list them.
        tiny = Set(["no such key"] if name == "-" else keys[:3])
        sets = {"colex": words, "of 1,000 keys": few}
        runs = {who: partial(count_operated, apply, large, tiny) for who, large in sets.items()}
        report(f"{name} with a tiny operand", race(2 * PATTERNS, dict(runs)))


def count_by_prefix(trie: Any, prefixes: list[str]) -> int:
    return sum(len(trie.keys(prefix)) for prefix in prefixes)


def count_items(trie: Any) -> int:
    return len(trie.items())


def records(keys: list[str]) -> None:
    entries = [(key, (len(key), rank)) for rank, key in enumerate(keys)]
    modules = {"colex": marisa, "marisa": marisa_trie}
    tries = {name: module.RecordTrie("<HI", entries) for name, module in modules.items()}
    prefixes = [key[: max(4, len(key) // 2)] for key in random.Random(1).choices(keys, k=PREFIXES)]
    found = count_by_prefix(tries["marisa"], prefixes)
    times = race(len(keys), {name: partial(count_items, trie) for name, trie in tries.items()})
    report("RecordTrie.items()", times)
    times = race(found, {n: partial(count_by_prefix, trie, prefixes) for n, trie in tries.items()})
    report("RecordTrie.keys(prefix)", times)


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]):
        print(path.stem)
        lines = path.read_text(encoding="utf-8").rstrip("\n").split("\n")
        packed = Set(lines)
        both = {"default": packed, "unpacked": packed.unpack()}
        lookups(lines, both)
        searches(lines, both)
        columns(lines)
        operators(lines, packed)
        records(lines)
