"""Both clients over a network that fails."""

import time

import pytest

from hypercoord_client import ProblemError, TransportError
from tests.clients.relay import Relay, serving
from tests.servers import free_port


def test_connections_are_kept_and_headers_sent(connect, relay):
    grid = connect(relay.url + "/", headers={"X-Request-ID": "mine"}).grid(7)
    for index in range(10):
        grid.tile(index)
        grid.batch("tile", [index])
    # Node opens a second one while the first is on its way back to the pool.
    assert len({request.port for request in relay.seen}) <= 2
    assert {request.headers["X-Request-ID"] for request in relay.seen} == {"mine"}


@pytest.mark.parametrize("fault", [429, 502, 503, 504, "drop", "cut"])
def test_a_passing_fault_is_retried(connect, relay, fault):
    grid = connect(relay.url, backoff=0.001).grid(7)
    relay.faults = [fault, fault]
    assert grid.tile(31)["id"] == "s1n7"
    relay.faults = [None, fault]
    assert grid.batch("tile", [31])[0]["id"] == "s1n7"
    assert relay.statuses() == [fault, fault, 200, 200, fault, 200]


def test_a_busy_service_is_left_alone_for_as_long_as_it_asks(connect, relay):
    relay.faults, relay.retry_after = [503], {503: "1"}
    start = time.monotonic()
    connect(relay.url, backoff=0).about()
    assert time.monotonic() - start >= 1
    assert relay.statuses() == [503, 200]


@pytest.mark.parametrize("status", [301, 302, 303])
def test_a_redirect_that_would_make_a_batch_a_get_is_named(connect, relay, status):
    relay.faults = [None, status]
    with pytest.raises(TransportError, match=f"{status} .*redirect to {relay.url}/v1/7/") as caught:
        connect(relay.url).grid(7).batch("tile", [31])
    assert (caught.value.status, relay.statuses()) == (status, [200, status])


def test_a_key_goes_in_a_header_and_follows_no_redirect(connect, relay):
    grid = connect(relay.url, api_key="sesame\n").grid(7)
    grid.batch("tile", [grid.tile(31)["id"]])
    with serving(Relay(relay.service)) as elsewhere:
        relay.moved_to = elsewhere.url
        for status in (301, 307):
            for ask in (lambda: grid.tile(5), lambda: grid.batch("tile", [5])):
                relay.faults = [status]
                with pytest.raises(TransportError, match="redirect") as caught:
                    ask()
                assert "sesame" not in repr(caught.value) + repr(grid)
    assert elsewhere.seen == []
    assert {request.headers["Authorization"] for request in relay.seen} == {"Bearer sesame"}
    assert not any("sesame" in request.path for request in relay.seen)


def test_a_secret_that_cannot_be_sent_is_not_shown(connect, relay):
    for url, options in [
        (relay.url, {"api_key": "sesame\nmore"}),
        (relay.url, {"api_key": "sesame\u2019"}),
        (relay.url, {"api_key": ""}),
        (relay.url, {"api_key": "sesame", "headers": {"authorization": "Basic sesame"}}),
        (relay.url, {"headers": {"Authorization": "Bearer sesame\nmore"}}),
        ("http://me:sesame@127.0.0.1:port", {}),
    ]:
        with pytest.raises((ValueError, TypeError)) as caught:
            connect(url, **options).about()
        assert "sesame" not in repr(caught.value) + repr(caught.value.__context__)
    assert relay.seen == []


def test_retries_end(connect, relay):
    relay.faults = [503] * 9
    with pytest.raises(TransportError, match="503") as caught:
        connect(relay.url, retries=2, backoff=0.001).about()
    assert (caught.value.status, relay.statuses()) == (503, [503] * 3)


def test_a_refusal_is_not_retried(connect, relay):
    grid = connect(relay.url).grid(7)
    relay.faults = [403]
    with pytest.raises(TransportError, match="403"):
        grid.tile(0)
    with pytest.raises(ProblemError):
        grid.tile("s9n1")
    assert relay.statuses() == [403, 422]


def test_silence_times_out(connect, relay):
    relay.faults = ["hang"]
    with pytest.raises(TransportError, match=r"timed out|timeout"):
        connect(relay.url, timeout=0.2, retries=0).about()


def test_no_service(connect):
    url = f"http://127.0.0.1:{free_port()}"
    with pytest.raises(TransportError, match=f"No answer from {url}") as caught:
        connect(url, retries=1, backoff=0.001).about()
    assert caught.value.status is None


def test_some_other_site(connect, relay):
    relay.faults = [200]
    with pytest.raises(TransportError, match="did not answer in JSON"):
        connect(relay.url).about()


def test_bad_settings(connect, relay):
    for url in (relay.url.removeprefix("http://"), relay.url + "?a=1"):
        with pytest.raises((ValueError, TypeError), match="url must look like"):
            connect(url).about()
    for setting in ({"timeout": 0}, {"retries": -1}, {"backoff": -1}):
        with pytest.raises(ValueError, match=next(iter(setting))):
            connect(relay.url, **setting).about()
