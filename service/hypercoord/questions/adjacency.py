"""A ball's neighbour table as a stream of bytes, a block at a time, in each format."""

import io
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import orjson

from hypercoord.core.arrays import tables
from hypercoord.core.errors import ParameterError, TooLargeError, show
from hypercoord.core.grid import Grid
from hypercoord.core.integers import blocks, to_text
from hypercoord.formats.encoding import opening

# Cells of a block. Larger ones would each be mapped afresh, and cost twice as much.
_BLOCK_CELLS = 1 << 17

# Bytes of a block of rows whose indices are past int64.
_DEEP_BYTES = 1 << 16


class Stream(NamedTuple):
    """A table that is ready to send. Nothing is computed until `chunks` is read."""

    media_type: str
    chunks: Iterator[bytes]
    # In bytes: exact for npy, and an estimate for text.
    size: int


def _blocks(grid: Grid, radius: int, rows: range) -> Iterator[tuple[range, tables.Integers]]:
    for block in blocks(rows, max(1, _BLOCK_CELLS // grid.sides)):
        yield block, tables.adjacency(grid._tree, radius, block)


def _joined(array: tables.Integers, cell: bytes, row: bytes) -> bytes:
    """Numbers as text, with these separators. orjson is the quickest writer of them at hand."""
    text = orjson.dumps(array, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
    return text.replace(b"],[", b"|").replace(b",", cell).replace(b"|", row)


def _text_rows(
    grid: Grid, radius: int, rows: range, cell: bytes, row: bytes, *, numbered: bool
) -> Iterator[bytes]:
    """Blocks of rows as text, each row led by its own index if `numbered`."""
    ball = grid.disk_size(radius)
    if min(ball, grid.disk_size(grid.tile(rows.stop).ring + 1)) < 2**63:
        for block, table in _blocks(grid, radius, rows):
            if numbered:
                table = np.column_stack([np.arange(block.start, block.stop), table])
            yield _joined(table, cell, row)
        return
    for block in blocks(rows, 1 + _DEEP_BYTES // (grid.sides * len(to_text(rows.stop)))):
        lines = ([index] * numbered + tables.exact_row(grid._tree, index, ball) for index in block)
        yield row.join(cell.join(to_text(value).encode() for value in line) for line in lines)


def _width(rows: range) -> float:
    """The mean number of digits of these rows' indices, nearly."""
    width = len(to_text(rows.stop))
    shorter = sum(max(0, 10 ** (width - fewer) - rows.start) for fewer in (1, 2) if fewer < width)
    return float(width - shorter / max(1, rows.stop - rows.start))


def _cell_bytes(grid: Grid, radius: int, rows: range) -> int:
    """All the digits of the rows' cells, nearly. Most cells of the outermost ring are -1."""
    width = _width(rows)
    rim = rows.stop - min(rows.stop, max(rows.start, grid._tiling.ring_start(radius)))
    inner = 2 * grid._tiling.lateral + 2
    cells, outside = (rows.stop - rows.start) * grid.sides, rim * (grid.sides - inner)
    # Sons' indices are longer than their father's.
    longer = (rows.stop - rows.start - rim) * (grid.sides - inner) * grid._tiling.digits_per_level
    return int((cells - outside) * width + longer) + 2 * outside


def _npy(grid: Grid, radius: int, rows: range) -> Stream:
    dtype = np.dtype(tables.table_type(grid._tree, radius, rows)).newbyteorder("<")
    shape = (rows.stop - rows.start, grid.sides)
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": dtype.str, "fortran_order": False, "shape": shape}
    )

    def chunks() -> Iterator[bytes]:
        yield header.getvalue()
        for _, table in _blocks(grid, radius, rows):
            yield table.astype(dtype, copy=False).tobytes()

    size = header.tell() + shape[0] * shape[1] * dtype.itemsize
    return Stream("application/octet-stream", chunks(), size)


def _json(grid: Grid, radius: int, rows: range) -> Stream:
    def chunks() -> Iterator[bytes]:
        yield opening(grid) + b'"rows":['
        for count, text in enumerate(
            _text_rows(grid, radius, rows, b'","', b'"],["', numbered=False)
        ):
            yield (b',["' if count else b'["') + text + b'"]'
        yield b"]}"

    size = _cell_bytes(grid, radius, rows) + (rows.stop - rows.start) * (3 * grid.sides + 2)
    return Stream("application/json", chunks(), size)


def _csv(grid: Grid, radius: int, rows: range) -> Stream:
    def chunks() -> Iterator[bytes]:
        sides = (f"side_{side}" for side in range(1, grid.sides + 1))
        yield ",".join(["index", *sides]).encode() + b"\r\n"
        for text in _text_rows(grid, radius, rows, b",", b"\r\n", numbered=True):
            yield text + b"\r\n"

    per_row = grid.sides + 2 + len(to_text(rows.stop))
    size = _cell_bytes(grid, radius, rows) + (rows.stop - rows.start) * per_row
    return Stream("text/csv; charset=utf-8", chunks(), size)


def _edge_count(grid: Grid, radius: int, rows: range) -> int:
    """The edges of a whole ball: to each father, from each black node, and round each ring."""
    ball = grid.disk_size(radius)
    if rows != range(ball):
        raise ParameterError(
            "mtx and graphml hold a whole ball. Leave out start and stop, or use npy, json or csv."
        )
    black = grid.disk_size(radius - 1) - 1 if radius else 0
    return (ball - 1) * (1 + grid._tiling.lateral) + black


def _edges(grid: Grid, radius: int, rows: range) -> Iterator[tables.Integers]:
    """Each edge once, as the later tile and the earlier."""
    for block, table in _blocks(grid, radius, rows):
        own = np.arange(block.start, block.stop)
        later, side = np.nonzero((table >= 0) & (table < own[:, None]))
        if len(later):
            yield np.column_stack([own[later], table[later, side]])


def _mtx(grid: Grid, radius: int, rows: range) -> Stream:
    edges = _edge_count(grid, radius, rows)

    def chunks() -> Iterator[bytes]:
        yield b"%%MatrixMarket matrix coordinate pattern symmetric\n"
        yield b"%d %d %d\n" % (rows.stop, rows.stop, edges)
        for pairs in _edges(grid, radius, rows):
            yield _joined(pairs + 1, b" ", b"\n") + b"\n"

    # The earlier tile of most edges is on the ring before.
    size = edges * (_width(rows) + _width(range(grid._tiling.ring_start(radius))) + 2)
    return Stream("text/plain; charset=utf-8", chunks(), int(size))


def _graphml(grid: Grid, radius: int, rows: range) -> Stream:
    edges = _edge_count(grid, radius, rows)
    node, edge, end = b'<node id="', b'<edge source="', b'"/>\n'

    def chunks() -> Iterator[bytes]:
        yield (
            b'<?xml version="1.0" encoding="UTF-8"?>\n'
            b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
            b'<graph edgedefault="undirected">\n'
        )
        for block in blocks(rows, _BLOCK_CELLS):
            yield node + _joined(np.arange(block.start, block.stop)[None], end + node, b"") + end
        for pairs in _edges(grid, radius, rows):
            yield edge + _joined(pairs, b'" target="', end + edge) + end
        yield b"</graph>\n</graphml>\n"

    size = int(rows.stop * (14 + _width(rows)) + edges * (28 + 2 * _width(rows)))
    return Stream("application/graphml+xml", chunks(), size)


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
