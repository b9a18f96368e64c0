"""Names, fathers and disks of many tiles, and what every array method takes and gives."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given

from hypercoord import Grid, ParameterError, TileError, TooLargeError
from tests.core.arrays.cases import INT64_MAX, any_grid, awkward_index, chances
from tests.core.cases import indices, seeded

GRID = Grid(7)
# Each method of indices, and the axes that it adds.
FURTHER_AXES = {
    "fathers_of": (),
    "rings_of": (),
    "ids_of": (),
    "indices_of": (),
    "centres_of": (),
    "neighbours_of": (7,),
    "vertices_of": (7,),
}
on_methods = pytest.mark.parametrize("method", FURTHER_AXES)


@seeded(40)
@given(any_grid, chances)
def test_each_tile_is_as_it_is_alone(grid, chance):
    tiles = [grid.tile(awkward_index(grid, chance)) for _ in range(15)]
    wanted, ids = np.array(indices(tiles)), [tile.id for tile in tiles]
    fathers = [grid.father(tile).index if tile.ring else -1 for tile in tiles]
    assert grid.fathers_of(wanted).tolist() == fathers
    assert grid.rings_of(wanted).tolist() == [tile.ring for tile in tiles]
    assert grid.ids_of(wanted).tolist() == ids
    assert grid.indices_of(grid.ids_of(wanted)).tolist() == wanted.tolist()
    rows = {tile.index: indices(grid.neighbours(tile)) for tile in tiles}
    rows = {index: row for index, row in rows.items() if max(row) <= INT64_MAX}
    assert grid.neighbours_of(list(rows)).tolist() == list(rows.values())


@seeded(40)
@given(any_grid, chances)
def test_disk_of_is_disk(grid, chance):
    tile = awkward_index(grid, chance) + chance.choice([0, 0, 0, 2])
    radius = chance.randrange(grid.tile(400).ring)
    expected = indices(grid.disk(tile, radius))
    if max(expected) <= INT64_MAX:
        assert grid.disk_of(tile, radius).tolist() == expected
    else:
        with pytest.raises(TooLargeError, match="int64"):
            grid.disk_of(tile, radius)


def test_indices_of_reads_every_spelling():
    names = ["s1n7", "S1C21", " s1p1.2", "31", 31, np.uint8(31), GRID.tile(31), "s0n0", "s01n007"]
    assert GRID.indices_of(names).tolist() == [GRID.tile(name).index for name in names]


@pytest.mark.parametrize(
    ("name", "error"),
    [
        ("s8n1", TileError),
        ("s1n0", TileError),
        ("s0n1", TileError),
        ("s1n1 s1n2", TileError),
        ("s1n٣", TileError),
        (None, TileError),
        (True, TileError),
        (GRID.tile(INT64_MAX + 1).id, TooLargeError),
        ("s7n" + "9" * 19, TooLargeError),
    ],
)
def test_a_bad_name_is_refused_with_its_place(name, error):
    with pytest.raises(error, match=r"names\[1, 0\]: "):
        GRID.indices_of([["s1n1"], [name]])


@on_methods
@pytest.mark.parametrize("shape", [(0,), (0, 3), (2, 0), (1,), (2, 3, 2)])
def test_a_result_has_the_shape_of_its_argument(method, shape):
    tiles = np.arange(np.prod(shape)).reshape(shape)
    found = getattr(GRID, method)(np.asfortranarray(tiles))
    assert found.shape == shape + FURTHER_AXES[method]
    assert found.ravel().tolist() == getattr(GRID, method)(tiles.ravel().tolist()).ravel().tolist()


@on_methods
def test_a_mask_is_kept_and_hides_anything(method):
    tiles = np.ma.array([5, -1, 0], mask=[0, 1, 0])
    for spelling in (tiles, list(tiles), np.ma.array([5, None, 0], mask=tiles.mask)):
        found = getattr(GRID, method)(spelling)
        assert found.mask.reshape(3, -1).all(axis=1).tolist() == [False, True, False]
        assert found[[0, 2]].tolist() == getattr(GRID, method)([5, 0]).tolist()
    assert tiles.data.tolist() == [5, -1, 0]


@on_methods
@pytest.mark.parametrize(
    "column",
    [
        pd.Series([31, 2], index=[7, 3]),
        pd.Series([31, 2], dtype="UInt8"),
        pd.Series([31, 2], dtype="category"),
        pd.Series([GRID.tile(31), Grid(7, tree="preferred").tile(2)]),
        pd.Index([31, 2]),
        np.array([31, 2], ">i2"),
        [np.int8(31), GRID.tile(2)],
        range(31, 0, -29),
    ],
    ids=lambda column: str(getattr(column, "dtype", type(column).__name__)),
)
def test_columns_tiles_and_any_integers_serve(method, column):
    assert getattr(GRID, method)(column).tolist() == getattr(GRID, method)([31, 2]).tolist()


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ([5, True], ParameterError, r"indices\[1\]: .*not True"),
        ([[5], [np.True_]], ParameterError, r"indices\[1, 0\]: .*not True"),
        (pd.Series([5, True]), ParameterError, r"indices\[1\]: .*not True"),
        (np.array([False]), ParameterError, r"indices\[0\]: .*not False"),
        (pd.Series([2**60 + 1, None], dtype="Int64"), ParameterError, r"indices\[1\]: "),
        (np.array([[0, 1], [-7, -8]]), ParameterError, r"indices\[1, 0\]: .*not -7"),
        (np.array([1], "m8[ns]"), ParameterError, "timedelta"),
        ([0, Grid(8).tile(3)], TileError, r"indices\[1\]: .*belongs to \{8,3\}"),
        (np.array([Grid(8).tile(3)]), TileError, r"belongs to \{8,3\}"),
        ([1, INT64_MAX, 2**62], TooLargeError, rf"indices\[1\]: .*{INT64_MAX}"),
    ],
)
def test_a_bad_index_is_refused_with_its_place_and_value(given, error, message):
    with pytest.raises(error, match=message):
        GRID.neighbours_of(given)


def test_one_item_alone():
    assert (GRID.rings_of(31), GRID.ids_of(31), GRID.indices_of("s1n7")) == (3, "s1n7", 31)
    assert (GRID.tiles_at(0.5j), GRID.tiles_at([0, 0.5])) == (3, 3)
    assert GRID.neighbours_of(31).shape == (1, 7)


@pytest.mark.parametrize("radius", [np.uint8(0), np.int8(2)])
def test_a_radius_of_a_small_type(radius):
    size = GRID.disk_size(int(radius))
    assert GRID.centres(radius).shape == GRID.disk_of(9, radius).shape == (size,)
    assert GRID.vertices(radius).shape == GRID.adjacency(radius).shape == (size, 7)


def test_points_in_any_form():
    pairs = np.array([[-0.9857072, 0.16846147], [0.5, 0]], np.float32)
    expected = [GRID.locate(*pair).index for pair in pairs]
    frame = pd.DataFrame(pairs, columns=["x", "y"])
    for points in (
        pairs,
        np.asfortranarray(pairs.astype(">f8")),
        pairs.view(np.complex64)[:, 0],
        pairs.tolist(),
        [complex(*pairs[0]), 0.5],
        frame,
        frame.astype("Float64"),
        frame.x + 1j * frame.y,
        pd.Series(list(map(tuple, pairs))),
    ):
        assert GRID.tiles_at(points).tolist() == expected
    masked = np.ma.masked_invalid([[np.nan, 0.1], [0.5, 0], [0.2, np.nan]])
    assert GRID.tiles_at(masked).tolist() == [None, 1, None]
    for empty, shape in [([], (0,)), (np.zeros((0, 2)), (0,)), (np.zeros((3, 0), complex), (3, 0))]:
        found = GRID.tiles_at(empty, 5)
        assert (found.shape, found.dtype) == (shape, np.int64)


def test_memory_stays_near_that_of_the_argument_and_the_result():
    tiles = np.arange(600_000)
    points = GRID.centres_of(tiles[:4000]).repeat(150)
    for method, *arguments in [(GRID.distances, tiles, tiles[::-1]), (GRID.tiles_at, points)]:
        tracemalloc.start()
        found = method(*arguments)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 3 * sum(array.nbytes for array in [found, *arguments])


def test_a_mask_is_kept_at_any_depth_of_a_list():
    row = np.ma.array([1, 31], mask=[0, 1])
    assert GRID.rings_of([[row], [(31, np.ma.masked)]]).tolist() == [[[1, None]], [[3, None]]]
    assert GRID.tiles_at([[np.ma.array([0.5, 0], mask=[0, 1]), [0.5, 0]]]).tolist() == [[None, 1]]
