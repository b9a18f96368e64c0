import pytest

from hypercoord import Grid
from hypercoord_client import Client
from tests.clients.simulation.rules import noise, plain_loop, stir


@pytest.fixture(scope="session")
def grid(service):
    with Client(service.url) as client:
        yield client.grid(7)


@pytest.fixture(scope="session")
def stirred():
    """What `noise` and `stir` come to on the ball of radius 4, after some generations."""
    table = Grid(7).adjacency(4)
    return lambda generations: plain_loop(table, noise, stir, generations)
