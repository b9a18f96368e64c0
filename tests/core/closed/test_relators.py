"""Reading relators, and the lattices that they close."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypercoord import Grid, HypercoordError, ParameterError, TooLargeError
from hypercoord.core.lattice.closed.relators import read_relators
from tests.core.cases import seeded

KLEIN = Grid(7).closed(prime=7)


def holds(lattice, word):
    """Whether a word in a, b and their inverses A and B leads every dart back to itself."""
    k = lattice.tile_tiles.shape[1]
    darts = np.arange(lattice.tile_tiles.size)
    cross = (k * lattice.tile_tiles + lattice.back_sides - 1).ravel()
    a = darts - darts % k + (darts + 1) % k
    b = cross[np.argsort(a)]
    moves = {"a": a, "b": b, "A": np.argsort(a), "B": np.argsort(b)}
    here = darts
    for letter in word:
        here = moves[letter][here]
    return bool((here == darts).all())


def spelt(word):
    return word.replace("A", "a^-1").replace("B", "b^-1")


@pytest.mark.parametrize(
    "relators",
    [
        ["(a*b*a^-1*b^-1)^4"],
        ["(aba^-1b^-1)^4"],
        ("( a b a**-1 b ** (-1) ) ** 4",),
        ["(a·b·a⁻¹·b⁻¹)⁴"],
        ["[{ab(ba)^{\N{MINUS SIGN}1}}^2]^+2"],
        ["(a*b*\n  a^-1*b^-1)^-4\n"],
        ["a^7", "b^3", "(ab)^2", "a^0", "(x*y*x*y^-1)^4"],
        "x^2, y^3, z^7, x*y*z, (x*y*x*y^-1)^4,",
        " [ x^2, y^3,\r\n  x * y * z, (x * y * x * y^-1)^4 ]\n",
        np.array(["(aba^-1b^-1)^4"]),
    ],
)
def test_each_spelling_gives_kleins_quartic_as_its_prime_does(relators):
    lattice = Grid(7).closed(relators=relators)
    np.testing.assert_array_equal(lattice.tile_tiles, KLEIN.tile_tiles)
    np.testing.assert_array_equal(lattice.back_sides, KLEIN.back_sides)


@pytest.mark.parametrize(("power", "order"), [(4, 168), (6, 1092), (7, 1092), (8, 10752)])
def test_the_classical_groups_2_3_7_n(power, order):
    lattice = Grid(7).closed(relators=[f"(a b a^-1 b^-1)^{power}"])
    assert lattice.tile_tiles.size == order
    assert holds(lattice, "abAB" * power)


@pytest.mark.parametrize(
    ("k", "q", "y", "z"), [(4, 5, "a", "b"), (5, 5, "a", "b"), (5, 4, "b", "a")]
)
def test_y_is_the_turn_of_lesser_order(k, q, y, z):
    assert read_relators(k, q, "x, y, z") == read_relators(k, q, f"({y}{z})^-1, {y}, {z}")


def test_a_chiral_lattice_holds_its_relator_and_not_the_mirror_image():
    # The turns z -> 2z and z -> 1 - z, modulo 11, make a group of order 110.
    lattice = Grid.from_schlafli(10, 5).closed(relators=["a^-1 (ab a^5) a (ab a^5)^-2"])
    assert lattice.tile_tiles.size == 110
    word = "Aabaaaaaa" + "AAAAABA" * 2
    assert holds(lattice, word)
    assert not holds(lattice, word.swapcase())


@seeded(60)
@given(
    st.sampled_from([(7, 3, 7), (3, 7, 7), (5, 4, 5), (4, 6, 3), (6, 6, 3), (5, 5, 5), (8, 8, 7)]),
    st.lists(st.text("abAB", min_size=2, max_size=7), min_size=1, max_size=6),
)
def test_words_that_hold_on_a_lattice_close_one_that_covers_it(case, words):
    k, q, prime = case
    grid = Grid.from_schlafli(k, q)
    small = grid.closed(prime=prime)
    words = [next(word * n for n in range(1, 20) if holds(small, word * n)) for word in words]
    try:
        large = grid.closed(relators=map(spelt, words), limit=20_000)
    except HypercoordError as error:
        assert "did not close" in str(error) or "close nothing" in str(error)
    else:
        assert large.tile_tiles.size % small.tile_tiles.size == 0
        assert all(holds(large, word) for word in (*words, "b" * q, "abab"))


def _power(word, power):
    text, letters = word
    return f"({text})^{power}", (letters if power > 0 else letters[::-1].swapcase()) * abs(power)


def _product(words, sign):
    return sign.join(text for text, _ in words), "".join(letters for _, letters in words)


words = st.recursive(
    st.sampled_from([("a", "a"), ("b", "b")]),
    lambda inner: (
        st.builds(_power, inner, st.integers(-3, 3))
        | st.builds(_product, st.lists(inner, min_size=1), st.sampled_from(["", " ", "*", " * "]))
    ),
    max_leaves=8,
)


@seeded(100)
@given(words)
def test_a_word_is_read_as_its_letters(word):
    text, letters = word
    moves = {"a": [1], "A": [-1], "b": [-1, 0], "B": [0, 1]}
    assert read_relators(7, 3, [text]) == [[move for letter in letters for move in moves[letter]]]


@seeded(300)
@given(st.text("abxz()[]{}^*-, \n0129⁻²", max_size=14) | st.text(max_size=6))
def test_any_text_is_read_or_refused_in_words(text):
    try:
        relators = read_relators(7, 3, text)
    except HypercoordError as error:
        assert "at character" in str(error) or "limit" in str(error)
    else:
        assert len(relators) == len(text.rstrip(" \n]").rstrip(",").split(","))


@pytest.mark.parametrize(
    ("relators", "message"),
    [
        (["a^7", "a*c"], r"Relator 2, 'a\*c', at character 3: expected a letter .*, not 'c'"),
        (["(ab"], r"character 4: expected \), not the end"),
        (["(ab]"], r"character 4: expected \), not '\]'"),
        (["ab)"], "character 3"),
        (["a^"], "character 3: expected a whole number"),
        (["a^1.5"], "character 4"),
        (["a^2^3"], "character 4"),
        (["a^1 2"], "character 5"),
        (["a^\N{ARABIC-INDIC DIGIT THREE}"], "character 3"),
        (["a*"], "character 3"),
        (["A"], "character 1"),
        ([""], "character 1"),
        (["[a,b]"], "character 3"),
        (["__import__('os')"], "character 1"),
        ("a^7,,b^3", "The relators, .* character 5"),
        ("a^7\nb^3", r"character 5: expected a comma or \*"),
        ([7], "Relator 1 must be a text"),
        (b"ab", "relators must be texts"),
        (7, "relators must be texts"),
        ([], "close nothing"),
        (["a^7", "b^3", "abab", "xyz", "a b b^-1 a^-1"], "close nothing"),
    ],
)
def test_bad_relators(relators, message):
    with pytest.raises(ParameterError, match=message):
        Grid(7).closed(relators=relators)


@pytest.mark.parametrize(
    ("k", "q", "relator", "what"),
    [
        (7, 3, "(aba^-1b^-1)^5", "a,"),
        (8, 3, "a^4", "a,"),
        (7, 3, "b", "a,"),
        (5, 4, "b^2", "b,"),
        # The group that is left is infinite.
        (7, 6, "b^3", "b,"),
        (5, 5, "ab", "ab,"),
    ],
)
def test_relators_that_collapse_the_tiling(k, q, relator, what):
    with pytest.raises(ParameterError, match=f"collapse the tiling.* order of {what}"):
        Grid.from_schlafli(k, q).closed(relators=[relator], limit=50_000)


def test_an_enumeration_that_does_not_close_stops_at_its_cap():
    with pytest.raises(TooLargeError, match=r"limit of 50000 steps.* may be infinite") as caught:
        Grid(7).closed(relators=["(aba^-1b^-1)^9"], limit=50_000)
    assert caught.value.limit == 50_000


@pytest.mark.parametrize(
    "relators",
    [
        ["a^100001"],
        ["((((ab)^999)^999)^999)^999"],
        ["a^60000", "b^60000"],
        ["a^" + "9" * 5000],
        ["(" * 51 + "a" + ")" * 51],
        ["(" * 100_000],
        [" " * 600_000 + "a"] * 2,
    ],
)
def test_relators_are_limited_before_they_are_expanded(relators):
    with pytest.raises(TooLargeError) as caught:
        read_relators(7, 3, relators)
    assert len(str(caught.value)) < 200


@pytest.mark.parametrize("given", [{}, {"prime": 7, "relators": ["a"]}])
def test_a_lattice_needs_a_prime_or_relators(given):
    with pytest.raises(ParameterError, match="prime or relators"):
        Grid(7).closed(**given)
