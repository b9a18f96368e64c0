"""A shortcut past Flask for the questions' routes, whose routing costs more than their answers."""

import re
from collections.abc import Iterable
from itertools import count
from operator import attrgetter
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, signals

from hypercoord.api.grids import GRID_RULE
from hypercoord.api.responses import JSON, cache_status, etag_of, immutable_headers
from hypercoord.api.routing import ROUTE_KEY
from hypercoord.api.service import Service
from hypercoord.api.views.questions import FAILURE_KEY, ROUTES, QuestionRoute

# What an application holds that takes part in a request. None of it may be in use.
_HOOKS = attrgetter(
    "before_request_funcs",
    "after_request_funcs",
    "teardown_request_funcs",
    "teardown_appcontext_funcs",
    "url_value_preprocessors",
    "url_default_functions",
    "blueprints",
)
_SIGNALS = (
    signals.request_started,
    signals.request_finished,
    signals.request_tearing_down,
    signals.appcontext_pushed,
    signals.appcontext_popped,
    signals.appcontext_tearing_down,
)
# The steps of Flask's handling, which an extension may replace on the application or its class.
_STEPS = (
    "session_interface",
    "request_class",
    "response_class",
    "request_context",
    "full_dispatch_request",
    "preprocess_request",
    "dispatch_request",
    "finalize_request",
    "make_response",
    "process_response",
)
_OF_CLASS = attrgetter(*_STEPS)


def _pattern(rule: str) -> str:
    return re.sub(r"<\w+>", "([^/]+)", re.escape(rule))


class Shortcut:
    """WSGI middleware that answers a question's plain GET, making the same calls as its view.

    Anything else goes on to Flask, errors included, and so to any error handler. So does every
    request once anything is added to the application that could see it or change it.
    """

    def __init__(self, app: Flask, service: Service) -> None:
        self._app, self._flask, self._service = app, app.wsgi_app, service
        self._made = dict(app.view_functions), dict(app.config), dict(app.extensions)
        self._steps = _OF_CLASS(type(app))
        self._receivers = [signal.receivers for signal in _SIGNALS]
        rules = "|".join(f"(?P<{name}>{_pattern(r.question.rule)})" for name, r in ROUTES.items())
        self._url = re.compile(f"{_pattern(GRID_RULE)}(?:{rules})")
        # By the number of a route's group in that pattern, which its segments' groups follow.
        self._routes: dict[int | None, tuple[QuestionRoute, str, list[int], list[int]]] = {}
        for name, group in self._url.groupindex.items():
            route = ROUTES[name]
            at = dict(zip(route.others, (1, 2, 3), strict=False))
            at |= zip(route.question.segments, count(group + 1))
            others, parts = ([at[n] for n in names] for names in (route.others, route.parts))
            self._routes[group] = route, route.endpoint.path, others, parts

    def _untouched(self) -> bool:
        app = self._app
        return (
            not (any(_HOOKS(app)) or any(self._receivers))
            and (app.view_functions, app.config, app.extensions) == self._made
            and _OF_CLASS(type(app)) == self._steps
            and vars(app).keys().isdisjoint(_STEPS)
        )

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        plain = environ["REQUEST_METHOD"] == "GET" and "HTTP_IF_NONE_MATCH" not in environ
        match = self._url.fullmatch(path) if plain and path.isascii() else None
        if match is None or not self._untouched():
            return self._flask(environ, start_response)
        route, rule, others, parts = self._routes[match.lastindex]
        service, query = self._service, environ.get("QUERY_STRING", "")
        try:
            inquiry, subject = route.read(
                service, match.group(*others), map(match.group, parts), query
            )
        except Exception:
            # The view meets the same error, and Flask reports it.
            return self._flask(environ, start_response)
        key = inquiry.key(subject)
        try:
            body, source = service.answer(inquiry, subject, key)
        except Exception as error:
            # The view raises this one, so that nothing waits or is computed twice.
            environ[FAILURE_KEY] = error
            return self._flask(environ, start_response)
        environ[ROUTE_KEY] = rule
        headers = immutable_headers(etag_of(key))
        headers += [
            ("Cache-Status", cache_status(environ, source)),
            ("Content-Type", JSON),
            ("Content-Length", str(len(body))),
        ]
        start_response("200 OK", headers)
        return [body]
