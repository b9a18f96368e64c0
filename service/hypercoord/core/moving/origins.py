"""Change of origin: names as seen from any tile, and the rings about it."""

from collections.abc import Iterator
from itertools import chain, repeat

from hypercoord.core.moving.routes import rough_distance, route_tiles, steps_along
from hypercoord.core.moving.walker import few_steps, walk
from hypercoord.core.paper.cursor import sides_from_centre
from hypercoord.core.paper.neighbours import Surroundings
from hypercoord.core.paper.trees import Tree
from hypercoord.core.tile import Tile, centre_of


def _turns(tree: Tree, source: Tile, tile: Tile) -> Iterator[int]:
    """A walk that leads to a tile from `source`, facing side 0, which is its last."""
    facing, few = 0, few_steps(max(source._ring, tile._ring))
    if source._ring + tile._ring <= few or rough_distance(source, tile) <= few:
        steps = steps_along(tree, route_tiles(source, tile))
    else:
        # The way through the centre is longer than a route, but takes no arithmetic. Its sides are
        # the leftmost tree's, where a turned tile's side 0 is side 1.
        facing = Surroundings(tree, source).turned
        inward = zip(repeat(1), reversed(sides_from_centre(source)))
        steps = chain(inward, zip(sides_from_centre(tile), repeat(1)))
    for side, back_side in steps:
        yield side - facing
        facing = back_side


def _carry(tree: Tree, tile: Tile, source: Tile, target: Tile) -> Tile:
    """Where a tile goes under the motion that lays `source` on `target`, side for side."""
    return walk(tree, target, tree.tiling.k, _turns(tree, source, tile))[0]


def relative(tree: Tree, tile: Tile, origin: Tile) -> Tile:
    """The name that a tile would have if `origin` were the centre."""
    return _carry(tree, tile, origin, centre_of(tree.tiling)) if origin.ring else tile


def absolute(tree: Tree, tile: Tile, origin: Tile) -> Tile:
    """The tile that has this name as seen from `origin`."""
    return _carry(tree, tile, centre_of(tree.tiling), origin) if origin.ring else tile


def tiles_about(tree: Tree, origin: Tile, radii: range) -> Iterator[Tile]:
    """The tiles at these distances from `origin`, in the order that `relative` indexes them."""
    tiling = tree.tiling
    if 0 in radii:
        yield origin
    if radii.stop <= 1:
        return
    roots = Surroundings(tree, origin).neighbours()
    if 1 in radii:
        yield from roots
    # The leftmost tree is grown afresh about the origin: (node, its father, whether it is black).
    nodes = [(root, origin, False) for root in roots]
    for radius in range(2, radii.stop):
        fathers, nodes = nodes, []
        for tile, father, black in fathers:
            here = Surroundings(tree.leftmost, tile)
            first = here.side_to(father) + tiling.lateral + black
            sons = (here.neighbours() * 2)[first : first + tiling.numbering.b - black]
            if radius in radii:
                yield from sons
            if radius + 1 < radii.stop:
                nodes += [(son, tile, rank == 0) for rank, son in enumerate(sons)]
