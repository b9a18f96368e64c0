"""The rows of a level: computed for writing, and read back."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import sqlalchemy as sa

from hypercoord.core.grid import Grid, tree_of
from hypercoord.core.values import Level
from hypercoord.questions.levels import COUNTS, Entry
from hypercoord.questions.tiles import Facts, facts_of
from hypercoord.store.database import StoreError
from hypercoord.store.models import GridRow, LevelRow, NeighbourRow, TileRow

# The columns of a TileRecord, in its order. Stored checksums depend on it.
TILE_COLUMNS = (
    *("tile_index", "id", "level", "sector", "number", "coordinate", "colour", "type"),
    *("father", "father_index", "preferred_son", "checksum"),
)
NEIGHBOUR_COLUMNS = (
    "tile_index",
    "side",
    "neighbour_index",
    "neighbour_id",
    "back_side",
    "relation",
)
# Rows in one transaction or one comparison.
_CHUNK_ROWS = 20_000

Values = tuple[Any, ...]


class TileRecord(NamedTuple):
    """A tile's row and its neighbours' rows, without the grid."""

    tile: Values
    neighbours: list[Values]


class StoredLevel(NamedTuple):
    """A level that the database has, whole or in part."""

    grid: Grid
    grid_id: int
    counts: Level
    checksum: int
    stored_tiles: int

    @property
    def whole(self) -> bool:
        """Whether every tile is there."""
        return self.stored_tiles == self.counts.ring_size

    @property
    def possible(self) -> bool:
        """Whether the level can hold that many tiles. SQLite may even hold text there."""
        most = self.grid.level(self.counts.level).ring_size
        return isinstance(self.stored_tiles, int) and 0 <= self.stored_tiles <= most


def chunk_tiles(grid: Grid) -> int:
    """How many tiles to handle at a time."""
    return max(1, _CHUNK_ROWS // (grid.sides + 1))


def checksum(grid: Grid, *rows: Sequence[Any]) -> int:
    """CRC-32 of the grid and the values, joined by spaces. It is part of the stored format."""
    values = [grid.p, grid.tessellation, grid.tree, *(value for row in rows for value in row)]
    return zlib.crc32(" ".join(map(str, values)).encode())


def compute_records(grid: Grid, indices: range) -> Iterator[TileRecord]:
    """The rows of consecutive tiles of one level."""
    for here, found in tree_of(grid).along(indices):
        tile, facts = here.tile, facts_of(here.tile, found)
        neighbours = [
            (facts.tile_index, side, other.index, other.id, back_side, relation)
            for side, other, back_side, relation in here.sides()
        ]
        row = (
            *(facts.tile_index, tile.id, tile.level, facts.sector, facts.number, facts.coordinate),
            *(facts.colour, facts.type, facts.father, neighbours[0][2]),
            facts.preferred_son,
        )
        yield TileRecord((*row, checksum(grid, row, *neighbours)), neighbours)


def read_records(connection: sa.Connection, grid_id: int, indices: range) -> list[TileRecord]:
    """The stored rows with these indices, in order."""

    def rows(model: type[TileRow | NeighbourRow], columns: Sequence[str]) -> Iterator[Values]:
        table = model.__table__
        query = (
            sa.select(*(table.c[column] for column in columns))
            .where(model.grid_id == grid_id)
            .where(model.tile_index.between(indices.start, indices.stop - 1))
            .order_by(*table.primary_key)
        )
        return map(tuple, connection.execute(query).all())

    tiles = rows(TileRow, TILE_COLUMNS)
    sides = groupby(rows(NeighbourRow, NEIGHBOUR_COLUMNS), itemgetter(0))
    neighbours = {index: list(group) for index, group in sides}
    return [TileRecord(tile, neighbours.get(tile[0], [])) for tile in tiles]


def read_levels(
    connection: sa.Connection, grid: Grid | None = None, levels: range | None = None
) -> list[StoredLevel]:
    """The stored levels, in order: all, those of one grid, or some of them."""
    query = (
        sa.select(GridRow.p, GridRow.tessellation, GridRow.tree, LevelRow.__table__)
        .join_from(GridRow, LevelRow)
        .order_by(GridRow.p, GridRow.tessellation, GridRow.tree, LevelRow.level)
    )
    if grid is not None:
        query = query.where(is_grid(grid))
    if levels is not None:
        query = query.where(LevelRow.level.between(levels.start, levels.stop - 1))
    return [
        StoredLevel(
            grid or Grid(row["p"], row["tessellation"], row["tree"]),
            row["grid_id"],
            Level(row["level"], *(row[count] for count in COUNTS)),
            row["checksum"],
            row["stored_tiles"],
        )
        for row in connection.execute(query).mappings()
    ]


def is_grid(grid: Grid) -> sa.ColumnElement[bool]:
    """The condition that picks a grid's row."""
    return sa.and_(
        GridRow.p == grid.p, GridRow.tessellation == grid.tessellation, GridRow.tree == grid.tree
    )


class DamageError(StoreError):
    """Stored rows are missing, or do not match their checksum."""


def checked_counts(stored: StoredLevel) -> Level:
    """A stored level's counts, unless they were changed after they were written."""
    if stored.checksum != checksum(stored.grid, astuple(stored.counts)):
        raise DamageError(f"the counts of level {stored.counts.level} were changed")
    return stored.counts


def checked_entries(grid: Grid, indices: range, records: list[TileRecord]) -> list[Entry]:
    """A page's entries from its stored rows, unless any is missing or was changed."""
    if len(records) != len(indices):
        raise DamageError(f"tiles are missing from index {indices.start} on")
    entries = []
    for row, neighbours in records:
        (
            index,
            _,
            level,
            sector,
            number,
            coordinate,
            colour,
            type_,
            father,
            _,
            preferred_son,
            crc,
        ) = row
        if crc != checksum(grid, row[:-1], *neighbours):
            raise DamageError(f"the rows of index {index} were changed")
        sons = [side[3] for side in neighbours if side[5] == "son"]
        facts = Facts(
            index, sector, number, coordinate, level + 1, colour, type_, father, sons, preferred_son
        )
        entries.append((facts, [side[3] for side in neighbours]))
    return entries
