"""The level routes. They read the store where it has the level, and compute otherwise."""

from urllib.parse import urlencode

from flask import Response, request

from hypercoord.api.parameters import LevelsQuery, PageQuery, read_segment
from hypercoord.api.responses import JSON, Reply, immutable
from hypercoord.api.routing import grid_endpoint
from hypercoord.api.schemas import LevelAnswer, LevelsAnswer, LevelTilesAnswer
from hypercoord.api.service import Service
from hypercoord.cache.tiers import MISS
from hypercoord.core.grid import Grid
from hypercoord.core.integers import to_text
from hypercoord.formats.encoding import Data, grid_path, to_json
from hypercoord.questions import levels
from hypercoord.questions.inquiry import key_prefix

_TAG = "levels"
_CSV = "text/csv"
_NDJSON = "application/x-ndjson"
_SMALLER = "Set a smaller limit."
# A longer id would not leave room in a URL, or in a proxy's buffer for headers.
_LINK_CHARACTERS = 1000


def _link(grid: Grid, route: str, **query: object) -> str:
    given = {name: value for name, value in query.items() if value is not None}
    return f"{request.script_root}{grid_path(grid)}/{route}?{urlencode(given)}"


def _read_level(service: Service, grid: Grid, segment: str) -> int:
    number = read_segment("level", segment)
    service.budget.check_depth(grid, "level", number)
    return number


def _counts(service: Service, grid: Grid, numbers: range) -> tuple[list[Data], str]:
    stored = service.store.levels(grid, numbers)
    answers = [levels.level_answer(counts) for counts in stored or map(grid.level, numbers)]
    return answers, "store" if stored else MISS


@grid_endpoint("/levels/<level>", _TAG, {JSON: LevelAnswer})
def level(service: Service, grid: Grid, level: str) -> Response:
    """A level's counts"""
    number = _read_level(service, grid, level)

    def make() -> Reply:
        (answer,), source = _counts(service, grid, range(number, number + 1))
        return Reply(to_json(grid, answer), source)

    return immutable(make)


@grid_endpoint("/levels", _TAG, {JSON: LevelsAnswer}, LevelsQuery)
def level_list(service: Service, grid: Grid, limit: int, after: int = -1) -> Response:
    """The counts of each level, in pages"""
    budget = service.budget
    budget.check_items("levels", limit)
    budget.check_depth(grid, "after", after)
    end = budget.deepest_level(grid) + 1
    numbers = range(after + 1, min(after + 1 + limit, end))
    following = (
        _link(grid, "levels", limit=limit, after=after + limit) if numbers.stop < end else None
    )

    def make() -> Reply:
        with budget.spend(levels.levels_cost(grid, numbers), _SMALLER):
            answers, source = _counts(service, grid, numbers)
            return Reply(to_json(grid, {"levels": answers, "next": following}), source)

    if following:
        return immutable(make)
    # The last page ends at a limit, which an operator may raise.
    response = immutable(make, f"{key_prefix(grid, 'levels')}{numbers.start}:{numbers.stop}")
    response.headers["Cache-Control"] = "no-cache"
    return response


@grid_endpoint(
    "/levels/<level>/tiles", _TAG, {JSON: LevelTilesAnswer, _CSV: None, _NDJSON: None}, PageQuery
)
def level_tiles(
    service: Service,
    grid: Grid,
    level: str,
    limit: int,
    skip: int,
    format: str,
    after: str | None = None,
) -> Response:
    """A level's tiles in all sectors, in index order, in pages"""
    number = _read_level(service, grid, level)
    service.budget.check_items("tiles", limit)
    before = None if after is None else service.budget.tile(grid, after)
    rest = levels.level_indices(grid, number, before)[skip:]
    indices = rest[:limit]

    def following() -> str | None:
        if indices.stop >= rest.stop:
            return None
        last = grid.tile(indices.stop - 1).id
        place = {"after": last}
        if len(last) > _LINK_CHARACTERS:
            place = {"skip": to_text(skip + limit)} | ({"after": after} if after else {})
        shape = None if format == "json" else format
        return _link(grid, f"levels/{number}/tiles", limit=limit, **place, format=shape)

    def make() -> Reply:
        with service.budget.spend(levels.page_cost(grid, number, len(indices)), _SMALLER):
            stored = service.store.entries(grid, number, indices) if indices else None
            entries = stored or levels.level_entries(grid, indices)
            source, link = "store" if stored else MISS, following()
            if format == "json":
                return Reply(to_json(grid, levels.page_answer(entries, link)), source)
            headers = {"Link": f'<{link}>; rel="next"'} if link else {}
            if format == "csv":
                return Reply(
                    levels.page_csv(grid, entries), source, f"{_CSV}; charset=utf-8", headers
                )
            return Reply(levels.page_ndjson(entries), source, _NDJSON, headers)

    return immutable(make)


ENDPOINTS = [level_list, level, level_tiles]
