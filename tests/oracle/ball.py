"""A ball of tiles, grown by turning polygons over their sides."""

import cmath
import math
from collections import deque

import mpmath

from .plane import Plane
from .rules import rewrite


class Ball(Plane):
    """Tiles 0..size-1 lie within `radius` of the centre.

    The next ring is named as well, so that every tile of the ball has all its neighbours.
    A tile farther out than that is None.
    """

    def __init__(self, p, tessellation, radius):
        super().__init__(p, tessellation, mpmath.fp)
        self.radius = radius
        self.starts = [0, 1]
        self._placements = [self.polygon.turns[0]]
        self._by_cell = {cell(self._placements[0]): 0}
        self._around = {}
        self._nodes = {}
        for ring in range(radius + 1):
            self._grow(ring)
        self.size = self.starts[radius + 1]

    def _grow(self, ring):
        found = {}
        for tile in self.ring_tiles(ring):
            for crossing in self.polygon.crossings:
                motion = self._placements[tile] @ crossing
                if (key := cell(motion)) not in self._by_cell:
                    found.setdefault(key, motion)
        # Side 0 of a placement faces inward, so the first tile found is the most clockwise
        # one beyond the last ring's first tile. The new ring starts there.
        angles = {key: cmath.phase(motion.spot()) for key, motion in found.items()}
        start = next(iter(angles.values()))
        for key in sorted(found, key=lambda key: (angles[key] - start) % math.tau):
            self._by_cell[key] = len(self._placements)
            self._placements.append(found[key])
        self.starts.append(len(self._placements))

    def placement(self, tile):
        return self._placements[tile]

    def find(self, motion):
        """The tile that a motion takes the centre to."""
        return self._by_cell.get(cell(motion))

    def around(self, tile):
        if tile not in self._around:
            here = self._placements[tile]
            self._around[tile] = [self.find(here @ step) for step in self.polygon.crossings]
        return self._around[tile]

    def node(self, tile, tree):
        if tree not in self._nodes:
            rows = rewrite(self.p, tree, self.radius)
            self._nodes[tree] = [node for row in rows for node in row]
        return self._nodes[tree][self.address(tile)[1] - 1]

    def relative(self, tile, origin, tree):
        return self.find(self.seen_from(tile, origin, tree))

    def absolute(self, tile, origin, tree):
        return self.find(self.frame(origin, tree) @ self.placement(tile))

    def distances(self, source, radius=None):
        """{tile: steps from source}, by breadth-first search within `radius` of the centre."""
        stop = self.size if radius is None else self.starts[radius + 1]
        steps, queue = {source: 0}, deque([source])
        while queue:
            tile = queue.popleft()
            for other in self.around(tile):
                if other < stop and other not in steps:
                    steps[other] = steps[tile] + 1
                    queue.append(other)
        return steps

    def table(self, tree, radius):
        """The adjacency table of a ball no larger than this one, -1 outside it."""
        stop = self.starts[radius + 1]
        return [[n if n < stop else -1 for n in self.neighbours(t, tree)] for t in range(stop)]


def cell(motion):
    """The same pair of integers for every motion to one tile."""
    # An irrational scale keeps the tiling's algebraic coordinates off the cells' borders.
    spot = motion.spot() * math.pi
    return round(spot.real), round(spot.imag)
