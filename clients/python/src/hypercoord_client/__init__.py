"""A client for the hypercoord service: exact coordinates for hyperbolic tilings."""

from hypercoord_client import answers
from hypercoord_client._client import Client
from hypercoord_client._errors import ClientError, ProblemError, TransportError
from hypercoord_client._grid import Grid
from hypercoord_client._lattices import Lattice
from hypercoord_client._local import LocalTable

__all__ = [
    "Client",
    "ClientError",
    "Grid",
    "Lattice",
    "LocalTable",
    "ProblemError",
    "TransportError",
    "answers",
]
