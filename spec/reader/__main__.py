"""Reads a colex set or map.

usage: python3 spec/reader FILE list
       python3 spec/reader FILE get KEY
       python3 spec/reader FILE search PATTERN

`list` and `search` print keys, one a line. `get` prints the key, then its id and its value as far
as the file has them, with tabs between. The exit status is 1 if `get` or `search` finds nothing,
and 2 after an error.
"""

import os
import signal
import sys
from collections.abc import Iterable
from pathlib import Path

from container import FormatError
from dictionary import Dictionary


def show(lines: Iterable[bytes]) -> bool:
    """Prints the lines, and tells whether there were any."""
    found = False
    for line in lines:
        sys.stdout.buffer.write(line + b"\n")
        found = True
    return found


def main(arguments: list[str]) -> int:
    match arguments:
        case [path, "list"]:
            show(Dictionary(Path(path).read_bytes()).keys())
            return 0
        case [path, "get", key]:
            entry = Dictionary(Path(path).read_bytes()).get(os.fsencode(key))
            if entry is None:
                return 1
            parts = (p if isinstance(p, bytes) else b"%d" % p for p in entry if p is not None)
            show([b"\t".join(parts)])
            return 0
        case [path, "search", pattern]:
            keys = Dictionary(Path(path).read_bytes()).search(os.fsencode(pattern))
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
