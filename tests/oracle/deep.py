"""Single tiles far from the centre, placed in the disk with hundreds of digits."""

from itertools import accumulate

import mpmath

from .ball import Ball
from .plane import Plane
from .rules import Node, level_sizes, root_type, son_types


class Deep(Plane):
    """Answers for any tile down to `levels`, without listing a level.

    A node is found by counting what the rules put under each son. It is placed by crossing
    sides down its branch, and its neighbours are the tiles whose centres turn out to lie across
    its sides.
    """

    def __init__(self, p, tessellation, levels=100):
        maths = mpmath.MPContext()
        # Lengths grow about as fast as levels do, and a change of origin squares them.
        maths.dps = 40 + 2 * levels * len(str(p))
        super().__init__(p, tessellation, maths)
        self._sizes = level_sizes(p, levels + 6)
        self.starts = [0, *accumulate((self.k * u for u in self._sizes["W"]), initial=1)]
        self._placements = {0: self.polygon.turns[0]}
        self._around = {0: list(self.ring_tiles(1))}
        self._nodes = {}

        # Which side the sons start at is read off a small ball.
        small = Ball(p, tessellation, 2)
        self._first_sons = {}
        for tile in range(1, small.size):
            side = small.neighbours(tile, "leftmost").index(small.sons(tile, "leftmost")[0])
            self._first_sons[small.node(tile, "leftmost").colour] = side

    def below(self, kind, depth):
        """How many nodes lie this many levels below one of a kind."""
        return self._sizes[kind[0]][depth] if depth >= 0 else 0

    def _root_type(self, tree):
        return root_type(tree)

    def _son_types(self, kind, tree):
        return son_types(self.p, tree, kind)

    def _first_son(self, kind):
        return self._first_sons[kind[0]]

    def node(self, tile, tree):
        key = self.address(tile)[1], tree
        if key not in self._nodes:
            self._nodes[key] = self._descend(*key, level=self.ring(tile) - 1)
        return self._nodes[key]

    def _descend(self, number, tree, level):
        place = number - self._above(level + 1) - 1
        kind, ranks = self._root_type(tree), []
        # The nodes left of the branch, on the level above the node and on the level below it.
        left_above = left_below = 0
        for height in reversed(range(level)):
            sons = self._son_types(kind, tree)
            rank = 0
            while place >= (size := self.below(sons[rank], height)):
                place -= size
                left_above += self.below(sons[rank], height - 1)
                left_below += self.below(sons[rank], height + 1)
                rank += 1
            kind = sons[rank]
            ranks.append(rank + 1)
        father = self._above(level) + left_above + 1 if level else 0
        first = self._above(level + 2) + left_below + 1
        sons = range(first, first + len(self._son_types(kind, tree)))
        return Node(number, kind, father, tuple(ranks), list(sons))

    def placement(self, tile):
        if tile not in self._placements:
            father = self.father(tile, "leftmost")
            side = self.sons(father, "leftmost").index(tile)
            if father:
                side += self._first_son(self.node(father, "leftmost").type)
            self._placements[tile] = self.placement(father) @ self.polygon.crossings[side]
        return self._placements[tile]

    def around(self, tile):
        if tile not in self._around:
            here = self.placement(tile)
            back = here.inverse()
            spots = {t: complex((back @ self.placement(t)).spot()) for t in self._suspects(tile)}
            self._around[tile] = []
            for crossing in self.polygon.crossings:
                wanted = complex(crossing.spot())
                (match,) = (t for t, spot in spots.items() if abs(spot - wanted) < 1e-9)
                self._around[tile].append(match)
        return self._around[tile]

    def _suspects(self, tile):
        """The tile, its father and its sons, and the tiles next to each of those in its ring."""
        found = set()
        for member in (self.father(tile, "leftmost"), tile, *self.sons(tile, "leftmost")):
            ring = self.ring_tiles(self.ring(member))
            for step in (-1, 0, 1):
                found.add(ring.start + (member + step - ring.start) % (ring.stop - ring.start))
        return found
