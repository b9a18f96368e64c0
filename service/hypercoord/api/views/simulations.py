"""The routes for simulations: a ball's neighbour table, and its parts."""

from flask import Response

from hypercoord.api.parameters import AdjacencyQuery, PartitionQuery, read_segment
from hypercoord.api.responses import JSON, Reply, immutable
from hypercoord.api.routing import grid_endpoint
from hypercoord.api.schemas import AdjacencyAnswer, PartitionAnswer
from hypercoord.api.service import Service
from hypercoord.core.grid import Grid, table_rows
from hypercoord.formats.encoding import to_json
from hypercoord.questions.adjacency import adjacency_stream
from hypercoord.questions.partitions import partition_answer, partition_cost

_TAG = "simulations"
_BYTES = ("application/octet-stream", "text/csv", "text/plain", "application/graphml+xml")


@grid_endpoint("/adjacency", _TAG, {JSON: AdjacencyAnswer} | dict.fromkeys(_BYTES), AdjacencyQuery)
def adjacency(
    service: Service, grid: Grid, radius: int, start: int, format: str, stop: int | None = None
) -> Response:
    """Rows of a ball's neighbour table, streamed"""
    service.budget.check_depth(grid, "radius", radius)
    rows = table_rows(grid, radius, start, stop)

    def make() -> Reply:
        stream = adjacency_stream(grid, radius, rows, format, service.settings.max_stream_bytes)
        # A proxy that buffered the stream would hold it all on its disk.
        headers = {"X-Accel-Buffering": "no"}
        if format == "npy":
            headers["Content-Length"] = str(stream.size)
        return Reply(stream.chunks, media_type=stream.media_type, headers=headers)

    return immutable(make)


@grid_endpoint("/partitions/<part>", _TAG, {JSON: PartitionAnswer}, PartitionQuery)
def partition(service: Service, grid: Grid, part: str, radius: int, parts: int) -> Response:
    """What one part of a ball owns, receives and sends"""
    number = read_segment("part", part)
    service.budget.check_depth(grid, "radius", radius)

    def make() -> Reply:
        with service.budget.spend(partition_cost(grid, radius, parts), "Ask for a smaller radius."):
            return Reply(to_json(grid, partition_answer(grid, number, radius, parts)))

    return immutable(make)


ENDPOINTS = [adjacency, partition]
