"""Each route at a usual size and at ten times that, beside the growth of its answer."""

from functools import partial

from tests.benchmarks.measure import Connection, duration, header, row, side_by_side
from tests.benchmarks.requests import REQUESTS, chosen
from tests.servers import Hypercoord

# Two more steps of these give several times the tiles.
RADII = ("ring: radius", "picture: radius", "lattice: radius", "lattice: shells")


def run():
    header("Route: what grows", "Usual size", "Time", "At ten times", "Time grows", "Answer grows")
    with Hypercoord(memory_cache_bytes=0) as server:
        connection = Connection(server)
        for name, (usual, request) in chosen(REQUESTS).items():
            larger = usual + 2 if name.startswith(RADII) else 10 * usual
            asks = [partial(connection.answer, *request(size)) for size in (usual, larger)]
            small, large = side_by_side(*asks, rounds=3)
            answers = len(asks[1]()) / len(asks[0]())
            row(
                name,
                f"{usual:,}",
                duration(small),
                duration(large),
                f"{large / small:.1f}",
                f"{answers:.1f}",
            )
