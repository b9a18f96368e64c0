"""Redis as it is deployed: with a replica that takes over, as a cluster, and on a volume."""

import socket
import time

import pytest
import yaml

from tests.operations.support import GRID, PATIENT, events, source, state, wait_for_state
from tests.operations.topology import ROOT, program
from tests.servers import Redis, free_port, wait_for

pytestmark = pytest.mark.system

TILE = f"{GRID}/tiles/s1n7"


def real_redis(*arguments):
    return Redis(*arguments, program=program("redis-server"))


def test_writes_resume_after_a_failover(make_client, monkeypatch):
    with (
        real_redis("--repl-diskless-sync-delay", "0") as old,
        real_redis("--replicaof", "127.0.0.1", old.port) as new,
    ):
        wait_for(lambda: new.client.info()["master_link_status"] == "up")
        # The name stands for an address that moves, and open connections stay where they were.
        leads_to, resolve = [old], socket.getaddrinfo

        def moving(host, port, *rest):
            if host == "primary":
                host, port = "127.0.0.1", leads_to[-1].port
            return resolve(host, port, *rest)

        monkeypatch.setattr(socket, "getaddrinfo", moving)
        service = make_client(redis_url="redis://primary", **PATIENT)
        assert state(service, "redis")["status"] == "ok"
        old.client.execute_command("FAILOVER")
        wait_for(lambda: (old.client.role()[0], new.client.role()[0]) == (b"slave", b"master"))
        wait_for_state(service, "redis", "read-only")
        leads_to.append(new)
        wait_for_state(service, "redis", "ok")
        assert service.get(TILE).data == service.get(TILE).data
        assert source(make_client(redis_url=new.url, **PATIENT).get(TILE)) == "redis; hit"


@pytest.mark.parametrize("slots", [0, 16384])
def test_a_cluster_is_refused_once_with_the_reason(make_client, client, capsys, slots):
    with real_redis("--cluster-enabled", "yes", "--cluster-port", free_port()) as node:
        if slots:
            node.client.execute_command("CLUSTER ADDSLOTSRANGE", 0, slots - 1)
            wait_for(lambda: node.client.cluster("info")["cluster_state"] == "ok")
        service = make_client(redis_url=node.url, **PATIENT)
        # Over several rounds of the probe.
        for start in range(0, 120, 10):
            batch = {"operation": "tile", "tiles": list(range(start, start + 10))}
            answers = [each.post(f"{GRID}/batch", json=batch).data for each in (service, client)]
            assert answers[0] == answers[1]
            time.sleep(0.1)
        found = state(service, "redis")
        assert found["status"] == "unavailable" and "Redis Cluster" in found["detail"]
        assert [line["detail"] for line in events(capsys, "redis")] == [found["detail"]]


def test_compose_s_redis_keeps_hot_tiles_through_a_restart(make_client):
    declared = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["redis"]
    assert declared["volumes"] == ["hot:/data"]
    options = [word.replace("${REDIS_MEMORY:-256mb}", "64mb") for word in declared["command"][1:]]
    with real_redis(*options) as redis:
        service = make_client(redis_url=redis.url, **PATIENT)
        assert service.get(TILE).data == service.get(TILE).data
        redis.stop()
        redis.start()
        assert source(make_client(redis_url=redis.url, **PATIENT).get(TILE)) == "redis; hit"
