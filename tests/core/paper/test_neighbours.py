"""Neighbours, sides back and relations, against the geometry."""

import pytest
from hypothesis import given

from hypercoord import Grid, ParameterError
from tests.core.cases import (
    ball_of,
    deep_of,
    grid_and_tiles,
    ids,
    indices,
    on,
    on_every_ball,
    samples,
    seeded,
)


def described(edges):
    return [(edge.side, edge.tile.index, edge.back_side, edge.relation) for edge in edges]


def expected_edges(plane, tile, tree):
    pairs = zip(plane.neighbours(tile, tree), plane.back_sides(tile, tree), strict=True)
    return [
        (side, other, back, plane.relation(tile, other, tree))
        for side, (other, back) in enumerate(pairs, 1)
    ]


@on_every_ball
def test_every_tile_of_a_ball_has_its_neighbours_in_side_order(grid):
    plane = ball_of(grid)
    for tile in range(plane.size):
        assert indices(grid.neighbours(tile)) == plane.neighbours(tile, grid.tree), tile


@on_every_ball
def test_sides_back_and_relations(grid):
    plane = ball_of(grid)
    for tile in range(plane.starts[plane.radius]):
        assert described(grid.edges(tile)) == expected_edges(plane, tile, grid.tree), tile


@on_every_ball
def test_neighbours_by_vertex(grid):
    plane = ball_of(grid)
    for tile in range(min(400, plane.starts[plane.radius])):
        assert indices(grid.neighbours(tile, by="vertex")) == plane.touching(tile, grid.tree), tile


@on_every_ball
def test_deep_tiles_have_their_neighbours_in_side_order(grid):
    plane = deep_of(grid)
    # The library tabulates the first 64 levels and computes the rest.
    for level in (20, 62, 63, 64, 65, 100):
        for tile in samples(grid, level):
            found = grid.neighbours(tile)
            expected = plane.neighbours(tile, grid.tree)
            assert indices(found) == expected, tile
            assert ids(found) == [plane.name(other) for other in expected], tile


@on([7, 8])
def test_deep_sides_back_and_relations(grid):
    for tile in samples(grid, 100):
        assert described(grid.edges(tile)) == expected_edges(deep_of(grid), tile, grid.tree), tile


@seeded(60)
@given(grid_and_tiles(1, 5000))
def test_there_are_k_distinct_neighbours_and_each_side_back_leads_back(case):
    grid, tile = case
    edges = grid.edges(tile)
    assert [edge.tile for edge in edges] == grid.neighbours(tile)
    assert len({edge.tile for edge in edges} - {tile}) == len(edges) == grid.sides
    for edge in edges:
        assert grid.neighbours(edge.tile)[edge.back_side - 1] == tile


@on([1000])
def test_a_thousand_sides(grid):
    for tile in map(grid.tile, [0, 1, grid.sides, *samples(grid, 1), *samples(grid, 70)]):
        edges = grid.edges(tile)
        assert len({edge.tile for edge in edges}) == grid.sides
        for edge in edges[:4] + edges[-5:]:
            assert grid.neighbours(edge.tile)[edge.back_side - 1] == tile


def test_the_tile_where_the_papers_table_first_fails():
    found = Grid(7, "p,3", "preferred").neighbours("s1c21")
    assert ids(found) == ["s1n2", "s1n6", "s1n18", "s1n19", "s1n20", "s1n8", "s1n3"]


def test_an_unknown_kind_of_neighbour_is_refused():
    with pytest.raises(ParameterError, match="edge or vertex, not 'face'"):
        Grid(7).neighbours(0, by="face")
