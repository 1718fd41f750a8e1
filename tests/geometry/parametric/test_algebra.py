"""
Piecewise functions at the integers, and their arithmetic, against values that need no chambers.
"""

import itertools
import random

import pytest
from sage.all import QQ, SR, dumps, floor, loads, pi

from sage_halfopen import parametric_count, vector_partition_function

HALVES = [QQ(k) / 2 for k in range(-3, 10)]


def random_count(rng):
    """
    Return a count in ``n`` and ``m`` with small coefficients, so that many points lie on walls.
    """

    def bound():
        return f"{rng.randint(0, 1)}*n + {rng.randint(-1, 1)}*m + {rng.randint(-1, 2)}"

    def less():
        return rng.choice(["<", "<="])

    rows = [f"0 {less()} i {less()} {bound()}", f"0 <= {rng.randint(1, 2)}j {less()} {bound()}"]
    rows += rng.choice([[], [f"i + j {less()} {bound()}"], ["n = m + 1"], [f"i - 2j = {bound()}"]])
    return parametric_count(rows, "i j", "n m", weight=rng.choice([None, None, SR("i + m")]))


def from_pieces(F, point):
    return {f(*point) for chamber, f in F.pieces() if point in chamber} or {0}


@pytest.mark.parametrize("seed", range(16))
def test_cases_at_the_integers_cover_every_point(seed):
    rng = random.Random(seed)
    F, G = random_count(rng), random_count(rng)
    for H in (F, F - 2 * G):
        whole = H.at_integers()
        assert "walls" not in repr(whole) and loads(dumps(whole)) == whole
        for point in itertools.product(range(-2, 5), repeat=2):
            assert from_pieces(whole, point) == {H(*point)}
    with pytest.raises(ValueError, match="only at the integers"):
        F.at_integers()(1, QQ(1) / 2)


@pytest.mark.parametrize("seed", range(12))
def test_arithmetic_agrees_with_values_on_walls_too(seed):
    rng = random.Random(seed)
    F, G = random_count(rng), random_count(rng)
    n, m = F.parameters()
    total = 3 * F - G * floor(n) + 1
    expression, pieces = SR(total), total.pieces()
    for x, y in [(rng.choice(HALVES), rng.choice(HALVES)) for _ in range(25)] + [(1, 0), (0, 0)]:
        value = 3 * F(x, y) - G(x, y) * floor(x) + 1
        assert total(x, y) == value == expression.subs(n=x, m=y)
        assert (F * G)(x, y) == F(x, y) * G(x, y)
        assert F.subs(m=y)(x) == F(x, y) == F(m + 1, n)(y, x - 1)
        assert all(f(x, y) == value for C, f in pieces if C.relative_interior_contains((x, y)))
    assert (F + G)(pi, 1) == F(pi, 1) + G(pi, 1)


def test_the_triple_nest():
    F = parametric_count("0 <= k < j < i < n", "i j k", "n").at_integers()
    assert repr(F).splitlines()[1:] == [
        "  n*(n - 1)*(n - 2)/6  if n >= 3",
        "  0                    elsewhere",
    ]
    assert F(range(6)) == [0, 0, 0, 1, 4, 10] and F([5]) == 10
    assert repr(F.generating_function()) == "x^3/(1 - x)^4"
    assert F.constituents() == (QQ["n"]("n*(n - 1)*(n - 2)/6"),)


def test_equal_neighbours_are_merged():
    low = parametric_count("0 <= i <= n, n <= 4", "i", "n")
    high = parametric_count("0 <= i <= n, n >= 5", "i", "n")
    whole = parametric_count("0 <= i <= n", "i", "n")
    assert repr((low + high).at_integers()) == repr(whole.at_integers())
    assert (low + high).at_integers() == whole.at_integers() and low + high != whole


def test_equality_sees_a_wall_that_two_parts_share():
    def count(low, high):
        return parametric_count(f"{low} <= n {high}", [], "n")

    assert count(0, "<= 1") + count(1, "<= 2") != count(0, "<= 2")
    assert count(0, "< 1") + count(1, "<= 2") == count(0, "<= 2")


def test_series_of_coins():
    F = vector_partition_function([3, 5, 7])
    assert QQ[["x"]](F.generating_function()).list() == F(range(20))
    assert len(F.constituents()) == 105 and F.in_floors().subs(b=100) == F(100)
