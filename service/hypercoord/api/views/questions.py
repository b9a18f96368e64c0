"""The routes that ask one question about a tile, a pair or a point, through the cache."""

from typing import Any

from flask import Response

from hypercoord.api.grids import GRID_RULE
from hypercoord.api.parameters import OPTIONS, LocateQuery, NoOptions, read_segment
from hypercoord.api.responses import JSON, Reply, immutable
from hypercoord.api.routing import Endpoint, grid_endpoint, query_string
from hypercoord.api.schemas import ANSWERS
from hypercoord.api.service import Service
from hypercoord.core.grid import Grid
from hypercoord.questions.inquiry import QUESTIONS, Inquiry

_TILES = "tiles"
_MOVING = "moving"


def _respond(service: Service, inquiry: Inquiry, item: Any) -> Response:
    subject = inquiry.read(item)
    key = inquiry.key(subject)
    return immutable(lambda: Reply(*service.answer(inquiry, subject, key)), key)


def _about_tiles(name: str, rule: str, tag: str, summary: str) -> Endpoint:
    def view(
        service: Service, p: str, tessellation: str, tree: str, tile: str, **other: str
    ) -> Response:
        inquiry = service.inquiry(name, p, tessellation, tree, query_string())
        return _respond(service, inquiry, (tile, *other.values()) if other else tile)

    rule = f"{GRID_RULE}/tiles/<tile>{rule}"
    return Endpoint(name, rule, tag, summary, view, OPTIONS[name], {JSON: ANSWERS[name]})


def _within_radius(name: str, summary: str) -> Endpoint:
    def view(service: Service, grid: Grid, tile: str, radius: str) -> Response:
        options = {"radius": read_segment("radius", radius)}
        return _respond(service, Inquiry(service.budget, QUESTIONS[name], grid, options), tile)

    view.__name__, view.__doc__ = name, summary
    rule = f"/tiles/<tile>/{name}/<radius>"
    return grid_endpoint(rule, _MOVING, {JSON: ANSWERS[name]}, NoOptions)(view)


@grid_endpoint("/locate", _MOVING, {JSON: ANSWERS["locate"]}, LocateQuery)
def locate(service: Service, grid: Grid, x: float, y: float, origin: str) -> Response:
    """The tile that holds a point of the Poincaré disk"""
    inquiry = Inquiry(service.budget, QUESTIONS["locate"], grid, {"origin": origin})
    return _respond(service, inquiry, (x, y))


ENDPOINTS = [
    _about_tiles("tile", "", _TILES, "A tile's names, and its place in the tree"),
    _about_tiles("path", "/path", _TILES, "The branch from the sector's root"),
    _about_tiles("neighbours", "/neighbours", _TILES, "The neighbours, in side order"),
    _about_tiles("distance", "/distance/<other>", _MOVING, "The least number of steps"),
    _about_tiles("route", "/route/<other>", _MOVING, "A shortest way"),
    _within_radius("ring", "The tiles at a distance, counter-clockwise"),
    _within_radius("disk", "The tiles within a distance, nearest first"),
    _about_tiles("walk", "/walk", _MOVING, "Turn and step, again and again"),
    _about_tiles("relative", "/relative/<origin>", _MOVING, "A tile's name as seen from an origin"),
    _about_tiles("absolute", "/absolute/<origin>", _MOVING, "The inverse of relative"),
    _about_tiles("geometry", "/geometry", _MOVING, "A tile in the Poincaré disk"),
    locate,
]
