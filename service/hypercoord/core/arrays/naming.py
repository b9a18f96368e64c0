"""Ids from indices, and indices from ids."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypercoord.core.arrays.branching import Integers, leftmost_of
from hypercoord.core.arrays.scattered import slices
from hypercoord.core.tiling import Tree

Texts = NDArray[np.str_]

_IDS = re.compile(r"(?:s[0-9]{1,7}n[0-9]{1,18} )*+")
_UNLETTERED = str.maketrans("sn", "  ")


def _levels(tree: Tree) -> tuple[Integers, Integers, Integers]:
    """For each ring that int64 reaches: its first index, a sector's first number, and its nodes."""
    branching = leftmost_of(tree)
    starts = branching.starts[:-1]
    sizes = [1, *(min(row[0], 2**63 - 1) for row in branching.sizes[: len(starts) - 1])]
    return starts, (starts - 1) // branching.k + 1, np.array(sizes)


def sectors_and_numbers(tree: Tree, indices: Integers) -> tuple[Integers, Integers]:
    """The two halves of each tile's id."""
    starts, firsts, sizes = _levels(tree)
    rings = leftmost_of(tree).rings(indices)
    sectors, places = np.divmod(indices - starts.take(rings), sizes.take(rings))
    return sectors + (rings > 0), places + firsts.take(rings)


def ids_of(tree: Tree, indices: Integers) -> Texts:
    """Each tile's id."""
    sectors, numbers = sectors_and_numbers(tree, indices)
    ids = np.empty(len(indices), f"U{len(f's{sectors.max(initial=0)}n{numbers.max(initial=0)}')}")
    for block in slices(len(indices)):
        halves = zip(sectors[block].tolist(), numbers[block].tolist(), strict=True)
        ids[block] = [f"s{sector}n{number}" for sector, number in halves]
    return ids


def indices_of_ids(tree: Tree, names: list[Any]) -> Integers:
    """The indices of names that are all plain ids; -1 for each that must be read by itself."""
    text = " ".join([*names, ""]) if set(map(type, names)) == {str} else ""
    if text.count(" ") != len(names) or not _IDS.fullmatch(text):
        return np.full(len(names), -1)
    sectors, numbers = (
        np.fromstring(text.translate(_UNLETTERED), np.int64, sep=" ").reshape(-1, 2).T
    )
    starts, firsts, sizes = _levels(tree)
    rings = np.searchsorted(firsts, numbers, "right") - 1
    indices = starts.take(rings) + (sectors - 1) * sizes.take(rings) + numbers - firsts.take(rings)
    # The last ring passes the end of int64.
    plain = (sectors >= 1) & (sectors <= tree.tiling.k) & (rings > 0) & (rings < len(starts) - 1)
    return np.where(plain, indices, -1)
