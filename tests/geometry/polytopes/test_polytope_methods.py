"""The methods of ``HalfOpenPolytope``, and those that it shares with parallelepipeds."""

import itertools
import sys

import brute
import pytest
import sympy
from sage.all import (
    QQ,
    RR,
    SR,
    ZZ,
    Cone,
    LatticePolytope,
    Polyhedron,
    PolynomialRing,
    PowerSeriesRing,
    TestSuite,
    dumps,
    latex,
    loads,
    matrix,
    pi,
    prod,
    sage_eval,
    sage_input,
    sqrt,
)
from sage.geometry.polyhedron.ppl_lattice_polytope import LatticePolytope_PPL

from benchmarks import families, inputs, peers
from sage_halfopen import (
    HalfOpenParallelepiped,
    HalfOpenPolytope,
    LimitError,
    integer_point_transform,
)

x, y, a = SR.var("x y a")
t = ZZ["t"].gen()
CORNERS = [(0, 0), (2, 0), (0, 1)]
TRIANGLE = HalfOpenPolytope(CORNERS)


def polytope(seed):
    rows = brute.random_rows(seed)
    return HalfOpenPolytope(**dict(zip(("ieqs", "eqns", "strict"), rows))), rows


def expansion(series, length):
    ring = PowerSeriesRing(QQ, "t", default_prec=length)
    return (ring(series.numerator().list()) / ring(series.denominator().list())).padded_list(length)


@pytest.mark.parametrize("seed", range(400, 440))
def test_series_agree_with_enumeration(seed):
    Q, rows = polytope(seed)
    is_closed = Q.dim() >= 0 and all(v in Q for v in Q.vertices())
    counts = [int(is_closed)] + [len(brute.solutions(*rows, 1, n)) for n in range(1, 5)]
    series = Q.ehrhart_series()
    assert expansion(series, 5) == counts == [Q.integral_points_count(n) for n in range(5)]
    assert series.numerator().gcd(series.denominator()).degree() <= 0
    q = ZZ(1).lcm(matrix(QQ, Q.vertices()).denominator())
    assert t.parent()(Q.h_star_vector()) == series * (1 - t**q) ** (Q.dim() + 1)
    L, step = Q.ehrhart_quasipolynomial(), QQ(2) / 3
    assert expansion(L.generating_function(step=step), 30) == [L(n * step) for n in range(30)]


@pytest.mark.parametrize("seed", range(440, 455))
def test_stanleys_reciprocity(seed):
    closed = HalfOpenPolytope(polytope(seed)[0].vertices())
    inside = HalfOpenPolytope(closed, interior=True)
    if closed.dim() > 0:
        assert (
            closed.ehrhart_series()(1 / t) == (-1) ** (closed.dim() + 1) * inside.ehrhart_series()
        )
    else:
        assert inside == closed


@pytest.mark.parametrize("seed", range(460, 485))
def test_transforms_products_and_dilates(seed):
    Q, rows = polytope(seed)
    point = [QQ(p) / 7 for p in (2, 3, 5, 11)][: Q.ambient_dimension()]
    for k in (1, QQ(5) / 2):
        points = brute.solutions(*rows, 1, k)
        found = sum(prod(p(*point) ** e for p, e in f) for f in integer_point_transform(Q, k))
        assert found == sum(prod(c**e for c, e in zip(point, p)) for p in points)
        assert sorted(tuple(-p) for p in (-k * Q).integral_points()) == points
        assert all(p in Q * k for p in points)
    other = HalfOpenPolytope([(0,), (QQ(3) / 2,)], interior=seed % 2)
    expected = itertools.product(Q.integral_points(2), other.integral_points(2))
    assert list(map(tuple, (Q * other).integral_points(2))) == [(*p, *q) for p, q in expected]
    assert (Q * other).volume() == Q.volume() * other.volume()
    assert loads(dumps(Q)) == sage_eval(sage_input(Q)) == Q


@pytest.mark.parametrize("seed", range(500, 520))
def test_integrals_are_top_coefficients(seed):
    Q, _ = polytope(seed)
    gens = PolynomialRing(QQ, Q.ambient_dimension(), "x").gens()
    f = gens[0] * gens[-1] * (gens[0] - 2 * gens[-1])
    L = Q.ehrhart_quasipolynomial("cones", f)
    assert Q.integrate(f + 2) == L.constituent(0)[Q.dim() + 3] + 2 * Q.volume()


