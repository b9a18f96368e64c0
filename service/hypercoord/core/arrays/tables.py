"""Neighbours of many tiles at once, as NumPy arrays of indices. All in integers."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hypercoord.core.errors import ParameterError, TooLargeError, show
from hypercoord.core.integers import blocks
from hypercoord.core.paper.numbering import Numbering
from hypercoord.core.paper.trees import PreferredTree
from hypercoord.core.tile import tile_indexed
from hypercoord.core.tiling import Tree

Integers = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]

_INT64_MAX = 2**63 - 1
# Cells built at a time: few enough to stay in the processor's cache.
_BLOCK_CELLS = 1 << 18
# A run this short costs less node by node than level by level.
_SHORT_RUN = 8


class Run(NamedTuple):
    """Consecutive nodes of a level: their colours in the leftmost tree, and which are turned."""

    black: Flags
    turned: Flags


# A node's kind fixes its sons' kinds. It is its type in the leftmost tree, with B and W2 each told
# apart by whether the node before is W2.
_BLACK, _TURNED, _W1, _W2, _W2_AFTER_W2 = range(5)


def _son_kinds(b: int) -> NDArray[np.int8]:
    """One row for each kind; -1 pads a black node's row."""
    kinds = np.full((5, b), _W1, np.int8)
    kinds[[_BLACK, _TURNED, _W2_AFTER_W2], 0] = _BLACK
    kinds[[_W1, _W2], 0] = _TURNED
    kinds[[_BLACK, _TURNED], -2:] = _W2, -1
    kinds[_W1, -1] = _W2
    kinds[[_W2, _W2_AFTER_W2], -2:] = _W2, _W2_AFTER_W2
    return kinds


def _kind(numbering: Numbering, number: int) -> int:
    father, before = numbering.leftmost_father(number), numbering.leftmost_father(number - 1)
    if father != before:
        return _BLACK if numbering.preferred_father(number) == father else _TURNED
    if father != numbering.prefix(number):
        return _W1
    return _W2_AFTER_W2 if before == numbering.prefix(number - 1) else _W2


def run_of(tree: Tree, first: int, stop: int) -> Run:
    """The nodes numbered `first` up to `stop` on one level, grown from their few ancestors."""
    numbering = tree.tiling.numbering
    spans = []
    while stop - first > _SHORT_RUN:
        father = numbering.leftmost_father(first)
        spans.append((first - numbering.last_descendant(father - 1, 1) - 1, stop - first))
        first, stop = father, numbering.leftmost_father(stop - 1) + 1
    kinds = np.array([_kind(numbering, number) for number in range(first, stop)], np.int8)
    son_kinds = _son_kinds(numbering.b)
    for skipped, length in reversed(spans):
        sons = son_kinds.take(kinds, axis=0).ravel()
        kinds = sons.compress(sons >= 0)[skipped : skipped + length]
    turned = kinds == _TURNED if isinstance(tree, PreferredTree) else np.zeros(len(kinds), bool)
    return Run(kinds <= _TURNED, turned)


class _Pattern:
    """The three shapes of a row: for a white node, a black one, and a turned one."""

    def __init__(self, tree: Tree, dtype: type[np.signedinteger[Any]]) -> None:
        tiling = tree.tiling
        b, lateral = tiling.numbering.b, int(tiling.lateral)
        rows = []
        for black in (0, 1):
            # Each cell: the ring (inner, own, outer), and places after the father, the node
            # itself or its last son.
            row = [(0, 0), *[(0, -1)] * black, *[(1, -1)] * lateral]
            rows.append([*row, *[(2, son) for son in range(1 + black - b, 2)], *[(1, 1)] * lateral])
        rows.append(rows[1][1:] + rows[1][:1])
        self.rings: Integers = np.array(rows)[..., 0]
        # Between a few columns at each end lie sons alone, whatever the shape.
        self._sons = slice(2 + lateral, tiling.k - 1 - lateral)
        self._shifts = np.array(rows[0], dtype)[self._sons, 1:]
        ends = [*range(self._sons.start), *range(self._sons.stop, tiling.k)]
        self._ends = [(column, [row[column] for row in rows]) for column in ends]

    def fill(self, out: Integers, run: Run, bases: tuple[Integers, Integers, Integers]) -> None:
        """Write rows from the indices of each node's father, itself and its last son.

        They are wrong only at a ring's two ends.
        """
        black = run.black.astype(out.dtype)
        turned = run.turned.astype(out.dtype) if run.turned.any() else None
        last = bases[2] if turned is None else bases[2] + turned
        # Column by column, so that NumPy's inner loop is the long one.
        np.add(self._shifts, last, out=out.T[self._sons], order="C")
        for column, cells in self._ends:
            values = bases[cells[0][0]] + cells[0][1]
            # Multiplying by 0 or 1 chooses several times quicker than np.where.
            for flags, before, (ring, shift) in zip(
                (black, turned), cells, cells[1:], strict=False
            ):
                if flags is not None and before != (ring, shift):
                    values += flags * (bases[ring] + shift - values)
            out[:, column] = values


