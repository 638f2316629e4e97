"""Reads a colex set or map.

usage: python3 spec/reader FILE list
       python3 spec/reader FILE get KEY
       python3 spec/reader FILE search PATTERN

`list` and `search` print keys, one a line. `get` prints the key, then its id and its value as far
as the file has them, with tabs between, in one line for each value. The exit status is 1 if `get`
or `search` finds nothing, and 2 after an error.
"""

import os
import signal
import sys
from collections.abc import Iterable
from pathlib import Path

from container import FormatError
from dictionary import Entry
from parts import open_dictionary


def show(lines: Iterable[bytes]) -> bool:
    """Prints the lines, and tells whether there were any."""
    found = False
    for line in lines:
        sys.stdout.buffer.write(line + b"\n")
        found = True
    return found


def lines_of(entry: Entry) -> list[bytes]:
    """Returns the lines that `get` prints."""
    start = entry.key
    if entry.id is not None:
        start += b"\t" + str(entry.id).encode()
    if not entry.values:
        return [start]
    lines = []
    for value in entry.values:
        text = value if isinstance(value, bytes) else str(value).encode()
        lines.append(start + b"\t" + text)
    return lines


def main(arguments: list[str]) -> int:
    match arguments:
        case [path, "list"]:
            show(open_dictionary(Path(path).read_bytes()).keys())
            return 0
        case [path, "get", key]:
            entry = open_dictionary(Path(path).read_bytes()).get(os.fsencode(key))
            if entry is None:
                return 1
            show(lines_of(entry))
            return 0
        case [path, "search", pattern]:
            keys = open_dictionary(Path(path).read_bytes()).search(os.fsencode(pattern))
            return 0 if show(keys) else 1
        case _:
            print(__doc__, end="", file=sys.stderr)
            return 2


if __name__ == "__main__":
    if sys.platform != "win32":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    try:
        sys.exit(main(sys.argv[1:]))
    except (FormatError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
