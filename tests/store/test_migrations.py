import hashlib
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from hypercoord.store.database import is_current, migrate
from hypercoord.store.models import VERSION_TABLE, Base
from tests.operations.support import (
    GRID,
    MISS,
    PATIENT,
    engine_of,
    events,
    processes,
    run,
    source,
    sql,
    state,
)

# A migration that has been released has run on people's databases. Add a line; never change one.
RELEASED = {
    "0001_level_tables.py": "008d9c6967db29ffbd1f7e841290b778267c7211fa09a5e545e9cf6d65616518",
    "0002_blocks.py": "5d7f2f7d7fabb22efc7dca87a7f64c2e9fd1a35e5dd8f91d0c4966d1bbd76e6c",
}
NEWER = f"UPDATE {VERSION_TABLE} SET version_num = '9999'"


def test_released_migrations_are_unchanged():
    scripts = (Path(__file__).parents[2] / "migrations/versions").glob("*.py")
    digests = {path.name: hashlib.sha256(path.read_text().encode()).hexdigest() for path in scripts}
    assert digests == RELEASED


def test_the_migrations_build_what_the_models_describe(database_url):
    with engine_of(database_url) as engine:
        migrate(engine)
        migrate(engine)
        with engine.connect() as connection:
            options = {"version_table": VERSION_TABLE, "compare_server_default": True}
            context = MigrationContext.configure(connection, opts=options)
            assert compare_metadata(context, Base.metadata) == []
            # Alembic does not compare primary keys.
            for name, table in Base.metadata.tables.items():
                key = sa.inspect(connection).get_pk_constraint(name)["constrained_columns"]
                assert key == table.primary_key.columns.keys()


def _migrate_each(urls, barrier):
    for url in urls:
        with engine_of(url) as engine:
            barrier.wait(120)
            migrate(engine)
            with engine.connect() as connection:
                assert is_current(connection)


def test_several_processes_migrate_at_once(tmp_path, postgres):
    urls = [f"sqlite:///{tmp_path}/{number}/levels.sqlite3" for number in range(6)]
    urls += [postgres.new_database() + "?connect_timeout=30" for _ in range(3)]
    context = processes()
    barrier = context.Barrier(4)
    racers = [context.Process(target=_migrate_each, args=(urls, barrier)) for _ in range(4)]
    for racer in racers:
        racer.start()
    for racer in racers:
        racer.join()
    assert [racer.exitcode for racer in racers] == [0] * 4
    for url in urls:
        assert sql(url, f"SELECT count(*) FROM {VERSION_TABLE}") == [(1,)]
        assert sql(url, "SELECT count(*) FROM neighbours") == [(0,)]


def test_a_failed_migration_leaves_nothing_behind(database_url, tmp_path):
    (tmp_path / "store").mkdir()
    sql(database_url, "CREATE TABLE tiles (mine INTEGER)")
    assert "already exists" in run(database_url, "stored", status=1)
    with engine_of(database_url) as engine:
        assert sa.inspect(engine).get_table_names() == ["tiles"]


def _meet_a_newer_database(url, make_client, client, capsys):
    service, page = make_client(database_url=url, **PATIENT), f"{GRID}/levels/1"
    answer = service.get(page)
    assert (source(answer), answer.data) == (MISS, client.get(page).data)
    messages = [state(service, "store")["detail"], events(capsys, "store")[0]["detail"]]
    service.application.extensions["hypercoord"].close()
    for command in ("precompute --levels 2", "stored", "verify --repair", "drop --yes"):
        messages.append(run(url, command, status=1))
    for message in messages:
        assert "9999" in message and "newer release" in message


@pytest.mark.parametrize("journal", ["WAL", "DELETE"])
def test_a_newer_sqlite_file_is_left_byte_for_byte(tmp_path, make_client, client, capsys, journal):
    path = tmp_path / "newer.sqlite3"
    run(f"sqlite:///{path}", "precompute --levels 1")
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.executescript(f"{NEWER}; PRAGMA journal_mode={journal}")
    before = path.read_bytes()
    _meet_a_newer_database(f"sqlite:///{path}", make_client, client, capsys)
    assert path.read_bytes() == before


def test_a_newer_postgresql_database_sees_no_write(postgres, make_client, client, capsys):
    url = postgres.new_database()
    run(url, "precompute --levels 1")
    sql(url, NEWER)
    # Every write gives a row a new place and a new transaction number.
    tables = [*Base.metadata.tables, VERSION_TABLE, "pg_class", "pg_attribute"]
    versions = " UNION ALL ".join(f"SELECT ctid::text, xmin::text FROM {name}" for name in tables)
    before = sorted(sql(url, versions))
    _meet_a_newer_database(url, make_client, client, capsys)
    assert sorted(sql(url, versions)) == before


def test_an_upgrade_by_a_newer_replica_is_noticed(database_url, make_client):
    service = make_client(database_url=database_url, **PATIENT)
    assert state(service, "store")["status"] == "ok"
    sql(database_url, NEWER)
    assert "newer release" in state(service, "store")["detail"]
