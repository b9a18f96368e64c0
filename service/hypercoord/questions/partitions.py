"""The answer about one part of a ball."""

from hypercoord.core.grid import Grid
from hypercoord.core.integers import to_text
from hypercoord.formats.encoding import Data


def _halo(indices: dict[int, list[int]]) -> dict[str, list[str]]:
    return {str(part): list(map(to_text, theirs)) for part, theirs in indices.items()}


def partition_answer(grid: Grid, part: int, radius: int, parts: int) -> Data:
    """What a part owns, receives and sends."""
    partition = grid.partition(part, radius, parts)
    return {
        "part": part,
        "size": to_text(partition.size),
        "owned": [[to_text(indices.start), to_text(indices.stop)] for indices in partition.owned],
        "receive": _halo(partition.receive),
        "send": _halo(partition.send),
    }
