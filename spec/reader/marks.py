"""The section `marks` of dictionary.md."""

from typing import NamedTuple

from container import Fields, require
from succinct import BitVector, EliasFano, PackedInts


class Landmark(NamedTuple):
    first_id: int
    depth: int
    keys: int


class Marks:
    """Some of the states that exactly one path from the root enters."""

    def __init__(self, fields: Fields, states: int) -> None:
        self.states = BitVector(fields)
        self.ids = PackedInts(fields)
        self.depths = PackedInts(fields)
        self.keys = EliasFano(fields)
        require(self.states.len == states, "marks do not fit the states")
        require(
            self.states.ones == self.ids.len == self.depths.len == self.keys.len - 1,
            "an array does not fit the landmarks",
        )

    def get(self, state: int) -> Landmark | None:
        if not self.states.get(state):
            return None
        number = self.states.rank1(state)
        keys = self.keys.get(number + 1) - self.keys.get(number)
        return Landmark(self.ids.get(number), self.depths.get(number), keys)
