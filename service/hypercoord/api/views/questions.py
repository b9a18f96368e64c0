"""Each question's route, which asks about one subject, through the cache."""

from collections.abc import Sequence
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
        self._names = names = [*_GRID, *question.segments]
        # Where the subject's parts stand among the segments, and where all else does.
        self._parts = [at for at, name in enumerate(names) if name not in (*_GRID, *options)]
        self._others = [at for at in range(len(names)) if at not in self._parts]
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

    def read(self, service: Service, given: Sequence[str], query: str) -> tuple[Inquiry, Subject]:
        """The inquiry and the subject of a request with these segments."""
        # Requests mostly differ only in their subject, so the rest of a URL is read once.
        rest = (self, query, *[given[at] for at in self._others])
        known = service.inquiries.get(rest)
        if known is None:
            known = self._inquiry(service, given, query)
            if len(service.inquiries) >= _REMEMBERED:
                service.inquiries.clear()
            service.inquiries[rest] = known
        inquiry, parts = known
        return inquiry, inquiry.read_parts(parts or [given[at] for at in self._parts])

    def _inquiry(self, service: Service, given: Sequence[str], query: str) -> tuple[Inquiry, Any]:
        grid = read_grid(service.settings, *given[: len(_GRID)])
        options = load_query(self._query, query)
        parts = [options.pop(name) for name in fields_of(self.question.about.query)]
        for at in self._others[len(_GRID) :]:
            options[self._names[at]] = read_segment(self._names[at], given[at])
        return Inquiry(service.budget, self.question, grid, options), parts

    def _view(self, service: Service, **segments: str) -> Response:
        if FAILURE_KEY in request.environ:
            raise request.environ.pop(FAILURE_KEY)
        given = [segments[name] for name in self._names]
        inquiry, subject = self.read(service, given, query_string())
        key = inquiry.key(subject)
        return immutable(lambda: Reply(*service.answer(inquiry, subject, key)), key)


ROUTES = {name: QuestionRoute(question) for name, question in QUESTIONS.items()}
ENDPOINTS = [route.endpoint for route in ROUTES.values()]
