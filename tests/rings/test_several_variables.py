"""The rings with several names, beside plain functions of fractions."""

import math
import operator
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    AA,
    QQ,
    RDF,
    SR,
    TestSuite,
    ceil,
    dumps,
    floor,
    frac,
    latex,
    loads,
    pi,
    plot,
    sage_eval,
    sage_input,
    sqrt,
    var,
)

from sage_halfopen import (
    HalfOpenParallelepiped,
    LimitError,
    RealQuasiPolynomialRing,
    StepPolynomialRing,
    limits,
    parametric_count,
)

R = RealQuasiPolynomialRing(QQ, "s, t")
s, t = R.gens()
HALF = QQ(1) / 2
CARRY = floor(s + t) - floor(s) - floor(t)
PARALLELOGRAM = HalfOpenParallelepiped([(1, 0), (1, 2)])
i, n, m = var("i n m")
PIECE = R(parametric_count([i == n + m], [i], [n, m]).pieces()[0][1])


def whole(x):
    return math.floor(x) if isinstance(x, Fraction) else x.floor()


def atom(a, b, c):
    return R.frac([a, b], QQ(c) / 2), lambda x, y: (z := (2 * (a * x + b * y) + c) / 2) - whole(z)


def combine(op, f, g):
    return op(f[0], g[0]), lambda x, y: op(f[1](x, y), g[1](x, y))


def count(x, y):
    return whole(-x) * whole(-y) + whole((1 - 2 * x) / 2) * whole((1 - 2 * y) / 2)


# These have period 1, and each cell of their jumps holds a multiple of 1/12 in both coordinates.
small = st.integers(-1, 1)
leaves = st.one_of(
    st.builds(atom, small, small, st.integers(0, 1)),
    st.builds(atom, small, small, st.integers(0, 1)),
    st.sampled_from(
        [
            (s, lambda x, y: x),
            (t - 2, lambda x, y: y - 2),
            (PIECE, lambda x, y: int(x + y == whole(x + y))),
            (PARALLELOGRAM.multivariate_ehrhart_quasipolynomial(variable="s, t"), count),
            (R(PARALLELOGRAM.ehrhart_quasipolynomial()), lambda x, y: count(y, y)),
        ]
    ),
)
functions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.builds(
            combine, st.sampled_from([operator.add, operator.sub, operator.mul]), inner, inner
        ),
        inner.map(lambda f: (f[0](t, 1 - s), lambda x, y: f[1](y, 1 - x))),
    ),
    max_leaves=4,
)
points = st.tuples(*[st.fractions(-3, 3, max_denominator=6)] * 2)


def exact(p):
    return [QQ(str(c)) for c in p]


@given(functions, points)
def test_an_element_and_all_that_derives_from_it(pair, p):
    f, model = pair
    x, y = exact(p)
    value = model(x, y)
    assert f(x, y) == f.subs(s=x)(0, y) == f.constituent(x, y)(x, y) == value
    assert sum(c(x, y) * x**a * y**b for (a, b), c in f.dict().items()) == value
    assert all(c(x + 1, y - 2) == c(x, y) for c in f.coefficients())
    assert f.degree() == max(map(sum, f.dict()), default=-1)
    assert SR(f).subs(s=x, t=y) == f.in_floors().subs(s=x, t=y) == value
    root = AA(2).sqrt()
    for q in ((root, y), (root, 1 - root), (AA(3).sqrt(), root)):
        assert f(*q) == model(*q)
    u = RealQuasiPolynomialRing(QQ, "u").gen()
    assert f(u, x - 2 * u)(y) == model(y, x - 2 * y)


@given(functions)
def test_every_spelling_reads_back(pair):
    f = pair[0]
    text = f.formula("frac")
    for g in (
        R(SR(f)),
        R(f.in_floors()),
        R(f._sympy_()),
        R(f.dict()),
        loads(dumps(f)),
        f.simplify(),
        sage_eval(sage_input(f), locals={}),
        R(sage_eval(text, {"s": s, "t": t})),
        f.change_ring(AA),
    ):
        assert g == f and hash(g) == hash(f)


