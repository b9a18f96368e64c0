"""The tiles that a simulation runs on, and how they are cut into parts."""

from typing import Any, Protocol

from hypercoord_client._encoding import whole
from hypercoord_client._grid import Grid
from hypercoord_client._local import LocalTable


class Region(Protocol):
    """It travels to the workers, so it holds no table."""

    #: How many tiles it has.
    size: int
    #: What tells it from every other, as JSON. Checkpoints keep this, so it holds no address.
    identity: dict[str, Any]

    def local_table(self, part: int, parts: int) -> LocalTable:
        """Fetch one part's rows, and no others."""


class Ball:
    """The service cuts a ball into wedges, whose halos are small."""

    def __init__(self, grid: Grid, radius: int) -> None:
        self._grid = grid
        self._radius = whole("radius", radius, 0)
        # A ball ends where the next ring, which is level `radius`, begins.
        self.size = grid.level(self._radius)["first_index"]
        self.identity = _named(grid) | {"radius": self._radius}

    def local_table(self, part: int, parts: int) -> LocalTable:
        return self._grid.local_table(part, self._radius, parts)


def _named(grid: Grid) -> dict[str, Any]:
    """A grid as the service names it, however it was spelt."""
    named = grid.tile(0)["grid"]
    return {"schlafli": named["schlafli"], "tree": named["tree"]}
