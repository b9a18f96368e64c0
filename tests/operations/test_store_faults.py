import sqlite3
import time
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa

from tests.operations.support import (
    GRID,
    MISS,
    PATIENT,
    calls_to,
    events,
    processes,
    run,
    source,
    sql,
    state,
    wait_for_state,
)
from tests.servers import Postgres, wait_for

PAGE = f"{GRID}/levels/2/tiles"
FAULTS = {"down": (Postgres.kill, Postgres.start), "hung": (Postgres.freeze, Postgres.thaw)}


@pytest.fixture(scope="module")
def own_postgres():
    with Postgres() as running:
        run(running.url(), "precompute --levels 2")
        yield running


@pytest.fixture
def watch(client, monkeypatch, capsys):
    """Checks a service whose database is broken, mends the database, and checks the recovery."""
    right = client.get(PAGE).data

    def check(service, mend, reason=""):
        reached = calls_to(monkeypatch, sa.Engine, "connect")
        try:
            # Spread over more than one round of the probe, which must not let requests back in.
            for _ in range(20):
                answer = service.get(PAGE)
                assert (source(answer), answer.data) == (MISS, right)
                time.sleep(0.01)
            # The first request asks for the list of levels, and then for its blocks.
            assert len(reached) <= 2
            found = state(service, "store")
            assert found["status"] == "unavailable" and reason in found["detail"]
            assert service.get("/readyz").json["status"] == "degraded"
            assert events(capsys, "store")[-1]["event"] == "unavailable"
        finally:
            mend()
        wait_for(lambda: source(service.get(PAGE)) == "store; hit")
        assert service.get(PAGE).data == right
        wait_for_state(service, "store", "ok")
        assert "recovered" in [line["event"] for line in events(capsys, "store")]

    return check


def precompute(url):
    """In a process of its own: in this one it would swallow what the probe logs meanwhile."""
    process = processes().Process(target=run, args=(url, "precompute --levels 2"))
    process.start()
    process.join()
    assert process.exitcode == 0


def serving(make_client, url):
    service = make_client(database_url=url, database_timeout_ms=300)
    wait_for(lambda: source(service.get(PAGE)) == "store; hit")
    return service


@pytest.mark.parametrize("when", ["at start-up", "later"])
@pytest.mark.parametrize("fault", FAULTS)
def test_postgresql_fails_and_returns(own_postgres, make_client, watch, fault, when):
    fail, mend = FAULTS[fault]
    service = serving(make_client, own_postgres.url()) if when == "later" else None
    fail(own_postgres)
    watch(service or make_client(database_url=own_postgres.url()), lambda: mend(own_postgres))


def test_a_restart_between_requests_goes_unnoticed(own_postgres, make_client):
    service = make_client(database_url=own_postgres.url() + "?connect_timeout=30", **PATIENT)
    assert source(service.get(PAGE)) == "store; hit"
    own_postgres.stop()
    own_postgres.start()
    assert source(service.get(PAGE)) == "store; hit"


def test_one_locked_table(own_postgres, make_client, watch):
    service = serving(make_client, own_postgres.url())
    with psycopg.connect(own_postgres.url()) as holder:
        holder.execute("LOCK TABLE hypercoord_blocks")
        watch(service, holder.rollback, "did not answer")


def test_postgresql_that_takes_no_writes(own_postgres, make_client, watch):
    """As a hosted database does when its disk is full."""
    url = own_postgres.new_database()

    def refuse_writes(value):
        name = url.rpartition("/")[2]
        sql(own_postgres.url(), f"ALTER DATABASE {name} SET default_transaction_read_only={value}")

    def mend():
        refuse_writes("off")
        precompute(url)

    refuse_writes("on")
    watch(make_client(database_url=url, **PATIENT), mend, "read-only")
    refuse_writes("on")
    assert source(make_client(database_url=url, **PATIENT).get(PAGE)) == "store; hit"
    assert "read-only" in run(url, "precompute --levels 3", status=1)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "store/levels.sqlite3"


def fill(path):
    precompute(f"sqlite:///{path}")


def test_a_sqlite_folder_that_cannot_be_made(path, make_client, watch):
    path.parent.write_text("a file in the way")
    service = make_client(database_url=f"sqlite:///{path}")
    watch(service, lambda: (path.parent.unlink(), fill(path)))


def test_a_file_that_is_no_database_is_left_alone(path, make_client, watch):
    path.parent.mkdir()
    path.write_text("my notes " * 100)

    def mend():
        assert path.read_text() == "my notes " * 100
        path.unlink()
        fill(path)

    watch(make_client(database_url=f"sqlite:///{path}"), mend, "not a database")


def test_a_locked_sqlite_file(path, make_client, watch):
    fill(path)
    sql(f"sqlite:///{path}", "PRAGMA journal_mode=DELETE")
    service = serving(make_client, f"sqlite:///{path}")
    with closing(sqlite3.connect(path, isolation_level=None)) as holder:
        holder.executescript("BEGIN EXCLUSIVE; DELETE FROM neighbours")
        watch(service, holder.rollback, "did not answer")


def test_a_writer_does_not_hold_up_sqlite_readers(path, make_client):
    fill(path)
    with closing(sqlite3.connect(path, isolation_level=None)) as holder:
        holder.execute("BEGIN EXCLUSIVE")
        service = make_client(database_url=f"sqlite:///{path}", **PATIENT)
        assert source(service.get(PAGE)) == "store; hit"


def test_a_sqlite_file_that_is_deleted_and_made_again(path, make_client):
    service = make_client(database_url=f"sqlite:///{path}", **PATIENT)
    assert source(service.get(PAGE)) == MISS
    for file in path.parent.iterdir():
        file.unlink()
    fill(path)
    assert source(service.get(PAGE)) == "store; hit"
    assert "All 3 stored levels match" in run(f"sqlite:///{path}", "verify")
