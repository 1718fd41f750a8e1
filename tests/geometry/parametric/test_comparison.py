"""Equality of piecewise functions, which must hold on every wall too."""

import itertools

import brute
import pytest
from sage.all import QQ, SR, floor

from sage_halfopen import RealQuasiPolynomialRing
from sage_halfopen import parametric_count as pc

CUT_BOX = "0 <= i <= n, 0 <= j <= m, i + j <= 5"
i, j, n = map(SR.symbol, "ijn")


def test_the_order_of_variables_and_parameters():
    F = pc(CUT_BOX, "i j", "n m")
    for G in (pc(CUT_BOX, "j i", "n m"), pc(CUT_BOX, "i j", "m n"), pc(CUT_BOX, "i j", "m k n")):
        assert F == G and hash(F) == hash(G)
    assert pc(CUT_BOX, "i j", "n m", i) == pc(CUT_BOX, "j i", "n m", i)
    assert pc(CUT_BOX, "i j", "n m", i) != pc(CUT_BOX, "j i", "n m", j)


def test_many_variables_in_another_order():
    xs, ps = [f"x{k}" for k in range(12)], [f"p{k}" for k in range(6)]
    rows = [f"0 <= {x} <= {p}" for x, p in zip(xs, ps * 2)] + [" + ".join(xs) + " <= 17"]
    assert pc(rows, xs, ps) == pc(rows, xs[::-1], ps)


def test_numbers_and_elements():
    F, t = pc("0 <= i <= 1", "i", "n"), RealQuasiPolynomialRing(QQ, "n").gen()
    assert F == 2 and F == 2.0 and t.parent()(2) == F and hash(F) == hash(2)
    assert F != 3 and F != "2" and F != [2] and t != F
    assert pc("0 <= i <= 1", "i", "n", n) == 2 * n
    assert pc("n <= i <= n + 1/2", "i", "n") == floor(t + QQ(1) / 2) + floor(-t) + 1
    assert pc("0 <= i <= n", "i", "n") != floor(t) + 1
    assert pc("0 <= i < 0", "i", "n") == 0
    assert pc("0 <= i <= 1, n <= 100", "i", "n") != 2


@pytest.mark.parametrize(
    "first, second, is_equal",
    [
        ("0 <= i < n, 0 <= j <= i", "0 <= i, 0 <= j, i + j < n", True),
        ("0 <= i <= n, j = m", "0 <= i - j <= n, j = m", True),
        ("0 <= i <= n, j = 0, n = 2m", "0 <= i <= 2m, j = i, 2m = n", True),
        ("0 <= i <= 1, j = 0, n <= 50", "0 <= i <= 1, j = 0, n < 50", False),
        ("0 <= i <= 1, j = 0, n = 50, m = 70", "0 <= i <= 1, j = 0, n = 50, m = 71", False),
        ("0 <= i <= n, i <= 90, j = 0", "0 <= i <= n, i <= 91, j = 0", False),
    ],
)
def test_different_descriptions(first, second, is_equal):
    assert (pc(first, "i j", "n m") == pc(second, "i j", "n m")) == is_equal


@pytest.mark.parametrize("seed", range(30))
def test_a_change_of_lattice_basis_and_of_one_row(seed):
    k, *kinds = brute.random_family(seed)
    d = len(kinds[0][0]) - 1 - k
    ps, xs = [f"p{a}" for a in range(k)], [f"x{a}" for a in range(d)]

    def count(kinds, images):
        names = ["1", *ps, *images]
        rows = [
            " + ".join(f"{c}*({x})" for c, x in zip(row, names)) + sign
            for rows, sign in zip(kinds, (" >= 0", " = 0", " > 0"))
            for row in rows
        ]
        return pc(rows, xs, ps)

    F = count(kinds, xs)
    assert count(kinds, [f"1 - x0 + {xs[-1]}" if d > 1 else "1 - x0", *xs[1:]]) == F
    opened = [kinds[0][1:], kinds[1], [*kinds[2], kinds[0][0]]]
    points = itertools.product([-1, 0, QQ(1) / 2, 1, 2], repeat=k)
    differs = any(
        len(brute.family_solutions(*kinds, p)) != len(brute.family_solutions(*opened, p))
        for p in itertools.islice(points, 0, None, 1 if k + d < 5 else 9)
    )
    if differs:
        try:
            assert count(opened, xs) != F
        except ValueError as error:
            assert "cannot decide" in str(error)
