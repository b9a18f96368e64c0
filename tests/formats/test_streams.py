"""The array writers, read back by other people's readers."""

import csv
import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io

from hypercoord.formats import streams

ARRAYS = {
    "flat": np.array([0, -1, 2**62 + 1]),
    "rows": np.arange(-1, 11, dtype=np.int32).reshape(4, 3),
    "one column": np.arange(3).reshape(3, 1),
    "three axes": np.arange(24).reshape(4, 3, 2),
    "four axes": np.arange(24).reshape(3, 2, 2, 2),
    "transposed": np.arange(12).reshape(3, 4).T,
    "points": np.array([0.1 - 0.2j, 1e-300j, 1 / 3]),
    "rows of points": np.exp(1j * np.arange(6).reshape(3, 2)),
    "empty": np.zeros((0, 3), np.int64),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_CELLS", 2)


def read(stream):
    return b"".join(stream.chunks)


def written(array, format_, **options):
    parts = streams.blocks_of(array)
    return streams.array_stream(format_, b"{", ["a"], array.dtype, array.shape, parts, **options)


def real(array):
    return np.stack([array.real, array.imag], -1) if array.dtype.kind == "c" else array


@pytest.mark.parametrize("array", ARRAYS.values(), ids=ARRAYS)
def test_an_array_comes_back_the_same_from_each_format(array):
    stream = written(array, "npy")
    data = read(stream)
    np.testing.assert_array_equal(np.load(io.BytesIO(data)), array)
    assert stream.headers["Content-Length"] == str(len(data))

    stream = written(array, "json")
    expected = real(array) if array.dtype.kind == "c" else array.astype(str)
    assert json.loads(read(stream)) == {"rows": expected.tolist()}
    assert "Content-Length" not in stream.headers

    heading, *rows = csv.reader(io.StringIO(read(written(array, "csv", first=5)).decode()))
    assert heading == ["a"]
    assert [[json.loads(cell) for cell in row] for row in rows] == [
        [number, *np.ravel(row).tolist()] for number, row in enumerate(real(array), 5)
    ]


def test_a_matrix_may_have_values():
    entries = np.array([[1, 0, 3], [2, 2, 2]])
    data = read(streams.mtx(3, 2, streams.blocks_of(entries), 0, "integer"))
    matrix = scipy.io.mmread(io.BytesIO(data)).toarray()
    assert matrix.tolist() == [[0, 3, 0], [3, 0, 0], [0, 0, 2]]


def test_a_graph_keeps_its_points_repeated_edges_and_loops():
    pairs, points = np.array([[1, 0], [1, 0], [2, 2]]), np.array([0, 0.1 + 1j / 3, -1e-20])
    data = read(streams.graphml(3, streams.blocks_of(pairs), 0, points))
    graph = nx.read_graphml(io.BytesIO(data), node_type=int)
    assert sorted(graph.edges()) == [(0, 1), (0, 1), (2, 2)]
    assert [complex(node["x"], node["y"]) for node in graph.nodes.values()] == points.tolist()
