"""Answers about one tile: its names, its path and its neighbours."""

from typing import NamedTuple

from hypercoord.core import values
from hypercoord.core.grid import Grid, tree_of
from hypercoord.core.integers import to_text, writer_for
from hypercoord.core.tile import Tile
from hypercoord.formats.encoding import Data


class Facts(NamedTuple):
    """What a tile's answer is made from, whether computed or stored."""

    tile_index: int
    sector: int
    number: int
    coordinate: str | None
    ring: int
    colour: str | None
    type: str | None
    father: str | None
    sons: list[str]
    preferred_son: str | None


def facts_of(tile: Tile, facts: values.Facts) -> Facts:
    """The tree's facts of a tile, with its relatives as ids."""
    return Facts(
        tile.index,
        tile.sector,
        tile.number,
        facts.coordinate,
        tile.ring,
        facts.colour,
        facts.type,
        facts.father.id if facts.father else None,
        [son.id for son in facts.sons],
        facts.preferred_son.id if facts.preferred_son else None,
    )


def describe(facts: Facts) -> Data:
    """A tile's answer, from its facts."""
    number = to_text(facts.number)
    return {
        "id": f"s{facts.sector}n{number}",
        "index": to_text(facts.tile_index),
        "sector": facts.sector,
        "number": number,
        "coordinate": facts.coordinate,
        "level": facts.ring - 1 if facts.ring else None,
        "ring": facts.ring,
        "colour": facts.colour,
        "type": facts.type,
        "father": facts.father,
        "sons": facts.sons,
        "preferred_son": facts.preferred_son,
    }


def tile_answer(grid: Grid, tile: Tile) -> Data:
    """All of a tile's names, and its place in the tree."""
    return describe(facts_of(tile, tree_of(grid).facts(tile)))


def path_answer(grid: Grid, tile: Tile, tiles: bool = True) -> Data:
    """The branch from the root."""
    path = grid.path(tile)
    answer: Data = {"tile": tile.id, "ranks": path.ranks}
    if tiles:
        answer["tiles"] = [step.id for step in path.tiles]
    return answer


def neighbours_answer(grid: Grid, tile: Tile, by: str = "edge") -> Data:
    """The neighbours in side order. The service's hottest code, so one pass builds it all."""
    tree = tree_of(grid)
    around = tree.around(tile)
    coordinates = around.coordinates()
    text, index_terms = writer_for(tile.number), tree.tiling.index_terms
    neighbours = []
    for (side, other, back_side, relation), coordinate in zip(
        around.sides(), coordinates, strict=True
    ):
        sector, number = other._sector, text(other._number)
        offset, stride = index_terms(other._ring)
        neighbours.append(
            {
                "side": side,
                "back_side": back_side,
                "relation": relation,
                "id": f"s{sector}n{number}",
                "index": text(offset + sector * stride + other._number),
                "sector": sector,
                "number": number,
                "coordinate": coordinate,
            }
        )
    if by == "vertex":
        neighbours = around.with_corners(neighbours, _corner)
    return {"tile": tile.id, "neighbours": neighbours}


def _corner(vertex: int, tile: Tile) -> Data:
    return {
        "vertex": vertex,
        "relation": "corner",
        "id": tile.id,
        "index": to_text(tile.index),
        "sector": tile.sector,
        "number": to_text(tile.number),
        "coordinate": tile.coordinate,
    }
