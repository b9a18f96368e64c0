"""Distances, routes, walks, origins, geometry and partitions on every {k,q}."""

import cmath
import math
import random
from itertools import pairwise
from unittest.mock import patch

import pytest

from hypercoord import Grid, PrecisionError
from hypercoord.core.grid import tree_of
from hypercoord.core.regular.nodes import Node
from tests.core.cases import (
    ball_of,
    deep_of,
    indices,
    on_further,
    on_some_further,
    samples,
    steps_in_ball,
    vectors,
    wander,
)
from tests.core.moving.test_partitions import all_parts, brute_force

TREE = "leftmost"


@on_further
def test_distances_and_origins_are_those_of_the_geometry(grid):
    """A motion carries one tile to the centre, so the other's ring is then their distance."""
    plane, chance = ball_of(grid), random.Random(0)
    for _ in range(150):
        origin, seen = chance.randrange(plane.size), chance.randrange(plane.size)
        if (tile := plane.absolute(seen, origin, TREE)) is None:
            origin %= plane.starts[2]
            tile = plane.absolute(seen, origin, TREE)
        assert grid.distance(origin, tile) == grid.distance(tile, origin) == plane.ring(seen)
        assert grid.relative(tile, origin).index == seen
        assert grid.absolute(seen, origin).index == tile


def test_the_stored_distances():
    rows = vectors("further-distances")
    assert len(rows) > 100
    for row in rows:
        grid = Grid.from_schlafli(*row["schlafli"])
        assert grid.distance(row["from"], row["to"]) == row["distance"], row


@on_some_further
def test_a_route_is_shortest_and_crosses_the_sides_that_it_names(grid):
    chance = random.Random(1)
    for a in [0, 1, *samples(grid, 5), *samples(grid, 40)]:
        for b in (a, a + 1, wander(grid, a, 9, chance).index, chance.randrange(10**9)):
            route = grid.route(a, b)
            assert (route[0].index, route[-1].index) == (a, b)
            assert route.distance == grid.distance(b, a)
            for (here, there), side in zip(pairwise(route), route.sides, strict=True):
                assert grid.neighbours(here)[side - 1] == there


@on_some_further
def test_rings_about_any_tile_are_found_by_search_in_the_order_of_their_names(grid):
    for origin in map(grid.tile, [0, 2, *samples(grid, 60)[::2]]):
        disk, radius = {origin}, 0
        while len(disk) < 150:
            ring = {other for tile in disk for other in grid.neighbours(tile)} - disk
            disk, radius = disk | ring, radius + 1
            assert set(grid.ring(origin, radius)) == ring
        listed = grid.disk(origin, radius)
        assert listed == [grid.absolute(name, origin) for name in range(len(disk))]


@on_further
def test_walks_and_steps_follow_the_geometry(grid):
    here, facing, turns = tree_of(grid).around(grid.centre), 1, []
    for side, there, back_side in steps_in_ball(grid, 0, 400, random.Random(2)):
        here, back = here.cross(side)
        assert (here.tile.index, back) == (there, back_side)
        turns.append(side - facing)
        facing = back_side
    walker = grid.walker(0).walk(turns)
    assert (walker.tile, walker.side) == (here.tile, facing)


@on_some_further
def test_steps_keep_count_round_the_ends_of_deep_rings(grid):
    chance, k = random.Random(3), grid.sides
    for start in samples(grid, 25):
        here, side = tree_of(grid).around(grid.tile(start)), 1
        # Mostly round a vertex, which keeps to the seam.
        for _ in range(150):
            expected = grid.neighbours(here.tile)
            assert here.neighbours() == expected
            side = (side - 1 + chance.choice([1] * 8 + [0, -1])) % k
            here, back_side = here.cross(side + 1)
            assert here.tile == expected[side]
            side = back_side


def test_a_walk_to_and_fro_across_a_seam_climbs_it_once():
    grid = Grid.from_schlafli(4, 5)
    walker = grid.walker(grid.level(1000).first_index)
    with patch.object(Node, "__init__", autospec=True, side_effect=Node.__init__) as made:
        assert walker.walk([1] * 1000) == walker
    assert made.call_count < 5000


@on_some_further
def test_geometry_is_the_oracles_and_locate_inverts_it(grid):
    plane, chance = deep_of(grid), random.Random(4)
    for origin in [0, *samples(grid, 100)[::2]]:
        tile = wander(grid, origin, 4, chance)
        found, (centre, vertices) = (
            grid.geometry(tile, origin),
            plane.geometry(tile.index, TREE, origin),
        )
        assert [found.centre, *found.vertices] == pytest.approx([centre, *vertices], abs=3e-16)
        assert grid.locate(centre.real, centre.imag, origin) == tile


@pytest.mark.parametrize(
    "symbol", [(7, 3), (5, 4), (1000, 4), (3, 7), (3, 8), (4, 5), (8, 8), (3, 100), (1000, 100)]
)
def test_whatever_locate_finds_geometry_draws(symbol):
    grid, chance = Grid.from_schlafli(*symbol), random.Random(5)
    edge = math.tanh(13) * (1 - 2e-16)
    for angle in [0, math.pi / grid.sides, *(chance.uniform(0, 7) for _ in range(10))]:
        point = cmath.rect(edge, angle)
        assert abs(grid.geometry(grid.locate(point.real, point.imag)).centre - point) < 1e-6
    with pytest.raises(PrecisionError, match="origin"):
        grid.geometry(samples(grid, 500)[0])


@on_further
def test_partitions_are_those_found_by_brute_force(grid):
    plane = ball_of(grid)
    most = plane.ring(min(plane.size, 1500) - 1)
    for radius, parts in [(0, 2), (1, 16), (most, 1), (most, 3), (most, 16)]:
        assert all_parts(grid, radius, parts) == brute_force(plane, radius, parts)


@on_some_further
def test_the_halo_of_a_ball_past_int64_is_what_its_neighbours_send(grid):
    parts = all_parts(grid, 110, 3)
    for part in parts:
        for other, tiles in part.receive.items():
            assert tiles == parts[other].send[part.part]
    halo = {tile for tiles in parts[1].receive.values() for tile in tiles}
    for ends in parts[1].owned[-3:-1]:
        for tile in indices([*grid.neighbours(ends.start), *grid.neighbours(ends.stop - 1)]):
            assert (tile in halo) != any(tile in owned for owned in parts[1].owned)


@on_further
def test_no_tile_is_more_steps_away_than_the_bound_for_its_distance(grid):
    plane = ball_of(grid)
    for tile in range(1, plane.size):
        far = 2 * math.acosh(abs(plane.placement(tile).a))
        assert plane.ring(tile) <= tree_of(grid).tiling.most_steps(far)
