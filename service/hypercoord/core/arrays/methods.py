"""`Grid`'s array methods: each reads its arguments, and shapes its result like them."""

from typing import Any

import numpy as np

from hypercoord.core.arrays import scattered
from hypercoord.core.arrays.branching import Integers
from hypercoord.core.arrays.inputs import read_indices
from hypercoord.core.tiling import Tree


def neighbours_of(tree: Tree, indices: Any) -> Integers:
    """Each tile's neighbours. One tile alone gives a table of one row."""
    given = read_indices(tree, indices)
    if (unfit := scattered.first_unfit(tree, given.values)) is not None:
        with given.blame(unfit):
            scattered.check_row(tree, int(given.values[unfit]))
    return np.atleast_2d(given.shaped(scattered.neighbours_of(tree, given.values)))
