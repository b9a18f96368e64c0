"""The routes and the commands where q is 5 or more."""

import csv
import io
import json

import pytest
from click.testing import CliRunner

from hypercoord import Grid
from hypercoord.api import schemas
from hypercoord.cli import main
from tests.api.calls import base_of, batch, get, refused

SQUARES = Grid.from_schlafli(4, 5)
on_further = pytest.mark.parametrize(
    "grid", [Grid.from_schlafli(3, 7), SQUARES, Grid.from_schlafli(8, 8)], ids=repr
)


def ids(tiles):
    return [tile.id for tile in tiles]


@pytest.mark.parametrize("grid", ["4/p,5", "4/4,5"])
def test_a_tile_of_the_squares(client, grid):
    answer = client.get(f"/v1/{grid}/leftmost/tiles/5/neighbours").json
    assert answer["grid"] == {"p": 4, "tessellation": "p,5", "tree": "leftmost", "schlafli": [4, 5]}
    assert [other["id"] for other in answer["neighbours"]] == ["s1n1", "s4n4", "s1n5", "s1n6"]


@pytest.mark.parametrize("grid", ["5/p,4", "5/5,4"])
def test_the_pentagrid_by_its_sides_is_the_grid_that_it_was(client, grid):
    new, old = (client.get(f"/v1/{name}/preferred/tiles/31") for name in (grid, "7/p-2,4"))
    assert (new.status_code, new.data, new.get_etag()) == (200, old.data, old.get_etag())


def test_tilings_with_one_p_keep_apart_in_the_cache(client):
    names = ("p,3", "p-2,4", "p,4", "p,5", "p,6")
    answers = [client.get(f"/v1/7/{name}/leftmost/tiles/31/neighbours") for name in names]
    assert [a.json["grid"]["schlafli"] for a in answers] == [[7, 3], [5, 4], [7, 4], [7, 5], [7, 6]]
    assert len({answer.get_etag() for answer in answers}) == len(names)


@on_further
def test_what_only_the_paper_has_is_null(client, grid):
    tile, level = get(client, "tiles/31", grid), get(client, "levels/3", grid)
    assert [key for key in tile if tile[key] is None] == ["coordinate", "type", "preferred_son"]
    assert tile["colour"] == grid.colour(31)
    assert [key for key in level if level[key] is None] == ["black_root_size", "black_root_total"]


@on_further
@pytest.mark.parametrize("level", [3, 1000])
def test_answers_are_the_library_s(client, grid, level):
    a, b = grid.tile(grid.level(level).first_index), grid.tile(40)
    near = grid.neighbours(a, "vertex")
    assert len(near) == grid.sides * (grid.schlafli[1] - 2)
    listed = get(client, f"tiles/{a}/neighbours?by=vertex", grid)["neighbours"]
    assert [other["id"] for other in listed] == ids(near)
    assert get(client, f"tiles/{a}/path", grid)["tiles"] == ids(grid.path(a).tiles)
    assert get(client, f"tiles/{a}/route/{b}", grid)["tiles"] == ids(grid.route(a, b))
    assert get(client, f"tiles/{a}/disk/2", grid)["tiles"] == ids(grid.disk(a, 2))
    seen = get(client, f"tiles/{b}/relative/{a}", grid)["tile"]
    assert get(client, f"tiles/{seen}/absolute/{a}", grid)["tile"] == b.id
    drawn = batch(client, grid, operation="geometry", tiles=ids(near), origin=a.id)
    points = [answer["centre"] for answer in drawn]
    found = batch(client, grid, operation="locate", points=points, origin=a.id)
    assert [answer["tile"] for answer in found] == ids(near)


