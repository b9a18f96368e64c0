"""A life-like automaton on a ball of a hyperbolic tiling, spread over Dask workers.

python clients/examples/automaton.py --url http://127.0.0.1:8000 --check
"""

import argparse
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import distributed
import numpy as np
from numpy.typing import NDArray

from hypercoord_client import Client, ClientError
from hypercoord_client.simulation import Simulation

Array = NDArray[Any]

WORKER_WAIT_SECONDS = 60


@dataclass(frozen=True)
class Life:
    """The rule. Tiles outside the ball are always dead."""

    born: list[int]
    survives: list[int]
    seed: int

    def start(self, indices: Array) -> Array:
        """A quarter alive, by a hash (SplitMix64) of the index, so the cut makes no difference."""
        bits = (indices.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
        bits += np.uint64(self.seed % 2**64)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            bits = (bits ^ bits >> np.uint64(shift)) * np.uint64(factor)
        return np.asarray(bits >> np.uint64(62) == 0, np.uint8)

    def step(self, own: Array, around: Array, indices: Array, generation: int) -> Array:
        counts = np.zeros(len(own), np.uint16)
        for side in around.T:
            counts += side
        possible = np.arange(around.shape[1] + 1)
        rule = np.array([np.isin(possible, self.born), np.isin(possible, self.survives)], np.uint8)
        return np.asarray(rule[own, counts])


@contextmanager
def connect(scheduler: str | None, workers: int) -> Iterator[Any]:
    """The cluster at an address, or a new one that listens only on loopback."""
    dask: Any = distributed  # It is only partly typed.
    if scheduler:
        cluster = dask.Client(scheduler)
    else:
        cluster = dask.Client(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        )
    with cluster:
        cluster.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
        yield cluster


def read_rule(text: str) -> tuple[list[int], list[int]]:
    match = re.fullmatch(r"B([0-9]*)/S([0-9]*)", text.upper())
    if not match:
        raise argparse.ArgumentTypeError("a rule looks like B2/S34: born on 2, survives on 3 or 4")
    return list(map(int, match[1])), list(map(int, match[2]))


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description="A life-like automaton on a hyperbolic tiling, spread over Dask workers.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add("--url", default="http://127.0.0.1:8000", help="the service, as every worker reaches it")
    add("--scheduler", help="a Dask scheduler's address; without it, a local cluster starts")
    add("--parts", type=int, default=4, help="how many parts the ball is cut into")
    add("--workers", type=int, help="the local cluster's processes; without it, one to a part")
    add("--p", type=int, default=7, help="the tiling's p")
    add("--tessellation", default="p,3", help="p,3 or p-2,4")
    add("--radius", type=int, default=13, help="the ball's radius")
    add("--rule", type=read_rule, default="B2/S23", help="the counts for birth and survival")
    add("--generations", type=int, default=100, help="how many steps to take")
    add("--seed", type=int, default=0, help="picks the first generation")
    add("--output", help="save the indices of the live tiles in this .npy file")
    add("--check", action="store_true", help="also run in one process, and compare")
    options = parser.parse_args()
    if options.workers is None:
        options.workers = options.parts
    if min(options.parts, options.workers) < 1 or options.generations < 0:
        parser.error("--parts and --workers must be 1 or more, and --generations 0 or more")
    return options


def main() -> None:
    options = read_options()
    grid = Client(options.url, api_key=os.environ.get("HYPERCOORD_API_KEY")).grid(
        options.p, options.tessellation
    )
    # A wrong URL, grid or radius shows here, before a cluster starts.
    cut = [grid.partition(part, options.radius, options.parts) for part in range(options.parts)]
    born, survives = options.rule
    life = Life(born, survives, options.seed)
    simulate = partial(Simulation, grid, life.start, life.step, radius=options.radius)
    with connect(options.scheduler, options.workers) as cluster:
        simulation = simulate(parts=options.parts, dask=cluster)
        simulation.advance(options.generations)
        for part in cut:
            ghosts = sum(map(len, part["receive"].values()))
            print(f"part {part['part']}: {part['size']} tiles, {ghosts} ghost rows")
        alive = sum(simulation.map_parts(lambda own, indices: np.count_nonzero(own)))
        tiles = sum(part["size"] for part in cut)
        print(f"generation {options.generations}: {alive} of {tiles} tiles alive")
        if not (options.output or options.check):
            return
        state = simulation.run(options.generations)
    if options.output:
        np.save(options.output, np.flatnonzero(state))
    if options.check:
        if not np.array_equal(state, simulate().run(options.generations)):
            sys.exit("error: one process gives a different result")
        print("one process gives the same result")


if __name__ == "__main__":
    try:
        main()
    except (ClientError, OSError, ValueError, MemoryError) as error:
        sys.exit(f"error: {error}")
