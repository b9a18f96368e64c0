"""The tables of pieces of the plane."""

import pickle

import numpy as np
import pytest

from hypercoord import Grid, Lattice, ParameterError, PrecisionError, TileError, TooLargeError
from hypercoord.core.grid import tree_of
from hypercoord.core.lattice import sizes
from hypercoord.core.lattice.sizes import TABLES
from tests.core.cases import indices, samples

from .cases import mesh_of, on_all, pieces_of, radius_within


def counts(lattice):
    return lattice.tile_count, lattice.vertex_count, lattice.edge_count


@on_all
def test_every_table_is_that_of_the_geometry(grid):
    for name, tiles in pieces_of(grid).items():
        lattice, expected = grid.lattice(tiles), mesh_of(grid).piece(tiles, grid.tree)
        assert set(expected) == set(TABLES)
        for table in TABLES:
            found, said = getattr(lattice, table), f"{name}: {table}"
            assert found.shape == np.shape(expected[table]), said
            np.testing.assert_allclose(found, expected[table], rtol=0, atol=1e-9, err_msg=said)
            assert not found.flags.writeable, said


@on_all
def test_a_far_piece_has_the_tables_of_single_vertices_and_edges(grid):
    level = grid.tile(10**15).level
    lattice = grid.lattice(samples(grid, level), radius=1)
    tiles, vertices, edges = (getattr(lattice, name).tolist() for name in sizes.INDICES)

    def rows(found, among):
        return [among.index(index) if index in among else -1 for index in found]

    for row, tile in enumerate(tiles):
        border = grid.border(tile)
        assert rows(border.vertices, vertices) == lattice.tile_vertices[row].tolist()
        assert rows(border.edges, edges) == lattice.tile_edges[row].tolist()
    for row in range(0, len(vertices), 5):
        vertex, edge = grid.vertex(vertices[row]), grid.edge(edges[row])
        assert rows(indices(vertex.tiles), tiles) == lattice.vertex_tiles[row].tolist()
        assert rows(vertex.edges, edges) == lattice.vertex_edges[row].tolist()
        assert rows(indices(edge.tiles), tiles) == lattice.edge_tiles[row].tolist()
        assert rows(edge.vertices, vertices) == lattice.edge_vertices[row].tolist()
    for name in ("tile_points", "vertex_points", "edge_points"):
        with pytest.raises(PrecisionError, match="tables but no points"):
            getattr(lattice, name)


@on_all
def test_growth(grid):
    starts = [3, 40, 41]
    disks = {tile.index for start in starts for tile in grid.disk(start, 2)}
    assert grid.lattice(starts, radius=2).tile_indices.tolist() == sorted(disks)
    tiles = set(starts)
    for shells in range(3):
        lattice = grid.lattice(starts, shells=shells)
        assert lattice.tile_indices.tolist() == sorted(tiles)
        least, most = sizes.bounds(tree_of(grid).tiling, len(starts), shells=shells)
        assert np.all(np.diff([least, counts(lattice), most], axis=0) >= 0)
        if shells < 2:
            tiles |= {n.index for tile in tiles for n in grid.neighbours(tile, by="vertex")}


@on_all
def test_sizes_are_known_beforehand_and_meet_eulers_formula(grid):
    for layers in ({"radius": 0}, {"radius": 4}, {"shells": 1}, {"shells": 2}):
        for start in (0, 17):
            tiles, vertices, edges = found = counts(grid.lattice(start, **layers))
            assert sizes.bounds(tree_of(grid).tiling, 1, **layers) == (found, found)
            assert vertices - edges + tiles == 1


def test_a_vertex_with_more_places_than_a_byte_holds():
    grid = Grid.from_schlafli(3, 300)
    vertex = grid.vertex(1)
    lattice = grid.lattice([vertex.tiles[place].index for place in (0, -3, -2)], radius=1)
    row = lattice.vertex_tiles[lattice.vertex_indices.tolist().index(1)]
    assert lattice.tile_indices[row[row >= 0]].tolist() == [
        vertex.tiles[place].index for place in (0, 1, -4, -3, -2, -1)
    ]
    assert np.flatnonzero(row >= 0).tolist() == [0, 1, 296, 297, 298, 299]


def test_published_vertex_counts():
    lattices = (Grid(10).lattice(radius=radius) for radius in range(2, 7))
    assert [lattice.vertex_count for lattice in lattices] == [490, 2880, 16810, 98000, 571210]
    assert Grid(7).lattice(radius=10).vertex_count == 277_207


