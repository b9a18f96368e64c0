"""A run goes on from its folder, and never from a file that is not whole."""

import json
import os
import pty
import shutil
import signal
import subprocess
import sys
import termios
from pathlib import Path

import numpy as np
import pytest

from hypercoord import Grid
from hypercoord_client import Client
from hypercoord_client.simulation import Simulation
from tests.clients.programs import CLIENTS, WITH_CLIENT, run
from tests.clients.simulation.rules import assert_same_bits, never, noise, plain_loop, stir

# Written when the format was fixed. It must never be written again.
SAMPLE = Path(__file__).with_name("format-1")

SCRIPT = """
import sys
sys.modules.update(dask=None, distributed=None, cloudpickle=None, tblib=None)
from hypercoord_client import Client
from hypercoord_client.simulation import Simulation
from tests.clients.simulation.rules import noise, stir
url, folder = sys.argv[1:]
simulation = Simulation(
    Client(url).grid(7), noise, stir, radius=4, parts=3, checkpoints=folder, checkpoint_every=3
)
"""

# The kernel ends the script at the first byte past this size, in the middle of a checkpoint.
KILLED_IN_A_WRITE = """
import resource, signal
simulation.advance(6)
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
simulation.advance(20)
"""


def script(service, folder, rest):
    return [sys.executable, "-c", SCRIPT + rest, service.url, folder]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_script_killed_in_a_write_resumes_in_other_parts(service, grid, stirred, tmp_path):
    command = script(service, tmp_path, KILLED_IN_A_WRITE)
    killed = run(*command, env=WITH_CLIENT, cwd=CLIENTS.parent, status=-signal.SIGXFSZ)
    assert killed.stderr == ""
    assert len(names(tmp_path)) == 4

    simulation = Simulation(grid, never, stir, radius=4, parts=5, checkpoints=tmp_path)
    assert simulation.generation == 6
    assert_same_bits(simulation.run(20), stirred(20))
    assert names(tmp_path) == ["generation-20.npy", "generation-6.npy", "simulation.json"]


def test_progress_is_shown_on_a_terminal(service, tmp_path):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = script(service, tmp_path, "simulation.run(8)")
    subprocess.run(command, env=WITH_CLIENT, cwd=CLIENTS.parent, stderr=terminal, check=True)
    os.set_blocking(screen, False)
    assert b"8/8" in os.read(screen, 10_000)
    os.close(screen)
    os.close(terminal)


def test_the_sample_opens_and_is_what_is_written_today(grid, tmp_path):
    def start(indices):
        return np.stack([indices, indices % 3], axis=1).astype("<i4")

    def step(own, around, indices, generation):
        return ((own + around[:, 2] + generation) % 101).astype("<i4")

    old, new = shutil.copytree(SAMPLE, tmp_path / "old"), tmp_path / "new"
    found = Simulation(grid, never, step, radius=2, parts=2, checkpoints=old).run(7)
    assert_same_bits(found, plain_loop(Grid(7).adjacency(2), start, step, 7))

    Simulation(grid, start, step, radius=2, parts=3, checkpoints=new).advance(5)
    assert names(new) == names(SAMPLE)
    assert (new / "simulation.json").read_text() == (SAMPLE / "simulation.json").read_text()
    assert_same_bits(np.load(new / "generation-5.npy"), np.load(SAMPLE / "generation-5.npy"))


@pytest.fixture
def folder(grid, tmp_path):
    """A finished run, with checkpoints at generations 4 and 5."""
    Simulation(grid, noise, stir, radius=4, checkpoints=tmp_path, checkpoint_every=2).advance(5)
    return tmp_path


def test_a_finished_run_is_read_back_however_its_grid_is_spelt(service, stirred, folder):
    with Client(service.url) as client:
        simulation = Simulation(client.grid(7, "7,3"), never, never, radius=4, checkpoints=folder)
        assert_same_bits(simulation.run(5), stirred(5))


