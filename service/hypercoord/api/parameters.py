"""The schemas of queries and of a batch's options. They validate, and feed the OpenAPI document."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import parse_qsl

from marshmallow import Schema, ValidationError

from hypercoord.api.fields import SAFE_INTEGER, Flag, Name, Real, Turns, Whole, choice
from hypercoord.core.errors import ParameterError, show
from hypercoord.core.integers import from_text
from hypercoord.formats.encoding import Data
from hypercoord.problems import UnknownParameterError
from hypercoord.questions.adjacency import FORMATS


class NoOptions(Schema):
    """For a route that takes no parameter."""


def _with_tiles() -> Flag:
    about = "List the tiles too. Their size is quadratic in the level."
    return Flag(attribute="tiles", load_default=True, metadata={"description": about})


class PathOptions(Schema):
    tiles = _with_tiles()


class BatchPathOptions(Schema):
    """In a batch, `tiles` names the items."""

    with_tiles = _with_tiles()


class NeighboursOptions(Schema):
    by = choice("With `vertex`, also the tiles that share only a vertex.", "edge", "vertex")


class RadiusOptions(Schema):
    radius = Whole("A distance in steps.", required=True)


class WalkOptions(Schema):
    side = Whole("The side faced at the start.", 1, load_default=1)
    turns = Turns()


class OriginOptions(Schema):
    origin = Name("The tile at 0, with its side 1 to the right.", load_default="s0n0")


class LocateQuery(OriginOptions):
    x = Real(required=True, metadata={"description": "The point's real part.", "example": 0.5})
    y = Real(required=True, metadata={"description": "Its imaginary part.", "example": 0.25})


class LevelsQuery(Schema):
    limit = Whole("The most levels in the page.", 1, load_default=100)
    after = Whole("Start after this level.")


class PageQuery(Schema):
    limit = Whole("The most tiles in the page.", 1, load_default=100)
    after = Name("Start after this tile of the level.")
    skip = Whole("Pass over this many more tiles first.", load_default=0)
    format = choice("How to write the page.", "json", "csv", "ndjson")


class AdjacencyQuery(RadiusOptions):
    start = Whole("The first row.", load_default=0)
    stop = Whole("The row after the last; by default the ball's size.")
    format = choice("How to write the table.", *FORMATS)


class PartitionQuery(RadiusOptions):
    parts = Whole("How many parts the ball is cut into.", 1, SAFE_INTEGER, required=True)


# Each question's options, in a query and as further keys of a batch.
OPTIONS: dict[str, type[Schema]] = {
    "tile": NoOptions,
    "path": PathOptions,
    "neighbours": NeighboursOptions,
    "distance": NoOptions,
    "route": NoOptions,
    "ring": RadiusOptions,
    "disk": RadiusOptions,
    "walk": WalkOptions,
    "relative": NoOptions,
    "absolute": NoOptions,
    "geometry": OriginOptions,
    "locate": OriginOptions,
}
BATCH_OPTIONS = OPTIONS | {"path": BatchPathOptions}


@cache
def _instance(schema: type[Schema]) -> Schema:
    return schema()


def load(schema: type[Schema], values: Mapping[str, Any]) -> Data:
    """Validate values, and name the first one that is wrong."""
    known = _instance(schema).fields
    for name in values:
        if name not in known:
            takes = f"These are known here: {', '.join(known)}." if known else "None is taken here."
            raise UnknownParameterError(f"{show(name)} is not a parameter. {takes}")
    try:
        loaded: Data = _instance(schema).load(values)
    except ValidationError as error:
        name, (reason, *_) = next(iter(error.messages_dict.items()))
        if name not in values:
            about = known[name].metadata["description"]
            raise ParameterError(f"{name} is missing, and is required. {about}") from None
        reason = "must have a value" if values[name] is None else reason
        raise ParameterError(f"{name} {reason}, not {show(values[name])}.") from None
    return loaded


def read_query(query: str) -> dict[str, str]:
    """A query string's parameters, each of which may come once."""
    values: dict[str, str] = {}
    for name, value in parse_qsl(query, keep_blank_values=True):
        if name in values:
            raise ParameterError(f"{show(name)} is given twice. Give it once.")
        values[name] = value
    return values


def load_query(schema: type[Schema], query: str) -> Data:
    """Validate a query string."""
    return load(schema, read_query(query))


def read_segment(name: str, text: str) -> int:
    """A whole number from a URL's path."""
    if not re.fullmatch(r"[0-9]+", text):
        raise ParameterError(f"{name} must be a whole number, 0 or more, not {show(text)}.")
    return from_text(text)
