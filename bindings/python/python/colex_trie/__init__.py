"""Read-only compressed sets and maps that can find the keys that contain a string.

>>> from colex_trie import Set
>>> list(Set(["arrive", "river", "road"]).search("ive"))
['arrive', 'river']

`colex_trie.marisa` has the classes of marisa-trie, and `colex_trie.dask` builds on a cluster.
"""

from ._collections import Map, Set
from ._columns import Columns
from ._merging import concat, merge
from ._native import VERSION as _VERSION
from ._native import DamagedFileError, Results
from ._typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._matches import Match, RecordMatch
else:

    def __getattr__(name: str) -> object:
        if name not in ("Match", "RecordMatch"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import _matches

        return getattr(_matches, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Columns",
    "DamagedFileError",
    "Map",
    "Match",
    "RecordMatch",
    "Results",
    "Set",
    "concat",
    "merge",
]
__version__ = _VERSION
