"""The application factory."""

from flask import Flask, Response

from hypercoord.api.failures import handle_failures
from hypercoord.api.middleware import Observed
from hypercoord.api.openapi import openapi_document
from hypercoord.api.responses import JSON, current
from hypercoord.api.routing import service_endpoint
from hypercoord.api.service import Service
from hypercoord.api.shortcut import Shortcut
from hypercoord.api.views import about, batch, levels, pages, picture, questions, simulations
from hypercoord.settings import Settings

# The routes of the API, in the order that the document lists them.
API = [
    endpoint
    for views in (questions, batch, levels, simulations, picture, about)
    for endpoint in views.ENDPOINTS
]


def create_app(settings: Settings | None = None) -> Flask:
    """The service, by default with the environment's settings. Call it after any fork."""
    service = Service(settings or Settings.from_environment())
    document = openapi_document(service.settings, API)

    @service_endpoint("/openapi.json", {JSON: None})
    def openapi(_: Service) -> Response:
        """This API, described"""
        return current(document)

    app = Flask(__name__, static_folder=None)
    app.extensions["hypercoord"] = service
    # An empty segment is a mistake to report, not to redirect.
    app.url_map.merge_slashes = False
    app.url_map.strict_slashes = False
    for endpoint in (*API, openapi, *pages.ENDPOINTS):
        app.add_url_rule(
            endpoint.rule, endpoint.name, endpoint.bind(service), methods=[endpoint.method]
        )
    handle_failures(app)
    app.wsgi_app = Observed(Shortcut(app, service), service)  # type: ignore[method-assign]
    return app
