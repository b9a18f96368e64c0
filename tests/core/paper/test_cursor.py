"""The cursor that takes long walks, against the geometry."""

import random
from unittest.mock import patch

import pytest

from hypercoord import Grid
from hypercoord.core.grid import tree_of
from hypercoord.core.paper.digits import Numerals
from hypercoord.core.paper.neighbours import PaperSurroundings
from tests import oracle
from tests.core.cases import ball_of, deep_of, on, on_tilings, samples, steps_in_ball


def crossings(grid, index):
    found = []
    for side in range(1, grid.sides + 1):
        cursor = tree_of(grid).tiling.cursor(grid.tile(index))
        back_side = cursor.cross(side)
        found.append((cursor.tile().index, back_side))
    return found


def expected_crossings(plane, index):
    neighbours = plane.neighbours(index, "leftmost")
    return list(zip(neighbours, plane.back_sides(index, "leftmost"), strict=True))


@on(oracle.RADII, trees=["leftmost"])
def test_every_side_of_every_tile_in_a_ball(grid):
    plane = ball_of(grid)
    for index in range(plane.starts[plane.radius]):
        assert crossings(grid, index) == expected_crossings(plane, index), index


@on_tilings
def test_every_side_of_deep_tiles(grid):
    for index in samples(grid, 98):
        assert crossings(grid, index) == expected_crossings(deep_of(grid), index), index


@on_tilings
def test_a_cursor_stays_right_as_it_moves(grid):
    cursor = tree_of(grid).tiling.cursor(grid.tile(0))
    for side, there, back_side in steps_in_ball(grid, 0, 5000, random.Random(0)):
        assert cursor.cross(side) == back_side
        assert cursor.tile().index == there


@on_tilings
def test_the_sides_from_the_centre_lead_to_the_tile(grid):
    plane = ball_of(grid)
    for index in range(0, plane.size, 7):
        here = 0
        for side in tree_of(grid).tiling.sides_from_centre(grid.tile(index)):
            here = plane.neighbours(here, "leftmost")[side - 1]
        assert here == index


@pytest.mark.parametrize("p", [7, 40, 1000, 70_000])
def test_a_cursor_gives_back_its_tile(p):
    grid = Grid(p)
    for level in (0, 1, 2, 500):
        for tile in map(grid.tile, samples(grid, level)):
            assert tree_of(grid).tiling.cursor(tile).tile() == tile


def calls(owner, name):
    return patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


def test_long_ways_take_no_steps_on_numbers():
    """The service's estimates count on it."""
    grid = Grid(7)
    here, far = samples(grid, 2000, 2)[-2:]
    with calls(PaperSurroundings, "__init__") as made:
        grid.walker(here).walk([3] * 2000)
        grid.absolute(grid.relative(far, here), here)
    assert made.call_count < 10


def test_short_ways_convert_no_long_number():
    grid = Grid(7)
    here = samples(grid, 2000)[-1]
    with calls(Numerals, "encode") as encoded:
        near = grid.walker(here).walk([3, 4] * 50).tile
        assert grid.absolute(grid.relative(near, here), here) == near
    assert max((call.args[2] for call in encoded.call_args_list), default=0) < 100
