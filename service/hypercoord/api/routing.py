"""How a route is declared, so that one declaration serves Flask and the OpenAPI document."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from flask import Response, request
from marshmallow import Schema

from hypercoord.api.grids import GRID_RULE, read_grid
from hypercoord.api.parameters import load_query
from hypercoord.api.service import Service
from hypercoord.questions.options import NoOptions

View = Callable[..., Response]

# Where the middleware finds a request's route, for the metrics.
ROUTE_KEY = "hypercoord.route"


@dataclass(frozen=True)
class Endpoint:
    """A route. Its view is called as `view(service, **segments)`."""

    name: str
    rule: str
    tag: str
    summary: str
    view: View
    query: type[Schema] = NoOptions
    # By media type: the answer's schema, or None for bytes.
    answers: Mapping[str, type[Schema] | None] = field(default_factory=dict)
    method: str = "GET"

    @property
    def path(self) -> str:
        """The rule as OpenAPI writes it."""
        return re.sub(r"<(?:\w+:)?(\w+)>", r"{\1}", self.rule)

    def bind(self, service: Service) -> View:
        """The function that Flask calls."""
        view, path = self.view, self.path

        def call(**segments: str) -> Response:
            request.environ[ROUTE_KEY] = path
            return view(service, **segments)

        return call


def query_string() -> str:
    """The request's query, undecoded."""
    text: str = request.environ.get("QUERY_STRING", "")
    return text


def grid_endpoint(
    rule: str,
    tag: str,
    answers: Mapping[str, type[Schema] | None],
    query: type[Schema] = NoOptions,
) -> Callable[[View], Endpoint]:
    """Declare a GET under a grid. Its view takes the service, the grid, and then by keyword the
    other segments and the validated query. Its name and docstring go into the document."""

    def declare(view: View) -> Endpoint:
        def read(service: Service, p: str, tessellation: str, tree: str, **rest: Any) -> Response:
            grid = read_grid(service.settings, p, tessellation, tree)
            return view(service, grid, **rest, **load_query(query, query_string()))

        return Endpoint(
            view.__name__, GRID_RULE + rule, tag, str(view.__doc__), read, query, answers
        )

    return declare


def service_endpoint(
    rule: str, answers: Mapping[str, type[Schema] | None]
) -> Callable[[View], Endpoint]:
    """Declare a GET outside the grids, which takes no query."""

    def declare(view: View) -> Endpoint:
        def read(service: Service) -> Response:
            load_query(NoOptions, query_string())
            return view(service)

        return Endpoint(view.__name__, rule, "service", str(view.__doc__), read, answers=answers)

    return declare
