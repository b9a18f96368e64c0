"""The picture route."""

from functools import partial
from typing import Any

from flask import Response
from marshmallow import Schema, ValidationError, fields, validate

from hypercoord.api.responses import Reply, immutable
from hypercoord.api.routing import grid_endpoint
from hypercoord.api.service import Service
from hypercoord.core.grid import Grid
from hypercoord.questions.options import Choice, Flag, Name, Whole
from hypercoord.questions.picture import plan as plans
from hypercoord.questions.picture.plan import ABOUT, Plan
from hypercoord.questions.picture.svg import MEDIA_TYPE, draw

_CURE = "Ask for a smaller radius or for tiles nearer the centre, or use `hypercoord draw`."


class Ends(fields.List[str]):
    """Two tiles, separated by a comma."""

    def __init__(self, about: str) -> None:
        super().__init__(
            Name("A tile."), validate=validate.Length(equal=2), metadata={"description": about}
        )

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[str | None]:
        if value.count(",") != 1:
            raise ValidationError("must be two tiles separated by a comma: s1n7,s4n9")
        return list(value.split(","))


class PictureQuery(Schema):
    radius = Whole(ABOUT["radius"])
    origin = Name(ABOUT["origin"], load_default="s0n0")
    labels = Choice(ABOUT["labels"], *plans.LABELS)
    fill = Choice(ABOUT["fill"], *plans.FILLS)
    branches = Flag(ABOUT["branches"], load_default=False)
    path = Name(ABOUT["path"])
    route = Ends(ABOUT["route"])
    size = Whole(ABOUT["size"], plans.LEAST_SIZE, plans.MOST_SIZE, load_default=plans.DEFAULT_SIZE)


@grid_endpoint("/picture.svg", "pictures", {MEDIA_TYPE: None}, PictureQuery)
def picture(
    service: Service,
    grid: Grid,
    origin: str,
    radius: int | None = None,
    path: str | None = None,
    route: list[str] | None = None,
    **style: Any,
) -> Response:
    """The tiles about an origin, drawn in the Poincaré disk"""
    read = partial(service.budget.tile, grid)
    radius = plans.default_radius(grid) if radius is None else radius
    service.budget.check_depth(grid, "radius", radius)
    plans.check_tiles(grid, radius, service.settings.max_picture_tiles)
    plan = Plan(
        grid,
        read(origin),
        radius,
        path=None if path is None else read(path),
        route=None if route is None else (read(route[0]), read(route[1])),
        **style,
    )

    def make() -> Reply:
        with service.budget.spend(plans.picture_cost(plan), _CURE):
            return Reply(draw(plan), media_type=MEDIA_TYPE)

    return immutable(make)


ENDPOINTS = [picture]
