"""The vertices and edges of a ball, told apart by where they lie."""

import cmath
import math

import numpy as np
from scipy.spatial import KDTree


def _seen_from(origin, point):
    return (point - origin) / (1 - origin.conjugate() * point)


def midpoint(a, b):
    far = _seen_from(a, b)
    return _seen_from(-a, far / abs(far) * math.tanh(math.atanh(abs(far)) / 2))


class Mesh:
    """Numbers them as they first appear on the tiles of a `Ball`, in the leftmost tree."""

    def __init__(self, ball, size):
        self.ball, self.size = ball, size
        drawn = [ball.geometry(tile, "leftmost") for tile in range(size)]
        self.centres = [centre for centre, _ in drawn]
        corners = np.array([vertices for _, vertices in drawn]).ravel()
        flat = np.stack([corners.real, corners.imag], axis=1)
        same = KDTree(flat).query_ball_point(flat, 1e-3 * (1 - abs(corners) ** 2))
        numbers = {}
        vertices = [numbers.setdefault(min(found), len(numbers)) for found in same]
        self._vertices = np.reshape(vertices, (size, ball.k)).tolist()
        self.points = [complex(corners[first]) for first in numbers]
        self.vertex_owners = [first // ball.k for first in numbers]
        self._edges, self.edge_ends, self.edge_owners = {}, [], []
        for tile in range(size):
            for ends in self.sides(tile, "leftmost"):
                if self._edges.setdefault(frozenset(ends), len(self._edges)) == len(self.edge_ends):
                    self.edge_ends.append(list(ends))
                    self.edge_owners.append(tile)

    def vertices(self, tile, tree):
        father = self.ball.neighbours(tile, tree)[0]
        turn = self.ball.neighbours(tile, "leftmost").index(father)
        return self._vertices[tile][turn:] + self._vertices[tile][:turn]

    def sides(self, tile, tree):
        vertices = self.vertices(tile, tree)
        return list(zip(vertices, vertices[1:] + vertices[:1], strict=True))

    def edges(self, tile, tree):
        return [self._edges[frozenset(ends)] for ends in self.sides(tile, tree)]

    def place(self, vertex, point):
        """Which of the q wedges at a vertex holds a point, counter-clockwise from its owner's.

        A wedge holds the edge on its counter-clockwise side.
        """
        here, owner = self.points[vertex], self.centres[self.vertex_owners[vertex]]
        angle = cmath.phase(_seen_from(here, point) / _seen_from(here, owner))
        return round(angle * self.ball.q / math.tau - 0.25) % self.ball.q

    def piece(self, tiles, tree):
        """Every table of the lattice of these tiles."""
        tiles, q = sorted(set(tiles)), self.ball.q
        vertices = sorted({vertex for tile in tiles for vertex in self.vertices(tile, tree)})
        edges = sorted({edge for tile in tiles for edge in self.edges(tile, tree)})
        tile_row, vertex_row, edge_row = (
            {index: row for row, index in enumerate(some)} for some in (tiles, vertices, edges)
        )
        across = np.array(
            [[tile_row.get(n, -1) for n in self.ball.neighbours(tile, tree)] for tile in tiles]
        )
        back_sides, edge_tiles = np.full(across.shape, -1), np.full((len(edges), 2), -1)
        vertex_tiles, vertex_edges, vertex_vertices = np.full((3, len(vertices), q), -1)
        for row, tile in enumerate(tiles):
            for side, (ends, edge) in enumerate(
                zip(self.sides(tile, tree), self.edges(tile, tree), strict=True)
            ):
                if (other := across[row, side]) >= 0:
                    back_sides[row, side] = self.edges(tiles[other], tree).index(edge) + 1
                edge_tiles[edge_row[edge], int(self.edge_owners[edge] != tile)] = row
                vertex_tiles[vertex_row[ends[0]], self.place(ends[0], self.centres[tile])] = row
                for near, far in (ends, ends[::-1]):
                    cell = vertex_row[near], self.place(near, self.points[far])
                    vertex_edges[cell], vertex_vertices[cell] = edge_row[edge], vertex_row[far]
        return {
            "tile_indices": tiles,
            "vertex_indices": vertices,
            "edge_indices": edges,
            "tile_tiles": across,
            "back_sides": back_sides,
            "tile_vertices": [[vertex_row[v] for v in self.vertices(t, tree)] for t in tiles],
            "tile_edges": [[edge_row[edge] for edge in self.edges(t, tree)] for t in tiles],
            "edge_tiles": edge_tiles,
            "edge_vertices": [[vertex_row[v] for v in self.edge_ends[edge]] for edge in edges],
            "vertex_tiles": vertex_tiles,
            "vertex_edges": vertex_edges,
            "vertex_vertices": vertex_vertices,
            "tile_points": [self.centres[tile] for tile in tiles],
            "vertex_points": [self.points[vertex] for vertex in vertices],
            "edge_points": [midpoint(*(self.points[v] for v in self.edge_ends[e])) for e in edges],
        }
