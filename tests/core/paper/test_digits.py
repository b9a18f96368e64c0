"""The algorithms on digits agree with numbers."""

from itertools import product

import pytest
from hypothesis import given

from hypercoord import Grid, TileError
from hypercoord.core.grid import tree_of
from tests import oracle
from tests.core.cases import ball_of, grid_and_tiles, on, on_grids, on_trees, samples, seeded


def naive(grid, number):
    """The greedy digits in the core's form: a character each, and none for 0."""
    return "".join(chr(ord("0") + d) for d in oracle.greedy_digits(grid.p, number)).lstrip("0")


def spelt(grid, number):
    return oracle.spell(grid.p, oracle.greedy_digits(grid.p, number))


@on_trees
def test_digits_follow_the_rewriting_rules(grid):
    tree = tree_of(grid)
    numerals = tree.tiling.numerals
    rows = oracle.rewrite(grid.p, grid.tree, {7: 7, 8: 5, 9: 4, 15: 3}[grid.p])
    digits = [naive(grid, number) for number in range(rows[-1][-1].number + 2)]
    assert numerals.increment(digits[0]) == digits[1]
    for node in (node for row in rows for node in row):
        own = digits[node.number]
        assert numerals.increment(own) == digits[node.number + 1]
        assert numerals.decrement(own) == digits[node.number - 1]
        assert tree.father_digits(own) == digits[node.father]
        assert tree.type_of(own) == node.type
        assert tuple(tree.ranks(grid.tile(f"s1n{node.number}"))) == node.ranks
        if node.sons:
            assert tree.son_digits(own) == [digits[son] for son in node.sons]


@on_grids
def test_neighbours_digits_are_those_of_their_numbers(grid):
    tree, plane = tree_of(grid), ball_of(grid)
    for index in [*range(150), *samples(grid, plane.radius - 1, 50)]:
        tile = grid.tile(index)
        expected = [spelt(grid, plane.address(n)[1]) for n in plane.neighbours(index, grid.tree)]
        assert tree.around(tile).coordinates() == expected, tile


@seeded(60)
@given(grid_and_tiles(1, 200))
def test_long_digits_agree_with_the_naive_conversion(case):
    grid, tile = case
    tree, number = tree_of(grid), tile.number
    own = naive(grid, number)
    assert tile.coordinate == oracle.spell(grid.p, oracle.greedy_digits(grid.p, number))
    assert tree.tiling.numerals.increment(own) == naive(grid, number + 1)
    assert tree.around(tile).coordinates() == [
        spelt(grid, other.number) for other in grid.neighbours(tile)
    ]


@seeded(20)
@given(grid_and_tiles(1, 5000))
def test_digits_agree_with_numbers_to_5000_decimal_digits(case):
    grid, tile = case
    tile = grid.preferred_son(tile) or grid.tile(1)
    tree = tree_of(grid)
    numerals, own = tree.tiling.numerals, naive(grid, tile.number)
    assert tile.coordinate == numerals.write(own)
    found = [
        numerals.decrement(own),
        numerals.increment(own),
        tree.father_digits(own),
        *tree.son_digits(own),
    ]
    expected = [tile.number - 1, tile.number + 1, grid.father(tile).number]
    expected += [son.number for son in grid.sons(tile)]
    assert all(map(numerals.is_greedy, found))
    assert [numerals.decode(digits) for digits in found] == expected


@on([7, 8, 15, 1000], tessellations=["p,3"], trees=["leftmost"])
@pytest.mark.parametrize("length", [2, 63, 64, 65, 128, 129, 500])
def test_a_carry_runs_the_whole_length(grid, length):
    numerals = tree_of(grid).tiling.numerals
    size = oracle.level_sizes(grid.p, length)["W"][length]
    largest = [grid.p - 5] + [grid.p - 6] * (length - 1)
    assert grid.tile(f"s1n{size - 1}").coordinate == oracle.spell(grid.p, largest)
    assert grid.tile(f"s1n{size}").coordinate == oracle.spell(grid.p, [1] + [0] * length)
    assert numerals.increment(naive(grid, size - 1)) == naive(grid, size)
    assert numerals.decrement(naive(grid, size)) == naive(grid, size - 1)


@pytest.mark.parametrize(("p", "length"), [(7, 6), (8, 5), (15, 3)])
def test_exactly_the_greedy_strings_are_accepted(p, length):
    grid, basis = Grid(p), oracle.level_sizes(p, length - 1)["W"][::-1]
    for digits in list(product(range(p - 4), repeat=length))[1:]:
        number = sum(digit * size for digit, size in zip(digits, basis, strict=True))
        greedy = oracle.greedy_digits(p, number)
        name = f"s2c{oracle.spell(p, digits)}"
        if [0] * (length - len(greedy)) + greedy == list(digits):
            assert grid.tile(name).number == number
        else:
            with pytest.raises(TileError, match=rf"written s2c{oracle.spell(p, greedy)}\.$"):
                grid.tile(name)
