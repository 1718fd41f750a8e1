"""The rings: axioms, evaluation, equality as functions, periods, coercion and printing."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from sage.all import (
    AA,
    CC,
    QQ,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    I,
    PolynomialRing,
    QQbar,
    QuadraticField,
    RealSet,
    TestSuite,
    cos,
    frac,
    latex,
    pi,
    sin,
    sqrt,
)
from strategies import R, functions, rationals, sage, subtle_changes, t

from sage_halfopen import (
    HalfOpenParallelepiped,
    RealQuasiPolynomialRing,
    StepPolynomial,
    StepPolynomialRing,
)

S = StepPolynomialRing(QQ)
L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
HALF = QQ(1) / 2
Z = QQ["z0", "z1"]
BASES = [QQ, QuadraticField(2), CyclotomicField(5), Z, Z.fraction_field(), QQ["a"], QQbar, SR]


@given(functions, functions, functions)
def test_ring_axioms(f, g, h):
    f, g, h = f[0], g[0], h[0]
    assert (f + g) + h == f + (g + h)
    assert (f * g) * h == f * (g * h)
    assert f * (g + h) == f * g + f * h
    assert (f * g, f + g, f * 1, f + 0, f + (-f)) == (g * f, g + f, f, f, 0)


@given(functions, rationals)
@settings(max_examples=200)
def test_evaluation_is_a_homomorphism(f, x):
    element, plain = f
    expected = sage(Fraction(plain(x)))
    assert element(sage(x)) == expected
    assert element.constituent(sage(x))(sage(x)) == expected
    assert sum(c(sage(x)) * sage(x) ** k for k, c in enumerate(element.list())) == expected


@given(functions, functions, subtle_changes)
@settings(max_examples=80)
def test_equal_exactly_when_values_agree(f, factor, change):
    g = f[0] + factor[0] * change[0]
    # Enough points on each piece, and enough periods, to determine the difference.
    xs = (
        Fraction(i, 12) + Fraction(j, 12 * 13) + 2 * n
        for i in range(24)
        for j in range(13)
        for n in range(13)
    )
    agree = not any(change[1](x) and factor[1](x) for x in xs)
    assert (f[0] == g) == agree == (not f[0] != g) == (not f[0] - g)  # noqa: SIM202
    if agree:
        assert hash(f[0]) == hash(g)
        assert f[0].pieces() == g.pieces()
        assert (f[0].degree(), f[0].minimal_period()) == (g.degree(), g.minimal_period())


@given(functions)
def test_minimal_period_agrees_with_a_search(f):
    f = f[0]
    grid = [QQ(i) / 12 + shift for i in range(24) for shift in (0, QQ(1) / 31, QQ(1) / 17)]
    rows = [f.constituent(x) for x in grid]
    least = next(p for p in range(1, 25) if rows[3 * p :] + rows[: 3 * p] == rows)
    assert f.minimal_period() == (0 if len(set(rows)) == 1 else QQ(least) / 12)


@given(functions)
def test_constituents_round_trip(f):
    back = R(f[0].constituents())
    assert [back(n) for n in range(-3, 6)] == [sage(Fraction(f[1](n))) for n in range(-3, 6)]
    assert back.constituents() == f[0].constituents()


@pytest.mark.parametrize("base", BASES, ids=str)
def test_equality_and_period_over_other_rings(base):
    c = {QQ: QQ(3), QQbar: QQbar(2).sqrt(), SR: pi}.get(base) or base.gen()
    ring = StepPolynomialRing(base)
    left, right = ring.frac(1) + ring.frac(1, HALF), ring.frac(2) + HALF
    assert c * left == c * right
    assert hash(c * left) == hash(c * right)
    assert (c + 1) * left != c * right + ring.frac(2)
    assert (c * left + ring.frac(4)).minimal_period() == HALF
    assert (c * left + ring.frac(3)).minimal_period() == 1


def test_relations_among_scalars_are_seen():
    two, three = AA(2).sqrt(), AA(3).sqrt()
    f = (two + three) * t.frac() - two * t.frac() - three * t.frac() + (2 * t).frac()
    assert f == (2 * t).frac()
    assert (f.minimal_period(), f.breakpoints()) == (HALF, [0])
    a = SR.var("a")
    assert sin(a) ** 2 * t.frac() + cos(a) ** 2 * t.frac() == t.frac()
    assert sin(a) ** 2 * t.frac() - cos(a) ** 2 * t.frac() != t.frac()
    z0, z1 = Z.gens()
    assert L * z0 / (z0 + z1) + L * z1 / (z0 + z1) == L


@pytest.mark.parametrize("base", [*BASES, RR], ids=str)
@pytest.mark.parametrize("kind", [StepPolynomialRing, RealQuasiPolynomialRing])
def test_sage_test_suite_on_rings(kind, base):
    ring = kind(base)
    TestSuite(ring).run(raise_on_failure=True)
    for f in ring.some_elements():
        TestSuite(f).run(raise_on_failure=True)


def test_sage_test_suite_on_lazy_elements():
    for f in (L, L[1], L * L(-t), Z.gen() * L):
        TestSuite(f).run(raise_on_failure=True)


def test_common_rings():
    z0, x = Z.gen(), QQ["t"].gen()
    assert (z0 * L).parent() is (L * z0).parent() is RealQuasiPolynomialRing(Z)
    assert (I * L)(3) == 18 * I
    assert (I * L + z0)(3) == 18 * I + z0
    assert (sqrt(2) * L)(3) == 18 * sqrt(2)
    assert (CC(0, 0.5) * L)(3) == CC(0, 9)
    assert (x * L).parent() is (x * S.frac(1)).parent() is (S.frac(1) + t).parent() is R
    assert (Z["t"].gen() * L).parent() is RealQuasiPolynomialRing(Z)
    a, y = QQ["a", "t"].gens()
    assert (a * y * L)(3) == 54 * QQ["a"].gen()
    assert (L / 2)(3) == 9
    assert (PolynomialRing(QQ, 1, "a").gen() * L)(3) == 18 * QQ["a"].gen()
    assert (hash(R(3)), hash(R(x**2)), hash(R(S.frac(1)))) == (3, hash(x**2), hash(S.frac(1)))


def test_substitution():
    x = QQ["t"].gen()
    assert L(2 * t + HALF)(HALF) == L(2 * x + HALF)(HALF) == L(3 * HALF)
    assert isinstance(L[1](-t), StepPolynomial)
    assert L(0 * t + 3) == 18
    y = SR.var("y")
    assert L(y).subs(y=QQ(-7) / 5) == L(QQ(-7) / 5)
    with pytest.raises(ValueError, match="a\\*t \\+ b"):
        L(t**2)
    with pytest.raises(ValueError, match="rational a and b"):
        L(sqrt(2) * t)


def test_pieces_show_isolated_values():
    f = 1 - S.frac(1, HALF) - S.frac(-1, HALF)
    sets = [RealSet.point(0), RealSet.open(0, HALF), RealSet.point(HALF), RealSet.open(HALF, 1)]
    assert f.pieces() == list(zip(sets, [0, 0, 1, 0]))
    assert (f.breakpoints(), f.mean(), bool(f)) == ([HALF], 0, True)
    assert (t**2).breakpoints() == []
    assert [p for _, p in (t**2).pieces()] == [QQ["s"]["t"].gen() ** 2]


def test_a_kink_is_a_breakpoint():
    assert (S.frac(1) ** 2 - S.frac(1)).breakpoints() == [0]


def test_large_slopes_and_periods():
    big = ZZ(10) ** 30
    assert S.frac(big) + S.frac(big, HALF) == S.frac(2 * big) + HALF
    assert S.frac(1 / big).minimal_period() == big
    assert (S.frac(big) + S.frac(1)).minimal_period() == 1
    assert S.frac(1 / big, HALF).mean() == HALF


def test_brackets():
    f = frac(HALF - t) ** 2 * t - 3 * frac(2 * t + HALF)
    try:
        shown = []
        for brackets in ("angle", "braces", "frac"):
            R.options.brackets = brackets
            shown.append((repr(f), str(latex(frac(-t)))))
    finally:
        R.options._reset()
    assert shown == [
        ("<1/2 - t>^2*t - 3*<2*t + 1/2>", r"\langle -t\rangle"),
        ("{1/2 - t}^2*t - 3*{2*t + 1/2}", r"\{-t\}"),
        ("frac(1/2 - t)^2*t - 3*frac(2*t + 1/2)", r"\operatorname{frac}(-t)"),
    ]


def test_scalars_that_are_sums_get_parentheses():
    z0, z1 = Z.gens()
    f = (z1 - z0) * t.frac() * t - z0 * t.frac() - z0 - z1
    assert repr(f) == "(-z0 + z1)*<t>*t - z0*<t> - z0 - z1"
    assert str(latex((z0 + 1) * t)) == r"\left(z_{0} + 1\right) t"


def test_long_formulas_print_as_a_summary():
    f = HalfOpenParallelepiped([(1, 0), (7, 200)]).ehrhart_quasipolynomial("group")
    assert f"degree 2 in t with {f.number_of_terms()} terms" in repr(f)
    assert r"\cdots" in latex(f)
    assert f.formula().count("<") > 200
    assert str(latex(f.formula())).count(r"\langle") == f.formula().count("<")
