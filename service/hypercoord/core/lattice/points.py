"""Where a lattice's tiles, vertices and edges lie."""

import math
from typing import NamedTuple

import numpy as np

from hypercoord.core.arrays import positions
from hypercoord.core.arrays.branching import Integers
from hypercoord.core.arrays.positions import Points
from hypercoord.core.arrays.scattered import slices
from hypercoord.core.errors import PrecisionError
from hypercoord.core.lattice.darts import Darts, Sites, generations
from hypercoord.core.moving.geometry import HORIZON, tile_horizon
from hypercoord.core.tiling import Tiling, Tree

CENTRE: Points = np.zeros(1, np.complex128)


class Placement(NamedTuple):
    """The motions that lay the centre on each row, side for side."""

    a: Points
    c: Points
    # Ranks the darts as the plane meets them, where that is not their own order.
    order: Integers | None = None

    def carry(self, points: Points, count: int | None = None) -> Points:
        """These points of the centre tile, on each of the first rows."""
        a, c = self.a[:count], self.c[:count]
        placed = np.empty((len(a), len(points)), np.complex128)
        for block in slices(len(a), len(points)):
            placed[block] = positions.carried(a[block], c[block], points)
        return placed


def unfolded(darts: Darts) -> Placement:
    """Lay each tile against the one across its side 1."""
    crossings = positions.crossings_of(darts.k, darts.q)
    a, c = np.ones(len(darts.cross), np.complex128), np.zeros(len(darts.cross), np.complex128)
    for run, fathers, sides in generations(darts.cross):
        a[run], c[run] = crossings.cross(a.take(fathers), c.take(fathers), sides)
    return Placement(a, c)


def earliest(sites: Sites, order: Integers) -> Integers:
    """Each site's dart that comes first in this order."""
    rows, order = sites.rows.ravel(), order.ravel()
    least = np.full(sites.total, order.max())
    np.minimum.at(least, rows, order)
    found = np.flatnonzero(order == least.take(rows))
    darts = np.empty(sites.total, np.intp)
    darts[rows.take(found)] = found
    return darts


def midpoints(tree: Tree) -> Points:
    """The middles of the centre tile's sides."""
    crossings = positions.crossings_of(tree.tiling.k, tree.tiling.q)
    # Half way to a neighbour's centre.
    middles: Points = np.tanh(np.arccosh(crossings.cosh) / 2) * crossings.unturns.conj()
    return middles


def within_horizon(tiling: Tiling, centres: Points) -> Points:
    """Refuse tiles that floats cannot tell apart."""
    if not (np.abs(centres) <= math.tanh(tile_horizon(tiling) / 2)).all():
        raise PrecisionError(
            f"The lattice has tiles more than hyperbolic distance {HORIZON} from the centre, where "
            "floats cannot tell tiles apart, so it has tables but no points. Take a piece nearer "
            "to the centre, or give `centres_of` and `vertices_of` an origin among its tiles."
        )
    return centres
