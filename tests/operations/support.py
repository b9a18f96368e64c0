"""What the tests of the cache, the store and their faults share."""

import json
import multiprocessing
import threading
from contextlib import contextmanager

import sqlalchemy as sa
from click.testing import CliRunner

from hypercoord.cli import main
from hypercoord.settings import Settings
from hypercoord.store.database import create_engine
from tests.servers import wait_for

GRID = "/v1/7/p,3/leftmost"
MISS = "hypercoord; fwd=miss"
# Where a test is not about a timeout, a busy machine must not cause one.
PATIENT = {"redis_timeout_ms": 30_000, "database_timeout_ms": 30_000}


def source(response):
    return response.headers["Cache-Status"]


def from_store(client, url):
    """An answer from the store, once the worker has read its list of levels again."""
    return wait_for(lambda: source(answer := client.get(url)) == "store; hit" and answer)


def state(client, part):
    """What /readyz says of a part."""
    response = client.get("/readyz")
    assert response.status_code == 200
    return response.json[part]


def wait_for_state(client, part, status):
    wait_for(lambda: state(client, part)["status"] == status)


def events(capsys, part):
    """The events logged about a part since the last look."""
    lines = map(json.loads, capsys.readouterr().err.splitlines())
    return [line for line in lines if line.get("component") == part]


def run(database_url, command, status=0, **settings):
    """A command's output, run in this process. It must end without a traceback."""
    settings["database_url"] = database_url
    env = {f"HYPERCOORD_{name.upper()}": str(value) for name, value in settings.items()}
    result = CliRunner().invoke(main, command.split(), env=env, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


@contextmanager
def engine_of(database_url):
    engine = create_engine(Settings(database_url=database_url))
    try:
        yield engine
    finally:
        engine.dispose()


def sql(database_url, *statements):
    """Run statements in one transaction, and give the last one's rows."""
    with engine_of(database_url) as engine, engine.begin() as connection:
        for statement in statements:
            result = connection.execute(sa.text(statement))
        return list(map(tuple, result)) if result.returns_rows else None


def processes():
    """A multiprocessing context whose processes start with the slow imports done."""
    context = multiprocessing.get_context("forkserver")
    dialects = ["sqlalchemy.dialects.postgresql", "sqlalchemy.dialects.sqlite"]
    context.set_forkserver_preload([__name__, "pytest", "hypercoord.store.precompute", *dialects])
    return context


def calls_to(monkeypatch, owner, method):
    """A list that grows by one for each call that is no background probe's. Calls go through."""
    calls, original = [], getattr(owner, method)

    def counted(*arguments, **options):
        if not threading.current_thread().name.startswith("probe"):
            calls.append(arguments)
        return original(*arguments, **options)

    monkeypatch.setattr(owner, method, counted)
    return calls
