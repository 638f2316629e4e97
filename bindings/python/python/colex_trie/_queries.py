"""The queries that sets and maps share."""

from __future__ import annotations

import codecs
import sys
from collections.abc import Iterable, Mapping

from ._answers import answers_to
from ._columns import ArrowData, batch_of
from ._native import Dictionary, Results
from ._records import items_of
from ._typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, cast, overload

if TYPE_CHECKING:
    from ._matches import Match, RecordMatch

K = TypeVar("K", str, bytes)

# The name of a condition, its text, and a distance if it has one.
Condition = tuple[str, object, int]


class Flags(NamedTuple):
    """The options of a query."""

    ignore_case: bool
    ignore_accents: bool
    loose: bool
    timeout: float | None = None
    swaps: bool = False
    whole_words: bool = False


def page(limit: int | None, offset: int) -> tuple[int, int]:
    """Returns where a page of results starts and ends."""
    return offset, sys.maxsize if limit is None else offset + limit


def conditions_of(
    patterns: Iterable[object], exclude: Iterable[object] | None = None, **others: object
) -> list[Condition]:
    """Lists a condition for each pattern, each text to exclude, and each other that is given."""
    if isinstance(exclude, (str, bytes)):
        exclude = [exclude]
    result = [("contains", pattern, 0) for pattern in patterns]
    result += [("excludes", text, 0) for text in (() if exclude is None else exclude)]
    result += [(name, text, 0) for name, text in others.items() if text is not None]
    return result


