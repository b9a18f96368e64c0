"""What computing, each cache tier and the store cost, inside one process."""

import tempfile
from functools import partial

from hypercoord import Grid
from hypercoord.cache.memory import Entry, MemoryTier
from hypercoord.cache.shared import RedisTier
from hypercoord.questions import levels
from hypercoord.questions.budget import Budget
from hypercoord.questions.families import QUESTIONS
from hypercoord.questions.inquiry import Inquiry
from hypercoord.settings import Settings
from hypercoord.store import database
from hypercoord.store.precompute import precompute
from hypercoord.store.reader import StoreReader
from tests.benchmarks.measure import duration, header, middle_tile, row, side_by_side
from tests.servers import Postgres, Redis

GRID = Grid(7, "p,3", "preferred")
CASES = [
    *(("neighbours", {"by": "edge"}, level) for level in (10, 100, 1000, 10_000)),
    *(("path", {"tiles": True}, level) for level in (10, 100, 1000)),
    ("disk", {"radius": 5}, 10),
]


def _hot_answers():
    header(
        "Answer", "Level", "Computed", "Memory", "Redis", "Redis, each of 100", "Computed / Redis"
    )
    with Redis() as server:
        settings = Settings(redis_url=server.url, redis_timeout_ms=5000)
        memory, redis = MemoryTier(settings.memory_cache_bytes), RedisTier(settings)
        for question, options, level in CASES:
            inquiry = Inquiry(Budget(settings), QUESTIONS[question], GRID, options)
            subject = (middle_tile(GRID, level),)
            key, body = inquiry.key(subject), inquiry.answer(subject)
            memory.put({key: Entry(body)})
            redis.put({key: body})
            assert redis.get([key]) == [memory.get([key])[0].body] == [body]
            computed, kept, shared, many = side_by_side(
                partial(inquiry.answer, subject),
                partial(memory.get, [key]),
                partial(redis.get, [key]),
                partial(redis.get, [key] * 100),
            )
            times = map(duration, (computed, kept, shared, many / 100))
            row(question, f"{level:,}", *times, f"{computed / shared:.1f}")
        redis.close()


def _filled(url):
    settings = Settings(database_url=url, database_timeout_ms=30_000)
    engine = database.create_engine(settings)
    database.migrate(engine)
    sum(precompute(engine, GRID, 9))
    engine.dispose()
    return StoreReader(settings)


def _computed_page(indices):
    return list(levels.level_entries(GRID, indices))


def _stored_levels():
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        stores = [_filled(f"sqlite:///{folder}/levels"), _filled(postgres.url())]
        header("Level route", "Level", "Computed", "SQLite", "PostgreSQL")
        reads = [partial(store.levels, GRID, range(9, 10)) for store in stores]
        row("counts", 9, *map(duration, side_by_side(partial(GRID.level, 9), *reads)))
        for level, size in ((3, 100), (6, 100), (9, 100), (9, 10_000)):
            indices = levels.level_indices(GRID, level)[:size]
            reads = [partial(store.entries, GRID, level, indices) for store in stores]
            assert reads[0]() == reads[1]() == _computed_page(indices)
            times = side_by_side(partial(_computed_page, indices), *reads)
            row(f"page of {size:,}", level, *map(duration, times))
        for store in stores:
            store.close()


def run():
    _hot_answers()
    _stored_levels()
