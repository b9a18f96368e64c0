"""The gap rule and the paper's closed forms share no code, and must agree where both apply."""

import random

from hypercoord.core.grid import tree_of
from hypercoord.core.regular.tiling import RegularTiling
from hypercoord.core.tile import tile_indexed
from tests.core.cases import on, samples, wander

on_papers = on([7, 8, 15], trees=["leftmost"])


def described(tree, index):
    tile = tile_indexed(tree.tiling, index)
    here = tree.around(tile)
    return (
        (tile.id, tree.colour(tile), tree.ranks(tile), tree.tiling.pairs_before(index)),
        [(side, other.id, back, relation) for side, other, back, relation in here.sides()],
        [(there.tile.id, back) for there, back in map(here.cross, range(tree.tiling.k))],
        [here.side_to(other) for other in here.neighbours()],
    )


@on_papers
def test_tiles_are_the_same(grid):
    general = RegularTiling(*grid.schlafli).tree("leftmost")
    for index in [*range(400), *samples(grid, 100, 3), *samples(grid, 1400)]:
        assert described(general, index) == described(tree_of(grid), index), index


@on_papers
def test_levels_and_distances_are_the_same(grid):
    general, chance = RegularTiling(*grid.schlafli), random.Random(0)
    for level in (0, 1, 2, 9, 100, 1400):
        assert general.level(level).black == grid.level(level).black
        for a in samples(grid, level):
            for b in (wander(grid, a, 8, chance).index, a + 1, chance.randrange(2 * a)):
                found = general.distance(tile_indexed(general, a), tile_indexed(general, b))
                assert found == grid.distance(a, b)
