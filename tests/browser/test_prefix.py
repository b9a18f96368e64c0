"""Everything works under /hyper/ behind nginx, on a service that has keys."""

import os
import shlex
from functools import partial

import pytest

from hypercoord import Grid
from hypercoord_client import Client, ProblemError
from tests.browser.docs_page import authorise, execute
from tests.browser.explorer import Explorer
from tests.clients.bridge import in_node, in_page
from tests.clients.conftest import javascript, project  # noqa: F401
from tests.clients.programs import CLIENTS, run
from tests.operations.topology import behind_nginx
from tests.servers import fetch

pytestmark = pytest.mark.system

KEY = "open-sesame-0123456789"


@pytest.fixture(scope="module")
def server():
    with behind_nginx("/hyper", api_keys=f"ada:{KEY}", cors_origins="*") as nginx:
        yield nginx
        assert KEY not in nginx.log + nginx.replica.log


@pytest.fixture(params=["python", "node", "chromium"])
def client_type(request, browser):
    if request.param == "python":
        yield Client
        return
    folder = request.getfixturevalue("project")
    with in_node(folder) if request.param == "node" else in_page(browser, folder) as remote:
        yield remote


def test_a_client(server, client_type):
    library = Grid.from_schlafli(4, 5)
    client = client_type(server.url, api_key=KEY)
    grid = client.grid(4, "4,5")
    assert grid.tile(5)["id"] == "s1n2"
    assert grid.batch("distance", [(0, 5)])[0]["distance"] == 2
    assert [tile["index"] for tile in grid.level_tiles(2, page_size=5)] == list(range(17, 45))
    assert grid.adjacency(4).tolist() == library.adjacency(4).tolist()
    assert grid.picture(radius=2).startswith("<svg")
    client.close()
    for options in ({}, {"api_key": KEY + "x"}):
        stranger = client_type(server.url, **options)
        with pytest.raises(ProblemError, match="unauthorized") as caught:
            stranger.about()
        assert KEY not in repr(caught.value)
        stranger.close()


def test_the_tour(server):
    tour = ["sh", CLIENTS / "tour.sh", server.url]
    shown = run(*tour, env=os.environ | {"HYPERCOORD_API_KEY": KEY}).stdout
    assert "bad-tile" in shown
    assert KEY not in shown


def test_links_between_pages_can_be_followed_as_they_are(server):
    ask = partial(fetch, server.port, headers={"Authorization": f"Bearer {KEY}"})
    first = "/hyper/v1/7/p,3/leftmost/levels/1/tiles?limit=8"
    link, indices = first, []
    while link:
        page = ask(link).json()
        link = page["next"]
        indices += [int(tile["index"]) for tile in page["tiles"]]
    assert indices == list(range(8, 29))
    link = ask(f"{first}&format=csv").headers["Link"].split(">")[0].removeprefix("<")
    assert ask(link).body.splitlines()[1].startswith(b"s3n4,16,")


def test_the_explorer_asks_for_the_key_and_shows_it_nowhere(page, server, errors):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    explorer = Explorer(page, "/hyper/")
    explorer.open("tiling=4,5&tile=s2n3")
    assert "needs a key" in explorer.text("#key-error")
    explorer.type("key", "wrong")
    assert "does not know" in explorer.text("#key-error")
    explorer.type("key", KEY)
    assert explorer.text("#chosen") == "s2n3"
    assert page.locator("#key-form").is_hidden()
    explorer.drag(0.6 + 0j, -0.6 + 0j)
    page.reload()
    explorer.settle()
    assert explorer.tile_at(0j) == explorer.view["origin"] != "s0n0"
    tile = f"{server.url}/v1/4/p,5/leftmost/tiles/s2n3"
    command = shlex.split(explorer.text("#tile-curl code"))
    assert command == ["curl", "-H", "Authorization: Bearer $KEY", tile]
    assert KEY not in "".join([*asked, page.url, page.content(), *errors])
    errors[:] = [error for error in errors if "status of 401" not in error]


def test_the_docs_page_executes_with_a_key(page, server, errors):
    Explorer(page, "/hyper/").open()
    page.get_by_role("link", name="API").click()
    assert execute(page, "tile")[0] == "401"
    authorise(page, KEY)
    status, text = execute(page, "neighbours")
    assert status == "200"
    assert '"tile": "s1n7"' in text
    errors[:] = [error for error in errors if "status of 401" not in error]
