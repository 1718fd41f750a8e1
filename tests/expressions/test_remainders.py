"""Remainders and quotients of polynomials in floors, for small and for huge divisors."""

import math
from fractions import Fraction

import model
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ceil, dumps, floor, loads, pi, sqrt

from sage_halfopen import HalfOpenParallelepiped, RealQuasiPolynomialRing

t = RealQuasiPolynomialRing(QQ).gen()
s, u = RealQuasiPolynomialRing(QQ, "s, u").gens()
small = st.integers(-3, 3)
moduli = st.sampled_from([2, 3, 5, 101, 10**9, 10**30])
reals = st.one_of(st.fractions(-9, 9, max_denominator=6), st.integers(-(10**40), 10**40))


def test_huge_divisors():
    assert (floor(t) // 10**6)(3000005) == 3
    assert (floor(t) % 10**9)(3) == 3
    assert floor(t) // 10**30 == floor(t / 10**30)
    assert repr((ceil(t) % 10**9).in_floors()).count("ceil") == 2
    assert (floor(t) % 10**9).minimal_period() == 10**9
    assert ((floor(s) + floor(u)) % 2)(1, 2) == 1
    assert (floor(s) * floor(u) % 10**9)(10**5 * pi, 10**5 * sqrt(2)) == 314159 * 141421 % 10**9
    L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
    assert (L % (10**9 + 7))(10**20) == 2 * 10**40 % (10**9 + 7)


def polynomial(c, x, y, down, up):
    return c[0] * down(x) + c[1] * up(y / 2) + c[2] * down(x) * down(x + y) + c[3] * y + c[4]


@given(st.tuples(*[small] * 5), moduli, reals, reals)
def test_values_agree_with_python(c, n, x, y):
    x, y = Fraction(x), Fraction(y)
    exact = QQ(str(x)), QQ(str(y))
    for f, point, value in (
        (polynomial(c, s, u, floor, ceil), exact, polynomial(c, x, y, math.floor, math.ceil)),
        (polynomial(c, t, t, floor, ceil), exact[:1], polynomial(c, x, x, math.floor, math.ceil)),
    ):
        assert (f % n)(*point) == loads(dumps(f % n))(*point) == QQ(str(value % n))
        assert (f // n)(*point) == value // n


@given(st.tuples(small, small, st.integers(0, 1), small, small), st.sampled_from([2, 3, 4]), reals)
def test_formulas_agree_with_values(c, n, x):
    f = polynomial(c, s, u, floor, ceil) % n
    expanded = f.parent()(f.dict())
    for point in ((QQ(str(x)), QQ(1) / 3), (2, QQ(str(x))), (-1, 4)):
        assert expanded(*point) == f(*point)


@pytest.mark.parametrize("power, n", [(1, 70), (2, 70), (3, 67)])
def test_a_lazy_remainder_against_the_model(power, n):
    f = (5 * floor(t) ** power + 1) % n
    table = model.Model(n, map(QQ, range(n)), lambda x: (5 * x.floor() ** power + 1) % n)
    model.check(f, table, [QQ(-7) / 3, 100])
    assert f.parent()(f.in_floors()) == f
