"""A tile's facts, which its own answer, a level's pages and the store all share."""

from typing import NamedTuple

from hypercoord.core import values
from hypercoord.core.integers import to_text
from hypercoord.core.tile import Tile
from hypercoord.formats.encoding import Data
from hypercoord.questions.shapes import Names, integer, list_of, tile_id, word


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


class TileFacts(Names):
    level = integer(allow_none=True)
    ring = integer()
    colour = word("B", "W", allow_none=True)
    type = word("B", "W1", "W2", "Wbeta", "Wl", "Wr", allow_none=True)
    father = tile_id(allow_none=True)
    sons = list_of(tile_id())
    preferred_son = tile_id(allow_none=True)
