"""The whole deployment under load, losing one part after another."""

import json
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.operations.support import GRID, run, source
from tests.operations.topology import Names, Nginx, Replica, program
from tests.servers import Postgres, Redis, fetch, free_port, wait_for

pytestmark = pytest.mark.system

CLIENTS = 6
MOST_SECONDS = 300
ANSWERS_PER_STAGE = 600


class Load:
    """Clients that ask at random and check each answer, until stopped or out of time."""

    def __init__(self, port, client):
        requests = [(f"{GRID}/tiles/{index}/neighbours", None) for index in range(400)]
        requests += [(f"{GRID}/levels/4/tiles?limit={limit}", None) for limit in range(1, 60)]
        for first in range(40):
            batch = {"operation": "path", "tiles": list(range(first, 400, 40))}
            requests.append((f"{GRID}/batch", json.dumps(batch).encode()))
        self.cases = [
            (path, body, (client.post(path, data=body) if body else client.get(path)).data)
            for path, body in requests
        ]
        self.port, self.sources, self.failures = port, [], []
        self.stopped = threading.Event()

    def ask(self, seed):
        choose, deadline = random.Random(seed).choice, time.monotonic() + MOST_SECONDS
        while not self.stopped.is_set() and time.monotonic() < deadline:
            path, body, right = choose(self.cases)
            try:
                answer = fetch(self.port, path, body)
                assert (answer.status, answer.body) == (200, right)
                self.sources.append(source(answer))
            except Exception as error:
                self.failures.append((path, repr(error)[:200]))

    def stage(self):
        """Where the next answers came from."""
        start = len(self.sources)
        wait_for(lambda: self.failures or len(self.sources) >= start + ANSWERS_PER_STAGE, 120)
        assert self.failures == []
        return Counter(self.sources[start:])


def test_no_request_fails_while_parts_die_and_return(client):
    with ExitStack() as stack:
        start = stack.enter_context
        limits = ("--maxmemory", "256mb", "--maxmemory-policy", "allkeys-lfu")
        redis = start(Redis(*limits, program=program("redis-server")))
        postgres, names, port = start(Postgres()), start(Names()), free_port()
        # So little memory that Redis stays in use.
        settings = {"redis_url": redis.url, "database_url": postgres.url()}
        settings |= {"workers": 2, "memory_cache_bytes": 100_000}
        one, other = (start(Replica(number, port, **settings)) for number in (2, 3))
        names.addresses = [one.address, other.address]
        nginx = start(Nginx(names, port))
        run(postgres.url(), "precompute --levels 4")

        def all_tiers():
            return {"memory; hit", "redis; hit", "store; hit"} <= set(load.stage())

        def status(part):
            return fetch(nginx.port, "/readyz").json()[part]["status"]

        load = Load(nginx.port, client)
        pool = start(ThreadPoolExecutor(CLIENTS))
        stack.callback(load.stopped.set)
        for seed in range(CLIENTS):
            pool.submit(load.ask, seed)

        wait_for(all_tiers)
        assert GRID in one.log and GRID in other.log
        # Its address stays in the DNS, as it does until Docker notices.
        one.kill()
        load.stage()
        redis.kill()
        load.stage()
        postgres.kill()
        load.stage()
        assert not {"redis; hit", "store; hit"} & set(load.stage())
        assert status("redis") == status("store") == "unavailable"

        redis.start()
        postgres.start()
        newcomer = start(Replica(4, port, **settings))
        names.addresses = [other.address, newcomer.address]
        wait_for(lambda: GRID in newcomer.log and all_tiers(), 120)
        # A rolling update: the last of the first replicas stops gracefully.
        other.stop()
        assert other.process.returncode == 0
        load.stage()
        load.stopped.set()
        pool.shutdown()
        assert load.failures == []
        print(f"{len(load.sources)} right answers: {dict(Counter(load.sources))}")
