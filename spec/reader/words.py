"""The section `words`, after words.md."""

from container import Fields, require
from postings import Postings
from succinct import PackedInts


class WordIndex:
    """The fields of the section. The caller opens the vocabulary, which is a set."""

    def __init__(self, fields: Fields, entries: int, has_aliases: bool) -> None:
        self.rules_version, self.fingerprint = divmod(fields.u64(), 2**32)
        self.ranks = PackedInts(fields)
        self.postings = Postings(fields)
        self.best = PackedInts(fields)
        self.vocabulary_file = fields.blob()
        require(self.ranks.len == (0 if has_aliases else entries), "ranks do not fit the entries")
        require(self.best.len == self.postings.block_starts.len, "best does not fit the blocks")
        require(entries <= min(self.postings.len, 2**32 - 1), "too many entries for the postings")
