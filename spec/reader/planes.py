"""The planes and the two tiers of codes, after sequence.md."""

from container import require
from succinct import set_bits

# A plane of the first tier has 512 codes and takes 64 bytes.
FIRST_TIER_CODES = 512
FIRST_TIER_BYTES = 64


def read_planes(data: bytes, start: int, width: int, size: int) -> list[int]:
    """Returns the codes in `width` planes of `size` bytes each, which begin at byte `start`."""
    codes = [0] * (8 * size)
    for plane in range(width):
        for index in set_bits(data, 8 * (start + plane * size), 8 * size):
            codes[index] += 2**plane
    return codes


def join_tiers(first_tier: list[int], width: int, second_tier: list[int]) -> list[int]:
    """Adds to each escape in a first tier of that width its code from the second tier."""
    escape = 2**width - 1
    escapes = 0
    codes = []
    for code in first_tier:
        if code == escape:
            require(escapes < len(second_tier), "more escapes than the second tier has codes")
            codes.append(escape + second_tier[escapes])
            escapes += 1
        else:
            codes.append(code)
    return codes
