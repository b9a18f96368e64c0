"""The grids, tiles and Hypothesis settings that the core's tests share."""

import json
import random
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st

from hypercoord import Grid
from tests import oracle

TESSELLATIONS = ("p,3", "p-2,4")
TREES = ("leftmost", "preferred")


def grids(ps, tessellations=TESSELLATIONS, trees=TREES):
    return [Grid(p, shape, tree) for p in ps for shape in tessellations for tree in trees]


def on(ps, **choices):
    """Run a test on every grid with one of these p."""
    return pytest.mark.parametrize(
        "grid", grids(ps, **choices), ids=lambda g: f"{g.p}/{g.tessellation}/{g.tree}"
    )


on_every_ball = on(oracle.RADII)
on_grids = on([7, 8, 9, 15])
# For what does not depend on the tree, or on the tessellation.
on_tilings = on([7, 8, 9, 15], trees=["leftmost"])
on_trees = on([7, 8, 9, 15], tessellations=["p,3"])

# Every hyperbolic {k,q} up to 9, and some larger, that is not the paper's.
FURTHER = [(k, q) for k in range(3, 10) for q in range(5, 10) if (k - 2) * (q - 2) > 4]
FURTHER += [(3, 12), (3, 13), (4, 11), (12, 5), (26, 6)]


def on_symbols(symbols):
    """Run a test on the leftmost tree of each {k,q}."""
    found = [Grid.from_schlafli(*symbol) for symbol in symbols]
    return pytest.mark.parametrize("grid", found, ids=lambda g: "{}-{}".format(*g.schlafli))


on_further = on_symbols(FURTHER)
on_some_further = on_symbols([(3, 7), (3, 8), (4, 5), (5, 6), (4, 7), (8, 8)])


def ball_of(grid):
    return oracle.ball(grid.p, grid.tessellation)


def deep_of(grid):
    return oracle.deep(grid.p, grid.tessellation)


def small_radius(plane, most):
    """The largest radius whose ball has at most this many tiles."""
    return plane.ring(most) - 1


def indices(tiles):
    return [None if tile is None else tile.index for tile in tiles]


def ids(tiles):
    return [None if tile is None else tile.id for tile in tiles]


def vectors(name):
    path = Path(__file__).parents[1] / "vectors" / f"{name}.jsonl"
    return [json.loads(line) for line in path.read_text().splitlines()]


def samples(grid, level, count=1):
    """Indices on a level: the ring's two ends, both sides of another seam, and some at random."""
    counts = grid.level(level)
    first, stop = counts.first_index, counts.first_index + counts.ring_size
    seam = first + 2 * counts.size
    chance = random.Random(level)
    return [first, stop - 1, seam - 1, seam, *(chance.randrange(first, stop) for _ in range(count))]


def wander(grid, tile, steps, chance):
    for _ in range(steps):
        tile = chance.choice(grid.neighbours(tile))
    return tile


def steps_in_ball(grid, here, count, chance):
    """Random steps by the oracle, inside its ball: each is (side, tile reached, side back)."""
    plane = ball_of(grid)
    while count:
        side = chance.randrange(grid.sides)
        there = plane.neighbours(here, grid.tree)[side]
        if plane.ring(there) < plane.radius:
            yield side + 1, there, plane.back_sides(here, grid.tree)[side]
            here, count = there, count - 1


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, database=None, deadline=None)


any_grid = st.sampled_from(grids([7, 8, 9, 12, 14, 15, 40]))


@st.composite
def tiles_of(draw, grid, decimal_digits):
    """A tile whose number has up to this many digits, often one where carries run far."""
    # Drawn from a seed, since Hypothesis cannot print or shrink an int of 5,000 digits.
    chance = random.Random(draw(st.integers(0, 2**32)))
    length = draw(st.integers(1, 30) | st.integers(1, decimal_digits) | st.just(decimal_digits))
    tile = grid.tile(chance.randrange(1, 10 ** min(length, decimal_digits)))
    counts = grid.level(tile.level)
    place = draw(st.sampled_from(["anywhere", "seam", "round"]))
    if place == "anywhere":
        return tile
    start = counts.first_index + counts.size * draw(st.integers(0, grid.sides - 1))
    if place == "round":
        # The node whose coordinate is 1 and then zeros, on the next level but for the root.
        below = grid.level(tile.level + 1)
        start = below.first_index + below.size - below.first
    return grid.tile(max(0, start + draw(st.integers(-2, 2))))


@st.composite
def grid_and_tiles(draw, count, decimal_digits):
    grid = draw(any_grid)
    return grid, *(draw(tiles_of(grid, decimal_digits)) for _ in range(count))
