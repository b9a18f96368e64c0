"""Follow a glider on {7,3}. Only live tiles are kept, so it can fly far past any stored lattice.

python clients/examples/glider.py --url http://127.0.0.1:8000
"""

import argparse
import os
import sys
from collections import Counter

from hypercoord_client import Client, ClientError, Grid

# The pattern is from dmishin/hyperbolic-ca-simulator.
GLIDER = {0, 3, 4, 6, 7, 9, 14, 16, 17, 20}
BORN, SURVIVES = {2}, {3, 4}


def step(grid: Grid, live: set[int]) -> set[int]:
    """The next generation, from one batch."""
    around = grid.batch("neighbours", live)
    counts = Counter(other["index"] for answer in around for other in answer["neighbours"])
    return {tile for tile, count in counts.items() if count in (SURVIVES if tile in live else BORN)}


def report(grid: Grid, generation: int, live: set[int]) -> None:
    rings = [tile["ring"] for tile in grid.batch("tile", live)]
    print(f"generation {generation}: {len(live)} tiles on rings {min(rings)} to {max(rings)}")


def main() -> None:
    parser = argparse.ArgumentParser(description="Follow a glider on {7,3}.")
    parser.add_argument("--url", default="http://127.0.0.1:8000", help="the service")
    parser.add_argument("--generations", type=int, default=1000)
    options = parser.parse_args()
    if options.generations < 0:
        parser.error("--generations must be 0 or more")
    with Client(options.url, api_key=os.environ.get("HYPERCOORD_API_KEY")) as client:
        grid, live = client.grid(7, "p,3"), GLIDER
        for generation in range(options.generations):
            if generation % 100 == 0:
                report(grid, generation, live)
            live = step(grid, live)
        report(grid, options.generations, live)
        print("the last tile is", grid.tile(max(live))["id"])


if __name__ == "__main__":
    try:
        main()
    except (ClientError, ValueError) as error:
        sys.exit(f"error: {error}")
