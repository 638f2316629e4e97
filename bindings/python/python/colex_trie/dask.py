"""Building one dictionary from a Dask collection. It needs the extra `colex-trie[dask]`.

    partitions --read once, and keep their entries
    entries    --sample--> the keys at which the ranges start
    entries    --split---> a piece for each range --build--> a part for each range --> one file

All repeats of a key fall into one range, in the order of the collection. No task has an effect
outside Dask, so one that fails can simply run again. The parts come back through Dask, and the
workers need no shared disk.
"""

from __future__ import annotations

import random
from bisect import bisect_right
from itertools import chain
from typing import Any, NamedTuple

import dask
import dask.bag
from dask.base import compute, persist
from dask.delayed import delayed

from ._collections import Duplicates, Map, Set
from ._entries import warn_of_ignored_index
from ._merging import concat
from ._storage import KeyType, Path, Preset
from ._values import ValueKind, common_kind, kind_of

__all__ = ["build"]

# This many keys of each partition help to choose the ranges.
SAMPLED_KEYS = 256


class Survey(NamedTuple):
    """What one partition holds."""

    size: int
    sample: list[bytes]
    # The kind of its values, or None if its entries are keys alone.
    values: ValueKind | None


class Part(NamedTuple):
    """The dictionary of one range, and the number of entries that it was built from."""

    file: bytes
    size: int


def build(
    collection: Any,
    path: Path,
    *,
    key: Any = None,
    value: Any = None,
    parts: int | None = None,
    values: ValueKind | None = None,
    duplicates: Duplicates = "reject",
    key_type: KeyType = str,
    preset: Preset = "default",
    counts: bool | None = None,
    word_index: bool = False,
    retries: int = 2,
) -> Set[Any] | Map[Any, Any]:
    """Builds a dictionary of `collection`, writes it to `path` atomically, and opens that file.

    A bag of keys or a series of strings gives a `Set`, and a bag of pairs gives a `Map`. For a
    dataframe, `key` and `value` name its columns or its index, and can be left out if it has only
    one or two columns. A single column or a series of numbers takes its keys from an index of
    strings.

    The keys are cut into about `parts` ranges, by default as many as there are partitions. A worker
    builds a range in memory. The collection is computed once, and the workers keep it meanwhile.
    On a cluster, a task that raises is tried `retries` more times. The other options are those of
    `Map`. A map that is built here has no weights. Records cannot be built here, because a name
    and its aliases would fall into different ranges: use `Map.from_records`.
    """
    partitions, kind_of_column = partitions_of(collection, key, value)
    partitions = list(persist(*partitions, retries=retries))
    surveys: tuple[Survey, ...] = compute(*map(delayed(survey), partitions), retries=retries)
    kinds = [survey.values for survey in surveys if survey.values is not None]
    values = values or (common_kind(kinds) if kinds else kind_of_column)

    starts = range_starts(surveys, parts or len(partitions))
    pieces = [delayed(split, nout=len(starts) + 1)(partition, starts) for partition in partitions]
    options = {"key_type": key_type, "preset": preset, "counts": counts, "word_index": word_index}
    tasks = [
        delayed(build_part)(list(of_range), values, duplicates, options)
        for of_range in zip(*pieces, strict=True)
    ]
    kind: type[Set[Any]] | type[Map[Any, Any]] = Set if values is None else Map
    built: tuple[Part, ...] = compute(*tasks, retries=retries)
    expected, found = sum(one.size for one in surveys), sum(part.size for part in built)
    if found != expected:
        raise RuntimeError(
            f"the collection had {expected} entries, but {found} when it was computed again after"
            " a failure; its partitions must be the same each time, and no one-shot iterators"
        )
    concat([kind.frombytes(part.file) for part in built], path)
    return kind.open(path, key_type=key_type, checksums=False)


