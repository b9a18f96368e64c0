"""Rules to run, and a plain loop to hold them against. Dask's workers import this module."""

import os
import signal
from pathlib import Path

import numpy as np

from hypercoord_client.simulation import uniform


def noise(indices):
    return uniform(indices, -1)


def stir(own, around, indices, generation):
    """Any wrong side, index or generation changes the result."""
    weights = 1 / np.arange(2, 2 + around.shape[1])
    return np.sin(own + (around * weights).sum(axis=1) + uniform(indices, generation))


def never(*_):
    raise AssertionError("This must not be called.")


def plain_loop(table, start, step, generations, outside=0):
    """The state at the end, from a whole table, with nothing of `Simulation`."""
    state = np.asarray(start(np.arange(len(table))))
    for generation in range(generations):
        around = state[table]
        around[table < 0] = outside
        state = np.asarray(step(state, around, np.arange(len(table)), generation))
    return state


def assert_same_bits(found, expected):
    assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
    if expected.dtype.hasobject:
        assert found.tolist() == expected.tolist()
    else:
        assert found.tobytes() == expected.tobytes()


def kill_once(mark):
    """End this process, unless one has been ended for this mark before."""
    try:
        Path(mark).touch(exist_ok=False)
    except FileExistsError:
        return
    os.kill(os.getpid(), signal.SIGKILL)
