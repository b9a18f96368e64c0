"""Each question's route, which asks about one subject, through the cache."""

from collections.abc import Iterable, Sequence
from typing import Any

from flask import Response, request
from marshmallow import Schema

from hypercoord.api.grids import GRID_RULE, read_grid
from hypercoord.api.parameters import load_query, read_segment
from hypercoord.api.responses import JSON, Reply, immutable
from hypercoord.api.routing import Endpoint, query_string
from hypercoord.api.service import Service
from hypercoord.questions.declaration import Question
from hypercoord.questions.families import QUESTIONS
from hypercoord.questions.inquiry import Inquiry
from hypercoord.questions.options import fields_of
from hypercoord.questions.subjects import Subject

# Where the shortcut leaves an error that it met in answering.
FAILURE_KEY = "hypercoord.failure"

_GRID = ("p", "tessellation", "tree")
_REMEMBERED = 128


class QuestionRoute:
    """Finds a question's options and subject in a URL's segments and query."""

    def __init__(self, question: Question) -> None:
        self.question = question
        options = fields_of(question.options)
        names = question.segments
        # The segments that give the subject, and the others.
        self.parts = [name for name in names if name not in options]
        self.others = [*_GRID, *(name for name in names if name in options)]
        asked = {name: field for name, field in options.items() if name not in names}
        self._query = Schema.from_dict(asked | fields_of(question.about.query))
        self.endpoint = Endpoint(
            question.name,
            GRID_RULE + question.rule,
            question.tag,
            question.summary,
            self._view,
            self._query,
            {JSON: question.schema},
        )

    def read(
        self, service: Service, others: tuple[str, ...], parts: Iterable[str], query: str
    ) -> tuple[Inquiry, Subject]:
        """The inquiry and the subject of a request with these segments."""
        # Requests mostly differ only in their subject, so the rest of a URL is read once.
        known = service.inquiries.get((self, others, query))
        if known is None:
            if len(service.inquiries) >= _REMEMBERED:
                service.inquiries.clear()
            known = service.inquiries[self, others, query] = self._inquiry(service, others, query)
        inquiry, in_query = known
        return inquiry, inquiry.read_parts(in_query or parts)

    def _inquiry(self, service: Service, others: Sequence[str], query: str) -> tuple[Inquiry, Any]:
        given = dict(zip(self.others, others, strict=True))
        grid = read_grid(service.settings, *map(given.pop, _GRID))
        options = load_query(self._query, query)
        parts = [options.pop(name) for name in fields_of(self.question.about.query)]
        options |= {name: read_segment(name, text) for name, text in given.items()}
        return Inquiry(service.budget, self.question, grid, options), parts

    def _view(self, service: Service, **segments: str) -> Response:
        if FAILURE_KEY in request.environ:
            raise request.environ.pop(FAILURE_KEY)
        others, parts = (tuple(map(segments.pop, names)) for names in (self.others, self.parts))
        inquiry, subject = self.read(service, others, parts, query_string())
        key = inquiry.key(subject)
        return immutable(lambda: Reply(*service.answer(inquiry, subject, key)), key)


ROUTES = {name: QuestionRoute(question) for name, question in QUESTIONS.items()}
ENDPOINTS = [route.endpoint for route in ROUTES.values()]
