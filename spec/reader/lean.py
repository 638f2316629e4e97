"""The section `flat` in encoding 2, after flat.md."""

from typing import NamedTuple

from container import Fields, require
from flat import Branch, Record, Records, read_header


class Code(NamedTuple):
    """A header whose first `follow` bytes are in the record and not in `known`."""

    known: bytes
    follow: int


def read_codes(fields: Fields) -> list[Code]:
    count = fields.u64()
    require(count <= 256, "more than 256 codes")
    codes = [Code(fields.take(3), fields.uint(1)) for _ in range(count)]
    for known, follow in codes:
        require(follow <= 3, "more than 3 bytes follow a code")
        require(not any(known[:follow]), "a code knows a byte that follows it")
    return codes


def target_of(address: int, pointer: int, size: int) -> int:
    """Returns the address that a pointer of `size` bytes in the record at `address` leads to."""
    highest = (1 << 8 * size) - 1
    target = highest - pointer if pointer > highest // 2 else address - pointer
    require(target >= 0, "a pointer that leads before the first record")
    return target


def read_lean_record(fields: Fields, codes: list[Code]) -> Record:
    address = fields.at
    number = fields.uint(1)
    require(number < len(codes), "a record whose code does not exist")
    known, follow = codes[number]
    header = read_header(fields.take(follow) + known[follow:])

    stem = fields.take(header.stem_len)
    labels = fields.take(header.degree)
    pointers = [fields.uint(header.pointer_size) for _ in labels]
    branches = []
    for edge, label in enumerate(labels):
        is_implied = edge == 0 or header.count_size == 0
        count = header.accepts + edge if is_implied else fields.uint(header.count_size)
        target = target_of(address, pointers[edge], header.pointer_size)
        branches.append(Branch(label, target, count))
    return Record(stem, header.accepts, branches)


class LeanFlat(Records):
    """The lean records, which lead to no states and have no table."""

    def __init__(self, fields: Fields) -> None:
        self.codes = read_codes(fields)
        blob = fields.blob()
        root = fields.u64()
        super().__init__(blob, root, lambda records: read_lean_record(records, self.codes))
