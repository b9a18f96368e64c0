"""The guard on every route: refuse what is past the limits before doing it."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from hypercoord.core.errors import TooLargeError, show
from hypercoord.core.grid import Grid, tree_of
from hypercoord.core.names import split_name
from hypercoord.core.tile import Tile
from hypercoord.questions.costs import Cost, has_closed_forms
from hypercoord.questions.heavy import HeavyQueue
from hypercoord.questions.shelf import Shelf
from hypercoord.settings import Settings

# Heavier requests take turns.
_HEAVY_MICROSECONDS = 300_000
_HEAVY_BYTES = 4 * 2**20
_LIGHT = nullcontext()
# The bound on the heavy queue, in requests of the largest size.
_QUEUE = 3

# Without closed forms, merely reading a tile takes time that is quadratic in its depth, and comes
# before any estimate. So those tilings get this fraction of the limit on digits.
_DESCENT_SHARE = 3


class Budget:
    """The limits of one process, applied to estimates."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.heavy = HeavyQueue(_QUEUE * 1000 * settings.max_compute_ms)
        self.shelf = Shelf(settings.max_lattice_bytes)
        self._short_name = settings.max_digits // _DESCENT_SHARE // len(str(settings.max_p))

    def _most_digits(self, grid: Grid) -> int:
        return self.settings.max_digits // (1 if has_closed_forms(grid) else _DESCENT_SHARE)

    def deepest_level(self, grid: Grid) -> int:
        """The last level whose numbers are within the limit on digits."""
        # Where levels grow slowly, the first few have a start on the final rate.
        digits = self._most_digits(grid) - (0 if has_closed_forms(grid) else 2)
        return max(0, int(digits / tree_of(grid).tiling.digits_per_level))

    def check_depth(self, grid: Grid, name: str, depth: int) -> None:
        """Refuse a level or a radius whose numbers would be too long."""
        deepest = self.deepest_level(grid)
        if depth > deepest:
            tiling = f"p={grid.p}" if grid.schlafli[1] < 5 else tree_of(grid).tiling
            raise TooLargeError(
                f"{name} is {show(depth)}, and the limit for {tiling} is {deepest}, where "
                f"numbers reach {self._most_digits(grid)} digits. Ask for less.",
                depth,
                deepest,
            )

    def check_items(self, what: str, count: int) -> None:
        """Refuse too long a batch, page or list."""
        limit = self.settings.max_items
        if count > limit:
            raise TooLargeError(
                f"{show(count)} {what} are too many: the limit is {limit}. "
                "Split them over several requests.",
                count,
                limit,
            )

    def measure(self, grid: Grid, name: Any, what: str = "tile") -> tuple[str, int]:
        """A name's letter and roughly its ring, from its length alone. Too deep is refused."""
        tiling = tree_of(grid).tiling
        per_level = tiling.digits_per_level
        if isinstance(name, str):
            _, letter, rest = split_name(name)
        else:
            letter, rest = "i", str(name) if type(name) is int else ""
        if letter in "in":
            digits = len(rest.lstrip("0"))
            ring = int(digits / per_level)
        else:
            dotted = letter == "p" or "." in rest or tiling.coordinate_width > 1
            ring = rest.count(".") + 1 if dotted else len(rest)
            digits = int(ring * per_level)
        if digits > (limit := self._most_digits(grid)):
            raise TooLargeError(
                f"The {what} {show(name)} has a number of about {digits} digits, and the limit is "
                f"{limit}. The Python library has no limit on depth.",
                digits,
                limit,
            )
        return letter, ring

    def tile(self, grid: Grid, name: Any) -> Tile:
        """Read a name, unless it is too deep."""
        # No character of a name stands for more than a few digits, so a short one is safe.
        if isinstance(name, (str, int)) and len(str(name)) > self._short_name:
            self.measure(grid, name)
        return grid.tile(name)

    def spend(self, cost: Cost, cure: str) -> AbstractContextManager[object]:
        """Refuse a cost past the limits; else give the context in which to do the work."""
        time_limit, size_limit = self.settings.max_compute_ms, self.settings.max_answer_bytes
        if cost.microseconds <= 1000 * time_limit and cost.size <= size_limit:
            light = cost.microseconds < _HEAVY_MICROSECONDS and cost.size < _HEAVY_BYTES
            return _LIGHT if light else self.heavy.turn(cost.microseconds)
        if cost.tiles:
            size = cost.tiles
            limit = min(
                size * 1000 * time_limit // cost.microseconds, size * size_limit // cost.size
            )
            reason = f"hold {show(size)} tiles, and at this depth the limit is {limit}"
        elif cost.size > size_limit:
            size, limit = cost.size, size_limit
            reason = f"take about {show(size)} bytes, and the limit is {limit}"
        else:
            size, limit = -(-cost.microseconds // 1000), time_limit
            reason = f"take about {show(size)} ms to compute, and the limit is {limit}"
        raise TooLargeError(f"The answer would {reason}. {cure}", size, limit)
