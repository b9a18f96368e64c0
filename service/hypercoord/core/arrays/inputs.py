"""Reading a caller's lists, columns and arrays, and shaping the results like them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hypercoord.core.arguments import as_integer
from hypercoord.core.arrays.branching import INT64_MAX, Flags, Integers
from hypercoord.core.errors import HypercoordError, ParameterError, TooLargeError, show
from hypercoord.core.names import read_name
from hypercoord.core.tile import Tile
from hypercoord.core.tiling import Tree


class Given(NamedTuple):
    """An argument as a flat array. Masked items hold 0."""

    values: NDArray[Any]
    shape: tuple[int, ...]
    # Flat too; None unless the argument was a masked array.
    mask: Flags | None
    name: str

    def shaped(self, result: NDArray[Any]) -> NDArray[Any]:
        """A result with one row for each item, in the argument's shape and with its mask."""
        further = result.shape[1:]
        result = result.reshape(self.shape + further)
        if self.mask is None:
            return result
        mask = self.mask.reshape(self.shape + (1,) * len(further))
        return np.ma.masked_array(result, np.broadcast_to(mask, result.shape).copy())

    def unmasked(self) -> Integers:
        """The positions of the items that count."""
        return np.arange(len(self.values)) if self.mask is None else np.flatnonzero(~self.mask)

    @contextmanager
    def blame(self, position: int, value: object = None) -> Iterator[None]:
        """Put an item's position, and its value if given, before an error about it."""
        try:
            yield
        except HypercoordError as error:
            where = ", ".join(map(str, np.unravel_index(position, self.shape)))
            item = f"{self.name}[{where}]" if where else self.name
            lead = item if value is None else f"{item} is {value}"
            raise type(error)(f"{lead}: {error}", *error.args[1:]) from None


def read_array(name: str, given: Any) -> Given:
    """Any array, column or nest of lists. A list's items stay the objects that they are."""
    mask = None
    if isinstance(given, np.ma.MaskedArray):
        array, mask = np.asarray(given.data), np.ma.getmaskarray(given).ravel()
    elif isinstance(given, range) and max(abs(given.start), abs(given.stop)) <= INT64_MAX:
        array = np.arange(len(given), dtype=np.int64) * given.step + given.start
    elif hasattr(given, "__array__"):
        array = np.asarray(given)
        if array.dtype.kind == "f" and getattr(getattr(given, "dtype", None), "kind", "f") in "iu":
            # pandas turns whole numbers into floats where one is missing.
            array = np.asarray(given.astype(object))
    else:
        # Left to choose, NumPy would read True as 1, and a large integer as a float.
        try:
            array = np.array(given, object)
        except ValueError:
            raise ParameterError(f"{name} must have rows of one length.") from None
    values = array.ravel()
    if mask is not None:
        values = values.copy()
        values[mask] = 0
    return Given(values, array.shape, mask, name)


def fitting(index: int) -> int:
    """Refuse an index past int64."""
    if index > INT64_MAX:
        raise TooLargeError(
            f"The index {show(index)} does not fit in int64. Ask about this tile by itself.",
            index,
            INT64_MAX,
        )
    return index


def one_by_one(given: Given, read: Callable[[Any], Any], dtype: type[np.generic]) -> Given:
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
    if values.dtype.kind in "mM" and len(values):
        raise ParameterError(f"{name} must be whole numbers, not of type {values.dtype}.")
    if values.dtype.kind not in "iu":
        return one_by_one(given, read, np.int64)
    # An unsigned index past int64 comes out below 0 too.
    signed = values.astype(np.int64, copy=False)
    if signed.min(initial=0) < 0:
        position = int((signed < 0).argmax())
        with given.blame(position):
            read(values[position])
    return given._replace(values=signed)
