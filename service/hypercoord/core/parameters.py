"""Reading p, the tessellation and the tree, and guessing what a wrong grid meant."""

import re
from typing import Any

from hypercoord.core.arguments import as_integer
from hypercoord.core.errors import GridError, show
from hypercoord.core.paper.trees import TREES

# The tessellations' names, by the number of tiles at a vertex.
TESSELLATIONS = {3: "p,3", 4: "p-2,4"}
# A digit must fit in one character.
MAX_P = 1_000_000

_SYMBOL = re.compile(r"(p|p-2|[0-9]{1,9}),([0-9]{1,9})")


class NearMissError(GridError):
    """A wrong grid, with the p and tessellation that were probably `meant`."""

    def __init__(self, message: str, meant: tuple[int, str]) -> None:
        super().__init__(message, meant)
        self.meant = meant

    def __str__(self) -> str:
        return f"{self.args[0]} You probably meant p={show(self.meant[0])} and {self.meant[1]}."


def read_p(p: Any) -> int:
    """Check that p is a whole number that is not too large."""
    number = as_integer(p)
    if number is None or number > MAX_P:
        raise GridError(f"p must be a whole number from 7 to {MAX_P}, not {show(p)}.")
    return number


def p_of_symbol(k: int, q: int) -> int:
    """The paper's p for the tiling {k,q}."""
    if q not in TESSELLATIONS or k + 2 * (q - 3) < 7:
        # The symbol may be back to front.
        sides, vertex = (q, k) if k in TESSELLATIONS and q > 4 else (k, 4 if q == 4 else 3)
        raise NearMissError(
            f"{{{show(k)},{show(q)}}} is not a tiling of this system. It has {{7,3}}, {{8,3}} and "
            "so on, and {5,4}, {6,4} and so on; p=7 gives {7,3} as p,3 and {5,4} as p-2,4.",
            (max(7, sides + 2 * (vertex - 3)), TESSELLATIONS[vertex]),
        )
    return k + 2 * (q - 3)


def read_tessellation(p: int, tessellation: Any) -> int:
    """The number of tiles at a vertex, after checking that p and the tessellation agree."""
    text = re.sub(r"[\s{}]", "", tessellation).lower() if isinstance(tessellation, str) else ""
    match = _SYMBOL.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
    if match is None or (not match[1].isdigit() and match[0] not in TESSELLATIONS.values()):
        reason = f"The tessellation must be p,3 or p-2,4, not {show(tessellation)}."
        if match is not None and match[0] == "p,4":
            raise NearMissError(reason, (max(7, p + 2), "p-2,4"))
        raise GridError(reason)
    q = int(match[2])
    if match[1].isdigit():
        meant = p_of_symbol(int(match[1]), q)
        if meant != p:
            reason = f"{{{match[0]}}} has p={meant} in the paper's terms, not p={show(p)}."
            raise NearMissError(reason, (meant, TESSELLATIONS[q]))
    elif p < 7:
        # {5,4} and {6,4} exist, and are often taken for p=5 and p=6.
        meant_grid = (p + 2, "p-2,4") if p >= 5 else (7, TESSELLATIONS[q])
        reason = f"p must be 7 or more, not {show(p)}: {{5,4}} has p=7, and {{6,4}} has p=8."
        raise NearMissError(reason, meant_grid)
    return q


def read_tree(tree: Any) -> str:
    """A tree's name."""
    name = tree.strip().lower() if isinstance(tree, str) else ""
    if name not in TREES:
        raise GridError(f"The tree must be leftmost or preferred, not {show(tree)}.")
    return name
