"""Consecutive nodes of a level, grown from their few ancestors."""

from typing import NamedTuple

import numpy as np

from hypercoord.core.arrays.branching import Branching, Integers


class Run(NamedTuple):
    """Consecutive nodes of one level of a sector. Places count from 0 within the sector."""

    kinds: Integers
    # How many of them each father has, from the first node's father, whose place is `father`.
    families: Integers
    father: int
    # The place of the first node's first son.
    son: int


def sons_of(branching: Branching, kinds: Integers) -> Integers:
    """The kinds of these nodes' sons, in order."""
    sons = branching.run_kinds.take(kinds, axis=0).ravel()
    counts = branching.run_counts.take(kinds, axis=0).ravel()
    return sons.repeat(counts) if branching.long_runs else sons.compress(counts > 0)


def _trace(branching: Branching, level: int, place: int) -> tuple[list[tuple[int, int]], int, int]:
    """A node's path as (kind, rank from 0), and the places of its father and its first son."""
    sizes, path = branching.sizes, []
    kind = father = first_son = 0
    for height in range(level - 1, -1, -1):
        rank = 0
        for son, count in branching.runs[kind]:
            passed = min(count, place // sizes[height][son])
            rank += passed
            place -= passed * sizes[height][son]
            father += passed * sizes[height - 1][son] if height else 0
            first_son += passed * sizes[height + 1][son]
            if passed < count:
                break
        kind = son
        path.append((kind, rank))
    return path, father, first_son


def run_of(branching: Branching, level: int, places: range) -> Run:
    """The nodes at these places of a level, of which there is at least one."""
    first, father, son = _trace(branching, level, places.start)
    last, _, _ = _trace(branching, level, places.stop - 1)
    shared = 0
    while shared < level and first[shared] == last[shared]:
        shared += 1
    kinds = np.array([first[shared - 1][0] if shared else 0])
    families = np.ones(1, np.intp)
    for depth in range(shared, level):
        (_, start), (_, end) = first[depth], last[depth]
        later = branching.son_count[kinds[-1]] - 1 - end
        if depth == level - 1:
            families = branching.son_count.take(kinds)
            families[0] -= start
            families[-1] -= later
        kinds = sons_of(branching, kinds)[start : -later or None]
    return Run(kinds, families, father, son)
