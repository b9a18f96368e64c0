"""A tiling: a centre and k sectors, laid out in rings, whichever the tree."""

from functools import lru_cache

from hypercoord.core.paper.digits import Numerals
from hypercoord.core.paper.numbering import TABLE_LEVELS, Numbering


class Tiling:
    """{p,3} or {p-2,4}. `k` is a tile's number of sides, and `q` the tiles at a vertex."""

    __slots__ = ("_rings", "k", "lateral", "numbering", "numerals", "p", "q")

    def __init__(self, p: int, q: int) -> None:
        self.p = p
        self.q = q
        # Tiles that follow each other round a ring share a side only in {p,3}.
        self.lateral = q == 3
        self.k = p if self.lateral else p - 2
        self.numbering = Numbering(p)
        self.numerals = Numerals(self.numbering)
        self._rings = [(0, 0), *map(self._index_terms, range(1, TABLE_LEVELS))]

    def __str__(self) -> str:
        return f"{{{self.k},{self.q}}}"

    def ring_size(self, ring: int) -> int:
        """The tiles on a ring."""
        return self.k * self.numbering.size(ring - 1) if ring else 1

    def ring_start(self, ring: int) -> int:
        """A ring's first index, which is also the number of tiles inside it."""
        return 1 + self.k * self.numbering.total(ring - 2) if ring else 0

    def ring_of(self, index: int) -> int:
        """The ring that holds an index."""
        return self.numbering.level_of((index - 1) // self.k + 1) + 1 if index else 0

    def index_terms(self, ring: int) -> tuple[int, int]:
        """(offset, stride) such that on this ring index = offset + sector·stride + number."""
        return self._rings[ring] if ring < TABLE_LEVELS else self._index_terms(ring)

    def _index_terms(self, ring: int) -> tuple[int, int]:
        stride = self.numbering.size(ring - 1)
        return (self.k - 1) * self.numbering.total(ring - 2) - stride, stride


@lru_cache(maxsize=64)
def tiling_of(p: int, q: int) -> Tiling:
    """The tiling with these parameters. Recent ones are kept, with their tables."""
    return Tiling(p, q)