@pytest.mark.skipif(not peers.latte_program(), reason="LattE comes with the extra [latte]")
@pytest.mark.parametrize("d, exponents", [(2, [7, 13]), (3, [2, 0, 5]), (4, [1, 2, 3, 1])])
def test_integrals_agree_with_latte(d, exponents):
    points = inputs.random_points(d, 8, d)
    found = HalfOpenPolytope([list(map(QQ, p)) for p in points]).integrate(
        PolynomialRing(QQ, d, "x").monomial(*exponents)
    )
    assert found.numerator() == peers.latte_integral({"points": points}, exponents)()


@pytest.mark.parametrize("seed, d", [(seed, d) for d in (1, 2, 3) for seed in range(4)])
def test_a_parallelepiped_is_a_polytope(seed, d):
    P = HalfOpenParallelepiped(*brute.random_case(seed, d))
    Q, gens = HalfOpenPolytope(P), PolynomialRing(QQ, P.ambient_dimension(), "x").gens()
    assert Q.ehrhart_quasipolynomial() == P.ehrhart_quasipolynomial()
    assert Q.integral_points(sqrt(3)) == P.integral_points(sqrt(3))
    for name in ("ehrhart_series", "h_star_vector", "ehrhart_polynomial", "volume", "dim"):
        assert getattr(P, name)() == getattr(Q, name)()
    assert P.integrate(gens[0] ** 3 * gens[-1] + 1) == Q.integrate(gens[0] ** 3 * gens[-1] + 1)
    assert HalfOpenPolytope(-2 * P * P) == -2 * Q * Q == (-2 * P) * Q
    assert P / 3 == Q / 3


def test_every_way_to_give_a_polytope():
    closure, (u, v) = Polyhedron(CORNERS), sympy.symbols("x y")
    same = [
        closure,
        closure.faces(2)[0],
        LatticePolytope(CORNERS),
        LatticePolytope_PPL(CORNERS),
        [*CORNERS, (1, 0), (QQ(1) / 2, QQ(1) / 2)],
        [x >= 0, y >= 0, 0.5 * x + y <= 1, x < 7],
        [u >= 0, v >= 0, u + 2 * v <= 2],
        TRIANGLE,
    ]
    found = [*map(HalfOpenPolytope, same), HalfOpenPolytope(ieqs=closure.inequalities())]
    assert all(Q == TRIANGLE and hash(Q) == hash(TRIANGLE) for Q in found)
    inside = HalfOpenPolytope([x > 0, y > 0, x + 2 * y < 2])
    assert HalfOpenPolytope(closure.relative_interior()) == inside != TRIANGLE
    assert HalfOpenPolytope(TRIANGLE, closure.inequalities()) == inside
    assert HalfOpenPolytope([x >= 0, y >= 0, x + 2 * y <= 2], variables=[y, x]) != TRIANGLE


def test_symbolic_weights_follow_the_variables():
    Q = HalfOpenPolytope([x >= 0, y >= 0, x + 2 * y <= 2], variables=[y, x])
    assert Q.ehrhart_quasipolynomial(weight=x)(1) == 3
    assert Q.integrate(a * x + pi) == 2 * a / 3 + pi
    assert Q.integrate(0.5) == RR(0.5)


def test_symbolic_series():
    series = TRIANGLE.moment(1).generating_function()
    z0, z1 = series.parent().base_ring().gens()
    assert series.numerator()[1] / series.denominator()[0] == 3 * z0 + z1


def test_transforms_of_unbounded_polyhedra():
    (found,) = integer_point_transform(Polyhedron([(QQ(1) / 2,)], rays=[(1,)]), pi)
    assert found.value()(QQ(1) / 3) == QQ(1) / 6
    for cone in (Cone([(1, 0), (1, 3)]), Polyhedron(rays=[(1, 0), (1, 3)])):
        total = sum(prod(p(2, 3) ** e for p, e in f) for f in integer_point_transform(cone))
        assert total == QQ(1 + 6 + 18) / ((1 - 2) * (1 - 54))


