"""Plots, and the pictures that notebooks show."""

from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from hypercoord import Grid, ParameterError, PrecisionError

from .cases import SITES

# Each model's map from the Poincaré disk, and back.
MODELS = {
    "poincare": (lambda z: z, lambda w: w),
    "klein": (lambda z: 2 * z / (1 + abs(z) ** 2), lambda w: w / (1 + np.sqrt(1 - abs(w) ** 2))),
    "half-plane": (lambda z: 1j * (1 + z) / (1 - z), lambda w: (w - 1j) / (w + 1j)),
}
LATTICES = {
    "ball": lambda: Grid(8, tree="preferred").lattice(radius=2),
    "annulus": lambda: Grid.from_schlafli(3, 12).lattice(range(1, 30)),
    "closed": lambda: Grid(8).closed(relators=["a^4 b a^4 b^-1"]),
}
on_models = pytest.mark.parametrize("model", MODELS)
on_lattices = pytest.mark.parametrize("name", LATTICES)


@pytest.fixture
def ax():
    return FigureCanvasAgg(Figure(figsize=(4, 4))).figure.add_axes((0, 0, 1, 1))


def points_of(lattice, sites):
    return getattr(lattice, {"vertices": "vertex"}.get(sites, sites[:-1]) + "_points")


@on_models
@on_lattices
def test_sides_are_geodesics(ax, name, model):
    lattice = LATTICES[name]()
    k, q = lattice.grid.schlafli
    half = np.arccosh(np.cos(np.pi / k) / np.sin(np.pi / q))
    paths = lattice.plot(None, "edges", ax, model).get_paths()
    for path, middle in zip(paths, lattice.edge_points, strict=True):
        curves = [curve(np.linspace(0, 1, 5)) for curve, _ in path.iter_bezier()][1:]
        line = MODELS[model][1](np.concatenate(curves) @ [1, 1j])
        # Seen from its midpoint, an edge is part of a diameter.
        line = (line - middle) / (1 - middle.conjugate() * line)
        assert np.allclose(line[[0, -1]] / line[-1], [-1, 1])
        assert np.isclose(abs(line[0]), np.tanh(half / 2))
        assert abs((line / line[-1]).imag).max() < 1e-4


@pytest.mark.parametrize(("name", "model"), [*zip(LATTICES, MODELS, strict=True)])
@pytest.mark.parametrize("sites", SITES)
def test_each_site_shows_its_own_value_in_every_frame(ax, name, model, sites):
    lattice = LATTICES[name]()
    points = points_of(lattice, sites)
    drawn, chance = MODELS[model][0](points), np.random.default_rng(0)
    artist = lattice.plot(None, sites, ax, model, cmap="jet", vmin=0, vmax=1)
    ax.apply_aspect()
    x, y = ax.transData.transform(np.stack([drawn.real, drawn.imag], axis=1)).T
    # Only sites near the centre are sure to fill a pixel.
    in_view = list(map(ax.bbox.padded(-2).contains, x, y))
    large = np.flatnonzero((abs(points) < max(0.7, abs(points).min() + 0.01)) & in_view)
    assert len(large)
    for _ in range(2):
        artist.set_array(values := chance.random(len(points)))
        ax.figure.canvas.draw()
        image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
        shown = image[y[large].astype(int), x[large].astype(int)]
        assert abs(shown - 255 * artist.cmap(values[large])).max() < 40


def test_a_colour_for_edges_leaves_their_arcs_unfilled(ax):
    artist = Grid.from_schlafli(8, 8).lattice(0).plot(None, "edges", ax, color="red")
    ax.figure.canvas.draw()
    assert artist.get_edgecolor().tolist() == [[1, 0, 0, 1]]
    assert not len(artist.get_facecolor())


def test_without_axes_it_draws_on_pyplots_and_a_colour_bar_finds_it():
    plt.switch_backend("agg")
    try:
        artist = Grid(7).lattice(radius=1).plot(np.arange(8), vmin=-1)
        assert plt.colorbar().mappable is artist
        assert artist.get_clim() == (-1, 7)
    finally:
        plt.close("all")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": np.ones(35)}, r"each of the 8 tiles, not the shape \(35,\)"),
        ({"values": np.ones(8, complex)}, r"abs\(values\)"),
        ({"values": ["red"] * 8}, "real numbers"),
        ({"values": [[1], [1, 2]]}, "real numbers"),
        ({"model": "disk"}, "poincare, klein or half-plane"),
        ({"sites": "bonds"}, "tiles, vertices or edges"),
    ],
)
def test_bad_arguments(ax, arguments, message):
    with pytest.raises(ParameterError, match=message):
        Grid(7).lattice(radius=1).plot(ax=ax, **arguments)


def test_a_far_piece_has_no_picture(ax):
    far = Grid(7).lattice(10**15)
    with pytest.raises(PrecisionError):
        far.plot(ax=ax)
    assert svg_of(far) is None


def svg_of(thing):
    return thing._repr_svg_()


@pytest.mark.parametrize(
    ("make", "caption", "tiles"),
    [
        (lambda: Grid(7).lattice(radius=2), "Lattice of {7,3}: 29 tiles", range(29, 30)),
        (lambda: Grid(7).closed(prime=7), "Lattice of {7,3}: 24 tiles, genus 3", range(24, 25)),
        (lambda: Grid(8).lattice(radius=9), "Lattice of {8,3}: 443,081 tiles", range(200, 1500)),
        (lambda: Grid(3, "p,7"), "{3,7}, leftmost tree", range(200, 1500)),
        (lambda: Grid(1000), "{1000,3}, leftmost tree", range(1, 5)),
    ],
)
def test_a_notebook_shows_a_small_picture(make, caption, tiles):
    svg = svg_of(make())
    root = ElementTree.fromstring(svg)
    assert root.find("{*}text").text == caption
    assert len(root.findall(".//{*}path")) in tiles
    assert len(svg) < 150_000
