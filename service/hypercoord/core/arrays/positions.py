"""The centres and vertices of a whole ball, as NumPy arrays of complex numbers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hypercoord.core.arrays.tables import run_of
from hypercoord.core.integers import blocks
from hypercoord.core.moving.geometry import shape_of
from hypercoord.core.tiling import Tree

Points = NDArray[np.complex128]

# Points placed at a time: few enough to stay in the processor's cache.
_BLOCK_POINTS = 1 << 13


def _turns(tree: Tree) -> Points:
    shape = shape_of(tree.tiling.k, tree.tiling.q)
    return np.array([complex(shape.turn(side)) for side in range(tree.tiling.k)])


def _motions(tree: Tree, radius: int) -> Iterator[tuple[Points, Points]]:
    """Level by level in sector 1, the (a, c) of each node's motion z -> (az + c)/(c̄z + ā).

    It lays the centre tile on the node, side for side.
    """
    tiling = tree.tiling
    numbering, k = tiling.numbering, tiling.k
    # Half angles, as these matrices turn the disk by twice their argument.
    halves = np.exp(1j * np.pi * np.arange(k) / k)
    cosh = np.cos(np.pi / tiling.q) / np.sin(np.pi / k)
    across_a, across_c = 1j * cosh * halves, -1j * np.sqrt(cosh**2 - 1) * halves
    a, c = across_a[:1], across_c[:1]
    black = np.zeros(1, bool)
    for level in range(radius):
        turned = np.zeros(1, bool)
        if level:
            counts = numbering.b - black
            black, turned = run_of(tree, numbering.total(level - 1) + 1, numbering.total(level) + 1)
            # Sons are counted back from the last, whose side is the same for every tile.
            sides = np.arange(len(black)) - np.repeat(np.cumsum(counts), counts)
            sides += k - 1 - tiling.lateral
            step_a, step_c = across_a.take(sides), across_c.take(sides)
            a, c = np.repeat(a, counts), np.repeat(c, counts)
            a, c = a * step_a + c * step_c.conj(), a * step_c + c * step_a.conj()
        if turned.any():
            turn = halves.take(turned.view(np.int8))
            yield a * turn, c * turn.conj()
        else:
            yield a, c


def _place(tree: Tree, radius: int, points: Points) -> Points:
    """These points of the centre tile, carried to every tile of the ball."""
    tiling = tree.tiling
    turns = _turns(tree)
    placed = np.empty((tiling.ring_start(radius + 1), len(points)), np.complex128)
    placed[0] = points
    for ring, (a, c) in enumerate(_motions(tree, radius), 1):
        rows = placed[tiling.ring_start(ring) : tiling.ring_start(ring + 1)]
        sectors = rows.reshape(tiling.k, len(a), len(points))
        for block in blocks(range(len(a)), max(1, _BLOCK_POINTS // len(points))):
            nodes = slice(block.start, block.stop)
            block_a, block_c = a[nodes, None], c[nodes, None]
            first = (block_a * points + block_c) / (block_c.conj() * points + block_a.conj())
            for sector, turn in zip(sectors, turns, strict=True):
                np.multiply(first, turn, out=sector[nodes])
    return placed


def centres(tree: Tree, radius: int) -> Points:
    """Each tile's centre, by index."""
    return _place(tree, radius, np.zeros(1, np.complex128)).reshape(-1)


def vertices(tree: Tree, radius: int) -> Points:
    """Each tile's vertices from vertex 1, by index."""
    tiling = tree.tiling
    shape = shape_of(tiling.k, tiling.q)
    corners = [complex(shape.vertex(vertex)) for vertex in range(1, tiling.k + 1)]
    return _place(tree, radius, np.array(corners))
