"""Distances and shortest routes.

Some shortest route climbs toward the centre, crosses along one ring, and descends. The tiles that
a climb can reach on a ring are the ancestor in the leftmost tree and at most the tile before it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, overload

from hypercoord.core.paper.neighbours import Surroundings
from hypercoord.core.paper.trees import LeftmostTree, Tree
from hypercoord.core.tile import Tile, centre_of, place_of, tile_placed

# One ring further in, a gap of this many places has shrunk by more than the two steps it costs.
_WIDE_GAP = 8


@dataclass(frozen=True, slots=True)
class Route(Sequence[Tile]):
    """A shortest way, as a sequence of its `tiles`, and the side left by at each step."""

    tiles: tuple[Tile, ...]
    sides: tuple[int, ...]

    @property
    def distance(self) -> int:
        """The number of steps."""
        return len(self.sides)

    def __len__(self) -> int:
        return len(self.tiles)

    @overload
    def __getitem__(self, position: int) -> Tile: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[Tile, ...]: ...
    def __getitem__(self, position: int | slice) -> Tile | tuple[Tile, ...]:
        return self.tiles[position]


class _Crossing(NamedTuple):
    """Where a route stops climbing, and how many places it then goes counter-clockwise."""

    distance: int
    start: Tile
    places: int


def _reach(tile: Tile, ring: int) -> range:
    """The places of a ring, 1 or more, that a tile reaches by inward steps alone."""
    tiling, height = tile._tiling, tile._ring - ring
    if not height:
        place = place_of(tile)
        return range(place, place + 1)
    numbering = tiling.numbering
    ancestor = numbering.ancestor(tile._number, height)
    place = place_of(Tile(tiling, tile._sector, ancestor, ring))
    # The tile before the ancestor reaches its first uₕ₋₁ descendants too.
    behind = tile._number - numbering.last_descendant(ancestor - 1, height)
    return range(place - (behind <= numbering.size(height - 1)), place + 1)


def _cross(a: Tile, b: Tile, ring: int) -> _Crossing:
    """The best route that turns back on this ring."""
    tiling = a._tiling
    size = tiling.ring_size(ring)
    ends = _reach(b, ring)
    places, start = min(
        (
            ((end - start + size // 2) % size - size // 2, start)
            for start in _reach(a, ring)
            for end in ends
        ),
        key=lambda way: abs(way[0]),
    )
    steps = abs(places) * (1 if tiling.lateral else 2)
    return _Crossing(a._ring + b._ring - 2 * ring + steps, tile_placed(tiling, ring, start), places)


def _best_crossing(a: Tile, b: Tile) -> _Crossing:
    numbering = a._tiling.numbering
    best = _Crossing(a._ring + b._ring, centre_of(a._tiling), 0)
    ring = min(a._ring, b._ring)
    while ring and a._ring + b._ring - 2 * ring < best.distance:
        crossing = _cross(a, b, ring)
        if crossing.distance < best.distance:
            best = crossing
        # No node has more than uₕ descendants h rings out, so the skipped gaps are all wide.
        ring = max(0, ring - max(1, numbering.level_of(abs(crossing.places) // _WIDE_GAP) - 1))
    return best


def distance(a: Tile, b: Tile) -> int:
    """The least number of steps from one tile to another."""
    return _best_crossing(a, b).distance


def rough_distance(a: Tile, b: Tile) -> int:
    """The distance to within a few steps, from one ring alone: enough to estimate a cost."""
    ring = min(a._ring, b._ring)
    gap = abs(_cross(a, b, ring).places) if ring else 0
    return abs(a._ring - b._ring) + 2 * min(ring, a._tiling.numbering.level_of(gap) + 1)


def _climb(tile: Tile, goal: Tile) -> list[Tile]:
    """The tiles from one, inward to a goal that it reaches, the goal left out."""
    tiling, height = tile._tiling, tile._ring - goal._ring
    if not height:
        return []
    # The ancestor is reached by the fathers, and the tile before it by keeping left.
    keep_left = goal._ring and place_of(goal) != _reach(tile, goal._ring)[-1]
    numbering, sector, number = tiling.numbering, tile._sector, tile._number
    tiles = [tile]
    for ring in range(tile._ring - 1, goal._ring, -1):
        if keep_left and number - 1 == numbering.total(ring - 1):
            sector, number = (sector - 2) % tiling.k + 1, number - 1
        else:
            number = numbering.leftmost_father(number - 1 if keep_left else number)
        tiles.append(Tile(tiling, sector, number, ring))
    return tiles


def route_tiles(a: Tile, b: Tile) -> list[Tile]:
    """The tiles of a shortest way, both ends included. They do not depend on the tree."""
    tiling = a._tiling
    _, start, places = _best_crossing(a, b)
    tiles = [*_climb(a, start), start]
    for _ in range(abs(places)):
        here = tiles[-1]
        there = tile_placed(tiling, here._ring, place_of(here) + (1 if places > 0 else -1))
        if not tiling.lateral:
            # Tiles side by side on a ring both touch the later one's first son.
            tiles.append(LeftmostTree(tiling).sons(there if places > 0 else here)[0])
        tiles.append(there)
    return tiles + _climb(b, tiles[-1])[::-1]


def steps_along(tree: Tree, tiles: Iterable[Tile]) -> Iterator[tuple[int, int]]:
    """For each step between adjacent tiles, the side left by and the side entered by."""
    for here, there in pairwise(Surroundings(tree, tile) for tile in tiles):
        yield here.side_to(there.tile), there.side_to(here.tile)


def route(tree: Tree, a: Tile, b: Tile) -> Route:
    """A shortest way, the same one every time."""
    tiles = route_tiles(a, b)
    return Route(tuple(tiles), tuple(side for side, _ in steps_along(tree, tiles)))
