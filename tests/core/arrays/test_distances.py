"""Many distances at once, against breadth-first search and `distance`."""

import numpy as np
import pytest
from hypothesis import given
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import shortest_path

from hypercoord import Grid, ParameterError
from tests.core.arrays.cases import INT64_MAX, any_grid, awkward_index, chances, on_each, regular
from tests.core.cases import FURTHER, grids, seeded, vectors, wander


@on_each(grids([7, 8, 9], trees=["preferred"]) + regular(FURTHER))
def test_distances_are_those_of_a_search(grid):
    # A shortest way may leave the ball that holds its ends, round the far side of a vertex.
    radius = grid.tile(8000).ring - 1
    inner = grid.disk_size(radius - min(grid.schlafli[1] // 4, radius - 1))
    table = grid.adjacency(radius)
    rows, sides = np.nonzero(table >= 0)
    sources = np.random.default_rng(0).integers(0, inner, 8)
    graph = csr_matrix((np.ones(len(rows)), (rows, table[rows, sides])))
    expected = shortest_path(graph, indices=sources, unweighted=True)[:, :inner]
    assert np.array_equal(grid.distances(sources[:, None], np.arange(inner)), expected)


@seeded(40)
@given(any_grid, chances)
def test_distances_are_those_of_each_pair(grid, chance):
    a = [awkward_index(grid, chance) for _ in range(12)]
    b = [
        min(INT64_MAX, wander(grid, grid.tile(end), chance.randrange(12), chance).index)
        for end in a
    ]
    a, b = a + a, b + a[::-1]
    assert grid.distances(a, b).tolist() == list(map(grid.distance, a, b))


@on_each(regular([(3, 10_000), (4, 999), (10**6, 3)]))
def test_the_largest_tilings(grid):
    starts = [grid.disk_size(ring) for ring in range(grid.tile(INT64_MAX).ring)][-2:]
    a = [start + step for start in starts for step in (-1, 0, 1)] + [INT64_MAX]
    assert grid.distances(a[1:], a[:-1]).tolist() == list(map(grid.distance, a[1:], a[:-1]))


def test_the_stored_distances():
    for row in vectors("further-distances"):
        grid = Grid.from_schlafli(*row["schlafli"])
        ends = grid.tile(row["from"]), grid.tile(row["to"])
        if max(ends).index <= INT64_MAX:
            assert grid.distances(*ends) == row["distance"]


def test_shapes_and_masks_are_broadcast():
    grid, tiles = Grid(7), np.ma.array([0, -1, 31], mask=[0, 1, 0])
    found = grid.distances(tiles[:, None], tiles)
    assert found.tolist() == [[0, None, 3], [None] * 3, [3, None, 0]]
    assert grid.distances(tiles, 1).tolist() == [1, None, 2]
    assert grid.distances(np.zeros((0, 1), int), [1, 2]).shape == (0, 2)
    with pytest.raises(ParameterError, match=r"shape \(2,\) and b has \(3,\)"):
        grid.distances([1, 2], [1, 2, 3])
    with pytest.raises(ParameterError, match=r"b\[1\]: .* not -4"):
        grid.distances(0, [1, -4])
