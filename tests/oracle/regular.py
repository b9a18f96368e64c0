"""The leftmost tree of any {k,q}: read off the geometry in a ball, and counted at depth."""

from functools import cache
from itertools import accumulate

import mpmath

from .ball import Ball, cell
from .deep import Deep
from .plane import Plane
from .rules import Node


class RegularBall(Ball):
    """It knows no rule. Of two inward neighbours, the father is the one on the clockwise side."""

    def __init__(self, p, tessellation, radius):
        self._tree = {0: Node(0, "", None, ())}
        super().__init__(p, tessellation, radius)

    def _grow(self, ring):
        inner = self.ring_tiles(ring)
        for tile in inner:
            node = self._tree[tile]
            # A placement's side 0 faces the father.
            for crossing in self.polygon.crossings:
                motion = self._placements[tile] @ crossing
                if cell(motion) in self._by_cell:
                    continue
                before, after = (self.find(motion @ self.polygon.crossings[s]) for s in (-1, 1))
                if before is not None and before in inner:
                    continue
                son = self._by_cell[cell(motion)] = len(self._placements)
                self._placements.append(motion)
                node.sons.append(son)
                colour = "B" if after is not None and after in inner else "W"
                self._tree[son] = Node(0, colour, tile, (*node.ranks, len(node.sons)) * bool(tile))
        self.starts.append(len(self._placements))

    def node(self, tile, tree):
        node = self._tree[tile]
        father, *sons = (self.address(t)[1] for t in (node.father, *node.sons))
        return Node(self.address(tile)[1], node.type, father, node.ranks, sons)


@cache
def son_kinds(k, q, kind):
    """The gap rule, side by side. A kind is (colour, left gap, right gap)."""
    colour, left, right = kind
    outward = k - [True, colour == "B", left == 1, right == 1].count(True)
    left, right = (gap if gap > 1 else q - 1 for gap in (left, right))
    sons = outward - 1 if right == 2 else outward
    gaps = [gap or q - 2 for gap in (left - 2, *[q - 2] * (sons - 1), right - 2)]
    return [("B" if (i, left) == (0, 2) else "W", gaps[i], gaps[i + 1]) for i in range(sons)]


class RegularDeep(Deep):
    """Nodes are found by counting each kind's descendants, and neighbours by geometry."""

    def __init__(self, p, tessellation, levels=100):
        maths = mpmath.MPContext()
        maths.dps = 40 + 2 * levels * len(str(p * int(tessellation[2:])))
        Plane.__init__(self, p, tessellation, maths)
        self._root = "W", self.q - 2, self.q - 2
        self.below = cache(self.below)
        sizes = [self.below(self._root, level) for level in range(levels + 7)]
        self.starts = [0, *accumulate((self.k * size for size in sizes), initial=1)]
        self._placements = {0: self.polygon.turns[0]}
        self._around = {0: list(self.ring_tiles(1))}
        self._nodes = {}

    def below(self, kind, depth):
        if depth <= 0:
            return int(depth == 0)
        return sum(self.below(son, depth - 1) for son in self._son_types(kind, "leftmost"))

    def _root_type(self, tree):
        return self._root

    def _son_types(self, kind, tree):
        return son_kinds(self.k, self.q, kind)

    def _first_son(self, kind):
        return 1 + (kind[0] == "B") + (kind[1] == 1)