def cell(x, y):
    """Return a function that is nonzero only on the cell of the point (x/12, y/12)."""
    found = R.one()
    for form, level in ((s, x), (t, y), (s + t, x + y), (s - t, x - y)):
        low = QQ(level // 6) / 2
        if level % 6:
            found *= ceil(form - low) - floor(form - low - HALF) - 1
        else:
            found *= floor(form - low) - ceil(form - low) + 1
    return found


@settings(max_examples=25)
@given(functions, st.sampled_from([0, 3, 6, 7, 10]), st.sampled_from([0, 1, 3, 6, 9]))
def test_equality_sees_each_cell(pair, x, y):
    f, bump = pair[0], cell(x, y)
    zero = floor(s - t) + floor(s - t + HALF) - floor(2 * s - 2 * t) + CARRY**2 - CARRY
    assert bump(QQ(x) / 12, QQ(y) / 12) == 1
    assert f + zero * f == f and (zero * s**3 + 1).degree() == 0
    assert bump + zero != 0 and bump * CARRY == bump * CARRY(QQ(x) / 12, QQ(y) / 12)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_equality_sees_a_single_point_and_a_thin_strip(k):
    xs = RealQuasiPolynomialRing(QQ, [f"x{i}" for i in range(k)]).gens()
    forms = [x - y / 3 + QQ(1) / 7 for x, y in zip(xs, (*xs[1:], 0 * xs[0]))]
    spike = math.prod(floor(y) - ceil(y) + 1 for y in forms)
    strip = floor(sum(xs) - QQ(500) / 1001) - floor(sum(xs) - QQ(501) / 1001)
    assert spike != 0 and spike * spike == spike and spike * frac(forms[0]) == 0
    assert strip != 0 and strip * strip == strip and strip * frac(xs[0]) != strip * frac(xs[1])


def test_equality_with_dependent_scalars():
    a, b = AA(2).sqrt(), AA(8).sqrt()
    assert 2 * a * CARRY == b * CARRY**2 != a * CARRY
    assert (sqrt(2) + 1) ** 2 * CARRY == (3 + 2 * sqrt(2)) * CARRY**3


def test_equality_past_the_limit_raises():
    carry = CARRY(10**6 * s + t, s - 10**6 * t) + floor(s) + floor(s + HALF) - floor(2 * s)
    with pytest.raises(LimitError, match="torus"):
        bool(carry**2 - carry)
    carry = CARRY(9 * s + t, s - 7 * t) + floor(s) + floor(s + HALF) - floor(2 * s)
    with limits(pieces=10), pytest.raises(LimitError, match="limits.pieces"):
        bool(carry**2 - carry)
    assert carry**2 == carry


def test_coercion_and_conversion():
    T, U = RealQuasiPolynomialRing(QQ), RealQuasiPolynomialRing(QQ, "u, v")
    a, polynomials = QQ["a"].gen(), QQ["s, t"]
    assert floor(T.gen()) == floor(t) and hash(floor(T.gen())) == hash(floor(t))
    assert (StepPolynomialRing(QQ).frac(1) * s).parent() is R
    assert T(floor(t) + CARRY**2 - CARRY) == floor(T.gen())
    assert U(floor(s) * t) == floor(U.gen(0)) * U.gen(1)
    assert RealQuasiPolynomialRing(QQ, "t, s")(floor(s))(1, 5) == 5
    assert (a * CARRY).subs(a=3) == 3 * CARRY and (a * CARRY)(HALF, HALF) == a
    x, y = polynomials.gens()
    assert x * y == s * t and hash(x * y) == hash(s * t) and hash(R(3)) == hash(3)
    assert polynomials((floor(s) + frac(s)) * t) == x * y and QQ(CARRY**2 - CARRY + 2) == 2
    assert floor(T.gen())(s + 2 * t) == floor(s + 2 * t) == floor(T.gen())(x + 2 * y)
    assert R(sympy.floor(sympy.Symbol("s") / 2)) == floor(s / 2)
    assert (var("b") * t).subs(b=SR.symbol("s")) == s * t
    assert CARRY.change_ring(RDF)(0.7, 0.3) == 1
    assert StepPolynomialRing(QQ, "s, t")(CARRY) == CARRY


def test_division_and_remainders():
    assert floor(s) * ceil(s + t) / floor(s) == ceil(s + t)
    assert floor(s - t) % 3 == floor(s - t) - 3 * floor((s - t) / 3)
    assert (floor(s) + 2).binomial(2)(3, 0) == 10
    assert (s * t * frac(s))(pi, 1 / pi) == pi - 3 and (s * t)(pi, 1 / pi) == 1


@pytest.mark.parametrize(
    "job, error, message",
    [
        (lambda: s(1), TypeError, "each of s, t"),
        (lambda: s(1, "2"), TypeError, "t must be a real number"),
        (lambda: s(s * t, t), ValueError, "affine forms"),
        (lambda: s.subs(s=pi), TypeError, "beside a variable"),
        (lambda: s.subs(u=1), ValueError, "u is not a variable"),
        (lambda: floor(s * t), ValueError, "no step polynomial"),
        (lambda: s / t, ArithmeticError, "not exact"),
        (lambda: s / frac(t), ArithmeticError, "leading coefficient"),
        (lambda: s[1], TypeError, "exponents"),
        (lambda: s[2 * s], ValueError, "no monomial"),
        (lambda: s ** (10**9), OverflowError, "exponent"),
        (lambda: frac(s) ** (10**9), LimitError, "terms"),
        (lambda: R.frac(1), TypeError, "a list"),
        (lambda: R([1, 2]), TypeError, "cannot convert"),
        (lambda: QQ["s, t"](floor(s)), TypeError, None),
        (lambda: RealQuasiPolynomialRing(QQ)(s), TypeError, "involves s"),
        (lambda: StepPolynomialRing(QQ, "s, t")(s), ValueError, "not periodic"),
        (lambda: RealQuasiPolynomialRing(QQ, "s, s"), ValueError, "each once"),
        (lambda: RealQuasiPolynomialRing(QQ["s"], "s, t"), ValueError, "variable s of its own"),
        (lambda: s.plot((0, 1)), ValueError, "for each of s and t"),
    ],
)
def test_bad_input(job, error, message):
    with pytest.raises(error, match=message):
        job()


def test_text_and_picture():
    f = floor(s - t / 2) * t
    assert repr(f) == "s*t - 1/2*t^2 - <s - 1/2*t>*t"
    assert latex(f) == r"s t - \frac{1}{2} t^{2} - \left\langle s - \frac{1}{2} t\right\rangle t"
    assert repr(PIECE * (s + 1)) == "(1 - <s + t> - <-s - t>)*(s + 1)"
    picture = plot(floor(s) + 10 * floor(t), (t, 0, 2), (s, 0, 3), plot_points=6)
    expected = [[x // 2 + 10 * (y // 3) for x in range(6)] for y in range(6)]
    assert picture[0].xy_data_array.tolist() == expected
    picture.matplotlib()


@pytest.mark.parametrize("kind", [RealQuasiPolynomialRing, StepPolynomialRing])
def test_the_axioms(kind):
    TestSuite(kind(QQ, "s, t")).run(catch=False)
