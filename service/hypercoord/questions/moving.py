"""Answers about moving: distance, routes, rings, walks, change of origin, geometry."""

from collections.abc import Sequence

from hypercoord.core.grid import Grid, Name
from hypercoord.core.moving.origins import tiles_about
from hypercoord.core.tile import Tile
from hypercoord.formats.encoding import Data


def distance_answer(grid: Grid, a: Tile, b: Tile) -> Data:
    """The least number of steps."""
    return {"from": a.id, "to": b.id, "distance": grid.distance(a, b)}


def route_answer(grid: Grid, a: Tile, b: Tile) -> Data:
    """A shortest way."""
    route = grid.route(a, b)
    return {
        "from": a.id,
        "to": b.id,
        "distance": route.distance,
        "tiles": [tile.id for tile in route],
        "sides": route.sides,
    }


def _about(grid: Grid, tile: Tile, radii: range) -> Data:
    # Only ids are kept, as a list of the tiles themselves would take twice the memory again.
    return {"tile": tile.id, "tiles": [other.id for other in tiles_about(grid._tree, tile, radii)]}


def ring_answer(grid: Grid, tile: Tile, radius: int) -> Data:
    """The tiles at a distance."""
    return _about(grid, tile, range(radius, radius + 1))


def disk_answer(grid: Grid, tile: Tile, radius: int) -> Data:
    """The tiles within a distance."""
    return _about(grid, tile, range(radius + 1))


def walk_answer(grid: Grid, tile: Tile, side: int, turns: Sequence[int]) -> Data:
    """Where a walk ends, and the side then faced."""
    walker = grid.walker(tile, side).walk(turns)
    return {"tile": walker.tile.id, "side": walker.side}


def relative_answer(grid: Grid, tile: Tile, origin: Tile) -> Data:
    """A tile's name as seen from an origin."""
    return {"tile": grid.relative(tile, origin).id}


def absolute_answer(grid: Grid, tile: Tile, origin: Tile) -> Data:
    """The tile that has a name as seen from an origin."""
    return {"tile": grid.absolute(tile, origin).id}


def geometry_answer(grid: Grid, tile: Tile, origin: Name = 0) -> Data:
    """A tile in the Poincaré disk."""
    geometry = grid.geometry(tile, origin)
    return {
        "tile": tile.id,
        "centre": [geometry.centre.real, geometry.centre.imag],
        "vertices": [[vertex.real, vertex.imag] for vertex in geometry.vertices],
    }


def locate_answer(grid: Grid, x: float, y: float, origin: Name = 0) -> Data:
    """The tile that holds a point."""
    return {"tile": grid.locate(x, y, origin).id}