@pytest.mark.parametrize("Q", [TRIANGLE, 0 * TRIANGLE, HalfOpenPolytope(**families.birkhoff(3))])
def test_the_habits_of_a_parent(Q):
    TestSuite(Q).run(raise_on_failure=True)
    assert Q.an_element() in Q and [9] * Q.ambient_dimension() not in Q and "x" not in Q
    assert "mathbf" in latex(Q)


@pytest.mark.parametrize("seed", range(12))
def test_pictures_show_the_lattice_points(seed):
    Q, rows = polytope(seed)
    if Q.dim() > 3:
        with pytest.raises(ValueError, match="cannot draw"):
            Q.plot()
    elif Q.ambient_dimension() == 2:
        dots = [
            p
            for g in Q.plot(2, point_color="green")
            if g.options().get("rgbcolor") == "green"
            for p in g
        ]
        assert sorted(dots) == brute.solutions(*rows, 1, 2)
    else:
        assert Q.plot(2) is not None


def test_normaliz_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "PyNormaliz", None)
    with pytest.raises(ImportError, match=r"sage_halfopen\[normaliz\]"):
        TRIANGLE.ehrhart_quasipolynomial("normaliz")


HUGE = HalfOpenPolytope([(0,), (QQ(1) / (10**12 + 39),)])


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: HalfOpenPolytope(), TypeError, "no rows"),
        (
            lambda: HalfOpenPolytope(ieqs=[(0, 1), (1, -1, 0)]),
            ValueError,
            r"ieqs\[1\] has length 3",
        ),
        (lambda: HalfOpenPolytope(ieqs=[(0, 1)]), ValueError, "unbounded"),
        (lambda: HalfOpenPolytope(ieqs=[(0, 1, 1), (1, -1, -1)]), ValueError, "unbounded"),
        (lambda: HalfOpenPolytope(ieqs=[(sqrt(2), 1)]), TypeError, "not a rational"),
        (lambda: HalfOpenPolytope(CORNERS, ieqs=[(0, 1, 0)]), ValueError, "both given"),
        (lambda: HalfOpenPolytope([x * y <= 1, x >= 0]), ValueError, "not linear"),
        (lambda: HalfOpenPolytope([abs(x) <= 1]), ValueError, "not linear"),
        (lambda: HalfOpenPolytope([x != 1]), ValueError, "no convex set"),
        (lambda: HalfOpenPolytope([x <= sqrt(2), x >= 0]), ValueError, "not rational"),
        (lambda: HalfOpenPolytope([x <= a, x >= 0], variables=[x]), ValueError, "symbol a"),
        (lambda: HalfOpenPolytope([x <= 1, True]), TypeError, r"Q\[1\] is True"),
        (lambda: HalfOpenPolytope(CORNERS, variables=[x]), ValueError, "1 members"),
        (lambda: HalfOpenPolytope(CORNERS, variables=[x, x]), ValueError, "repeat"),
        (lambda: TRIANGLE.ehrhart_quasipolynomial("group"), ValueError, "unknown"),
        (lambda: TRIANGLE.integral_points(-1), ValueError, "negative"),
        (lambda: TRIANGLE.integral_points(10**6), LimitError, "limits.points"),
        (lambda: TRIANGLE.integrate(SR("sin(x)")), TypeError, "not a polynomial"),
        (lambda: TRIANGLE * "2", TypeError, "the factor"),
        (lambda: (TRIANGLE / 3).ehrhart_polynomial(), ValueError, "period 3"),
        (HUGE.ehrhart_polynomial, ValueError, "period"),
        (HUGE.ehrhart_series, LimitError, "denominator of the series"),
        (HUGE.h_star_vector, LimitError, "denominator of the series"),
        (HUGE.ehrhart_quasipolynomial().generating_function, LimitError, "denominator"),
        (lambda: TRIANGLE.moment(1).generating_function("z0"), ValueError, "another name"),
        (lambda: TRIANGLE.moment(0).generating_function(step=0), ValueError, "step is 0"),
        (lambda: integer_point_transform(Polyhedron(lines=[(1,)])), ValueError, "holds a line"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
