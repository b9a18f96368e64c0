"""Reading a caller's lists, columns and arrays, and shaping the results like them."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from numbers import Complex, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hypercoord.core.arguments import as_integer
from hypercoord.core.arrays.branching import INT64_MAX, Flags, Integers
from hypercoord.core.errors import HypercoordError, ParameterError, TooLargeError, is_boolean, show
from hypercoord.core.names import read_name
from hypercoord.core.tile import Tile
from hypercoord.core.tiling import Tree

_LISTS = (list, tuple)


class Given(NamedTuple):
    """An argument as a flat array of its items, without those that are masked."""

    values: NDArray[Any]
    shape: tuple[int, ...]
    # Flat too; None unless the argument was a masked array.
    mask: Flags | None
    name: str

    def shaped(self, result: NDArray[Any]) -> NDArray[Any]:
        """A result with one row for each value, in the argument's shape and with its mask."""
        further = result.shape[1:]
        if self.mask is not None:
            whole = np.ma.masked_array(np.zeros((len(self.mask), *further), result.dtype), True)
            whole[~self.mask] = result
            return whole.reshape(self.shape + further)
        # As in NumPy, one item alone gives a scalar.
        return result.reshape(self.shape + further)[()]

    def some(self, positions: Integers) -> "Given":
        """The values at these positions, in order, with the others masked."""
        mask = np.ones(math.prod(self.shape), bool)
        mask[positions if self.mask is None else np.flatnonzero(~self.mask)[positions]] = False
        return self._replace(values=self.values[positions], mask=mask)

    @contextmanager
    def blame(self, position: int, value: object = None) -> Iterator[None]:
        """Put a value's place in the argument, and the value if given, before an error about it."""
        try:
            yield
        except HypercoordError as error:
            if self.mask is not None:
                position = int(np.flatnonzero(~self.mask)[position])
            place = tuple(map(int, np.unravel_index(position, self.shape)))
            item = f"{self.name}{list(place)}" if place else self.name
            lead = item if value is None else f"{item} = {value}"
            placed = type(error)(f"{lead}: {error}", *error.args[1:])
            placed.position = place
            raise placed from None


def _holds_a_mask(given: Any, depth: int) -> bool:
    """Whether a nest of lists has a masked array in it, whose mask NumPy would drop."""
    items = [given]
    for _ in range(depth):
        items = list(chain.from_iterable(row for row in items if isinstance(row, _LISTS)))
        if any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, items))):
            return True
    return False


def _mask_of(given: Any) -> Any:
    return list(map(_mask_of, given)) if isinstance(given, _LISTS) else np.ma.getmaskarray(given)


def _as_array(name: str, given: Any) -> NDArray[Any]:
    """Any array, column or nest of lists. A list's items stay the objects that they are."""
    if isinstance(given, np.ma.MaskedArray):
        return given
    if isinstance(given, range) and max(map(abs, (given.start, given.stop, given.step))) < 2**62:
        return np.arange(len(given), dtype=np.int64) * given.step + given.start
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        # pandas makes floats of whole numbers where one is missing, or where types are mixed.
        types = given.dtypes if hasattr(given, "columns") else [getattr(given, "dtype", None)]
        if array.dtype.kind == "f" and {getattr(type_, "kind", "") for type_ in types} & {"i", "u"}:
            return np.asarray(given.astype(object))
        return array
    try:
        # Left to choose, NumPy would read True as 1, and a large integer as a float.
        array = np.array(given, object)
        if _holds_a_mask(given, array.ndim):
            return np.ma.masked_array(array, np.array(_mask_of(given)).reshape(array.shape))
    except ValueError:
        raise ParameterError(f"{name} must have rows of one length.") from None
    return array