def exact_row(tree: Tree, index: int, ball: int | None = None) -> list[int]:
    """One tile's neighbours as indices of any size; -1 for those outside a ball of this size."""
    tiles = tree.around(tile_indexed(tree.tiling, index)).neighbours()
    indices = [tile.index for tile in tiles]
    return indices if ball is None else [found if found < ball else -1 for found in indices]


def _check_int64(largest: int) -> None:
    if largest > _INT64_MAX:
        raise TooLargeError(
            f"The rows hold the index {show(largest)}, which does not fit in int64. "
            "Ask for these tiles' neighbours one by one, or in a text format.",
            largest,
            _INT64_MAX,
        )


def table_type(tree: Tree, radius: int, rows: range) -> type[np.signedinteger[Any]]:
    """int32 where the ball fits, else int64; an error where these rows do not fit that."""
    ball = tree.tiling.ring_start(radius + 1)
    if ball <= 2**31:
        return np.int32
    if ball > _INT64_MAX and rows:
        # The largest neighbour grows with the index, but for the jump to the outermost ring,
        # whose first tile also adjoins its last.
        rim = tree.tiling.ring_start(radius)
        for index in (rows.stop - 1, rim - 1, rim):
            if rows.start <= index < rows.stop:
                _check_int64(max(exact_row(tree, index, ball)))
    return np.int64


