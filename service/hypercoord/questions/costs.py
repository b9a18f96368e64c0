"""The terms in which each question estimates its cost, from sizes alone, before any work.

Times are above what `tests/benchmarks/limits.py` measures, so that the limit holds on a busy
machine. Sizes in bytes are as near as is cheap.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from hypercoord.core.grid import Grid


class Cost(NamedTuple):
    """Computing time and the size of the answer. `tiles` is set where a count explains both."""

    microseconds: int
    size: int
    tiles: int | None = None


class Scale(NamedTuple):
    """How large things are at one depth of one tiling."""

    sides: int
    ring: int
    # In characters.
    number: int
    id: int
    coordinate: int
    # Microseconds for one operation on a number, such as a closed form or writing it out.
    operation: float
    # Microseconds to find a tile's digits, and to print them, which takes work only with dots.
    finding: float
    writing: float


@lru_cache(maxsize=1024)
def digits_per_level(p: int) -> float:
    """log₁₀β."""
    return math.acosh((p - 4) / 2) / math.log(10)


@lru_cache(maxsize=4096)
def _scale(p: int, sides: int, ring: int) -> Scale:
    number = 1 + int(ring * digits_per_level(p))
    operation = 1 + number / 80 + (number / 100) ** 1.5 / 7
    return Scale(
        sides=sides,
        ring=ring,
        number=number,
        id=number + len(str(sides)) + 5,
        coordinate=ring * (1 if p < 15 else len(str(p - 5)) + 1),
        operation=operation,
        finding=0.7 * ring + 10 * operation,
        writing=0 if p < 15 else 0.25 * ring,
    )


def scale(grid: Grid, ring: int) -> Scale:
    """The sizes on a ring."""
    tiling = grid._tiling
    return _scale(tiling.p, tiling.k, ring)
