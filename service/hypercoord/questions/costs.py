"""What each question would cost, estimated from sizes alone, before any work.

Times are above what `tests/benchmarks/limits.py` measures, so that the limit holds on a busy
machine. Sizes in bytes are as near as is cheap.
"""

import math
from collections.abc import Sized
from functools import lru_cache
from typing import NamedTuple

from hypercoord.core.grid import Grid, tree_of
from hypercoord.core.moving.geometry import horizon_steps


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


@lru_cache(maxsize=1024)
def digits_per_level(p: int) -> float:
    """log₁₀β."""
    return math.acosh((p - 4) / 2) / math.log(10)


@lru_cache(maxsize=4096)
def _scale(p: int, sides: int, ring: int) -> Scale:
    number = 1 + int(ring * digits_per_level(p))
    return Scale(
        sides=sides,
        ring=ring,
        number=number,
        id=number + len(str(sides)) + 5,
        coordinate=ring * (1 if p < 15 else len(str(p - 5)) + 1),
        operation=1 + number / 80 + (number / 100) ** 1.5 / 7,
    )


def scale(grid: Grid, ring: int) -> Scale:
    """The sizes on a ring."""
    tiling = grid._tiling
    return _scale(tiling.p, tiling.k, ring)


def _writing(at: Scale) -> float:
    """Microseconds to print a coordinate, which takes work only when it has dots."""
    return 0.25 * at.ring if at.coordinate > at.ring else 0


def _encoding(at: Scale) -> float:
    """Microseconds to find a tile's digits."""
    return 0.7 * at.ring + 10 * at.operation


def reading_cost(grid: Grid, letter: str, ring: int) -> Cost:
    """Reading a name, spelt with this letter, and finding it in the cache."""
    at = scale(grid, ring)
    by_level = {"c": 1.6, "p": 1.5 + at.number / 3000}.get(letter, 0)
    return Cost(int(10 + 5 * at.operation + by_level * ring), 0)


def estimate_cost(grid: Grid, ring: int) -> Cost:
    """Finding roughly how far apart two tiles are."""
    return Cost(int(20 + 12 * scale(grid, ring).operation), 0)


def tile_cost(grid: Grid, ring: int, _steps: int) -> Cost:
    """The tile answer."""
    at = scale(grid, ring)
    work = 10 + _encoding(at) + _writing(at) + (at.sides + 6) * at.operation
    return Cost(int(work), 200 + (at.sides + 1) * at.id + at.coordinate)


