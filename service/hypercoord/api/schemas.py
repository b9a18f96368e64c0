"""The shapes of answers. They only document: tests hold every answer against them."""

from typing import Any

from marshmallow import Schema, fields, validate

from hypercoord.core.parameters import TESSELLATIONS
from hypercoord.core.tiling import TREES
from hypercoord.problems import PROBLEMS
from hypercoord.questions.levels import COUNTS
from hypercoord.settings import Settings


def _text(pattern: str, required: bool = True, **options: Any) -> fields.String:
    return fields.String(validate=validate.Regexp(f"^{pattern}$"), required=required, **options)


def _id(**options: Any) -> fields.String:
    return _text("s[0-9]+n[0-9]+", **options)


def _big(**options: Any) -> fields.String:
    """A whole number as a string. The format tells clients to convert it."""
    return _text("-?[0-9]+", metadata={"format": "bigint"}, **options)


def _integer(required: bool = True, **options: Any) -> fields.Integer:
    return fields.Integer(required=required, **options)


def _word(*words: str, **options: Any) -> fields.String:
    return fields.String(required=True, validate=validate.OneOf(words), **options)


def _list(
    inner: fields.Field[Any], length: int | None = None, required: bool = True
) -> fields.List[Any]:
    check = validate.Length(equal=length) if length else None
    return fields.List(inner, validate=check, required=required)


def _one(schema: type[Schema]) -> fields.Nested:
    return fields.Nested(schema, required=True)


def _link() -> fields.String:
    about = "The path and query of the next page, or null after the last."
    return fields.String(required=True, allow_none=True, metadata={"description": about})


class Grid(Schema):
    p = _integer()
    tessellation = _word(*TESSELLATIONS.values())
    tree = _word(*TREES)
    schlafli = _list(_integer(), 2)


class UnderGrid(Schema):
    grid = _one(Grid)


class GridAnswer(UnderGrid):
    sides = _integer()
    deepest_level = _integer()
    links = fields.Dict(fields.String(), fields.String(), required=True)


class Names(Schema):
    id = _id()
    index = _big()
    sector = _integer()
    number = _big()
    coordinate = _text("[0-9.]+")


class TileFacts(Names):
    level = _integer(allow_none=True)
    ring = _integer()
    colour = _word("B", "W", allow_none=True)
    type = _word("B", "W1", "W2", "Wbeta", "Wl", "Wr", allow_none=True)
    father = _id(allow_none=True)
    sons = _list(_id())
    preferred_son = _id(allow_none=True)


class TileAnswer(UnderGrid, TileFacts):
    pass


class TileIdAnswer(UnderGrid):
    tile = _id()


class PathAnswer(TileIdAnswer):
    ranks = _list(_integer())
    tiles = _list(_id(), required=False)


class Neighbour(Names):
    side = _integer(required=False)
    back_side = _integer(required=False)
    vertex = _integer(required=False)
    relation = _word("father", "son", "inward", "lateral", "outward", "corner")


class NeighboursAnswer(TileIdAnswer):
    neighbours = _list(_one(Neighbour))


class DistanceAnswer(UnderGrid):
    from_ = _id(data_key="from")
    to = _id()
    distance = _integer()


class RouteAnswer(DistanceAnswer):
    tiles = _list(_id())
    sides = _list(_integer())


class TilesAnswer(TileIdAnswer):
    tiles = _list(_id())


class WalkAnswer(TileIdAnswer):
    side = _integer()


class GeometryAnswer(TileIdAnswer):
    centre = _list(fields.Float(), 2)
    vertices = _list(_list(fields.Float(), 2))


ANSWERS: dict[str, type[Schema]] = {
    "tile": TileAnswer,
    "path": PathAnswer,
    "neighbours": NeighboursAnswer,
    "distance": DistanceAnswer,
    "route": RouteAnswer,
    "ring": TilesAnswer,
    "disk": TilesAnswer,
    "walk": WalkAnswer,
    "relative": TileIdAnswer,
    "absolute": TileIdAnswer,
    "geometry": GeometryAnswer,
    "locate": TileIdAnswer,
}


class Level(Schema):
    level = _integer()

    class Meta:
        include = {count: _big() for count in COUNTS}  # noqa: RUF012


class LevelAnswer(UnderGrid, Level):
    class Meta(Level.Meta):
        pass


class LevelsAnswer(UnderGrid):
    levels = _list(_one(Level))
    next = _link()


class LevelTile(TileFacts):
    neighbours = _list(_id())


class LevelTilesAnswer(UnderGrid):
    tiles = _list(_one(LevelTile))
    next = _link()


class AdjacencyAnswer(UnderGrid):
    rows = _list(_list(_big()))


class PartitionAnswer(UnderGrid):
    part = _integer()
    size = _big()
    owned = _list(_list(_big(), 2))
    receive = fields.Dict(fields.String(), _list(_big()), required=True)
    send = fields.Dict(fields.String(), _list(_big()), required=True)


class Problem(Schema):
    status = _integer()
    title = fields.String(required=True)
    detail = fields.String(required=True)
    code = _word(*PROBLEMS)
    size = _big(required=False)
    limit = _big(required=False)
    line = _integer(required=False)


class ItemError(Schema):
    error = _one(Problem)


class Limits(Schema):
    class Meta:
        include = {limit: _integer() for limit in Settings().limits()}  # noqa: RUF012


class About(Schema):
    name = fields.String(required=True)
    version = fields.String(required=True)
    limits = _one(Limits)
    grids = _list(fields.String())
    links = fields.Dict(fields.String(), fields.String(), required=True)


class Health(Schema):
    status = _word("ok")


class MemoryState(Health):
    bytes = _integer()


class ComponentState(Schema):
    status = _word("ok", "off", "read-only", "unavailable")
    detail = fields.String(required=True, allow_none=True)


class Readiness(Schema):
    status = _word("ok", "degraded")
    memory = _one(MemoryState)
    redis = _one(ComponentState)
    store = _one(ComponentState)