@on_all
def test_a_shared_vertex_is_one_float(grid):
    for radius in (0, 1, 2, radius_within(grid, 20_000)):
        lattice, vertices = grid.lattice(radius=radius), grid.vertices(radius)
        assert len(np.unique(vertices)) == lattice.vertex_count
        assert np.array_equal(vertices, lattice.vertex_points[lattice.tile_vertices])
        assert np.array_equal(grid.centres(radius), lattice.tile_points)
        assert np.array_equal(lattice.vertex_indices, np.arange(lattice.vertex_count))
        assert np.array_equal(lattice.edge_indices, np.arange(lattice.edge_count))
        assert np.array_equal(lattice.tile_tiles, grid.adjacency(radius))


def test_tiles_come_in_any_collection_and_spelling():
    grid = Grid(7)
    for tiles in (
        [31, 2, 31],
        ["s1n7", grid.tile(2)],
        {2, 31},
        (tile for tile in (2, 31)),
        np.array([[31], [2]], np.uint8),
        np.ma.masked_less([2, -1, 31], 0),
    ):
        assert grid.lattice(tiles).tile_indices.tolist() == [2, 31]
    for tile in (31, "s1n7", grid.tile(31), np.int8(31), np.array(31)):
        assert grid.lattice(tile).tile_indices.tolist() == [31]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "some tiles, a radius"),
        ({"radius": 1, "shells": 1}, "not both"),
        ({"radius": -1}, "radius must be 0 or more"),
        ({"shells": 1.0}, "shells must be a whole number"),
        ({"tiles": []}, "at least one tile"),
        ({"tiles": np.array([0, -1])}, r"tiles\[1\]: Cannot read -1"),
        ({"tiles": np.array([True, False])}, "Cannot read True"),
        ({"tiles": ["v3"]}, "as a tile"),
        ({"tiles": [Grid(8).centre]}, "belongs to"),
        ({"tiles": b"31"}, "as a tile"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((ParameterError, TileError), match=message):
        Grid(7).lattice(**arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"radius": 30}, f"has {Grid(7).disk_size(30)} tiles. Its tables need .* GiB"),
        ({"tiles": [5, 900], "shells": 30}, f"at least {Grid(7).disk_size(30)} tiles"),
        ({"radius": 50}, f"has {Grid(7).disk_size(50)} tiles .* int64"),
        ({"shells": 10**100}, "at least .* int64"),
        ({"tiles": range(10**12)}, "has 1000000000000 tiles.* GiB"),
        ({"tiles": range(10**400, 0, -3)}, "at least .* GiB"),
        ({"tiles": 2**63}, "int64"),
        ({"tiles": 2**62}, "an edge with the index .* int64"),
        ({"tiles": 2**56, "radius": 8}, "int64"),
        ({"radius": 2, "limit": 28}, "has 29 tiles, and the limit is 28"),
        ({"tiles": range(5000), "radius": 9, "limit": 50_000}, "at least .* limit is 50000"),
    ],
)
def test_too_large(arguments, message):
    with pytest.raises(TooLargeError, match=message) as refusal:
        Grid(7).lattice(**arguments)
    assert refusal.value.size > refusal.value.limit


@on_all
def test_the_last_tile_whose_edges_fit_int64(grid):
    last = grid.edge(2**63).tiles[0].index - 1
    lattice = grid.lattice(last)
    assert lattice.edge_indices.tolist() == sorted(grid.border(last).edges)
    assert lattice.vertex_indices.tolist() == sorted(grid.border(last).vertices)
    with pytest.raises(TooLargeError, match="int64"):
        grid.lattice(last + 1)


def test_a_pickle_is_a_small_recipe():
    grid = Grid(8, tree="preferred")
    for lattice in (grid.lattice(radius=5), grid.lattice(np.array([9, 4]), shells=2)):
        tables = [getattr(lattice, table) for table in TABLES]
        data = pickle.dumps(lattice)
        assert len(data) < 250
        assert b"numpy" not in data and b"core.lattice" not in data
        again = pickle.loads(data)
        assert isinstance(again, Lattice) and again.grid == grid
        assert all(map(np.array_equal, tables, (getattr(again, table) for table in TABLES)))


def test_a_stored_pickle_opens():
    stored = (
        b"\x80\x02cfunctools\npartial\nq\x00coperator\nmethodcaller\nq\x01"
        b"\x85q\x02Rq\x03(h\x01X\x07\x00\x00\x00latticeq\x04\x85q\x05}q\x06X\x06\x00\x00\x00radiusq\x07K\x01sNtq"
        b"\x08b]q\t(K\x00K\x01e\x85q\nRq\x0bchypercoord.core.grid\nGrid\nq\x0cK\x07"
        b"X\x03\x00\x00\x00p,3q\rX\x08\x00\x00\x00leftmostq\x0e\x87q\x0fRq\x10\x85q\x11Rq\x12."
    )
    lattice = pickle.loads(stored)
    assert repr(lattice) == "<Lattice of {7,3}: 12 tiles>"
    assert lattice.tile_indices[:3].tolist() == [0, 1, 2]
