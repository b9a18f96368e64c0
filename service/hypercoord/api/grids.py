"""Reading the grid from a URL."""

import re
from urllib.parse import quote

from flask import request

from hypercoord.core.errors import GridError, TooLargeError, shorten, show
from hypercoord.core.grid import Grid
from hypercoord.core.integers import from_text
from hypercoord.core.parameters import NearMissError
from hypercoord.core.tiling import TREES
from hypercoord.settings import Settings

GRID_RULE = "/v1/<p>/<tessellation>/<tree>"


def read_grid(settings: Settings, p: str, tessellation: str, tree: str) -> Grid:
    """The grid that three segments name. A near miss is told the URL that it probably meant."""
    if not re.fullmatch(r"-?[0-9]+", p):
        raise GridError(
            f"p must be a whole number, not {show(p)}. A grid looks like /v1/7/p,3/leftmost."
        )
    number = from_text(p)
    if number > settings.max_p:
        message = f"p is {show(number)}, and the limit is {settings.max_p}. Use a smaller p."
        raise TooLargeError(message, number, settings.max_p)
    try:
        return Grid(number, tessellation, tree)
    except NearMissError as error:
        rest = [shorten(quote(part, safe=",")) for part in request.path.split("/")[5:10]]
        meant = [*map(str, error.meant), tree if tree in TREES else "leftmost", *rest]
        raise GridError(f"{error.args[0]} You probably meant /v1/{'/'.join(meant)}") from None
