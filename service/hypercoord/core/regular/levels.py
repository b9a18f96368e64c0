"""The sizes of a sector's levels, in bounded memory at any depth.

A level's size is the place of the next sector's first node, so its census steps down and up.
"""

import threading
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, islice
from operator import attrgetter
from typing import NamedTuple

from hypercoord.core.integers import first_reaching
from hypercoord.core.regular.census import Census, Counter

# The table grows as it is needed, to about a megabyte. Deeper levels are stepped to.
_FIRST_LEVELS = 64
_TABLE_LEVELS = 1280
_TABLE_BITS = 4096


class Row(NamedTuple):
    """One level of one sector."""

    size: int
    total: int
    # The black nodes and the shared sides on the levels above.
    extra: int
    black: int


class _Stage(NamedTuple):
    level: int
    row: Row
    census: Census


class _Recent(threading.local):
    """The last deep level that a thread asked for. The next is mostly beside it."""

    seen: tuple["Levels", _Stage] | None = None


_recent = _Recent()
_NO_ROW = Row(0, 0, 0, 0)
_total = attrgetter("total")


class Levels:
    """The levels of one tiling."""

    def __init__(self, counter: Counter) -> None:
        self._counter = counter
        root = _Stage(0, Row(1, 1, 0, 0), counter.of_root(1))
        # Replaced whole, so that threads need no lock.
        self._table = [root.row], root
        self._grow(_FIRST_LEVELS)

    def row(self, level: int) -> Row:
        """A level's counts."""
        rows = self._table[0]
        if level < len(rows):
            return rows[level] if level >= 0 else _NO_ROW
        rows = self._grow(level)
        return rows[level] if level < len(rows) else self._stage(level).row

    def size(self, level: int) -> int:
        """The nodes on a level; 0 above the root."""
        rows = self._table[0]
        return (rows[level] if 0 <= level < len(rows) else self.row(level))[0]

    def total(self, level: int) -> int:
        """The last number of a level; 0 above the root."""
        rows = self._table[0]
        return (rows[level] if 0 <= level < len(rows) else self.row(level))[1]

    def level_of(self, number: int) -> int:
        """The level that holds a number."""
        rows = self._table[0]
        if number <= rows[-1].total:
            return bisect_left(rows, number, key=_total)
        return first_reaching(number, self.total, len(rows) - 1)

    def above(self, level: int) -> Iterator[Row]:
        """The rows of the levels above one, from the nearest to the root's."""
        rows = self._table[0]
        if level <= len(rows):
            return reversed(rows[:level])
        rows = self._grow(level)
        deep = islice(self._climb(self._stage(level)), max(0, level - len(rows)))
        return chain(deep, reversed(rows[:level]))

    def _climb(self, stage: _Stage) -> Iterator[Row]:
        while True:
            stage = self._previous(stage)
            yield stage.row

    def _next(self, stage: _Stage) -> _Stage:
        counter, row = self._counter, stage.row
        census = counter.down(stage.census, (0,))
        extra = row.extra + sum(counter.extra_sides(stage.census))
        below = Row(census[0], row.total + census[0], extra, counter.extra_sides(census)[0])
        return _Stage(stage.level + 1, below, census)

    def _previous(self, stage: _Stage) -> _Stage:
        census, row = self._counter.up(stage.census, 0), stage.row
        black, shared = self._counter.extra_sides(census)
        above = Row(census[0], row.total - row.size, row.extra - black - shared, black)
        return _Stage(stage.level - 1, above, census)

    def _grow(self, level: int) -> list[Row]:
        rows, stage = self._table
        wanted = min(2 * level, _TABLE_LEVELS)
        if stage.level < wanted and stage.row.size.bit_length() < _TABLE_BITS:
            rows = rows.copy()
            while stage.level < wanted and stage.row.size.bit_length() < _TABLE_BITS:
                stage = self._next(stage)
                rows.append(stage.row)
            self._table = rows, stage
        return rows

    def _stage(self, level: int) -> _Stage:
        stage, seen = self._table[1], _recent.seen
        if seen and seen[0] is self and abs(seen[1].level - level) < abs(stage.level - level):
            stage = seen[1]
        while stage.level != level:
            stage = self._next(stage) if stage.level < level else self._previous(stage)
        _recent.seen = self, stage
        return stage
