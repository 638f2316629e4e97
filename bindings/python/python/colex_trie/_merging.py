"""Making one dictionary of several."""

from __future__ import annotations

import warnings
from collections.abc import Iterable

from . import _native
from ._collections import Duplicates, Map, Set
from ._native import Dictionary, File, Merging, Options
from ._storage import KeyType, Path, Preset
from ._typing import Any

Source = Set[Any] | Map[Any, Any] | Path


def concat(dictionaries: Iterable[Source], path: Path) -> None:
    """Joins `dictionaries`, or the files at those paths, at `path` without rebuilding them.

    They must be of one kind, and their ranges of keys must not overlap.
    """
    _native.concat(opened(dictionaries), path)


def merge(
    dictionaries: Iterable[Source],
    path: Path,
    *,
    replace: bool = False,
    remove: Source | Iterable[Source] = (),
    remove_entries: Source | Iterable[Source] = (),
    intersection: bool = False,
    difference: bool = False,
    duplicates: Duplicates | None = None,
    key_type: KeyType | None = None,
    preset: Preset | None = None,
    width: int | None = None,
    ids: bool = True,
    counts: bool | None = None,
    word_index: bool | None = None,
    one_part: bool | None = None,
    memory: int | None = None,
    temp_dir: Path | None = None,
    threads: int | None = None,
) -> Set[Any] | Map[Any, Any]:
    """Merges `dictionaries`, or the files at those paths, in the file at `path`, and opens that.

    A key gets its values from all inputs, or with `replace` only from the last that has it. Two
    different values raise `ValueError`, unless you pass `duplicates` or some input already has a
    key with several values. `remove` removes the keys of other dictionaries, and `remove_entries`
    removes their key-value pairs. `intersection` and `difference` keep the entries of the first
    input whose keys are in all, or in none, of the others.

    The result has the first one's `key_type`, `preset` and other options, unless they are given.
    The parts of a large dictionary that do not change are copied, not rebuilt.
    `path` may be one of the inputs. The other options are those of `Set.build`.
    """
    if replace + intersection + difference > 1:
        raise ValueError("replace, intersection and difference exclude each other")
    inputs = opened(dictionaries)
    if not inputs:
        raise ValueError("there is no dictionary to merge")
    kind: type[Set[Any]] | type[Map[Any, Any]] = Set if inputs[0]._kind == "set" else Map
    key_type = key_type or (str if inputs[0]._text_keys else bytes)
    subtracted = inputs[1:] if difference else []
    first_removed = len(subtracted)
    merging = Merging(
        first=inputs[0],
        union=[] if intersection or difference else inputs[1:],
        required=inputs[1:] if intersection else [],
        removed=subtracted + opened(remove),
        removed_entries=opened(remove_entries),
        replace=replace,
        duplicates=duplicates,
    )
    # Windows cannot replace a file that is mapped.
    del inputs, subtracted
    options = Options(
        preset=preset,
        width=width,
        ids=ids,
        counts=counts,
        word_index=word_index,
        one_part=one_part,
        memory=memory,
        temp_dir=temp_dir,
        threads=threads,
    )
    collapsed, removed_other_values = merging.save(path, options)
    for number, lost in collapsed:
        warnings.warn(
            f"dictionary {number} had keys with several values, and duplicates={duplicates!r} left"
            f" one of each, which makes {lost} fewer; to update only some keys, use replace=True",
            stacklevel=2,
        )
    for number, keys in removed_other_values:
        if number >= first_removed:
            warnings.warn(
                f"remove dropped {keys} keys with values that its dictionary does not have; to drop"
                " only its pairs of a key and a value, use remove_entries",
                stacklevel=2,
            )
    return kind.open(path, key_type=key_type, checksums=False)


def opened(sources: Source | Iterable[Source]) -> list[Dictionary[Any]]:
    is_one = isinstance(sources, (Dictionary, str, bytes)) or not isinstance(sources, Iterable)
    each: Any = [sources] if is_one else sources
    return [
        source
        if isinstance(source, Dictionary)
        else Dictionary(File.open(source, True, None), True)
        for source in each
    ]