@on_further
@pytest.mark.parametrize(
    ("route", "schema"),
    [
        ("", schemas.GridAnswer),
        ("levels?limit=3", schemas.LevelsAnswer),
        ("levels/2/tiles", schemas.LevelTilesAnswer),
        ("partitions/1?radius=4&parts=3", schemas.PartitionAnswer),
    ],
)
def test_the_other_routes_fit_their_schemas(client, grid, route, schema):
    assert schema().validate(client.get(f"{base_of(grid)}/{route}").json) == {}


@on_further
def test_a_picture_holds_the_disk(client, grid):
    query = "radius=2&origin=31&fill=colour&branches=true&path=31&route=0,31"
    svg = client.get(f"{base_of(grid)}/picture.svg?{query}").text
    assert all(f'data-tile="{tile}"' in svg for tile in grid.disk(31, 2))


@pytest.mark.parametrize("grid", ["1000/p,3", "1000/p,4", "1002/p-2,4", "1000/p,16", "3/p,16"])
def test_the_default_limits_reach_level_1000(client, grid):
    assert client.get(f"/v1/{grid}/leftmost/tiles/s1p{'1.' * 999}1").json["level"] == 1000


@pytest.mark.parametrize(
    ("url", "code", "words"),
    [
        ("4/p,4/leftmost", "bad-grid", "Euclidean"),
        ("3/3,5/leftmost", "bad-grid", "spherical"),
        ("4/p,5/preferred", "bad-grid", "no preferred tree"),
        ("7/3,7/preferred/tiles/1", "bad-grid", "meant /v1/3/p,7/leftmost/tiles/1"),
        ("4/p,5/leftmost/tiles/s1c21", "bad-tile", "no coordinates"),
        ("4/p,5/leftmost/picture.svg?labels=coordinate", "bad-parameter", "q is 3 or 4"),
        ("4/p,101/leftmost", "too-large", "q is 101, and the limit is 100"),
        ("1001/p,4/leftmost", "too-large", "p is 1003, and the limit is 1002"),
        ("4/p,5/leftmost/levels/20000", "too-large", "the limit for {4,5} is 11071"),
        (f"4/p,5/leftmost/tiles/{'9' * 4001}", "too-large", "the limit is 4000"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals_give_the_reason(client, url, code, words):
    assert words in refused(client.get(f"/v1/{url}"), code)["detail"]


def test_the_limit_on_q_is_a_setting(make_client):
    client = make_client(max_q=200)
    assert client.get("/v1").json["limits"]["max_q"] == 200
    assert client.get("/v1/3/p,200/leftmost/tiles/31").status_code == 200


@pytest.mark.parametrize(
    ("flags", "symbol"),
    [
        ("--tessellation 4,5", [4, 5]),
        ("--p 4 --tessellation p,5", [4, 5]),
        ("--tessellation 8,3", [8, 3]),
        ("--tessellation 6,4", [6, 4]),
        ("--tessellation p-2,4", [5, 4]),
    ],
)
def test_a_symbol_needs_no_p_on_the_command_line(flags, symbol):
    result = CliRunner().invoke(main, f"tile {flags} 5")
    assert json.loads(result.stdout)["grid"]["schlafli"] == symbol


def test_the_corner_tiles_of_a_vertex_share_a_cell():
    result = CliRunner().invoke(main, "neighbours --tessellation 4,5 --by vertex --format csv 5")
    (row,) = csv.DictReader(io.StringIO(result.stdout))
    assert " ".join(row.values()).split() == ["s1n2", *ids(SQUARES.neighbours(5, "vertex"))]
    assert len(row["vertex_2"].split()) == 2


@pytest.mark.parametrize("symbol", [(3, 7), (3, 8), (4, 5), (3, 100), (1000, 5)], ids=str)
def test_every_tile_of_the_deepest_level_can_be_named(make_client, symbol):
    client, grid = make_client(max_digits=600), Grid.from_schlafli(*symbol)
    deepest = client.get(base_of(grid)).json["deepest_level"]
    assert get(client, f"tiles/s1n{grid.level(deepest).last}", grid)["level"] == deepest