@pytest.mark.parametrize("length", [0, 5, 60, 1000, -1])
def test_a_file_cut_short_is_passed_over(grid, stirred, folder, length, caplog):
    last = folder / "generation-5.npy"
    last.write_bytes(last.read_bytes()[:length])
    simulation = Simulation(grid, never, stir, radius=4, checkpoints=folder)
    assert simulation.generation == 4
    assert "generation-5.npy" in caplog.text
    assert_same_bits(simulation.run(6), stirred(6))
    assert_same_bits(np.load(folder / "generation-4.npy"), stirred(4))


@pytest.mark.parametrize(
    ("named", "radius"), [((7, "p,3"), 3), ((7, "p-2,4"), 4), ((7, "p,3", "preferred"), 4)]
)
def test_the_folder_of_another_region_is_refused(service, folder, named, radius):
    with Client(service.url) as client, pytest.raises(ValueError, match="Use another folder"):
        Simulation(client.grid(*named), noise, stir, radius=radius, checkpoints=folder)


@pytest.mark.parametrize(
    ("first", "again", "kept"),
    [
        ({"prime": np.int8(7)}, {"prime": 7}, {"prime": 7}),
        (
            {"relators": "a^7, (a * b * a^-1 * b^-1)^4"},
            {"relators": ("a^7", "(a*b*a^-1*b^-1)^4")},
            {"relators": ["a^7", "(a*b*a^-1*b^-1)^4"]},
        ),
    ],
)
def test_a_closed_lattice_resumes_from_its_own_folder(grid, tmp_path, first, again, kept):
    Simulation(grid, noise, stir, parts=2, checkpoints=tmp_path, **first).advance(2)
    region = json.loads((tmp_path / "simulation.json").read_text())["region"]
    assert region == {"schlafli": [7, 3], "tree": "leftmost"} | kept
    found = Simulation(grid, never, stir, parts=5, checkpoints=tmp_path, **again).run(4)
    assert_same_bits(found, plain_loop(Grid(7).closed(**again).tile_tiles, noise, stir, 4))
    with pytest.raises(ValueError, match="Use another folder"):
        Simulation(grid, noise, stir, prime=13, checkpoints=tmp_path)


def test_the_folder_of_another_shape_is_refused(grid, folder):
    def pairs(own, around, *_):
        return np.stack([around[:, 0], around[:, 1]], axis=1)

    before = names(folder)
    for step, outside in ((pairs, 0), (stir, [0, 1])):
        with pytest.raises(ValueError, match=r"generation-5.npy, of shape \(232,\)"):
            Simulation(grid, never, step, radius=4, outside=outside, checkpoints=folder).run(6)
    assert names(folder) == before


def test_a_manifest_that_is_newer_damaged_or_missing(grid, folder):
    def refused(said):
        with pytest.raises(ValueError, match=said):
            Simulation(grid, noise, stir, radius=4, checkpoints=folder)

    manifest = folder / "simulation.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": 2}))
    refused("Upgrade")
    manifest.write_text("[")
    refused("missing or damaged")
    manifest.unlink()
    refused("missing or damaged")


def test_the_users_own_files_are_left_alone(grid, tmp_path):
    for name in ("simulation.json", "generation-1.png"):
        (tmp_path / name).write_text("{}")
    with pytest.raises(ValueError, match=r"simulation\.json"):
        Simulation(grid, noise, stir, radius=1, checkpoints=tmp_path)
    (tmp_path / "simulation.json").rename(tmp_path / "mine.json")
    Simulation(grid, noise, stir, radius=1, checkpoints=tmp_path, checkpoint_every=1).advance(4)
    assert {"mine.json", "generation-1.png"} < set(names(tmp_path))


def test_objects_are_refused_before_any_step(grid, tmp_path):
    with pytest.raises(ValueError, match="no pickles"):
        Simulation(grid, lambda i: i.astype(object), never, radius=1, checkpoints=tmp_path).run(9)
    assert names(tmp_path) == []
