"""The command `draw`. It needs no server."""

from collections.abc import Callable
from typing import Any

import click

from hypercoord.cli.options import Command, grid_options
from hypercoord.core.errors import ParameterError, show
from hypercoord.core.grid import Grid
from hypercoord.core.tile import Tile
from hypercoord.questions.budget import Budget
from hypercoord.questions.picture import plan as plans
from hypercoord.questions.picture.plan import ABOUT, Plan
from hypercoord.settings import Settings


def _option(name: str, **details: Any) -> Callable[[Command], Command]:
    return click.option(f"--{name}", help=ABOUT[name], show_default=True, **details)


def _ends(grid: Grid, route: str) -> tuple[Tile, Tile]:
    if route.count(",") != 1:
        raise ParameterError(f"--route must be two tiles, as in s1n7,s4n9, not {show(route)}.")
    start, end = map(grid.tile, route.split(","))
    return start, end


@click.command()
@grid_options
@_option("radius", type=click.IntRange(0))
@_option("origin", default="s0n0", metavar="TILE")
@_option("labels", type=click.Choice(plans.LABELS), default=plans.LABELS[0])
@_option("fill", type=click.Choice(plans.FILLS), default=plans.FILLS[0])
@_option("branches", is_flag=True)
@_option("path", metavar="TILE")
@_option("route", metavar="TILE,TILE")
@_option("size", type=click.IntRange(plans.LEAST_SIZE, plans.MOST_SIZE), default=plans.DEFAULT_SIZE)
@click.option("--output", "-o", default="-", metavar="FILE", help="By default standard output.")
def draw(
    grid: Grid,
    radius: int | None,
    origin: str,
    path: str | None,
    route: str | None,
    output: str,
    **style: Any,
) -> None:
    """Draw the tiles about an origin in the Poincaré disk, as SVG."""
    from hypercoord.questions.picture import svg

    settings = Settings.from_environment()
    radius = plans.default_radius(grid) if radius is None else radius
    Budget(settings).check_depth(grid, "radius", radius)
    plans.check_tiles(grid, radius, settings.max_picture_tiles)
    marked = None if path is None else grid.tile(path)
    ends = None if route is None else _ends(grid, route)
    picture = svg.draw(Plan(grid, grid.tile(origin), radius, path=marked, route=ends, **style))
    try:
        with click.open_file(output, "wb") as file:
            file.write(picture)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise click.ClickException(f"Cannot write {show(output)}: {error.strerror}.") from None
