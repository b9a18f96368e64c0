"""Reading relators as people paste them, into moves on darts. Nothing is evaluated."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from hypercoord.core.errors import ParameterError, TooLargeError, show

# A move turns to the next side (1) or to the one before (-1), or crosses the side. Each is undone
# by its negative.
CROSS = 0
Moves = list[int]

# The letters of all the relators together, once their powers are expanded.
MAX_LETTERS = 100_000
MAX_CHARACTERS = 10 * MAX_LETTERS
MAX_NESTING = 50

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_PLAIN = str.maketrans(_RAISED + "\N{MINUS SIGN}", "0123456789--")
_NUMBER = r"(?:[-+\N{MINUS SIGN}]\s*)?[0-9]+"
_POWER = re.compile(
    rf"(?:\^|\*\*)\s*(?:({_NUMBER})|\(\s*({_NUMBER})\s*\)|\{{\s*({_NUMBER})\s*\}})"
    rf"|(⁻?[{_RAISED[:-1]}]+)"
)
_SPACE = re.compile(r"\s+")
_ENCLOSED = re.compile(r"\s*\[[^\[\]]*\]\s*")
_TIMES = ("*", "\N{MIDDLE DOT}")
_LETTERS = ("a", "b", "x", "y", "z")
_STARTS = (*_LETTERS, *_BRACKETS)


class _Factor(NamedTuple):
    """A letter or a bracketed word, to a power. `letters` is its length once expanded."""

    base: "str | list[_Factor]"
    power: int
    letters: int


def _length(word: list[_Factor]) -> int:
    return sum(factor.letters for factor in word)


def _check(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise TooLargeError(
            f"The relators have {show(size)} {what} or more, and the limit is {limit}.", size, limit
        )


def _check_letters(letters: int) -> None:
    _check("letters, once their powers are expanded,", letters, MAX_LETTERS)


class _Reader:
    """A cursor in one text. `what` is what its errors call the text."""

    def __init__(self, text: str, what: str) -> None:
        self.text, self.what, self.at = text, what, 0
        # Where the last line that was entered has its first character.
        self.line = -1

    def peek(self) -> str:
        """The next character that is not a space, or nothing at the end."""
        if space := _SPACE.match(self.text, self.at):
            self.at = space.end()
            if "\n" in space[0] or "\r" in space[0]:
                self.line = self.at
        return self.text[self.at : self.at + 1]

    def take(self, *characters: str) -> bool:
        found = self.peek() in characters
        self.at += found
        return found

    def where(self) -> str:
        return f"{self.what}, {show(self.text)}, at character {self.at + 1}"

    def fault(self, wanted: str) -> ParameterError:
        found = show(self.peek()) if self.peek() else "the end"
        return ParameterError(f"{self.where()}: expected {wanted}, not {found}.")

    def relators(self, *, listed: bool) -> Iterator[list[_Factor]]:
        """One word. If `listed`, words between commas, perhaps in brackets as GAP prints them."""
        enclosed = listed and bool(_ENCLOSED.fullmatch(self.text)) and self.take("[")
        yield self.word(0)
        while listed and self.take(",") and self.peek() not in ("", "]"):
            yield self.word(0)
        if (enclosed and not self.take("]")) or self.peek():
            raise self.fault(f"a letter (a, b, x, y or z), *{', a comma' * listed} or the end")

    def word(self, depth: int) -> list[_Factor]:
        factors = [self.factor(depth)]
        letters = factors[0].letters
        while (times := self.take(*_TIMES)) or self.peek() in _STARTS:
            if not (times or depth) and self.line == self.at:
                # It may be the next relator, or the rest of this one.
                raise self.fault("a comma or * between the lines")
            factors.append(self.factor(depth))
            letters += factors[-1].letters
            _check_letters(letters)
        return factors

    def factor(self, depth: int) -> _Factor:
        base: str | list[_Factor] = self.peek()
        if closing := _BRACKETS.get(self.peek()):
            if depth == MAX_NESTING:
                message = f"{self.where()}: brackets may nest only {MAX_NESTING} deep."
                raise TooLargeError(message, depth + 1, MAX_NESTING)
            self.at += 1
            base = self.word(depth + 1)
            if not self.take(closing):
                raise self.fault(closing)
        elif not self.take(*_LETTERS):
            raise self.fault("a letter (a, b, x, y or z) or an opening bracket")
        power = self.power()
        letters = abs(power) * (1 if isinstance(base, str) else _length(base))
        _check_letters(letters)
        return _Factor(base, power, letters)

    def power(self) -> int:
        self.peek()
        if match := _POWER.match(self.text, self.at):
            text = "".join("".join(filter(None, match.groups())).split()).translate(_PLAIN)
            digits = text.lstrip("+-").lstrip("0") or "0"
            if len(digits) > 18:
                message = f"{self.where()}: a power may have only 18 digits."
                raise TooLargeError(message, len(digits), 18)
            self.at = match.end()
            return -int(digits) if text[0] == "-" else int(digits)
        if sign := next((s for s in ("^", "**") if self.text.startswith(s, self.at)), ""):
            self.at += len(sign)
            raise self.fault("a whole number for the power")
        return 1


def _inverse(moves: Moves) -> Moves:
    return [-move for move in reversed(moves)]


def _alphabet(k: int, q: int) -> dict[str, Moves]:
    """a turns round a tile, and b round a vertex. y is the one of lesser order, and xyz = 1."""
    a, b = [1], [-1, CROSS]
    y, z = (a, b) if k <= q else (b, a)
    return {"a": a, "b": b, "x": _inverse(y + z), "y": y, "z": z}


def _expand(word: list[_Factor], alphabet: dict[str, Moves]) -> Moves:
    moves = []
    for base, power, letters in word:
        if letters:
            once = alphabet[base] if isinstance(base, str) else _expand(base, alphabet)
            moves += (once if power > 0 else _inverse(once)) * abs(power)
    return moves


def _texts(given: Any) -> Iterator[tuple[str, str]]:
    """Each text, and what an error calls it."""
    if isinstance(given, str):
        yield given, "The relators"
        return
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise ParameterError(f'relators must be texts such as ["(a*b^-1)^4"], not {show(given)}.')
    for number, text in enumerate(given, 1):
        if not isinstance(text, str):
            raise ParameterError(f"Relator {number} must be a text, not {show(text)}.")
        yield text, f"Relator {number}"


def read_relators(k: int, q: int, given: Any) -> list[Moves]:
    """The moves of each relator, from a list of texts or from one text with commas."""
    words = []
    letters = characters = 0
    for text, what in _texts(given):
        characters += len(text)
        _check("characters", characters, MAX_CHARACTERS)
        for word in _Reader(text, what).relators(listed=isinstance(given, str)):
            letters += _length(word)
            _check_letters(letters)
            words.append(word)
    alphabet = _alphabet(k, q)
    return [_expand(word, alphabet) for word in words]
