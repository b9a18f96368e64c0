"""The grids and indices that the tests of arrays share."""

import random

import pytest
from hypothesis import strategies as st

from hypercoord import Grid
from tests.core.cases import grids

INT64_MAX = 2**63 - 1


def regular(symbols):
    return [Grid.from_schlafli(*symbol) for symbol in symbols]


def on_each(found):
    return pytest.mark.parametrize(
        "grid", found, ids=lambda g: "{}-{}-{}".format(*g.schlafli, g.tree)
    )


MIXED = [*grids([7]), Grid(12, tree="preferred"), *regular([(3, 7), (3, 8), (4, 5), (8, 8)])]
on_mixed = on_each(MIXED)
any_grid = st.sampled_from(MIXED + regular([(5, 5), (4, 7), (3, 13), (3, 40), (26, 6), (200, 3)]))
# Hypothesis draws the seed, as a list of tiles is too much to draw one by one.
chances = st.integers(0, 2**32).map(random.Random)


def awkward_index(grid, chance, most=INT64_MAX):
    """An index on any ring: often beside a seam or a long chain of first sons, or near `most`."""
    ring = chance.randint(0, grid.tile(most).ring)
    top = chance.choice([ring, min(ring, 1), chance.randint(0, ring)])
    tile = grid.tile(
        chance.randrange(grid.disk_size(top) - grid.ring_size(top), grid.disk_size(top))
    )
    while tile.ring < ring:
        tile = grid.sons(tile)[0]
    index = most if chance.random() < 0.05 else tile.index
    return max(0, min(index, most) - chance.randrange(3))
