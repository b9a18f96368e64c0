"""The store as the service sees it: it has a whole level in good time, or it has nothing."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

import sqlalchemy as sa

from hypercoord.breaker import Breaker
from hypercoord.core.grid import Grid
from hypercoord.core.values import Level
from hypercoord.formats.encoding import grid_path
from hypercoord.log import log
from hypercoord.questions.levels import Entry
from hypercoord.settings import Settings
from hypercoord.store import rows
from hypercoord.store.database import StoreError, create_engine, is_current, migrate, secrets_of
from hypercoord.store.models import Base
from hypercoord.store.precompute import deepest_storable

T = TypeVar("T")

# A first migration takes longer than a query, and is worth a short wait before serving.
_START_SECONDS = 3.0
# A page with more rows is computed: that is quicker, and needs far less memory.
_PAGE_ROWS = 250_000
_SECONDS_PER_ROW = 1e-5


def _probe(connection: sa.Connection) -> None:
    """Touch every table: if only one is locked or lost, requests would still wait or fail."""
    if not is_current(connection):
        raise StoreError("The database has lost its tables.")
    for table in Base.metadata.tables.values():
        connection.execute(sa.select(table).limit(1)).all()


class StoreReader:
    """Reads level tables. Create it after the fork, as it connects at once."""

    def __init__(self, settings: Settings) -> None:
        self._engine = create_engine(settings)
        self._timeout = settings.database_timeout_ms / 1000
        self._breaker = Breaker("store", self._reconnect, secrets_of(self._engine.url))
        self._attempt(self._reconnect, max(self._timeout, _START_SECONDS))

    def levels(self, grid: Grid, levels: range) -> list[Level] | None:
        """The counts of these levels, if all are stored whole."""
        stored = self._whole(grid, levels)
        if stored is None:
            return None
        return self._undamaged(grid, lambda: list(map(rows.checked_counts, stored)))

    def entries(self, grid: Grid, level: int, indices: range) -> list[Entry] | None:
        """A page of a level, if the level is stored whole."""
        count = len(indices) * (grid.sides + 1)
        stored = self._whole(grid, range(level, level + 1)) if count <= _PAGE_ROWS else None
        if stored is None:
            return None
        records = self._query(
            lambda connection: rows.read_records(connection, stored[0].grid_id, indices), count
        )
        if records is None:
            return None
        return self._undamaged(grid, lambda: rows.checked_entries(grid, indices, records))

    def check(self) -> tuple[str, str | None]:
        """The store's state, and the reason for it."""
        self._query(_probe)
        fault = self._breaker.fault
        return "unavailable" if fault else "ok", fault

    def close(self) -> None:
        """Stop probing, and disconnect."""
        self._breaker.close()
        self._engine.dispose()

    def _whole(self, grid: Grid, levels: range) -> list[rows.StoredLevel] | None:
        if not levels or levels.stop - 1 > deepest_storable(grid):
            return None
        stored = self._query(lambda connection: rows.read_levels(connection, grid, levels)) or []
        return stored if sum(level.whole for level in stored) == len(levels) else None

    @staticmethod
    def _undamaged(grid: Grid, read: Callable[[], T]) -> T | None:
        try:
            return read()
        except rows.DamageError as error:
            detail = f"Computed instead, as {error}. Run `hypercoord verify --repair`."
            log("error", "damaged", component="store", grid=grid_path(grid), detail=detail)
            return None

    def _query(self, read: Callable[[sa.Connection], T], count: int = 0) -> T | None:
        def work() -> T:
            with self._engine.connect() as connection:
                return read(connection)

        if self._breaker.fault is not None:
            return None
        return self._attempt(work, self._timeout + count * _SECONDS_PER_ROW)

    def _attempt(self, work: Callable[[], T], seconds: float) -> T | None:
        """Work in a thread of its own, since no driver's timeout covers a frozen server."""
        outcome: Future[T] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

        try:
            # A daemon, unlike a pool's thread, cannot hold up a graceful stop.
            threading.Thread(target=run, name="store", daemon=True).start()
            return outcome.result(seconds)
        except TimeoutError:
            self._breaker.trip(TimeoutError(f"The database did not answer in {seconds:.1f} s."))
        except Exception as error:
            self._breaker.trip(error)
        return None

    def _reconnect(self) -> None:
        # Pooled connections may lead to a server, or a file, that is gone.
        self._engine.dispose()
        migrate(self._engine)
        with self._engine.connect() as connection:
            _probe(connection)
