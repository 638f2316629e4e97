"""The Shape of sequence.md."""

from typing import NamedTuple

from container import Fields, ceil, require
from succinct import PackedInts, after_ones, field_list, last_at_most, ones_below

# These are the numbers of states in a group, a line and a page.
GROUP = 8
LINE = 64
PAGE = 512

SLOTS_PER_SAMPLE = 1024


class Page(NamedTuple):
    branching: int
    extras: int
    offset: int


class Shape:
    """Tells which slots belong to which state. It is decoded whole."""

    def __init__(self, fields: Fields, slots: int) -> None:
        self.states = fields.u64()
        require(self.states <= slots, "more states than slots")
        require(self.states < 2**32, "too many states")
        self.pages = []
        for _ in range(ceil(self.states, PAGE) + 1):
            self.pages.append(Page(fields.u64(), fields.uint(4), fields.uint(4)))
        self.data = fields.blob()
        self.samples = PackedInts(fields)
        require(self.samples.len == ceil(slots, SLOTS_PER_SAMPLE), "samples do not fit the slots")

        # This has the first slot of each state, and then the number of slots.
        self.firsts: list[int] = []
        for state in range(0, self.states, LINE):
            self.firsts += self.read_line(state)
        # The states that fill up the last line do not exist.
        del self.firsts[self.states :]
        self.firsts.append(slots)

    def read_line(self, first_state: int) -> list[int]:
        """Returns the first slot of each state in the line that starts with `first_state`."""
        page = self.pages[first_state // PAGE]
        next_page = self.pages[first_state // PAGE + 1]
        width = (next_page.extras - page.extras).bit_length()
        totals = [0, *field_list(self.data, 8 * page.offset, width, 7)]
        total = totals[first_state % PAGE // LINE]
        groups_before = ones_below(page.branching, first_state % PAGE // GROUP)

        slot = first_state + page.extras + total
        bit = 8 * page.offset + 7 * width + GROUP * groups_before + total
        firsts = []
        for state in range(first_state, first_state + LINE):
            firsts.append(slot)
            group = state % PAGE // GROUP
            if page.branching & 2**group:
                end = after_ones(self.data, bit, 1)
                slot += end - bit
                bit = end
            else:
                slot += 1
        return firsts

    def first(self, state: int) -> int:
        """Returns the first slot of `state`, or the number of slots for the one after the last."""
        require(0 <= state <= self.states, "a state that does not exist")
        return self.firsts[state]

    def owner(self, slot: int) -> int:
        """Returns the state that has `slot`. It is in the sample's page or one of the next two."""
        lowest = PAGE * self.samples.get(slot // SLOTS_PER_SAMPLE)
        candidates = range(lowest, min(lowest + 3 * PAGE, self.states))
        return last_at_most(candidates, slot, self.first)
