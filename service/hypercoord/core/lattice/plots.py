"""A user's values on tiles, vertices or edges, drawn with Matplotlib."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from hypercoord.core.arrays.positions import Points, corners
from hypercoord.core.arrays.scattered import slices
from hypercoord.core.errors import ParameterError
from hypercoord.core.lattice.curves import Lengths, Model, cubics, read_model
from hypercoord.core.lattice.graphs import count_of, read_sites
from hypercoord.core.lattice.points import midpoints
from hypercoord.core.lattice.science import library

if TYPE_CHECKING:
    from hypercoord.core.lattice.lattice import Lattice

_FILL, _INK, _FAINT = "#cfe0f2", "#2b4a6b", "#a0a0a0"
# A piece narrower than this would be lost in a view of the whole disk.
_SMALL = 0.2


def _read_values(values: Any, sites: str, count: int) -> NDArray[Any]:
    try:
        array: NDArray[Any] = np.asanyarray(values)
    except ValueError:
        array = np.array(values, object)
    if array.dtype.kind not in "biuf":
        cure = "; plot abs(values) ** 2 or values.real" if array.dtype.kind == "c" else ""
        raise ParameterError(f"values must be real numbers, not of type {array.dtype}{cure}.")
    if array.shape != (count,):
        raise ParameterError(
            f"values must have one number for each of the {count} {sites}, not the shape "
            f"{array.shape}. If they belong to other sites, say so with `sites`."
        )
    return array


def _pairs(points: Points) -> Lengths:
    return np.stack([points.real, points.imag], axis=-1)


def _paths(model: Model, starts: Points, middles: Points, ends: Points) -> list[Any]:
    """A Matplotlib path for each row of sides. More sides than one make a closed path."""
    path, paths = library("matplotlib.path").Path, []
    for block in slices(len(starts), 32 * starts.shape[1]):
        lines = cubics(model, starts[block], middles[block], ends[block])
        codes = [path.MOVETO] + [path.CURVE4] * (lines.shape[1] - 1)
        if starts.shape[1] > 1:
            lines, codes = np.hstack([lines, lines[:, :1]]), [*codes, path.CLOSEPOLY]
        shared = np.array(codes, path.code_type)
        paths += [path(line, shared) for line in _pairs(lines)]
    return paths


def _widths(model: Model, points: Points, widest: float) -> Lengths:
    """Lines grow thinner toward the rim, so that they do not hide what is between them."""
    scale = np.sqrt(np.multiply(*model.scales(points)))
    widths: Lengths = widest * np.minimum(1, scale / min(scale.max(), 0.5)) ** 0.6
    return widths


def _tiles(lattice: "Lattice", model: Model, widest: float, **style: Any) -> Any:
    widths = _widths(model, lattice.tile_points, widest)
    starts, middles = (
        lattice._carry(corners(lattice._tree)),
        lattice._carry(midpoints(lattice._tree)),
    )
    paths = _paths(model, starts, middles, np.roll(starts, -1, axis=1))
    return library("matplotlib.collections").PathCollection(paths, linewidth=widths, **style)


def _edges(lattice: "Lattice", model: Model) -> Any:
    # On a closed lattice an edge's vertices may have first appeared elsewhere.
    middles, marks, edges = lattice.edge_points, corners(lattice._tree), lattice._darts.edges
    starts, ends = (lattice._carry_once(np.roll(marks, -end), edges) for end in (0, 1))
    return library("matplotlib.collections").PathCollection(
        _paths(model, starts[:, None], middles[:, None], ends[:, None]),
        facecolor="none",
        linewidth=_widths(model, middles, 3),
        capstyle="round",
    )


def _vertices(lattice: "Lattice", model: Model, ax: Any) -> Any:
    tiling, points = lattice._tree.tiling, lattice.vertex_points
    side = 2 * math.acosh(math.cos(math.pi / tiling.k) / math.sin(math.pi / tiling.q))
    along, across = (min(0.55 * side, 0.5) * scale for scale in model.scales(points))
    return library("matplotlib.collections").EllipseCollection(
        along,
        across,
        np.angle(points, deg=True),
        units="xy",
        offsets=_pairs(model.point(points)),
        offset_transform=ax.transData,
        facecolor=_INK,
        linewidth=0,
    )


def _frame(lattice: "Lattice", name: str, model: Model, ax: Any) -> None:
    """Draw the rim of the plane, and choose the view."""
    drawn = _pairs(model.point(lattice._carry(corners(lattice._tree)).ravel()))
    low, high = drawn.min(axis=0), drawn.max(axis=0)
    width = (high - low).max()
    view = np.array([low - 0.15 * width, high + 0.15 * width])
    pen = {"color": _FAINT, "linewidth": 0.6, "zorder": 0.5}
    if name == "half-plane":
        ax.axhline(0, **pen)
        # Tiles grow without bound upward, so show those round the centre.
        top = max(4, 1.4 * model.point(midpoints(lattice._tree))[0].imag)
        if (np.abs(drawn) < top).all(axis=1).any() and (np.abs(drawn) > top).any():
            view = np.array([[-top, -0.02 * top], [top, 1.2 * top]])
    else:
        # Matplotlib's own circle is not round enough for a close view.
        reach = math.pi if width > _SMALL else 3 * width
        angles = np.angle(complex(*low)) + np.linspace(-reach, reach, 721)
        ax.plot(np.cos(angles), np.sin(angles), **pen)
        if width > _SMALL:
            view = np.array([[-1.02, -1.02], [1.02, 1.02]])
    ax.set(xlim=view[:, 0], ylim=view[:, 1], aspect="equal")
    ax.set_axis_off()


def plot(
    lattice: "Lattice", values: Any, sites: Any, ax: Any, name: Any, style: dict[str, Any]
) -> Any:
    """Draw the lattice, and give the collection that holds one value for each site."""
    sites, model = read_sites(sites), read_model(name)
    if values is not None:
        values = _read_values(values, sites, count_of(lattice, sites))
    # Refuse a lattice with no points before a figure is opened.
    _ = lattice.tile_points
    pyplot = library("matplotlib.pyplot") if ax is None else None
    ax = pyplot.gca() if pyplot else ax
    if sites == "tiles":
        artist = _tiles(lattice, model, 0.8, facecolor=_FILL, edgecolor=_INK)
    else:
        artist = _edges(lattice, model) if sites == "edges" else _vertices(lattice, model, ax)
    limits = style.pop("vmin", None), style.pop("vmax", None)
    artist.set(**style)
    if sites == "edges":
        # `color` sets the face too, which would fill each arc up to its chord.
        artist.set_facecolor("none")
    artist.set_array(values)
    artist.set_clim(*limits)
    if values is not None:
        artist.autoscale_None()
    # A closed lattice's edges are drawn once each, which would leave its tiles open.
    if sites == "vertices" or (sites == "edges" and lattice.genus is not None):
        behind = _tiles(lattice, model, 0.8, facecolor="none", edgecolor=_FAINT, zorder=0.9)
        ax.add_collection(behind, autolim=False)
    ax.add_collection(artist, autolim=False)
    _frame(lattice, name, model, ax)
    if pyplot:
        # So that a bare `plt.colorbar()` finds it.
        pyplot.sci(artist)
    return artist
