"""Turning and stepping."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypercoord import Grid, ParameterError
from tests.core.cases import ball_of, grid_and_tiles, on_grids, samples, seeded, steps_in_ball


@on_grids
def test_a_step_crosses_the_side_faced_and_looks_back(grid):
    plane = ball_of(grid)
    for tile in range(0, 100, 3):
        expected = zip(
            plane.neighbours(tile, grid.tree), plane.back_sides(tile, grid.tree), strict=True
        )
        steps = [grid.walker(tile, side).step() for side in range(1, grid.sides + 1)]
        assert [(walker.tile.index, walker.side) for walker in steps] == list(expected)


@on_grids
def test_q_turns_of_one_side_close_round_a_vertex(grid):
    k, q = grid.schlafli
    for tile in [0, *samples(grid, 0), *samples(grid, 2), *samples(grid, 300)]:
        for side in (1, 2, 3, k - 1, k):
            start = grid.walker(tile, side)
            for turn in (1, -1):
                assert start.walk([turn] * q) == start
                assert start.walk([turn] * (q - 1)).tile != start.tile


@on_grids
def test_a_walk_of_1000_steps_retraced_comes_home(grid):
    chance = random.Random(0)
    turns = [chance.randint(-grid.sides, grid.sides) for _ in range(1000)]
    start = grid.walker("s2n6", 3)
    far = start.walk(turns)
    assert far.tile.ring > 100
    back = far.walk([0, *(-turn for turn in reversed(turns[1:]))])
    assert back.turn(-turns[0]) == start


@on_grids
@pytest.mark.parametrize("steps", [15, 16, 17, 18, 400])
def test_a_long_walk_ends_where_the_geometry_says(grid, steps):
    chance = random.Random(steps)
    for start in range(0, 40, 5):
        here, facing, turns = start, 1, []
        for side, there, back_side in steps_in_ball(grid, start, steps, chance):
            turns.append(side - facing)
            here, facing = there, back_side
        assert grid.walker(start).walk(turns) == grid.walker(here, facing)


@seeded(40)
@given(grid_and_tiles(1, 300), st.lists(st.integers(-4, 4), min_size=1, max_size=6))
def test_a_long_walk_is_its_steps_at_any_depth(case, pattern):
    grid, tile = case
    walker = start = grid.walker(tile)
    # A repeated pattern keeps to a ring, a seam or a branch, where carries run furthest.
    turns = pattern * 170
    for turn in turns:
        walker = walker.turn(turn).step()
    assert start.walk(turns) == walker


def test_turns_go_counter_clockwise_and_wrap():
    walker = Grid(7).walker(31)
    assert [walker.turn(n).side for n in (0, 1, 6, 7, -1, 7 * 10**30 + 2)] == [1, 2, 7, 1, 7, 3]
    assert (walker.side, walker.turn(3).tile) == (1, walker.tile)


def test_a_walk_is_its_turns_and_steps():
    start = Grid(7, tree="preferred").walker(31, 2)
    assert start.walk(iter([3, 4, -2])) == start.turn(3).step().turn(4).step().turn(-2).step()
    assert start.walk([]) == start


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda grid: grid.walker(1, 0), "side must be from 1 to 5, not 0"),
        (lambda grid: grid.walker(1, 6), "side must be from 1 to 5, not 6"),
        (lambda grid: grid.walker(1).turn(0.5), "whole number, not 0.5"),
        (lambda grid: grid.walker(1).walk([1, "2"]), "whole number, not '2'"),
    ],
)
def test_a_bad_side_or_turn_is_refused(mistake, message):
    with pytest.raises(ParameterError, match=message):
        mistake(Grid(7, "5,4"))