def read_array(name: str, given: Any) -> Given:
    """An argument's items, whatever they are."""
    array = _as_array(name, given)
    values = np.asarray(array).ravel()
    if values.dtype.kind in "mMV" and len(values):
        raise ParameterError(f"{name} must hold numbers, not values of type {values.dtype}.")
    if not isinstance(array, np.ma.MaskedArray):
        return Given(values, array.shape, None, name)
    mask = np.ma.getmaskarray(array).ravel()
    return Given(values[~mask], array.shape, mask, name)


def fitting(index: int) -> int:
    """Refuse an index past int64."""
    if index > INT64_MAX:
        raise TooLargeError(
            f"The index {show(index)} does not fit in int64. Ask about this tile by itself.",
            index,
            INT64_MAX,
        )
    return index


def _one_by_one(given: Given, read: Callable[[Any], Any], dtype: type[np.generic]) -> Given:
    """Read each item with a function that may refuse it."""
    values: list[Any] = []
    try:
        for value in given.values.tolist():
            values.append(read(value))
    except HypercoordError:
        with given.blame(len(values)):
            raise
    return given._replace(values=np.array(values, dtype))


def read_indices(tree: Tree, indices: Any, name: str = "indices") -> Given:
    """Whole numbers of any type, or this tiling's `Tile`s, as int64."""

    def read(value: Any) -> int:
        index = read_name(tree, value).index if isinstance(value, Tile) else as_integer(value)
        if index is None:
            cure = "; indices_of reads names" if isinstance(value, str) else ""
            if isinstance(value, list | tuple | np.ndarray):
                cure = "; rows must be of one length"
            raise ParameterError(f"Indices must be whole numbers, not {show(value)}{cure}.")
        if index < 0:
            raise ParameterError(
                f"Indices must be 0 or more, not {show(index)}; "
                "mask out the -1 of an adjacency table first."
            )
        return fitting(index)

    given = read_array(name, indices)
    values = given.values
    if values.dtype == object and set(map(type, values)) <= {int}:
        with suppress(OverflowError):
            values = values.astype(np.int64)
    if values.dtype.kind not in "iu":
        return _one_by_one(given, read, np.int64)
    # An unsigned index past int64 comes out below 0 too.
    signed = values.astype(np.int64, copy=False)
    if signed.min(initial=0) < 0:
        position = int((signed < 0).argmax())
        with given.blame(position):
            read(values[position])
    return given._replace(values=signed)


def _number(value: Any) -> complex:
    if is_boolean(value) or not isinstance(value, Complex):
        cure = "; rows must be of one length" if isinstance(value, list | tuple) else ""
        raise ParameterError(f"Points must be numbers, not {show(value)}{cure}.")
    try:
        return complex(value)
    except OverflowError:
        raise ParameterError(f"{show(value)} is outside the unit disk.") from None


def read_points(points: Any) -> Given:
    """Complex numbers, or real ones with a last axis of 2, as complex128."""
    if getattr(points, "dtype", None) == np.dtype(object) and not np.ma.isMaskedArray(points):
        # A column may hold a pair in each cell.
        points = points.tolist() if np.size(points) else points
    given = read_array("points", points)
    values, real = given.values, given.values.dtype.kind != "c"
    if values.dtype.kind not in "fiuc":
        types = set(map(type, values))
        real = all(issubclass(type_, Real) for type_ in types)
        if types <= {float, complex}:
            values = values.astype(np.complex128)
        else:
            values = _one_by_one(given, _number, np.complex128).values
    if not real or given.shape == (0,):
        return given._replace(values=values.astype(np.complex128, copy=False))
    if given.shape[-1:] != (2,):
        raise ParameterError(
            "points must be complex, or have a last axis of 2 for x and y; these are real, "
            f"with the shape {given.shape}."
        )
    numbers, mask = values.real.astype(np.float64, copy=False), None
    if given.mask is not None:
        # Half a point is none.
        mask = given.mask[::2] | given.mask[1::2]
        numbers = numbers[~mask.repeat(2)[~given.mask]]
    return Given(
        np.ascontiguousarray(numbers).view(np.complex128), given.shape[:-1], mask, "points"
    )
