"""What only the Python client has."""

import pickle
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from itertools import count, islice

import numpy as np

from hypercoord import Grid
from hypercoord_client import Client, ProblemError, TransportError
from tests.clients.programs import WITH_CLIENT, run


def test_iterators_are_lazy(relay):
    with Client(relay.url) as client:
        grid = client.grid(7)
        assert next(grid.level_tiles(40, page_size=5))["index"] == Grid(7).disk_size(40)
        assert [tile["index"] for tile in islice(grid.batch_results("tile", count()), 2)] == [0, 1]
    assert relay.statuses() == [200] * 3


def test_pauses_double_unless_the_server_sets_them(relay, monkeypatch):
    pauses = []
    monkeypatch.setattr("time.sleep", pauses.append)
    relay.faults = [503, 503, 429, 503]
    with Client(relay.url, backoff=10) as client:
        client.about()
    first, second, asked, capped = pauses
    assert 5 <= first <= 10 <= second <= 20
    assert (asked, capped) == (0, 30)


def test_retry_after_is_waited_out_as_seconds_or_as_a_date(relay, monkeypatch):
    pauses = []
    monkeypatch.setattr("time.sleep", pauses.append)
    later = formatdate(time.time() + 100, usegmt=True)
    relay.faults, relay.retry_after = [503, 429, 502], {503: "40", 429: later, 502: "soon"}
    with Client(relay.url, backoff=0.01) as client:
        client.about()
    seconds, date, unreadable = pauses
    assert 40 <= seconds <= 50
    assert 90 <= date <= 125
    assert unreadable <= 0.04


def test_threads_and_numpy_integers(service):
    with Client(service.url) as client, ThreadPoolExecutor(8) as threads:
        answers = threads.map(client.grid(7).tile, np.arange(100))
        assert [answer["index"] for answer in answers] == list(range(100))


def test_grids_and_errors_can_be_pickled(service):
    with Client(service.url) as client:
        (error,) = client.grid(7).batch_results("tile", ["s9n1"])
        copy = pickle.loads(pickle.dumps((client, client.grid(7), error, TransportError("a", 503))))
    with copy[0]:
        assert copy[1].tile(31)["id"] == "s1n7"
    assert isinstance(copy[2], ProblemError)
    assert (str(copy[2]), copy[2].position, copy[3].status) == (str(error), 0, 503)


def test_a_forked_child_has_its_own_connection(relay):
    script = f"""
import os
from hypercoord_client import Client
client = Client({relay.url!r})
client.about()
if os.fork():
    os.wait()
client.about()
"""
    run(sys.executable, "-c", script, env=WITH_CLIENT)
    before, child, after = (request.port for request in relay.seen)
    assert before == after != child


def test_the_lowest_digit_limit_stays_and_nothing_heavy_loads(service):
    script = f"""
import sys
from hypercoord_client import Client
grid = Client({service.url!r}).grid(7)
for index in (10**600 - 1, 10**600, 10**641, 3**20000):
    assert grid.tile(index)["index"] == index
print(sys.get_int_max_str_digits(), {{"numpy", "hypercoord", "flask"}} & sys.modules.keys())
"""
    done = run(sys.executable, "-X", "int_max_str_digits=640", "-c", script, env=WITH_CLIENT)
    assert done.stdout == "640 set()\n"