def path_cost(grid: Grid, ring: int, _steps: int, tiles: bool) -> Cost:
    """The path answer. The tiles along it are half as deep as the last, on average."""
    at, half = scale(grid, ring), scale(grid, ring // 2)
    work = 10 + _encoding(at) + ring * (1 + tiles * 2.5 * half.operation)
    return Cost(int(work), 110 + at.id + ring * (len(str(at.sides)) + 1 + tiles * half.id))


def neighbours_cost(grid: Grid, ring: int, _steps: int, by: str) -> Cost:
    """The neighbours answer."""
    at = scale(grid, ring + 1)
    corners = by == "vertex" and grid.schlafli[1] > 3
    each = 2 * at.operation + _writing(at) + corners * (10 + _encoding(at) + _writing(at))
    work = 10 + _encoding(at) + 16 * at.operation + at.sides * (1 + each)
    size = at.sides * (1 + corners) * (100 + at.id + 2 * at.number + at.coordinate)
    return Cost(int(work), 110 + size)


def distance_cost(grid: Grid, ring: int, _steps: int) -> Cost:
    """The distance answer: a few rings are tried, wherever the tiles lie."""
    at = scale(grid, ring)
    return Cost(int(60 + 70 * at.operation), 130 + 2 * at.id)


def _along(grid: Grid, ring: int, steps: int) -> Scale:
    """The sizes halfway down a route that starts this deep."""
    return scale(grid, ring - min(ring, steps) // 4 if steps < ring else ring * 3 // 5)


def route_cost(grid: Grid, ring: int, steps: int) -> Cost:
    """The route answer."""
    at, search = _along(grid, ring, steps), distance_cost(grid, ring, steps)
    work = steps * (6 + 4 * at.operation) + 2 * at.sides
    return Cost(search.microseconds + int(work), search.size + steps * (at.id + 2))


def _cursor(start: int, steps: int, deepest: Scale) -> float:
    """Microseconds to make a cursor on a ring, move it, and name the tile where it stops."""
    return 100 + deepest.sides + 1.5 * start + 2 * steps + 70 * deepest.operation


def _carrying(grid: Grid, ring: int, steps: int) -> float:
    """Microseconds to find a short route and walk it again."""
    walking = steps * (4 + 2 * scale(grid, steps * 3 // 5).operation)
    return route_cost(grid, ring, steps).microseconds + walking


def relative_cost(grid: Grid, ring: int, steps: int) -> Cost:
    """The relative answer: a short route, or the way through the centre, walked again."""
    few = tree_of(grid).tiling.few_steps(ring)
    # `steps` may be only a bound, so a short route stays possible.
    work = _carrying(grid, ring, min(steps, few))
    if steps > few:
        work = max(work, _cursor(ring, 2 * ring, scale(grid, max(ring, steps))))
    return Cost(int(work), 110 + scale(grid, steps).id)


def absolute_cost(grid: Grid, ring: int, steps: int) -> Cost:
    """The absolute answer: the way from the centre, walked again from the origin."""
    end = scale(grid, ring + steps)
    if steps > tree_of(grid).tiling.few_steps(ring):
        work = _cursor(ring + steps, steps, end)
    else:
        work = _carrying(grid, ring + steps, steps)
    return Cost(int(work), 110 + end.id)


def geometry_cost(grid: Grid, ring: int, steps: int, origin: object = None) -> Cost:
    """The geometry answer. Far tiles are refused, so the route is short."""
    steps = min(steps, horizon_steps(tree_of(grid).tiling))
    search = distance_cost(grid, ring, steps)
    work = route_cost(grid, ring, steps).microseconds + 12 * (steps + grid.sides)
    return Cost(search.microseconds + work, search.size + 44 * grid.sides)


def locate_cost(grid: Grid, ring: int, _steps: int, origin: object = None) -> Cost:
    """The locate answer."""
    # Larger tiles reach the horizon in fewer steps.
    steps = 2 + int(40 * digits_per_level(7) / digits_per_level(grid.p))
    at = scale(grid, ring + steps)
    return Cost(int(at.sides / 2 + steps * (15 + 3 * at.operation)), 110 + at.id)


def walk_cost(grid: Grid, ring: int, _steps: int, side: int, turns: Sized) -> Cost:
    """The walk answer. It may go straight out, or through the centre at every other step."""
    steps = len(turns)
    end = scale(grid, ring + steps)
    if steps > tree_of(grid).tiling.few_steps(ring):
        # Each turn is checked as well as taken.
        return Cost(int(_cursor(ring, steps, end) + 1.5 * steps), 120 + end.id)
    each = 5 + 3 * end.operation + (end.sides / 4 if ring <= steps else 0)
    return Cost(int((steps + 1) * each), 120 + end.id)


def _listing(grid: Grid, ring: int, radius: int, tiles: int) -> Cost:
    at = scale(grid, ring + radius)
    each = 1.5 + at.operation * (1 + 6 / (grid.p - 5))
    return Cost(tiles * math.ceil(each), 110 + (tiles + 1) * at.id, tiles)


def ring_cost(grid: Grid, ring: int, _steps: int, radius: int) -> Cost:
    """The ring answer."""
    return _listing(grid, ring, radius, grid.ring_size(radius))


def disk_cost(grid: Grid, ring: int, _steps: int, radius: int) -> Cost:
    """The disk answer."""
    return _listing(grid, ring, radius, grid.disk_size(radius))


def levels_cost(grid: Grid, levels: range) -> Cost:
    """A list of levels' counts."""
    at = scale(grid, (levels.start + levels.stop) // 2)
    return Cost(int(len(levels) * (20 + 20 * at.operation)), len(levels) * (170 + 10 * at.number))


def page_cost(grid: Grid, level: int, tiles: int) -> Cost:
    """A page of a level's tiles."""
    at = scale(grid, level + 1)
    each = 25 + _writing(at) + (2 * at.sides + 10) * at.operation
    size = 150 + (2 * at.sides + 1) * at.id + at.coordinate
    return Cost(int(_encoding(at) + tiles * each), tiles * size, tiles)


def partition_cost(grid: Grid, radius: int, parts: int) -> Cost:
    """A part and its halo: on each ring, at most about a tile's sides at each of two borders."""
    at = scale(grid, radius * 3 // 5)
    halo = (radius + 1) * (at.sides if parts > 1 else 0)
    work = (radius + 1) * (30 + 30 * at.operation) + halo * (25 + 14 * at.operation)
    return Cost(int(work), 200 + (2 * (radius + 1) + 2 * halo) * (at.number + 4))
