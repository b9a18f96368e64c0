"""Distances and shortest routes."""

import random
from itertools import pairwise

from hypothesis import given

from hypercoord import Grid
from tests.core.cases import (
    ball_of,
    grid_and_tiles,
    indices,
    on_grids,
    on_tilings,
    samples,
    seeded,
    small_radius,
    wander,
)


def check_route(grid, a, b, distance):
    route = grid.route(a, b)
    assert (route[0], route[-1]) == (grid.tile(a), grid.tile(b))
    assert route.distance == len(route) - 1 == distance
    for (here, there), side in zip(pairwise(route.tiles), route.sides, strict=True):
        assert grid.neighbours(here)[side - 1] == there
        assert there.ring == grid.tile(there.id).ring


def climbed_distance(grid, a, b):
    """Climb from both tiles ring by ring, then search among the tiles met and their neighbours.

    It trusts `neighbours` alone.
    """
    corridor = {}
    for tile in (a, b):
        reached = {tile}
        while reached:
            corridor.update({t: grid.neighbours(t) for t in reached})
            reached = {n for t in reached for n in corridor[t] if n.ring < t.ring}
    for tile, around in list(corridor.items()):
        for other in around:
            if other not in corridor and other.ring == tile.ring:
                corridor[other] = grid.neighbours(other)
    front, seen, steps = {a}, {a}, 0
    while b not in front:
        front = {n for t in front for n in corridor[t] if n in corridor} - seen
        assert front
        seen |= front
        steps += 1
    return steps


@on_tilings
def test_every_pair_of_a_small_ball(grid):
    plane = ball_of(grid)
    radius = small_radius(plane, 200)
    tiles = [grid.tile(index) for index in range(plane.starts[radius + 1])]
    for a in tiles:
        # The search has a ring to spare, in case leaving the ball were shorter.
        expected = plane.distances(a.index, radius + 1)
        for b in tiles[a.index :]:
            assert grid.distance(a, b) == expected[b.index], (a, b)


@on_grids
def test_distances_and_routes_across_a_large_ball(grid):
    plane, chance = ball_of(grid), random.Random(0)
    for a in [0, *samples(grid, plane.radius - 1, 2), *samples(grid, plane.radius - 2)]:
        expected = plane.distances(a)
        # The search lists the nearest first, and there the crossing matters most.
        targets = [*list(expected)[:30], *chance.sample(range(plane.size), 20)]
        for b in targets:
            assert grid.distance(b, a) == expected[b], (a, b)
        for b in targets[::3]:
            check_route(grid, a, b, expected[b])


@on_tilings
def test_deep_distances_against_a_climb(grid):
    chance = random.Random(1)
    for level in (12, 70):
        for a in map(grid.tile, samples(grid, level, 2)):
            # Tiles that part at every height, on either side, and one from another level.
            gaps = [grid.level(chance.randrange(level)).size for _ in range(2)]
            others = [a.index + gaps[0], a.index - gaps[1], chance.randrange(a.index // 50)]
            for b in [*map(grid.tile, others), wander(grid, a, 9, chance)]:
                expected = climbed_distance(grid, a, b)
                assert grid.distance(a, b) == grid.distance(b, a) == expected, (a, b)


@seeded(60)
@given(grid_and_tiles(3, 300))
def test_the_metric_laws_hold_on_deep_tiles(case):
    grid, a, b, c = case
    between = grid.distance(a, b)
    assert between == grid.distance(b, a)
    assert (between == 0) == (a == b)
    assert (grid.distance(a, a), grid.distance(a, 0)) == (0, a.ring)
    assert between <= grid.distance(a, c) + grid.distance(c, b)
    # One step changes the distance by 1 at most, and some step shortens it.
    changes = {grid.distance(n, b) - between for n in grid.neighbours(a)}
    assert changes <= {-1, 0, 1}
    assert (-1 in changes) == (a != b)


@seeded(60)
@given(grid_and_tiles(2, 50))
def test_a_deep_route_is_contiguous_and_as_long_as_the_distance(case):
    grid, a, b = case
    check_route(grid, a, b, grid.distance(a, b))


@on_grids
def test_close_tiles_on_level_1000(grid):
    chance = random.Random(2)
    for a in map(grid.tile, samples(grid, 1000)):
        b = wander(grid, a, 2, chance)
        check_route(grid, a, b, 0 if a == b else 1 if b in grid.neighbours(a) else 2)


def test_a_route_is_a_sequence_and_the_same_every_time():
    route = Grid(7).route(0, "s1n6")
    assert indices(route) == indices(route.tiles) == [0, 1, 8, 30]
    assert (route.sides, route[1:3]) == ((1, 3, 5), route.tiles[1:3])
    assert Grid(7).route(0, "s1n6") == route
