"""The questions that a route or a batch can ask, and one of them as put to a grid."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from hypercoord.core.arguments import whole
from hypercoord.core.errors import HypercoordError, ParameterError, show
from hypercoord.core.grid import Grid, tree_of
from hypercoord.formats.encoding import FORMAT_VERSION, Data, to_json
from hypercoord.questions import costs, moving, tiles
from hypercoord.questions.budget import Budget
from hypercoord.questions.costs import Cost

# What a question is about, once read: one tile, two tiles, or x and y.
Subject = tuple[Any, ...]

_KEY_PART = 80
# The questions that follow a route from one of their tiles to the other.
_BETWEEN = ("route", "relative")
# Up to this, a batch's pairs are read and measured, and a refusal still comes within a second.
_QUICK_MICROSECONDS = 1_000_000


@dataclass(frozen=True)
class Question:
    """`answer(grid, *subject, **options)` costs `cost(grid, ring, steps, **options)`."""

    name: str
    # The batch's key for its subjects: tiles, pairs or points.
    about: str
    answer: Callable[..., Data]
    cost: Callable[..., Cost]
    # What to do when one answer is too large.
    cure: str = "Ask about a tile nearer the centre, or use the Python library."


_NEARER = "Ask about tiles nearer to each other, or use the Python library."
_SMALLER = "Ask for a smaller radius."

QUESTIONS = {
    question.name: question
    for question in (
        Question("tile", "tiles", tiles.tile_answer, costs.tile_cost),
        Question(
            "path",
            "tiles",
            tiles.path_answer,
            costs.path_cost,
            "Leave out its tiles: tiles=false, or with_tiles in a batch.",
        ),
        Question("neighbours", "tiles", tiles.neighbours_answer, costs.neighbours_cost),
        Question("distance", "pairs", moving.distance_answer, costs.distance_cost),
        Question("route", "pairs", moving.route_answer, costs.route_cost, _NEARER),
        Question("ring", "tiles", moving.ring_answer, costs.ring_cost, _SMALLER),
        Question("disk", "tiles", moving.disk_answer, costs.disk_cost, _SMALLER),
        Question("walk", "tiles", moving.walk_answer, costs.walk_cost, "Walk in shorter stages."),
        Question("relative", "pairs", moving.relative_answer, costs.relative_cost, _NEARER),
        Question("absolute", "pairs", moving.absolute_answer, costs.absolute_cost),
        Question("geometry", "tiles", moving.geometry_answer, costs.geometry_cost),
        Question("locate", "points", moving.locate_answer, costs.locate_cost),
    )
}


def _bounded(text: str) -> str:
    return text if len(text) <= _KEY_PART else "#" + hashlib.sha256(text.encode()).hexdigest()


def key_prefix(grid: Grid, question: str) -> str:
    """How the key of every answer to a question begins."""
    return f"hypercoord:{FORMAT_VERSION}:{grid.p}:{grid.tessellation}:{grid.tree}:{question}:"


class Inquiry:
    """A question put to one grid with one set of options, about any number of subjects."""

    def __init__(self, budget: Budget, question: Question, grid: Grid, options: Data) -> None:
        self.question = question
        self.grid = grid
        self._budget = budget
        self._options = options = dict(options)
        self._tile = partial(budget.tile, grid)
        self._origin_ring = 0
        if "origin" in options:
            options["origin"] = self._tile(options["origin"])
            self._origin_ring = options["origin"].ring
        if "radius" in options:
            budget.check_depth(grid, "radius", options["radius"])
        if "turns" in options:
            whole("side", options["side"], 1, grid.sides)
            budget.check_items("turns", len(options["turns"]))
        written = ",".join(f"{name}={value}" for name, value in sorted(options.items()))
        self._key = key_prefix(grid, question.name) + _bounded(written) + ":"

    def read(self, item: Any) -> Subject:
        """The subject that a route's or a batch's item names."""
        about = self.question.about
        if about == "tiles":
            return (self._tile(item),)
        first, second = self._two(item)
        if about == "pairs":
            return self._tile(first), self._tile(second)
        for value in (first, second):
            if type(value) not in (int, float):
                raise ParameterError(f"A point's x and y must be numbers, not {show(value)}.")
        return float(first), float(second)

    def key(self, subject: Subject) -> str:
        """The same text for every spelling of a subject, and for nothing else."""
        text = subject[0].id if len(subject) == 1 else f"{subject[0]}:{subject[1]}"
        return self._key + _bounded(text)

    def answer(self, subject: Subject) -> bytes:
        """Compute an answer."""
        return to_json(self.grid, self.question.answer(self.grid, *subject, **self._options))

    def spend_on(self, subject: Subject) -> AbstractContextManager[object]:
        """Refuse one subject that costs too much, or give the context in which to answer it."""
        ring, steps = self._extent(subject)
        cost = self.question.cost(self.grid, ring, steps, **self._options)
        return self._budget.spend(cost, self.question.cure)

    def spend_on_all(self, items: Sequence[Any]) -> AbstractContextManager[object]:
        """The same for a batch, from its unread items, as reading them can be most of the work."""
        shapes = Counter(map(self._shape, items))
        names = [(name, count) for shape, count in shapes.items() for name in shape]
        reading = sum(n * costs.reading_cost(self.grid, *name).microseconds for name, n in names)
        extents: Counter[tuple[int, int]] = Counter()
        for shape, count in shapes.items():
            extents[self._extent_of_rings([ring for _, ring in shape])] += count
        if self.question.name in _BETWEEN:
            # Deep tiles may still be close to each other. Find out, where that is quick.
            search = sum(
                count * costs.estimate_cost(self.grid, ring).microseconds
                for (ring, _), count in extents.items()
            )
            if reading + search < _QUICK_MICROSECONDS:
                extents = Counter(map(self._extent, self._readable(items)))
        each = [
            (self.question.cost(self.grid, *extent, **self._options), count)
            for extent, count in extents.items()
        ]
        total = Cost(
            reading + sum(cost.microseconds * count for cost, count in each),
            sum(cost.size * count for cost, count in each),
            sum((cost.tiles or 0) * count for cost, count in each),
        )
        cure = "Send fewer items in each batch." if len(items) > 1 else self.question.cure
        return self._budget.spend(total, cure)

    def _two(self, item: Any) -> tuple[Any, Any]:
        if not isinstance(item, list | tuple) or len(item) != 2:
            raise ParameterError(
                f"Each of {self.question.about} must be a list of two, not {show(item)}."
            )
        return item[0], item[1]

    def _shape(self, item: Any) -> tuple[tuple[str, int], ...]:
        """The letter and ring of each name in an item, as far as it will be read."""
        shape = []
        try:
            if self.question.about != "points":
                for name in (item,) if self.question.about == "tiles" else self._two(item):
                    shape.append(self._budget.measure(self.grid, name))
        except HypercoordError:
            pass
        return tuple(shape)

    def _readable(self, items: Iterable[Any]) -> Iterable[Subject]:
        for item in items:
            with suppress(HypercoordError):
                yield self.read(item)

    def _extent_of_rings(self, rings: list[int]) -> tuple[int, int]:
        """The deepest ring that an answer starts from, and the most steps that it follows."""
        ring = max([self._origin_ring, *rings])
        if self.question.name == "absolute":
            return ring, sum(rings[:1])
        return ring, self._origin_ring + sum(rings)

    def _extent(self, subject: Subject) -> tuple[int, int]:
        """The same for a subject that is read, whose tiles may prove close to each other."""
        rings = [] if self.question.about == "points" else [tile._ring for tile in subject]
        ring, steps = self._extent_of_rings(rings)
        return ring, tree_of(self.grid).tiling.rough_distance(
            *subject
        ) if self.question.name in _BETWEEN else steps
