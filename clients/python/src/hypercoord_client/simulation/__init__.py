"""Run a rule on every tile of a region, in this process or across a Dask cluster."""

from hypercoord_client._tables import require_numpy as _require_numpy

_require_numpy()

from hypercoord_client.simulation._random import uniform  # noqa: E402
from hypercoord_client.simulation._simulation import Simulation  # noqa: E402

__all__ = ["Simulation", "uniform"]
