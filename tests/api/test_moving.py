"""The routes for moving about, against the oracle."""

import pytest

from hypercoord import Grid
from tests.api.calls import BASE, get, on_some_grids, refused
from tests.core.cases import ball_of, vectors


def test_the_distance_vectors(client):
    for vector in vectors("distances"):
        grid = Grid(vector.pop("p"), vector.pop("tessellation"))
        assert get(client, f"tiles/{vector['from']}/distance/{vector['to']}", grid) == vector


@on_some_grids
def test_a_route_leaves_by_the_sides_that_it_names(client, grid):
    ball = ball_of(grid)
    route = get(client, "tiles/17/route/28", grid)
    tiles = [17]
    for side in route["sides"]:
        tiles.append(ball.neighbours(tiles[-1], grid.tree)[side - 1])
    assert route == {
        "from": ball.name(17),
        "to": ball.name(28),
        "distance": ball.distances(17)[28],
        "tiles": list(map(ball.name, tiles)),
        "sides": route["sides"],
    }
    assert len(route["sides"]) == route["distance"]


@on_some_grids
def test_rings_disks_and_names_from_an_origin(client, grid):
    ball = ball_of(grid)
    seen = [ball.name(ball.absolute(tile, 3, grid.tree)) for tile in range(ball.starts[3])]
    assert get(client, "tiles/3/disk/2", grid) == {"tile": "s3n1", "tiles": seen}
    assert get(client, "tiles/3/ring/2", grid)["tiles"] == seen[ball.starts[2] :]
    assert get(client, "tiles/18/absolute/3", grid) == {"tile": seen[18]}
    assert get(client, f"tiles/{seen[18]}/relative/3", grid) == {"tile": ball.name(18)}


@on_some_grids
def test_a_walk(client, grid):
    ball, tile, side = ball_of(grid), 2, 2
    for turn in (-1, 3, -2):
        position = (side - 1 + turn) % grid.sides
        side = ball.back_sides(tile, grid.tree)[position]
        tile = ball.neighbours(tile, grid.tree)[position]
    walked = get(client, "tiles/2/walk?side=2&turns=-1,3,-2", grid)
    assert walked == {"tile": ball.name(tile), "side": side}
    assert get(client, "tiles/2/walk", grid) == {"tile": "s2n1", "side": 1}


@on_some_grids
def test_geometry_and_locate(client, grid):
    ball = ball_of(grid)
    centre, vertices = ball.geometry(20, grid.tree, 2)
    answer = get(client, "tiles/20/geometry?origin=2", grid)
    assert complex(*answer["centre"]) == pytest.approx(centre, abs=1e-9)
    assert [complex(*v) for v in answer["vertices"]] == pytest.approx(list(vertices), abs=1e-9)
    located = get(client, f"locate?x={centre.real}&y={centre.imag}&origin=2", grid)
    assert located == {"tile": ball.name(20), "index": "20"}


@pytest.mark.parametrize(
    "route", ["tiles/s1n" + "9" * 40 + "/geometry", "locate?x=0.9999999999999&y=0"]
)
def test_beyond_precision_names_the_way_out(client, route):
    assert "origin" in refused(client.get(f"{BASE}/{route}"), "beyond-precision")["detail"]


@pytest.mark.parametrize("x", ["nan", "inf", "-Infinity", "1e999", "1", "0.9", "", "0_1", "0,5"])
def test_points_that_are_not_in_the_disk(client, x):
    refused(client.get(f"{BASE}/locate?x={x}&y=0.5"), "bad-parameter")


def test_a_list_in_a_query_may_be_repeated(client):
    repeated = get(client, "tiles/31/walk?turns=3&turns=4,2")
    assert repeated == get(client, "tiles/31/walk?turns=3,4,2") != get(client, "tiles/31/walk")