def _fill_sectors(
    tree: Tree,
    pattern: _Pattern,
    ring: int,
    rim: bool,
    numbers: range,
    sectors: range,
    out: Integers,
) -> None:
    """Fill out[sector, node]. Each sector's rows are the sector before's plus a stride."""
    tiling, dtype = tree.tiling, out.dtype
    numbering = tiling.numbering
    terms = [tiling.index_terms(ring + step) for step in (-1, 0, 1)]
    inner, own, outer = (offset + sectors.start * stride for offset, stride in terms)
    strides = np.array([terms[0][1], terms[1][1], 0 if rim else terms[2][1]], dtype)
    for block in blocks(numbers, max(1, _BLOCK_CELLS // tiling.k)):
        run = run_of(tree, block.start, block.stop)
        # Each black node is its father's first son, so counting them counts fathers.
        father = numbering.leftmost_father(block.start - 1)
        fathers = np.cumsum(run.black, dtype=dtype)
        places = np.arange(len(block), dtype=dtype)
        if rim:
            # Far enough below zero that every cell of the outer ring clips to -1.
            last = np.full(len(block), -2, dtype)
        else:
            last = places * numbering.b - fathers
            last += outer + numbering.b * block.start - father + 1
        target = out[:, block.start - numbers.start : block.stop - numbers.start]
        pattern.fill(
            target[0], run, (fathers + (inner + father), places + (own + block.start), last)
        )
        if rim:
            np.maximum(target[0], -1, out=target[0])
        if len(sectors) > 1:
            shapes = run.black.astype(np.intp) + run.turned
            stride = strides[pattern.rings].take(shapes, axis=0)
            for sector in range(1, len(sectors)):
                np.add(target[sector - 1], stride, out=target[sector])


def adjacency(tree: Tree, radius: int, rows: range) -> Integers:
    """These rows of a ball's neighbour table; -1 stands for a tile outside the ball."""
    tiling = tree.tiling
    k, ball = tiling.k, tiling.ring_start(radius + 1)
    dtype = table_type(tree, radius, rows)
    table = np.empty((rows.stop - rows.start, k), dtype)
    pattern = _Pattern(tree, dtype)
    index = rows.start
    while index < rows.stop:
        tile = tile_indexed(tiling, index)
        out = table[index - rows.start :]
        ring = tile.ring
        if not ring or index + 1 >= _INT64_MAX:
            out[0] = exact_row(tree, index, ball)
            index += 1
            continue
        size, end = tiling.numbering.size(ring - 1), tiling.numbering.total(ring - 1) + 1
        # Whole sectors are filled together, and a part of one by itself.
        count = min(k + 1 - tile.sector, len(out) // size) if tile.number == end - size else 0
        numbers = range(tile.number, min(end, tile.number + len(out)))
        sectors = range(tile.sector, tile.sector + max(1, count))
        filled = len(sectors) * len(numbers)
        target = out[:filled].reshape(len(sectors), len(numbers), k)
        _fill_sectors(tree, pattern, ring, ring == radius, numbers, sectors, target)
        for edge in (tiling.ring_start(ring), tiling.ring_start(ring + 1) - 1):
            if index <= edge < index + filled:
                out[edge - index] = exact_row(tree, edge, ball)
        index += filled
    return table


def _read_indices(indices: ArrayLike) -> Integers:
    try:
        array = np.asarray(indices)
    except ValueError:
        raise ParameterError("indices must be one flat list or array of whole numbers.") from None
    if array.dtype.kind not in "iu" and array.size:
        # NumPy turns a list that holds an int past int64 into floats or objects.
        values = np.asarray(indices, object).ravel()
        if not all(type(value) is int for value in values):
            raise ParameterError(f"indices must be whole numbers, not of type {array.dtype}.")
        array = values
    if array.ndim > 1:
        raise ParameterError(f"indices must have one dimension, not {array.ndim}; use ravel().")
    if array.size:
        if array.min() < 0:
            raise ParameterError(
                f"indices must be 0 or more, not {show(int(array.min()))}; "
                "mask out the -1 of an adjacency table first."
            )
        _check_int64(int(array.max()))
    return array.astype(np.int64, copy=False).reshape(-1)


def neighbours_of(tree: Tree, indices: ArrayLike) -> Integers:
    """The neighbours of any tiles. Each number's digits are read off, a level at a time."""
    tiling = tree.tiling
    numbering, k = tiling.numbering, tiling.k
    wanted = _read_indices(indices)
    table = np.empty((len(wanted), k), np.int64)
    if not len(wanted):
        return table
    _check_int64(max(exact_row(tree, int(wanted.max()))))
    deepest = max(1, tiling.ring_of(int(wanted.max())))
    starts = np.array([tiling.ring_start(ring) for ring in range(deepest + 2)])
    offsets, strides = np.array([tiling.index_terms(ring) for ring in range(deepest + 2)]).T
    pattern = _Pattern(tree, np.int64)
    for block in blocks(range(len(wanted)), max(1, _BLOCK_CELLS // k)):
        index = wanted[block.start : block.stop]
        ring = np.maximum(np.searchsorted(starts, index, "right") - 1, 1)
        sector = (index - starts[ring]) // strides[ring] + 1
        number = index - offsets[ring] - sector * strides[ring]
        rest, prefix = number.copy(), np.zeros_like(number)
        # The leftmost type, by the same automaton as the path: W2 until a digit 2 or more.
        second = np.ones(len(index), bool)
        for level in range(int(ring.max()) - 1, -1, -1):
            digit = rest // numbering.size(level)
            rest -= digit * numbering.size(level)
            prefix += digit * numbering.size(level - 1)
            was_second, second = second, (digit == 0) | (second & (digit == 1))
        black = digit == 1 + was_second
        turned = black & ~was_second & isinstance(tree, PreferredTree)
        father = prefix + ~second
        bases = (
            offsets[ring - 1] + sector * strides[ring - 1] + father,
            index,
            offsets[ring + 1] + sector * strides[ring + 1] + numbering.b * number - father + 1,
        )
        rows = table[block.start : block.stop]
        pattern.fill(rows, Run(black, turned), bases)
        for edge in np.unique(index[(index <= starts[ring]) | (index == starts[ring + 1] - 1)]):
            rows[index == edge] = exact_row(tree, int(edge))
    return table
