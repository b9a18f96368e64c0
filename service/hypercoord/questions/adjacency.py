"""A ball's neighbour table as a stream of bytes, a block at a time, in each format."""

from collections.abc import Callable, Iterator

import numpy as np

from hypercoord.core.arrays import tables
from hypercoord.core.errors import ParameterError, TooLargeError, show
from hypercoord.core.grid import Grid, tree_of
from hypercoord.core.integers import blocks, to_text
from hypercoord.core.tiling import Surroundings
from hypercoord.formats import streams
from hypercoord.formats.encoding import opening
from hypercoord.formats.streams import Stream

# Bytes of a block of rows whose indices are past int64.
_DEEP_BYTES = 1 << 16


def _blocks(grid: Grid, radius: int, rows: range) -> Iterator[tuple[range, tables.Integers]]:
    for block in blocks(rows, max(1, streams.BLOCK_CELLS // grid.sides)):
        yield block, tables.adjacency(tree_of(grid), radius, block)


def _deep_row(here: Surroundings, ball: int) -> list[int]:
    return [index if (index := tile.index) < ball else -1 for tile in here.neighbours()]


def _text_rows(
    grid: Grid, radius: int, rows: range, cell: bytes, row: bytes, *, numbered: bool
) -> Iterator[bytes]:
    """Blocks of rows as text, each row led by its own index if `numbered`."""
    ball = grid.disk_size(radius)
    if min(ball, grid.disk_size(grid.tile(rows.stop).ring + 1)) < 2**63:
        for block, table in _blocks(grid, radius, rows):
            if numbered:
                table = np.column_stack([np.arange(block.start, block.stop), table])
            yield streams.joined(table, cell, row)
        return
    each = tree_of(grid).around_each(rows)
    for block in blocks(rows, 1 + _DEEP_BYTES // (grid.sides * len(to_text(rows.stop)))):
        lines = ([index] * numbered + _deep_row(next(each), ball) for index in block)
        yield row.join(cell.join(to_text(value).encode() for value in line) for line in lines)


def _width(rows: range) -> float:
    """The mean number of digits of these rows' indices, nearly."""
    width = len(to_text(rows.stop))
    shorter = sum(max(0, 10 ** (width - fewer) - rows.start) for fewer in (1, 2) if fewer < width)
    return float(width - shorter / max(1, rows.stop - rows.start))


def _cell_bytes(grid: Grid, radius: int, rows: range) -> int:
    """All the digits of the rows' cells, nearly. Most cells of the outermost ring are -1."""
    tiling, width = tree_of(grid).tiling, _width(rows)
    rim = rows.stop - min(rows.stop, max(rows.start, tiling.ring_start(radius)))
    # At least, a row holds this many tiles of the next ring out.
    outward = min(kind.son_count + kind.reaches for kind in tiling.kinds)
    cells, outside = (rows.stop - rows.start) * grid.sides, rim * outward
    # Sons' indices are longer than their father's.
    longer = (rows.stop - rows.start - rim) * outward * tiling.digits_per_level
    return int((cells - outside) * width + longer) + 2 * outside


def _npy(grid: Grid, radius: int, rows: range) -> Stream:
    dtype = tables.table_type(tree_of(grid), radius, rows)
    parts = (table for _, table in _blocks(grid, radius, rows))
    return streams.npy(dtype, (rows.stop - rows.start, grid.sides), parts)


def _json(grid: Grid, radius: int, rows: range) -> Stream:
    texts = _text_rows(grid, radius, rows, *streams.JSON_SEPARATORS, numbered=False)
    size = _cell_bytes(grid, radius, rows) + (rows.stop - rows.start) * (3 * grid.sides + 2)
    return streams.json_rows(opening(grid), texts, size)


def _csv(grid: Grid, radius: int, rows: range) -> Stream:
    columns = ["index", *(f"side_{side}" for side in range(1, grid.sides + 1))]
    texts = _text_rows(grid, radius, rows, *streams.CSV_SEPARATORS, numbered=True)
    per_row = grid.sides + 2 + len(to_text(rows.stop))
    size = _cell_bytes(grid, radius, rows) + (rows.stop - rows.start) * per_row
    return streams.csv_rows(columns, texts, size)


def _edge_count(grid: Grid, radius: int, rows: range) -> int:
    """The sides that the tiles of a whole ball share."""
    if rows != range(grid.disk_size(radius)):
        raise ParameterError(
            "mtx and graphml hold a whole ball. Leave out start and stop, or use npy, json or csv."
        )
    return tree_of(grid).tiling.pairs_before(rows.stop)


def _edges(grid: Grid, radius: int, rows: range) -> Iterator[tables.Integers]:
    """Each edge once, as the later tile and the earlier."""
    for block, table in _blocks(grid, radius, rows):
        own = np.arange(block.start, block.stop)
        later, side = np.nonzero((table >= 0) & (table < own[:, None]))
        if len(later):
            yield np.column_stack([own[later], table[later, side]])


def _mtx(grid: Grid, radius: int, rows: range) -> Stream:
    edges = _edge_count(grid, radius, rows)
    # The earlier tile of most edges is on the ring before.
    size = edges * (_width(rows) + _width(range(tree_of(grid).tiling.ring_start(radius))) + 2)
    return streams.mtx(rows.stop, edges, _edges(grid, radius, rows), int(size))


def _graphml(grid: Grid, radius: int, rows: range) -> Stream:
    edges = _edge_count(grid, radius, rows)
    size = int(rows.stop * (14 + _width(rows)) + edges * (28 + 2 * _width(rows)))
    return streams.graphml(rows.stop, _edges(grid, radius, rows), size)


FORMATS: dict[str, Callable[[Grid, int, range], Stream]] = {
    "npy": _npy,
    "json": _json,
    "csv": _csv,
    "mtx": _mtx,
    "graphml": _graphml,
}


def adjacency_stream(grid: Grid, radius: int, rows: range, format_: str, limit: int) -> Stream:
    """These rows in a format, unless they would take more than `limit` bytes."""
    # No format takes less than this, and the check keeps absurd sizes away from NumPy.
    size = (rows.stop - rows.start) * (4 * grid.sides if format_ == "npy" else 4)
    if size <= limit:
        stream = FORMATS[format_](grid, radius, rows)
        if (size := stream.size) <= limit:
            return stream
    raise TooLargeError(
        f"These {show(rows.stop - rows.start)} rows would take {show(size)} bytes or more, and "
        f"the limit is {limit}. Ask for a smaller radius, or for slices with start and stop.",
        size,
        limit,
    )