class Queries(Dictionary[K], Generic[K]):
    """Keys are in the order of their UTF-8 bytes, which for `str` is that of `sorted`.

    A query with many answers returns a lazy iterator. In a map, its `with_values()` adds each key's
    values. `ignore_case` is by Unicode's simple case folding. `ignore_accents` also ignores
    strokes, and whether a character is composed. `loose` ignores both, and other differences that
    people do not type.

    A query with a `timeout` raises `TimeoutError` that many seconds after the call. A lazy
    iterator raises it instead of returning its next result.
    """

    __slots__ = ()

    def __reversed__(self) -> Results[K]:
        return self.range(reverse=True)

    @overload
    def ids(self, keys: ArrowData) -> Any: ...
    @overload
    def ids(self, keys: Iterable[K]) -> list[int | None]: ...
    def ids(self, keys: Any) -> Any:
        """Returns the id of each of `keys`, or `None` where it is absent.

        `keys` may also be a pandas, NumPy or Arrow column. For Arrow, the result is an Arrow array.
        A missing value is an absent key, and a key of the wrong type is a `TypeError`.
        """
        return answers_to(keys, self._ids(batch_of(keys)))

    @overload
    def contains_many(self, keys: ArrowData) -> Any: ...
    @overload
    def contains_many(self, keys: Iterable[K]) -> list[bool]: ...
    def contains_many(self, keys: Any) -> Any:
        """Returns whether each of `keys` is present. See `ids`."""
        return answers_to(keys, self._contains_many(batch_of(keys)))

    def range(
        self,
        start: K | None = None,
        stop: K | None = None,
        *,
        prefix: K | None = None,
        reverse: bool = False,
    ) -> Results[K]:
        """Yields the keys from `start` on and before `stop` that start with `prefix`."""
        return self._list(prefix, (start, stop, False), reverse, False)

    def floor(self, key: K) -> K | None:
        """Returns the last key that is not after `key`."""
        return next(self._list(None, (None, key, True), True, False), None)

    def ceiling(self, key: K) -> K | None:
        """Returns the first key that is not before `key`."""
        return next(self.range(key), None)

    def with_prefix(
        self,
        prefix: K,
        *,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
    ) -> Results[K]:
        """Yields the keys that start with `prefix`, in order."""
        if ignore_case or ignore_accents or loose:
            return self.search(
                prefix=prefix, ignore_case=ignore_case, ignore_accents=ignore_accents, loose=loose
            )
        return self.range(prefix=prefix)

    def spellings(
        self, key: K, *, ignore_case: bool = True, ignore_accents: bool = False, loose: bool = False
    ) -> Results[K]:
        """Yields the keys that equal `key` apart from the ignored differences, in order."""
        return self._find(
            [("equals", key, 0)], Flags(ignore_case, ignore_accents, loose), "key", None
        )

    def search(
        self,
        *patterns: K,
        prefix: K | None = None,
        suffix: K | None = None,
        glob: K | None = None,
        regex: str | None = None,
        exclude: K | Iterable[K] | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        after: K | None = None,
        limit: int | None = None,
        timeout: float | None = None,
    ) -> Results[K]:
        """Yields the keys that contain all `patterns` and meet the other conditions, in order.

        `glob` has to match the whole key. `regex` may match anywhere, and has the syntax of Rust's
        `regex` crate. A key that contains one of `exclude` is left out. With the last key of one
        page as `after`, it yields the next page.
        """
        conditions = conditions_of(
            patterns,
            exclude,
            starts_with=prefix,
            ends_with=suffix,
            glob=glob,
            regex=regex,
            after=after,
        )
        return self._find(
            conditions, Flags(ignore_case, ignore_accents, loose, timeout), "key", limit
        )

    def count(
        self,
        *patterns: K,
        prefix: K | None = None,
        suffix: K | None = None,
        glob: K | None = None,
        regex: str | None = None,
        exclude: K | Iterable[K] | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> int:
        """Returns the number of keys that `search` yields. It is fastest for one exact pattern."""
        conditions = conditions_of(
            patterns, exclude, starts_with=prefix, ends_with=suffix, glob=glob, regex=regex
        )
        return self._count(conditions, Flags(ignore_case, ignore_accents, loose, timeout))

    def top(
        self,
        *patterns: K,
        prefix: K | None = None,
        suffix: K | None = None,
        glob: K | None = None,
        regex: str | None = None,
        exclude: K | Iterable[K] | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        limit: int | None = 10,
        timeout: float | None = None,
    ) -> Results[K]:
        """Yields the keys of `search`, highest value or weight first."""
        conditions = conditions_of(
            patterns, exclude, starts_with=prefix, ends_with=suffix, glob=glob, regex=regex
        )
        return self._find(
            conditions, Flags(ignore_case, ignore_accents, loose, timeout), "value", limit
        )

    def complete(
        self,
        prefix: K,
        *,
        fuzzy: int = 0,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        limit: int | None = 10,
        timeout: float | None = None,
    ) -> Results[K]:
        """Yields the keys that start with `prefix`, highest value first.

        `fuzzy` allows that many edits in the prefix. Keys that need fewer then come first.
        """
        condition = ("starts_near" if fuzzy else "starts_with", prefix, fuzzy)
        return self._find(
            [condition],
            Flags(ignore_case, ignore_accents, loose, timeout, swaps=True),
            "distance",
            limit,
        )

    def fuzzy(
        self,
        word: K,
        distance: int = 1,
        *,
        swaps: bool = False,
        anywhere: bool = False,
        prefix: K | None = None,
        exclude: K | Iterable[K] | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> Results[K]:
        """Yields the keys within `distance` edits of `word`, in order.

        An edit inserts, deletes or replaces a character, or with `swaps` also swaps two neighbours.
        With `anywhere`, a key only has to contain something that near. `prefix` and `exclude` are
        those of `search`.
        """
        near = ("contains_near" if anywhere else "near", word, distance)
        flags = Flags(ignore_case, ignore_accents, loose, timeout, swaps=swaps)
        return self._find(
            [near, *conditions_of((), exclude, starts_with=prefix)], flags, "key", None
        )

    def suggest(
        self,
        word: K,
        distance: int = 2,
        *,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        limit: int | None = 10,
        timeout: float | None = None,
    ) -> Results[tuple[K, int]]:
        """Yields `(key, distance)` for a misspelt `word`: the nearest first, then highest value.

        Swapping two neighbours is one edit.
        """
        flags = Flags(ignore_case, ignore_accents, loose, timeout, swaps=True)
        return self._find([("near", word, distance)], flags, "suggestion", limit)

    def autocomplete(
        self,
        text: K,
        *,
        limit: int | None = 10,
        offset: int = 0,
        typos: bool = True,
        where: Mapping[str, object] | None = None,
        timeout: float | None = None,
    ) -> list[RecordMatch[K]]:
        """Returns the results for a search box into which `text` has been typed, best first.

        The words may come in any order, and each may be unfinished or have a typo. `where` maps
        each filter column to the value that a record must have, or to a list of allowed values.
        A text of more than 1,000 bytes or 50 words is a `ValueError`.

        Unless the file stores a word index, the first call builds one in memory.
        """
        from ._matches import RecordMatch

        filters = [(column, items_of(values)) for column, values in (where or {}).items()]
        found = self._autocomplete(text, page(limit, offset), timeout, typos, filters)
        return [RecordMatch(*fields) for fields in found]

    def typeahead(
        self, text: K, *, limit: int | None = 10, offset: int = 0, timeout: float | None = None
    ) -> list[Match[K]]:
        """Returns the entries of a search box into which `text` has been typed, the best first.

        First come the keys that equal it, loosely or not. Then come those in which every typed word
        starts a word, those that contain every word, and those whose start is a typo away. Within
        a group the higher weight wins, then a key that starts with the text, then the shorter key.
        """
        from ._matches import Match

        found = self._typeahead(text, page(limit, offset), timeout)
        return [Match(*fields[:4]) for fields in found]

    def prefixes(
        self,
        text: K,
        *,
        boundary: K | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> list[K]:
        """Returns the keys that `text` starts with, shortest first.

        With a `boundary` such as "/", a key has to end next to that separator, or be the whole
        text.
        """
        flags = Flags(ignore_case, ignore_accents, loose, timeout)
        if boundary is None and timeout is None and not any(flags):
            return self._prefixes(text)
        conditions = [("prefix_of", text, 0), *conditions_of((), boundary=boundary)]
        return list(self._find(conditions, flags, "length", None))

    def suffixes(
        self,
        text: K,
        *,
        boundary: K | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> list[K]:
        """Returns the keys that `text` ends with, shortest first. See `prefixes` for `boundary`."""
        conditions = [("suffix_of", text, 0), *conditions_of((), boundary=boundary)]
        return list(
            self._find(
                conditions, Flags(ignore_case, ignore_accents, loose, timeout), "length", None
            )
        )

    def longest_prefix(
        self,
        text: K,
        *,
        boundary: K | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> K | None:
        """Returns the longest key that `text` starts with, or `None`."""
        found = self.prefixes(
            text,
            boundary=boundary,
            ignore_case=ignore_case,
            ignore_accents=ignore_accents,
            loose=loose,
            timeout=timeout,
        )
        return found[-1] if found else None

    def longest_suffix(
        self,
        text: K,
        *,
        boundary: K | None = None,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> K | None:
        """Returns the longest key that `text` ends with, or `None`."""
        found = self.suffixes(
            text,
            boundary=boundary,
            ignore_case=ignore_case,
            ignore_accents=ignore_accents,
            loose=loose,
            timeout=timeout,
        )
        return found[-1] if found else None

    def scan(
        self,
        text: K,
        *,
        longest: bool = False,
        whole_words: bool = False,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
        timeout: float | None = None,
    ) -> Results[tuple[int, int, K]]:
        """Yields `(start, end, key)` wherever `text[start:end]` is a key.

        With `whole_words`, a key may neither start nor end within a word. With `longest`, it takes
        the longest key at the leftmost start, and continues after its end.
        """
        return self._scan(
            text,
            Flags(ignore_case, ignore_accents, loose, timeout, whole_words=whole_words),
            longest,
        )

    def children(self, prefix: K) -> list[K]:
        """Returns the prefixes of keys that are one character longer than `prefix`, in order."""
        if isinstance(prefix, bytes):
            return [prefix + bytes([label]) for label in self._labels(prefix)]
        start = prefix.encode("utf-8", "surrogateescape")
        found: set[str] = set()
        # The trie is one of bytes, so a character may take several steps.
        unfinished = [b""]
        while unfinished:
            piece = unfinished.pop()
            for label in self._labels(start + piece):
                longer = piece + bytes([label])
                text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(longer)
                if text:
                    found.add(text[0])
                else:
                    unfinished.append(longer)
        return cast("list[K]", [prefix + character for character in sorted(found)])
