"""Gives the tests the files in tests/golden and the example in example.md.

A file is named by its path in tests/golden without the suffix, such as "map" or "2/map".
"""

import re
from functools import cache
from pathlib import Path

from container import Container
from dictionary import Dictionary, Entry, known_sections
from values import Value

READER = Path(__file__).resolve().parent
GOLDEN = READER.parents[1] / "tests" / "golden"


def names_with(suffix: str) -> list[str]:
    paths = GOLDEN.rglob(f"*{suffix}")
    return sorted(path.relative_to(GOLDEN).with_suffix("").as_posix() for path in paths)


# The huge sets have too many keys to list. Every other dictionary has a file of entries.
IN_PARTS = [name for name in names_with(".entries") if "-parts" in name]
LISTED = [name for name in names_with(".entries") if name not in IN_PARTS]
HUGE = ["set-huge", "set-huge-no-ids", "2/set-huge", "2/set-huge-no-ids"]
DICTIONARIES = LISTED + HUGE
# The files of encoding 1 are those that lie in no subdirectory.
ENCODING_1 = [name for name in DICTIONARIES if "/" not in name]


def golden(name: str) -> bytes:
    return (GOLDEN / f"{name}.colex").read_bytes()


@cache
def opened(name: str) -> Dictionary:
    return Dictionary(golden(name))


def having(section: str) -> list[str]:
    """Names the dictionaries that have an attribute. There must be some, or no test would run."""
    names = [name for name in DICTIONARIES if getattr(opened(name), section) is not None]
    assert names, f"no golden file has {section}"
    return names


def encoded(section: str, encoding: int) -> list[str]:
    """Names the dictionaries that have a section in one encoding. There must be some."""
    names = []
    for name in DICTIONARIES:
        if Container(golden(name), known_sections()).encodings.get(section) == encoding:
            names.append(name)
    assert names, f"no golden file has {section} in encoding {encoding}"
    return names


def parse_value(name: str, text: str) -> Value:
    """Reads a value of the type that the first word of the file's name stands for."""
    word = Path(name).name.split("-")[0]
    if word in ("map", "signed"):
        return int(text)
    if word == "float":
        return float(text)
    return bytes.fromhex(text)


@cache
def entries(name: str) -> list[Entry]:
    """Returns what the file of entries says that a dictionary holds."""
    values_of_key: dict[bytes, list[Value]] = {}
    for line in (GOLDEN / f"{name}.entries").read_text().splitlines():
        key, *columns = line.split("\t")
        values = values_of_key.setdefault(bytes.fromhex(key), [])
        if columns:
            values.append(parse_value(name, columns[0]))
    result = []
    for rank, (key_bytes, values) in enumerate(values_of_key.items()):
        result.append(Entry(key_bytes, None if "no-ids" in name else rank, values))
    return result


def weights(name: str) -> list[int | float]:
    """Returns the third column of the file of entries, which only a map with weights has."""
    rows = [line.split("\t") for line in (GOLDEN / f"{name}.entries").read_text().splitlines()]
    number = float if "float" in name else int
    return [number(row[2]) for row in rows if len(row) > 2]


def keys(name: str) -> list[bytes]:
    return [entry.key for entry in entries(name)]


def example() -> bytes:
    """Returns the file that the dump in example.md spells."""
    data = b""
    page = (READER.parent / "example.md").read_text()
    for offset, dump in re.findall(r"^([0-9a-f]{4}): ([^|\n]*)", page, re.MULTILINE):
        assert int(offset, 16) == len(data), f"wrong offset {offset} in example.md"
        for word in dump.split():
            byte, _, count = word.partition("*")
            data += bytes.fromhex(byte) * int(count or 1)
    return data
