"""The first index at which a test succeeds, in a number of trials logarithmic in its size."""

from __future__ import annotations

from collections.abc import Callable

from ..limits import check_limit

#: Past this many bits, only the leading ones of the index are searched.
_EXACT_BITS, _LEADING_BITS = 40, 20


def _bisect(holds: Callable[[int], bool], low: int, high: int, step: int = 1) -> int:
    while high - low > step:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def first_index(holds: Callable[[int], bool], start: int = 0) -> int:
    """Return an index n >= start at which ``holds`` is true.

    It is the least one if the test is monotonic, or within a millionth of it when past 2^40.
    """

    def holds_below(bits: int) -> bool:
        return holds(start + (1 << bits) - 1)

    if holds(start):
        return start
    bits = 1
    while not holds_below(bits):
        check_limit("coefficient_bits", bits // 8, "the size in bytes of the truncation order")
        bits *= 2
    bits = _bisect(holds_below, bits // 2, bits)
    step = 1 if bits <= _EXACT_BITS else 1 << (bits - 1 - _LEADING_BITS)
    return _bisect(holds, start + (1 << bits - 1) - 1, start + (1 << bits) - 1, step)
