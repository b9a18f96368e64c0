"""Every refusal is a problem document that names the cause and the cure."""

import json
import socket
from collections import defaultdict

import pytest

from hypercoord.api.app import API
from tests.api.calls import BASE, refused


@pytest.mark.parametrize(
    ("grid", "meant"),
    [
        ("5/p-2,4/preferred", "7/p-2,4/preferred"),
        ("7/8,3/leftmost", "8/p,3/leftmost"),
        ("8/7,4/leftmost", "9/p-2,4/leftmost"),
        ("3/p,3/leftmost", "7/p,3/leftmost"),
        ("6/6,3/leftmost", "7/p,3/leftmost"),
    ],
)
def test_a_near_miss_is_told_the_url_that_it_meant(client, grid, meant):
    problem = refused(client.get(f"/v1/{grid}/tiles/s1n2/path"), "bad-grid")
    assert problem["detail"].endswith(f"/v1/{meant}/tiles/s1n2/path")
    assert client.get(f"/v1/{meant}/tiles/s1n2/path").status_code == 200


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ("seven/p,3/leftmost", "whole number"),
        ("1_0/p,3/leftmost", "whole number"),
        ("\N{ARABIC-INDIC DIGIT SEVEN}/p,3/leftmost", "whole number"),
        ("7/heptagrid/leftmost", "p,3 or p-2,4"),
        ("7/p,3/rightmost", "leftmost or preferred"),
    ],
)
def test_bad_grids(client, grid, words):
    assert words in refused(client.get(f"/v1/{grid}/tiles/1"), "bad-grid")["detail"]


@pytest.mark.parametrize(
    ("name", "words"),
    [("s1c22", "s1c100"), ("s8n1", "1 to 7"), ("s1p4", "1 to 3"), ("1_0", "s1n7"), ("+7", "s1n7")],
)
def test_bad_tiles(client, name, words):
    assert words in refused(client.get(f"{BASE}/tiles/{name}/neighbours"), "bad-tile")["detail"]


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ("tiles/1/neighbours?by=corner", "by must be edge or vertex, not 'corner'"),
        ("tiles/1/neighbours?by=edge&by=vertex", "twice"),
        ("tiles/1/path?tiles=maybe", "true or false"),
        ("tiles/1/ring/-1", "radius"),
        ("tiles/1/walk?side=8", "from 1 to 7"),
        pytest.param("tiles/1/walk?side=" + "9" * 5000, "from 1 to 7", id="long side"),
        ("tiles/1/walk?turns=1,,2", "turns"),
        ("levels/1.5", "level"),
        ("levels?limit=0", "1 or more"),
        ("levels?limit=1_0", "whole number"),
        ("levels/1/tiles?format=xml", "json, csv or ndjson"),
        ("locate?x=0", "y is missing"),
    ],
)
def test_bad_parameters(client, route, words):
    assert words in refused(client.get(f"{BASE}/{route}"), "bad-parameter")["detail"]


@pytest.mark.parametrize("endpoint", API, ids=lambda endpoint: endpoint.name)
def test_no_route_ignores_an_unknown_parameter(client, endpoint):
    named = {"p": 7, "tessellation": "p,3", "tree": "leftmost", "operation": "locate"}
    path = endpoint.path.format_map(defaultdict(lambda: 1, named))
    body = {"operation": "tile", "tiles": []}
    response = client.open(f"{path}?colur=red", method=endpoint.method, json=body)
    assert "'colur'" in refused(response, "unknown-parameter")["detail"]


@pytest.mark.parametrize(
    "path", ["/v2", f"{BASE}/tile/1", f"{BASE}/tiles//path", "/static/../app.py"]
)
def test_no_such_route(client, path):
    assert "/docs" in refused(client.get(path), "not-found", 404)["detail"]


def test_a_wrong_method(client):
    response = client.get(f"{BASE}/batch")
    refused(response, "method-not-allowed", 405)
    assert "POST" in response.headers["Allow"]


def test_a_fault_of_the_service_is_logged_and_not_shown(make_client, capsys):
    client = make_client()
    client.application.add_url_rule("/fault", view_func=lambda: {}["secret"])
    response = client.get("/fault")
    assert response.headers["X-Request-ID"] in refused(response, "internal-error", 500)["detail"]
    assert "secret" not in response.text
    assert "KeyError" in capsys.readouterr().err


def test_a_url_too_long_for_gunicorn_is_sent_to_the_batch(server):
    answer = server.fetch(f"{BASE}/tiles/s1n{'1' * 9000}")
    assert (answer.status, answer.headers["Content-Type"]) == (414, "application/problem+json")
    assert "/batch" in answer.json()["detail"]
    assert server.fetch(f"{BASE}/tiles/s1n{'1' * 8000}").status == 200


@pytest.mark.parametrize(
    ("sent", "code"),
    [
        ("NONSENSE\r\n\r\n", "bad-request"),
        (f"POST {BASE}/batch HTTP/1.1\r\nHost: a\r\nContent-Length: 99\r\n\r\n{{}}", "bad-body"),
        (
            f"POST {BASE}/batch HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\n",
            "bad-body",
        ),
    ],
    ids=["request line", "short body", "bad chunk"],
)
def test_broken_http(server, sent, code):
    with socket.create_connection(("127.0.0.1", server.port), timeout=30) as connection:
        connection.sendall(sent.encode())
        connection.shutdown(socket.SHUT_WR)
        head, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
    assert head.startswith(b"HTTP/1.1 400")
    assert json.loads(body)["code"] == code
