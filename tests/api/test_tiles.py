"""The routes about one tile, against the contract's examples, the vectors and the oracle."""

import gmpy2
import pytest

from hypercoord import Grid
from tests import oracle
from tests.api.calls import BASE, HEPTAGRID, batch, get, on_some_grids
from tests.core.cases import ball_of, deep_of, samples, vectors


def test_a_tile(client):
    assert get(client, "tiles/s1c21") == {
        "id": "s1n7",
        "index": "31",
        "sector": 1,
        "number": "7",
        "coordinate": "21",
        "level": 2,
        "ring": 3,
        "colour": "W",
        "type": "Wr",
        "father": "s1n2",
        "sons": ["s1n18", "s1n19", "s1n20"],
        "preferred_son": "s1n19",
    }


@pytest.mark.parametrize("name", ["s1c21", "s1c2.1", "s1p1.3", "31", "S1N7", "%20s1n7%20"])
def test_every_spelling_gets_the_same_bytes_and_etag(client, name):
    first, second = (client.get(f"{BASE}/tiles/{n}/neighbours") for n in ("s1n7", name))
    assert second.data == first.data
    assert second.headers["ETag"] == first.headers["ETag"]


def test_the_concrete_symbol_names_the_same_grid(client):
    by_symbol = client.get("/v1/7/5,4/leftmost/tiles/s2n9")
    assert by_symbol.data == client.get("/v1/7/p-2,4/leftmost/tiles/s2n9").data
    assert by_symbol.json["grid"]["schlafli"] == [5, 4]


def test_paths(client):
    path = {"tile": "s1n7", "ranks": [1, 3]}
    assert get(client, "tiles/s1n7/path") == path | {"tiles": ["s1n1", "s1n2", "s1n7"]}
    assert get(client, "tiles/s1n7/path?tiles=false") == path
    assert get(client, "tiles/0/path") == {"tile": "s0n0", "ranks": [], "tiles": []}


def test_the_vectors(client):
    for vector in vectors("tiles"):
        grid = Grid(*(vector.pop(key) for key in ("p", "tessellation", "tree")))
        route = f"tiles/{vector['id']}"
        neighbours = get(client, f"{route}/neighbours", grid)["neighbours"]
        assert vector == get(client, route, grid) | {
            "ranks": get(client, f"{route}/path", grid)["ranks"],
            "neighbours": [other["id"] for other in neighbours],
            "back_sides": [other["back_side"] for other in neighbours],
        }


def names_of(plane, tile):
    sector, number = plane.address(tile)
    return {
        "id": plane.name(tile),
        "index": str(tile),
        "sector": sector,
        "number": str(number),
        "coordinate": oracle.spell(plane.p, oracle.greedy_digits(plane.p, number)),
    }


def check_neighbours(client, grid, plane, tiles):
    results = batch(client, grid, operation="neighbours", tiles=tiles)
    for tile, result in zip(tiles, results, strict=True):
        sides = zip(
            plane.neighbours(tile, grid.tree), plane.back_sides(tile, grid.tree), strict=True
        )
        assert result["neighbours"] == [
            {"side": side, "back_side": back, "relation": plane.relation(tile, other, grid.tree)}
            | names_of(plane, other)
            for side, (other, back) in enumerate(sides, 1)
        ]


@on_some_grids
def test_every_member_of_the_neighbours_agrees_with_geometry(client, grid):
    ball = ball_of(grid)
    check_neighbours(client, grid, ball, list(range(min(400, ball.starts[ball.radius - 1]))))
    check_neighbours(client, grid, deep_of(grid), samples(grid, 70))


@pytest.mark.parametrize("tree", ["leftmost", "preferred"])
def test_corners_stand_between_the_sides_that_they_touch(client, tree):
    grid = Grid(7, "p-2,4", tree)
    ball = ball_of(grid)
    for tile in range(70):
        listed = get(client, f"tiles/{tile}/neighbours?by=vertex", grid)["neighbours"]
        assert listed[::2] == get(client, f"tiles/{tile}/neighbours", grid)["neighbours"]
        sides = ball.neighbours(tile, tree)
        for vertex, corner in zip([2, 3, 4, 5, 1], listed[1::2], strict=True):
            before, after = (set(ball.neighbours(sides[vertex - i], tree)) for i in (2, 1))
            (other,) = (before & after) - {tile}
            assert corner == {"vertex": vertex, "relation": "corner"} | names_of(ball, other)


def test_no_tile_shares_only_a_vertex_when_three_meet(client):
    assert get(client, "tiles/9/neighbours?by=vertex") == get(client, "tiles/9/neighbours")


def test_a_number_of_ten_thousand_digits(client):
    number = gmpy2.mpz(3) ** 20958
    assert len(str(number)) == 10_000
    (result,) = batch(client, operation="neighbours", tiles=[f"s3n{number}"])
    digits = "".join(map(str, oracle.greedy_digits(7, int(number))))
    neighbours = result["neighbours"]
    assert {digits + "0", digits + "1"} < {other["coordinate"] for other in neighbours}
    assert {str(number - 1), str(number + 1)} < {other["number"] for other in neighbours}
    for other in neighbours:
        assert HEPTAGRID.tile(f"s3c{other['coordinate']}") == HEPTAGRID.tile(other["index"])
    back = batch(client, operation="neighbours", tiles=[other["id"] for other in neighbours])
    for other, theirs in zip(neighbours, back, strict=True):
        assert theirs["neighbours"][other["back_side"] - 1]["id"] == f"s3n{number}"
