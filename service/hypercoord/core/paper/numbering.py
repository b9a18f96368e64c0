"""The numbers of one sector's nodes: the paper's sequences, and closed forms in β.

With b = p-4, β is the larger root of X² - bX + 1. docs/paper.md derives each formula.
"""

from bisect import bisect_left
from functools import lru_cache
from itertools import accumulate
from math import isqrt

import gmpy2

from hypercoord.core.integers import first_reaching, times_root

# Levels up to here are tabulated; a deeper one costs a few multiplications.
TABLE_LEVELS = 64


@lru_cache(maxsize=256)
def _deep_sizes(b: int, level: int) -> tuple[int, int]:
    """The sizes of a level and of the one above. uₙ is the Lucas sequence Uₙ₊₁(b, 1)."""
    return int(gmpy2.lucasu(b, 1, level + 1)), int(gmpy2.lucasu(b, 1, level))


class Numbering:
    """Arithmetic on node numbers. Number 0 stands for the root's father."""

    __slots__ = ("_radicand", "_totals", "b", "sizes")

    def __init__(self, p: int) -> None:
        self.b = b = p - 4
        self._radicand = b * b - 4
        self.sizes = [1, b]
        while len(self.sizes) <= TABLE_LEVELS:
            self.sizes.append(b * self.sizes[-1] - self.sizes[-2])
        self._totals = list(accumulate(self.sizes))

    def size(self, level: int) -> int:
        """uₙ: the nodes on a level; 0 above the root."""
        if level > TABLE_LEVELS:
            return _deep_sizes(self.b, level)[0]
        return self.sizes[level] if level >= 0 else 0

    def total(self, level: int) -> int:
        """Uₙ: the last number of a level; 0 above the root."""
        if level > TABLE_LEVELS:
            size, above = _deep_sizes(self.b, level)
            return ((self.b - 1) * size - above - 1) // (self.b - 2)
        return self._totals[level] if level >= 0 else 0

    def level_of(self, number: int) -> int:
        """The level that holds a number."""
        if number <= self._totals[-1]:
            return bisect_left(self._totals, number)
        return first_reaching(number, self.total, TABLE_LEVELS)

    def prefix(self, number: int) -> int:
        """⌊n/β⌋: the node whose coordinate is this one's without its last digit."""
        if 0 < number < 1 << 64:
            return (self.b * number - isqrt(self._radicand * number * number) - 1) >> 1
        if number <= 0:
            return 0 if number == 0 else -1 - self.prefix(-number)
        return (self.b * number - times_root(number, self._radicand) - 1) >> 1

    def preferred_son(self, number: int) -> int:
        """⌈βn⌉: the node whose coordinate is this one's and then 0."""
        return self.b * number - self.prefix(number)

    def preferred_father(self, number: int) -> int:
        """The father in the preferred tree."""
        return self.prefix(number - 2) + 1

    def leftmost_father(self, number: int) -> int:
        """The father in the leftmost tree."""
        scale = self.b - 2
        return (self.prefix(scale * number + 1) - 1) // scale + 1

    def last_descendant(self, number: int, depth: int) -> int:
        """The last node `depth` ≥ 1 levels below this one in the leftmost tree."""
        father = self.leftmost_father(number)
        return self.size(depth) * number - self.size(depth - 1) * father + self.total(depth - 1)

    def shrink(self, number: int, depth: int) -> int:
        """⌊n/β^depth⌋, from β^-m = uₘ - β·uₘ₋₁."""
        return number * self.size(depth) - self.preferred_son(number * self.size(depth - 1))

    def ancestor(self, number: int, height: int) -> int:
        """The node `height` ≥ 1 levels above this one in the leftmost tree, in one jump."""
        ancestor = self.shrink(number, height)
        while self.last_descendant(ancestor, height) < number:
            ancestor += 1
        while self.last_descendant(ancestor - 1, height) >= number:
            ancestor -= 1
        return ancestor
