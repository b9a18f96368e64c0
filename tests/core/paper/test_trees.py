"""Names, fathers, sons, types and paths, against the rewriting rules."""

from itertools import pairwise

import pytest
from hypothesis import given

from hypercoord import Grid
from tests import oracle
from tests.core.cases import (
    ball_of,
    deep_of,
    grid_and_tiles,
    indices,
    on,
    on_every_ball,
    on_grids,
    samples,
    seeded,
)


def path_name(sector, ranks):
    return f"s{sector}p" + ".".join(map(str, ranks))


def check_tile(grid, plane, index):
    tile, tree = grid.tile(index), grid.tree
    node = plane.node(index, tree)
    assert (tile.sector, tile.number) == plane.address(index)
    assert (tile.index, tile.ring, tile.level) == (index, plane.ring(index), len(node.ranks))
    assert tile.coordinate == oracle.spell(grid.p, oracle.greedy_digits(grid.p, node.number))
    assert (grid.colour(tile), grid.type(tile)) == (node.colour, node.type), tile
    assert grid.father(tile).index == plane.father(index, tree), tile
    assert indices(grid.sons(tile)) == plane.sons(index, tree), tile
    assert grid.preferred_son(tile).index == plane.preferred_son(index, tree), tile
    assert grid.path(tile).ranks == node.ranks, tile
    assert grid.tile(path_name(tile.sector, node.ranks)).index == index
    assert grid.tile(f"s{tile.sector}c{tile.coordinate}").index == index
    assert grid.tile(plane.name(index)).index == index


@on_every_ball
def test_every_node_of_a_ball_follows_the_rules(grid):
    plane = ball_of(grid)
    # The sectors share one tree, so each node is taken from a different one.
    for number in range(1, plane.size // plane.k + 1):
        check_tile(grid, plane, plane.index(number % plane.k + 1, number))


@on(oracle.RADII, trees=["leftmost"])
def test_every_tile_of_a_ball_has_its_name(grid):
    plane = ball_of(grid)
    assert [grid.tile(i).id for i in range(plane.size)] == list(map(plane.name, range(plane.size)))


@on_grids
def test_deep_nodes_follow_the_rules(grid):
    for level in (20, 63, 64, 65, 100):
        for index in samples(grid, level, 3):
            check_tile(grid, deep_of(grid), index)


@on([1000], tessellations=["p,3"])
def test_a_thousand_sons(grid):
    root, sons = oracle.rewrite(1000, grid.tree, 1)
    assert [son.number for son in grid.sons("s1n1")] == root[0].sons
    for node in sons:
        name = f"s9n{node.number}"
        assert (grid.type(name), grid.path(name).ranks) == (node.type, node.ranks)


@on([7])
def test_the_centre_is_outside_the_trees(grid):
    centre = grid.centre
    assert (centre.id, centre.index, centre.sector, centre.number) == ("s0n0", 0, 0, 0)
    assert (centre.coordinate, centre.level, centre.ring) == ("0", None, 0)
    for question in (grid.father, grid.preferred_son, grid.colour, grid.type):
        assert question(centre) is None
    assert indices(grid.sons(centre)) == list(range(1, grid.sides + 1))
    assert (grid.path(centre).ranks, grid.path(centre).tiles) == ((), ())


@pytest.mark.parametrize(
    ("p", "tree", "name", "ranks"),
    [(7, "preferred", "s1n5", (1, 1)), (8, "leftmost", "s1n8", (1, 3))],
)
def test_the_paths_where_the_papers_algorithms_first_fail(p, tree, name, ranks):
    assert Grid(p, tree=tree).path(name).ranks == ranks


@seeded(40)
@given(grid_and_tiles(1, 80))
def test_a_paths_tiles_are_the_sons_that_its_ranks_choose(case):
    grid, tile = case
    path = grid.path(tile)
    assert [step.ring for step in path.tiles] == list(range(1, tile.ring + 1))
    assert path.tiles[-1:] == ((tile,) if tile.ring else ())
    for (father, son), rank in zip(pairwise(path.tiles), path.ranks, strict=True):
        assert grid.sons(father)[rank - 1] == son


@seeded(40)
@given(grid_and_tiles(1, 5000))
def test_every_spelling_leads_back_to_the_tile(case):
    grid, tile = case
    coordinate = f"s{tile.sector}c{tile.coordinate}"
    path = path_name(tile.sector, grid.path(tile).ranks)
    for name in (tile.id, tile.index, coordinate, path):
        found = grid.tile(name)
        assert (found, found.ring) == (tile, tile.ring)
