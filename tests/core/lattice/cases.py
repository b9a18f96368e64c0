"""The grids, meshes and pieces that the lattices' tests share."""

import random
from functools import cache

import networkx as nx
import numpy as np
import pytest

from hypercoord import Grid
from tests import oracle
from tests.core.cases import grids
from tests.oracle.mesh import Mesh

SITES = ("tiles", "vertices", "edges")
SYMBOLS = [(3, 7), (3, 8), (3, 9), (4, 5), (5, 6), (4, 7)]
GRIDS = [
    *grids([7]),
    *grids([8], trees=["preferred"]),
    *(Grid.from_schlafli(*symbol) for symbol in SYMBOLS),
]


def _on(found):
    return pytest.mark.parametrize(
        "grid", found, ids=lambda g: "{}-{}-{}".format(*g.schlafli, g.tree)
    )


on_all = _on(GRIDS)
# For what rests only on the tables: each colouring, and the largest and smallest fans.
on_some = _on(
    [
        Grid(8, "p,3", "preferred"),
        Grid(8, "p-2,4", "preferred"),
        Grid(7),
        Grid(3, "p,8"),
        Grid(4, "p,5"),
    ]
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


def _by_counting(table):
    """The adjacency that a table of neighbours spells out."""
    counts = np.zeros((len(table), len(table) + 1))
    np.add.at(counts, (np.arange(len(table))[:, None], table), 1)
    return counts[:, :-1]


def assert_matrices_follow_tables(lattice):
    at_ends = lattice.vertex_edges[lattice.edge_vertices].reshape(lattice.edge_count, -1)
    expected = [
        _by_counting(lattice.tile_tiles),
        _by_counting(lattice.vertex_vertices),
        _by_counting(at_ends) - 2 * np.eye(lattice.edge_count),
    ]
    for sites, matrix in zip(SITES, expected, strict=True):
        assert np.array_equal(lattice.matrix(sites).toarray(), matrix)
        # networkx counts a loop once.
        drawn = nx.to_numpy_array(lattice.graph(sites))
        assert np.array_equal(drawn + np.diag(drawn.diagonal()), matrix)
