"""Stores that earlier releases wrote. Never edit the two files: add one for each new format."""

import os
import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa
from alembic import command

from hypercoord.formats import encoding
from hypercoord.store.database import alembic_config, migrate
from tests.operations.support import (
    GRID,
    MISS,
    PATIENT,
    engine_of,
    events,
    from_store,
    processes,
    run,
    source,
    sql,
    state,
)

FIRST, SECOND = (Path(__file__).with_name(f"format-000{n}.sqlite3") for n in (1, 2))
TABLES = ["grids", "levels", "tiles", "neighbours"]
PAGE = f"{GRID}/levels/2/tiles"


def contents(url):
    return [sorted(sql(url, f"SELECT * FROM {table}")) for table in TABLES]


def format_of(url):
    return sql(url, "SELECT version_num FROM hypercoord_version")[0][0]


def first_format_in_postgresql(postgres):
    url = postgres.new_database()
    with (
        engine_of(url) as engine,
        engine.begin() as connection,
        closing(sqlite3.connect(f"{FIRST.as_uri()}?immutable=1", uri=True)) as file,
    ):
        config = alembic_config()
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        for table in TABLES:
            rows = file.execute(f"SELECT * FROM {table}").fetchall()
            marks = ", ".join(["%s"] * len(rows[0]))
            connection.exec_driver_sql(f"INSERT INTO {table} VALUES ({marks})", rows)
        connection.exec_driver_sql("SELECT setval('grids_grid_id_seq', 2)")
    return url