def partitions_of(collection: Any, key: Any, value: Any) -> tuple[list[Any], ValueKind | None]:
    """Returns a delayed list of the entries of each partition.

    If they have a column of values, it also returns the kind of a map for it that has no entries.
    """
    if isinstance(collection, dask.bag.Bag):
        if key is not None or value is not None:
            raise ValueError("a bag has no columns; map it to keys or to pairs")
        return [delayed(list)(partition) for partition in collection.to_delayed()], None
    if not hasattr(collection, "to_delayed") or not hasattr(collection, "index"):
        raise TypeError(f"expected a Dask bag or dataframe, not {type(collection).__name__}")
    frame = chosen_columns(collection, key, value)
    kind = kind_of_dtype(frame.dtypes.iloc[1]) if len(frame.columns) == 2 else None
    return [delayed(rows_of)(partition) for partition in frame.to_delayed()], kind


def chosen_columns(collection: Any, key: Any, value: Any) -> Any:
    """Returns a dataframe of the keys, and then of the values if there are any."""
    frame = collection.to_frame() if collection.ndim == 1 else collection
    names = [name for name in (key, value) if name is not None]
    others = [name for name in frame.columns if name not in names]
    is_set = collection.ndim == 1 and holds_strings(collection.dtype)
    if key is None and holds_strings(frame.index.dtype) and not is_set and len(frame.columns) <= 1:
        return frame.map_partitions(index_as_column)
    if key is None and len(others) + len(names) > 2:
        raise ValueError("the dataframe has more than two columns; name them by key= and value=")
    if key is None and holds_strings(frame.index.dtype) and len(frame.columns) == 2:
        warn_of_ignored_index(stacklevel=5)
    if any(name not in frame.columns for name in names):
        frame = frame.reset_index()
    return frame[names if key is not None else others + names]


def index_as_column(frame: Any) -> Any:
    # The names do not matter, and the index may have that of the column.
    return frame.set_axis(["value"][: frame.shape[1]], axis=1).reset_index(names="key")


def holds_strings(dtype: Any) -> bool:
    categories = getattr(dtype, "categories", None)
    return (dtype if categories is None else categories.dtype).kind in "OSUT"


def kind_of_dtype(dtype: Any) -> ValueKind:
    return "text" if holds_strings(dtype) else "f64" if dtype.kind == "f" else "u64"


def rows_of(frame: Any) -> list[Any]:
    columns = [series.tolist() for _, series in frame.items()]
    return list(columns[0] if len(columns) == 1 else zip(*columns, strict=True))


def key_bytes(entry: Any) -> bytes:
    key = entry[0] if isinstance(entry, (tuple, list)) else entry
    if not isinstance(key, (str, bytes)):
        raise TypeError(f"a key must be str or bytes, not {key!r}")
    return key if isinstance(key, bytes) else key.encode("utf-8", "surrogateescape")


def survey(entries: list[Any]) -> Survey:
    sample = random.Random(0).sample(entries, min(SAMPLED_KEYS, len(entries)))
    has_values = bool(entries) and isinstance(entries[0], (tuple, list))
    values = kind_of(entries) if has_values else None
    return Survey(len(entries), [key_bytes(entry) for entry in sample], values)


def range_starts(surveys: tuple[Survey, ...], ranges: int) -> list[bytes]:
    """Returns the first key of each range but the first, so that all hold about as many entries."""
    weighted = sorted((key, one.size / len(one.sample)) for one in surveys for key in one.sample)
    share = sum(one.size for one in surveys) / ranges
    starts: list[bytes] = []
    passed = 0.0
    for key, weight in weighted:
        if passed >= share * (len(starts) + 1):
            starts.append(key)
        passed += weight
    return starts


def split(entries: list[Any], starts: list[bytes]) -> list[list[Any]]:
    pieces: list[list[Any]] = [[] for _ in range(len(starts) + 1)]
    for entry in entries:
        pieces[bisect_right(starts, key_bytes(entry))].append(entry)
    return pieces


def build_part(
    pieces: list[list[Any]], values: ValueKind | None, duplicates: Duplicates, options: Any
) -> Part:
    entries = chain.from_iterable(pieces)
    size = sum(map(len, pieces))
    # Dask already runs a task on each core.
    if values is None:
        return Part(Set(entries, threads=1, **options).tobytes(), size)
    part: Map[Any, Any] = Map(entries, values=values, duplicates=duplicates, threads=1, **options)
    return Part(part.tobytes(), size)
