"""The section `records`, after records.md."""

from container import Fields, require
from postings import Postings
from succinct import EliasFano, PackedInts, Strings


class RecordTable:
    """The columns, the tags and the main entry of each row."""

    def __init__(self, fields: Fields, rows: int) -> None:
        self.value_columns = Strings(fields)
        self.inner_tabs = EliasFano(fields)
        self.filter_columns = Strings(fields)
        self.tags = Strings(fields)
        self.tag_ends = PackedInts(fields)
        require(fields.u64() <= rows, "more groups than rows")
        self.groups_of_tags = Postings(fields)
        self.groups = PackedInts(fields)
        self.main_entries = PackedInts(fields)
        self.has_aliases = self.main_entries.len > 0
        require(self.groups.len == rows, "groups do not fit the rows")
        require(self.main_entries.len in (0, rows), "main entries do not fit the rows")
        runs = self.filter_columns.len + 1
        require(self.tag_ends.len == runs, "tag ends do not fit the filter columns")
        require(self.tag_ends.get(runs - 1) == self.tags.len, "tag ends do not fit the tags")
        require(self.groups_of_tags.lists == self.tags.len, "lists do not fit the tags")

    def columns(self, row: int, value: bytes) -> dict[bytes, bytes]:
        """Splits the value of a row, and returns each column under its name."""
        pieces = value.split(b"\t")
        columns = {}
        for column in range(self.value_columns.len):
            count = 1 + self.inner_tabs.values.count(row * self.value_columns.len + column)
            columns[self.value_columns.get(column)] = b"\t".join(pieces[:count])
            pieces = pieces[count:]
        return columns

    def tags_of(self, row: int, run: int) -> list[bytes]:
        """Returns a row's contexts if `run` is 0, and otherwise its values in a filter column."""
        start = self.tag_ends.get(run - 1) if run > 0 else 0
        tags = []
        for tag in range(start, self.tag_ends.get(run)):
            groups = [posting.number for posting in self.groups_of_tags.get(tag)]
            if self.groups.get(row) in groups:
                tags.append(self.tags.get(tag))
        return tags
