"""The grids, meshes and pieces that the lattices' tests share."""

import random
from functools import cache

import pytest

from hypercoord import Grid
from tests import oracle
from tests.core.cases import grids
from tests.oracle.mesh import Mesh

SYMBOLS = [(3, 7), (3, 8), (3, 9), (4, 5), (4, 6), (5, 5), (6, 6), (4, 7), (8, 8)]
GRIDS = [*grids([7, 8]), *(Grid.from_schlafli(*symbol) for symbol in SYMBOLS)]

on_all = pytest.mark.parametrize(
    "grid", GRIDS, ids=lambda g: "{}-{}-{}".format(*g.schlafli, g.tree)
)


@cache
def _mesh(p, tessellation):
    ball = oracle.ball(p, tessellation)
    return Mesh(ball, min(ball.size, 400))


def mesh_of(grid):
    return _mesh(grid.p, grid.tessellation)


def radius_within(grid, tiles):
    return grid.tile(tiles).ring - 1


def pieces_of(grid):
    """Tiles of the mesh: whole, with holes, in several parts, and touching only at vertices."""
    size, chance = mesh_of(grid).size, random.Random(grid.p)
    return {
        "centre": [0],
        "ball": range(grid.disk_size(radius_within(grid, 150))),
        "first tiles": range(101),
        "annulus": range(1, 80),
        "holes": [tile for tile in range(150) if chance.random() < 0.8],
        "dust": chance.sample(range(size), 60),
        "pinched": [tile.index for tile in grid.vertex(0).tiles[::2] if tile.index < size],
        "one far tile": [size - 1],
    }
