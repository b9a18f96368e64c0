"""The batch route: one question about many items, given as JSON or as a list in text."""

import re
from itertools import islice
from typing import Any

import orjson
from flask import Response, request

from hypercoord.api.bodies import read_body, read_json
from hypercoord.api.grids import GRID_RULE, read_grid
from hypercoord.api.parameters import BATCH_OPTIONS, load, read_query
from hypercoord.api.responses import batch_response
from hypercoord.api.routing import Endpoint, query_string
from hypercoord.api.service import Service
from hypercoord.core.errors import HypercoordError, ParameterError, show
from hypercoord.formats.encoding import Data, opening
from hypercoord.formats.lists import Row, read_list
from hypercoord.problems import problem_of
from hypercoord.questions.inquiry import QUESTIONS, Inquiry, Question, Subject

# A brace, after any byte-order mark, zero bytes and white space.
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff\0\s]{0,1000}\{")


def _question(options: Data) -> Question:
    name = options.pop("operation", None)
    if not isinstance(name, str) or name not in QUESTIONS:
        given = "it is missing" if name is None else f"it is {show(name)}"
        raise ParameterError(f"operation must be one of {', '.join(QUESTIONS)}, but {given}.")
    return QUESTIONS[name]


def _from_json(body: Data, options: Data) -> tuple[Question, list[Any]]:
    """Move a body's keys into the options, which may hold some from the query already."""
    question = _question({"operation": body.pop("operation", options.get("operation"))})
    if options.pop("operation", question.name) != question.name:
        raise ParameterError("operation differs between the query and the body. Give it once.")
    items = body.pop(question.about, None)
    if not isinstance(items, list):
        given = "it is missing" if items is None else f"it is {show(items)}"
        raise ParameterError(f"{question.name} needs a list called {question.about}, but {given}.")
    for name in body.keys() & options.keys():
        raise ParameterError(f"{show(name)} is in both the query and the body. Give it once.")
    options |= body
    return question, items


def _from_text(service: Service, body: bytes, options: Data) -> tuple[Question, list[Row]]:
    question = _question(options)
    if question.about != "tiles":
        raise ParameterError(f"{question.name} takes {question.about}, so send them as JSON.")
    most = service.settings.max_items
    return question, list(islice(read_list(body, most), most + 1))


def _results(service: Service, inquiry: Inquiry, items: list[Any], rows: list[Row]) -> Response:
    results = [b""] * len(items)
    asked: list[tuple[int, Subject]] = []

    def fail(position: int, error: HypercoordError) -> None:
        line = rows[position].line if rows else None
        results[position] = orjson.dumps({"error": problem_of(error, line)})

    def compute(number: int) -> bytes | None:
        position, subject = asked[number]
        try:
            return inquiry.answer(subject)
        except HypercoordError as error:
            fail(position, error)
            return None

    for position, item in enumerate(items):
        try:
            asked.append((position, inquiry.read(item)))
        except HypercoordError as error:
            fail(position, (rows and rows[position].error) or error)
    bodies, sources = service.cache.fetch([inquiry.key(subject) for _, subject in asked], compute)
    for (position, _), body in zip(asked, bodies, strict=True):
        if body is not None:
            results[position] = body
    answer = b'%b"results":[%b]}' % (opening(inquiry.grid), b",".join(results))
    return batch_response(answer, sources)


def batch(service: Service, p: str, tessellation: str, tree: str) -> Response:
    """Answer each item in order. A bad item gets an error in its place."""
    settings = service.settings
    grid = read_grid(settings, p, tessellation, tree)
    options: Data = read_query(query_string())
    body = read_body(settings.max_body_bytes)
    rows: list[Row] = []
    # curl sends any body as a form unless told otherwise, so the query and the body decide too.
    if "operation" in options and not request.is_json and not _JSON_START.match(body):
        question, rows = _from_text(service, body, options)
        items: list[Any] = [row.name for row in rows]
    else:
        question, items = _from_json(read_json(body, settings.max_items), options)
    if question.name == "path" and "tiles" in options:
        # A query can keep the GET's name for this option, as no items stand there.
        if "with_tiles" in options:
            raise ParameterError("tiles and with_tiles are one option. Give it once.")
        options["with_tiles"] = options.pop("tiles")
    service.budget.check_items("or more rows" if rows else question.about, len(items))
    inquiry = Inquiry(service.budget, question, grid, load(BATCH_OPTIONS[question.name], options))
    with inquiry.spend_on_all(items):
        return _results(service, inquiry, items, rows)


ENDPOINTS = [
    Endpoint("batch", GRID_RULE + "/batch", "batch", "Many answers at once", batch, method="POST")
]