@pytest.fixture(params=["sqlite", "postgresql"])
def old(request, tmp_path):
    """A store of format 1, of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{shutil.copy(FIRST, tmp_path)}"
    return first_format_in_postgresql(request.getfixturevalue("postgres"))


def serves_old_levels(service, client):
    """Their counts are read. Their pages are computed, which is quicker than reading rows."""
    assert state(service, "store")["status"] == "ok"
    expected = {f"{GRID}/levels/2": "store; hit", PAGE: MISS}
    expected["/v1/15/p-2,4/preferred/levels/0"] = "store; hit"
    for url, where in expected.items():
        answer = service.get(url)
        assert (source(answer), answer.data) == (where, client.get(url).data)


def test_format_1_opens_whole_and_precompute_fills_in_the_rest(old, make_client, client, capsys):
    sql(old, "CREATE INDEX mine ON tiles (coordinate)", "CREATE VIEW seen AS SELECT * FROM tiles")
    before = contents(old)
    service = make_client(database_url=old, **PATIENT)
    serves_old_levels(service, client)
    assert (format_of(old), contents(old)) == ("0002", before)
    assert "All 4 stored levels match" in run(old, "verify")
    listed = run(old, "stored")
    assert "56 of 56 tiles, whole" in listed
    advice = [line.removeprefix("  hypercoord ") for line in listed.splitlines()[-2:]]
    assert all("Writing 0 rows" in run(old, line) for line in advice)
    assert contents(old) == before and "precompute" not in run(old, "stored")
    assert from_store(service, PAGE).data == client.get(PAGE).data
    assert "147 tiles" in run(old, "precompute --levels 3")
    run(old, "precompute --p 4 --tessellation p,5 --levels 4")
    page = "/v1/4/p,5/leftmost/levels/4/tiles"
    assert from_store(service, page).data == client.get(page).data
    assert "All 10 stored levels match" in run(old, "verify")
    assert sql(old, "SELECT count(*) FROM seen") == sql(old, "SELECT count(*) FROM tiles")
    assert events(capsys, "store") == []
    if old.startswith("sqlite"):
        assert sql(old, "PRAGMA integrity_check") == [("ok",)]
    sql(old, "DROP INDEX mine")


def test_a_partial_level_of_format_1_is_resumed(old, make_client, client):
    before = contents(old)
    ((grid_id,),) = sql(old, "SELECT grid_id FROM grids WHERE p = 7")
    later = f"WHERE grid_id = {grid_id} AND tile_index >= 29 + 17"
    sql(old, f"DELETE FROM tiles {later}", f"DELETE FROM neighbours {later}")
    sql(old, "UPDATE levels SET stored_tiles = 17 WHERE level = 2")
    assert "39 tiles" in run(old, "precompute --levels 2")
    assert contents(old) == before
    assert from_store(make_client(database_url=old, **PATIENT), PAGE).data == client.get(PAGE).data


def test_format_1_restored_over_format_2(database_url):
    run(database_url, "precompute --levels 1")
    sql(database_url, "UPDATE hypercoord_version SET version_num = '0001'")
    assert "blocks of 28 tiles" in run(database_url, "precompute --levels 1")
    assert "All 2 stored levels match" in run(database_url, "verify")


def test_the_migration_rewrites_no_page_of_tiles(tmp_path):
    path = Path(shutil.copy(FIRST, tmp_path))
    run(f"sqlite:///{path}", "stored")
    before, after = FIRST.read_bytes(), path.read_bytes()
    # Two pages hold the schema, and one the format's number.
    pages = [slice(at, at + 4096) for at in range(0, len(before), 4096)]
    assert sum(before[page] != after[page] for page in pages) == 3 < len(pages)


def _die_in_the_migration(url, statement):
    with engine_of(url) as engine:

        @sa.event.listens_for(engine, "after_cursor_execute")
        def die(_, __, text, *rest):
            if any(word in text for word in statement):
                os.kill(os.getpid(), signal.SIGKILL)

        migrate(engine)


def test_a_killed_migration_loses_nothing(old):
    before = contents(old)
    for statement in (["CREATE TABLE"], ["UPDATE sqlite_", "ALTER"], ["UPDATE hypercoord_version"]):
        process = processes().Process(target=_die_in_the_migration, args=(old, statement))
        process.start()
        process.join()
        assert process.exitcode == -signal.SIGKILL
        assert (format_of(old), contents(old)) == ("0001", before)
    assert "All 4 stored levels match" in run(old, "verify")
    assert (format_of(old), contents(old)) == ("0002", before)


def test_format_1_that_cannot_be_written_is_served_as_it_is(old, make_client, client):
    if old.startswith("sqlite"):
        url = old.replace("sqlite:///", "sqlite:///file:") + "?mode=ro&uri=true"
    else:
        url = f"{old}?options=-c%20default_transaction_read_only%3Don"
    serves_old_levels(make_client(database_url=url, **PATIENT), client)
    assert "All 4 stored levels match" in run(url, "verify")
    assert "readonly" in run(url, "precompute --levels 2", status=1).replace("-", "")
    assert format_of(old) == "0001"


def test_a_long_query_holds_up_the_migration_but_not_the_service(postgres, make_client, client):
    url = first_format_in_postgresql(postgres)
    with psycopg.connect(url) as user:
        user.execute("SELECT count(*) FROM tiles")
        service = make_client(database_url=url, **PATIENT)
        serves_old_levels(service, client)
    run(url, "precompute --levels 2")
    from_store(service, PAGE)


def test_a_role_that_could_read_the_tiles_can_read_their_blocks(postgres, make_client):
    url = first_format_in_postgresql(postgres)
    role = '"level reader%"'
    grant = f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}"
    sql(url, f"CREATE ROLE {role} LOGIN PASSWORD '{postgres.password}'", grant)
    service = make_client(database_url=url.replace("hypercoord:", "level%20reader%25:"), **PATIENT)
    assert (state(service, "store")["status"], format_of(url)) == ("ok", "0001")
    run(url, "precompute --levels 2")
    from_store(service, PAGE)


def test_an_upgrade_by_a_superuser_leaves_the_owner_in_charge(postgres):
    url = first_format_in_postgresql(postgres)
    giving = [f"ALTER TABLE {table} OWNER TO keeper" for table in [*TABLES, "hypercoord_version"]]
    sql(url, f"CREATE ROLE keeper LOGIN PASSWORD '{postgres.password}'", *giving)
    run(url, "stored")
    run(url.replace("hypercoord:", "keeper:"), "precompute --levels 3")


@pytest.mark.parametrize(("version", "where"), [(1, "store; hit"), (2, MISS)])
def test_format_2_still_opens(tmp_path, make_client, client, monkeypatch, version, where):
    # Its blocks are of the answers' first version, so only that version reads them.
    monkeypatch.setattr(encoding, "FORMAT_VERSION", version)
    url = f"sqlite:///{shutil.copy(SECOND, tmp_path)}"
    assert "All 8 stored levels match" in run(url, "verify")
    service = make_client(database_url=url, **PATIENT)
    for page in (PAGE, f"{PAGE}?format=csv", "/v1/4/p,5/leftmost/levels/3/tiles"):
        answer = service.get(page)
        assert (source(answer), answer.data) == (where, client.get(page).data)
