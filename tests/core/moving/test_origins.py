"""Change of origin, and the rings and disks about any tile."""

import random

import pytest
from hypothesis import given

from hypercoord import Grid, ParameterError, TooLargeError
from tests.core.cases import (
    ball_of,
    deep_of,
    grid_and_tiles,
    indices,
    on,
    on_grids,
    samples,
    seeded,
    small_radius,
)


@on_grids
def test_relative_and_absolute_are_the_motions_of_the_disk(grid):
    plane, tree, chance = ball_of(grid), grid.tree, random.Random(0)
    # Names up to one ring past the oracle's ball can be looked up.
    for ring in range(plane.radius + 1):
        reach = plane.starts[plane.radius + 2 - ring]
        for origin in chance.choices(plane.ring_tiles(ring), k=6):
            for name in chance.sample(range(reach), 5):
                tile = plane.absolute(name, origin, tree)
                assert grid.absolute(name, origin).index == tile, (name, origin)
                assert grid.relative(tile, origin).index == name, (tile, origin)


@on_grids
def test_far_tiles_are_carried_by_the_same_motions(grid):
    plane = deep_of(grid)
    pairs = [
        *zip(samples(grid, 45, 2), reversed(samples(grid, 50, 2)), strict=True),
        *((0, origin) for origin in samples(grid, 80)),
        *((tile, grid.sides + 2) for tile in samples(grid, 80)),
    ]
    for tile, origin in pairs:
        name = grid.relative(tile, origin).index
        miss = plane.placement(name).inverse() @ plane.seen_from(tile, origin, grid.tree)
        assert abs(miss(0)) < 1e-9, (tile, origin)
        assert grid.absolute(name, origin).index == tile, (tile, origin)


@seeded(50)
@given(grid_and_tiles(3, 25))
def test_a_change_of_origin_keeps_adjacency_orientation_and_distance(case):
    grid, origin, a, b = case
    seen = grid.relative(a, origin)
    assert grid.absolute(seen, origin) == a
    assert seen.ring == grid.distance(a, origin)
    assert grid.distance(seen, grid.relative(b, origin)) == grid.distance(a, b)
    around = grid.neighbours(seen)
    first = around.index(grid.relative(grid.neighbours(a)[0], origin))
    assert grid.relative(grid.neighbours(a)[1], origin) == around[(first + 1) % grid.sides]


@on_grids
def test_side_s_of_a_deep_origin_faces_sector_s(grid):
    for origin in samples(grid, 1000)[::2]:
        seen = [grid.relative(tile, origin) for tile in [origin, *grid.neighbours(origin)]]
        assert indices(seen) == list(range(grid.sides + 1))


@on_grids
def test_a_disk_is_the_ball_carried_to_the_tile(grid):
    plane = ball_of(grid)
    radius = small_radius(plane, 250)
    last = plane.starts[plane.radius + 2 - radius] - 1
    for origin in [0, 1, grid.sides + 1, *range(last - 4, last + 1)]:
        carried = [plane.absolute(n, origin, grid.tree) for n in range(plane.starts[radius + 1])]
        assert indices(grid.disk(origin, radius)) == carried, origin


@on_grids
def test_a_ring_is_its_disk_less_the_one_before(grid):
    radius = small_radius(ball_of(grid), 250)
    # About the first two, the rings pass over the centre and encircle it.
    for origin in map(grid.tile, [1, grid.sides + 1, *samples(grid, 200)[::2]]):
        inside, front = [], {origin}
        for r in range(radius + 1):
            ring = grid.ring(origin, r)
            assert set(ring) == front
            assert len(ring) == len(front) == grid.ring_size(r)
            inside += ring
            assert grid.disk(origin, r) == inside
            if r < radius:
                front = {n for tile in ring for n in grid.neighbours(tile)} - set(inside)


@on([7])
def test_a_deep_disk_is_in_the_order_that_relative_indexes_it(grid):
    origin = samples(grid, 500)[-1]
    seen = [grid.relative(tile, origin) for tile in grid.disk(origin, 3)]
    assert indices(seen) == list(range(grid.disk_size(3)))


@pytest.mark.parametrize(("method", "size"), [("ring", 56), ("disk", 85)])
def test_the_limit_is_the_largest_size_allowed(method, size):
    tiles_about = getattr(Grid(7), method)
    assert len(tiles_about(31, 3, limit=size)) == size
    with pytest.raises(TooLargeError, match=f"{size} tiles.*limit is {size - 1}") as refusal:
        tiles_about(31, 3, limit=size - 1)
    assert (refusal.value.size, refusal.value.limit) == (size, size - 1)


@pytest.mark.parametrize("radius", [29, 20_000])
def test_a_vast_ring_is_refused_with_its_exact_size(radius):
    grid = Grid(7)
    with pytest.raises(TooLargeError) as refusal:
        grid.ring(31, radius)
    assert (refusal.value.size, refusal.value.limit) == (grid.ring_size(radius), 10_000_000)


@pytest.mark.parametrize("method", ["ring", "disk"])
@pytest.mark.parametrize("radius", [-1, 1.5, None, pytest.param(-(10**5000), id="long")])
def test_a_bad_radius_is_refused(method, radius):
    with pytest.raises(ParameterError, match="radius must be"):
        getattr(Grid(7), method)(31, radius)
