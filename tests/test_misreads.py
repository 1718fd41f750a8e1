"""Input that was once misread, and small jobs that once stalled, with their right results."""

import numpy
import pytest
import sympy
from sage.all import (
    AA,
    CC,
    QQ,
    RBF,
    RDF,
    RIF,
    RR,
    SR,
    ZZ,
    I,
    IntegerVectors,
    NumberField,
    Permutations,
    QuadraticField,
    abs_symbolic,
    assuming,
    conjugate,
    cos,
    exp,
    floor,
    imag,
    log,
    matrix,
    oo,
    pi,
    posets,
    prod,
    sage_eval,
    sage_input,
    sin,
    sqrt,
    vector,
)

import sage_halfopen
from sage_halfopen import HalfOpenParallelepiped as Parallelepiped
from sage_halfopen import HalfOpenPolytope as H
from sage_halfopen import (
    RealQuasiPolynomialRing,
    iterated_difference,
    mixed_ehrhart_quasipolynomial,
)
from sage_halfopen import parametric_count as pc

R = RealQuasiPolynomialRing(QQ)
t = R.gen()
a, b, i, j, m, n, r, x, y = map(SR.symbol, "abijmnrxy")
BOX = H([x >= 0, x <= 3, y >= 0, y <= 1], variables=(x, y))
ROOT2, ROOT5 = QuadraticField(2, "w").gen(), QuadraticField(5, "v").gen()


@pytest.mark.parametrize("kind", [float, RR, RDF])
def test_floats_are_exact_before_they_meet(kind):
    assert pc([i >= 0, i + kind(0.3) <= n + kind(2.3)], [i], [n])(0) == 3
    assert H([x >= 0, x + kind(0.3) <= kind(2.3)]).integral_points_count() == 3
    assert iterated_difference(floor(t), [kind(0.1), kind(0.2)])(kind(0.7)) == 1
    assert iterated_difference(lambda p: floor(p[0]), [[kind(0.1)], [kind(0.2)]])([kind(0.7)]) == 1
    assert floor(10 * t)(x * kind(0.7) + kind(0.1))(x=1) == 8
    assert H([[kind(0.1)], [kind(0.3)]]) == H([[QQ(1) / 10], [QQ(3) / 10]])
    for c in (0.3, 0.7, 1.1, 2.3, 4.35):
        assert (t / kind(c)).change_ring(QQ) == t / QQ(c)
        assert (t * kind(c) * kind(c)).change_ring(QQ) == t * QQ(c) ** 2


def test_a_float_of_sympy_keeps_all_its_bits():
    u, third = sympy.Symbol("x"), sympy.Float(1 / 3)
    assert floor(3 * t)(third) == 1
    assert H([u >= 0, u <= third]).volume() == QQ(1) / 3
    assert H([u >= 0, u + 0.3 <= 2.3]).integral_points_count() == 3


def test_a_point_is_outside_only_with_proof():
    square, P = H([(0, 0), (5, 0), (0, 5), (5, 5)]), Parallelepiped([(5, 0), (0, 5)])
    unplaced = NumberField(ZZ["x"].gen() ** 3 - 2, "c").gen()
    for Q in (square, P, P.tangent_cone([])):
        assert (RIF(1), RIF(2)) in Q and (RBF(1), 2) in Q and (ROOT2, ROOT5) in Q
        assert (RIF(-1), 2) not in Q
        for c in (RIF(1, 2), RBF(pi), x, unplaced):
            with pytest.raises(TypeError, match=r"x\[0\]"):
                (c, 1) in Q  # noqa: B015
        for point in ((I, 1), (CC(1, 1), 1), (oo, 1), ("1", 1), (1,), 1, None):
            assert point not in Q


def test_a_chain_as_text_keeps_both_halves():
    assert H("x >= 0, y >= 0, x <= 2, y <= 2, 1 <= x + y <= 2").volume() == QQ(3) / 2
    halved = H([x >= 0, y >= 0, x <= 2, y <= 2, 1 <= x + y <= 2])
    assert repr(halved).endswith("given by x >= 0, x <= 2, y >= 0, y <= 2, x + y >= 1")


def test_symbols_are_not_looked_up_in_sage():
    rows = [j >= 0, j <= n]
    assert (pc(rows, [j], [n], weight=(i + j) ** 2)(3) - (4 * i**2 + 12 * i + 14)).is_trivial_zero()
    assert (pc(rows, [j], [n], weight=r * j)(3) - 6 * r).is_trivial_zero()


@pytest.mark.parametrize("name", ["i", "I", "e", "r", "pi", "N", "gamma", "x"])
def test_a_scalar_named_like_a_global(name):
    c = SR.symbol(name)
    f = RealQuasiPolynomialRing(SR)(c**2 + pi * I) * floor(t)
    assert f.derivative(c) == 2 * c * floor(t)
    assert f.parent()(QQ[name].gen() * t) == f.parent()(c) * t
    assert f.parent()(QQ[name, "t"].gen() * QQ[name, "t"].gen(1)) == f.parent()(c) * t
    assert hash(f.parent()(c) * t) == hash(QQ[name].gen() * t)
    assert sage_eval(sage_input(f), locals=dict(vars(sage_halfopen))) == f


def test_named_variables_are_not_read_by_position():
    assert pc([i >= 0, i <= n], [i], [n], weight=sympy.Poly(sympy.Symbol("n")))(3) == 12
    X = sympy.Symbol("x")
    for weight in (
        QQ["y, x"].gen(1),
        QQ["x"].gen(),
        QQ["y"]["x"].gen(),
        QQ["x"]["y"](QQ["x"].gen()),
        QQ["a, y, x"].gen(2),
        x.function(y, x),
        sympy.Poly(X, sympy.Symbol("y"), X),
    ):
        assert BOX.ehrhart_quasipolynomial(weight=weight)(1) == 12
        assert BOX.integrate(weight) == QQ(9) / 2
    assert (BOX.ehrhart_quasipolynomial(weight=a * b)(1) - 8 * a * b).is_trivial_zero()
    assert BOX.ehrhart_quasipolynomial(weight=QQ["u, v"].gen())(1) == 12
    turned = H([x >= 0, x <= 3, y >= 0, y <= 1], variables=(y, x))
    assert mixed_ehrhart_quasipolynomial([BOX, turned], weight=x)(1, 1) == 63
    with pytest.raises(ValueError, match="same variables"):
        mixed_ehrhart_quasipolynomial([BOX, H("0 <= x <= 1, 0 <= z <= 1")])


def test_rings_that_share_some_names():
    first, second = (RealQuasiPolynomialRing(QQ, names) for names in ("s, t", "t, u"))
    ours, theirs = floor(first.gen(1)), floor(second.gen(0))
    assert ours == theirs and not ours != theirs and hash(ours) == hash(theirs)  # noqa: SIM202
    assert floor(first.gen(0)) != theirs and ours != floor(second.gen(1))
    assert second(ours) == theirs
    assert QQ["t, u"](first.gen(1)) == QQ["t, u"].gen(0)
    with pytest.raises(TypeError, match="involves s"):
        second(first.gen(0))
    for left, right in ((QQ["a"], QQ["b"]), (ROOT2.parent(), ROOT5.parent())):
        assert floor(t).change_ring(left) == floor(t).change_ring(right)
        assert left.gen() * floor(t) != right.gen() * floor(t)
    assert RealQuasiPolynomialRing(QQ, "s")(2) == R(2)


@pytest.mark.parametrize("assumption", ["integer", "even", "real"])
def test_assumptions_change_no_answer(assumption):
    symbol, L = SR.symbol("t"), H([[0], [1]]).ehrhart_quasipolynomial()
    with assuming(symbol, assumption):
        found = L.in_floors(), SR(L), L(symbol), (L * L).in_floors() / L.in_floors()
        assert [f.subs(t=QQ(3) / 2) for f in found] == [2] * 4
        assert str(found[0]) == str(found[1]) == "floor(t) + 1"
        assert R(found[1]) == L


def test_symbols_stand_for_complex_numbers():
    for c in (imag(a), conjugate(a) - a, abs_symbolic(a) - a, log(exp(I * 9 * a)) - I * 9 * a):
        assert c * floor(t) != 0
    with assuming(a > 0):
        assert (abs_symbolic(a + b, hold=True) - a - b) * floor(t) != 0
    assert (sin(a) ** 2 + cos(a) ** 2 - 1) * floor(t) == 0
    assert (1 / (sqrt(a) + 1) + sqrt(a) / (sqrt(a) + 1) - 1) * floor(t) == 0


def test_an_object_with_more_structure_is_no_list():
    grid = posets.ChainPoset(3).product(posets.ChainPoset(3))
    with pytest.raises(TypeError, match="order_polytope"):
        H(grid)
    for call in (Parallelepiped, floor(t), lambda X: H(ieqs=X), lambda X: H([X])):
        for X in (grid, posets.ChainPoset(3)):
            with pytest.raises(TypeError):
                call(X)
    assert H(IntegerVectors(2, 3)).integral_points_count() == 6
    assert H(Permutations(3)).integral_points_count() == 7


def test_an_argument_has_one_value():
    with pytest.raises(TypeError, match="a has two values"):
        floor(t).integral(3, a=0)
    with pytest.raises(TypeError, match="a has two values"):
        floor(t).integral(t, 3, a=0)
    assert floor(t).integral(0, b=3) == floor(t).integral(t, b=3, a=0) == 3
    s, u = RealQuasiPolynomialRing(QQ, "s, u").gens()
    with pytest.raises(TypeError, match="s has two values"):
        (s + u)(1, 2, s=3)


def test_a_substitution_is_not_substituted_into():
    symbol, f = SR.symbol("t"), a * floor(t)
    s, _ = RealQuasiPolynomialRing(QQ, "s, t").gens()
    for call in (
        lambda: f.subs(a=symbol, t=2),
        lambda: f(2, a=symbol),
        lambda: (a * s).subs(a=symbol, t=2),
        lambda: (a * s)(1, 2, a=symbol),
    ):
        with pytest.raises(ValueError, match="substitute for t first"):
            call()
    assert f.subs(a=symbol) == t * floor(t)


def test_a_series_with_a_negative_step():
    z = QQ["x"].gen()
    assert floor(t).generating_function(step=-1) == -z / (1 - z) ** 2
    series = floor(t / 3).generating_function(step=-QQ(1) / 2)
    assert QQ[["x"]](series).padded_list(14) == [-k // 6 for k in range(14)]


def test_ends_in_number_fields():
    assert [p for _, p in floor(t).pieces(0, ROOT2)] == [0, 1]
    assert [p for _, p in floor(t).pieces(ROOT2, ROOT5)] == [1, 2]
    assert floor(t).breakpoints(ROOT2, ROOT5) == [2]
    assert floor(t).integral(ROOT2, ROOT5) == 2 * AA(5).sqrt() - AA(2).sqrt() - 2
    assert abs(RR(floor(t).integral(ROOT2, pi)) - RR(3 * pi - sqrt(2) - 5)) < 1e-12


def test_an_algebraic_number_in_a_symbolic_weight():
    found = H([[0], [2]]).ehrhart_quasipolynomial(weight=AA(2).sqrt() * x)(1)
    assert AA(found) == 3 * AA(2).sqrt()


def test_a_family_without_variables():
    F = pc([n >= 49, n <= 51], [], [n])
    assert [F(k) for k in (48, 49, 50, 51, 52, 16 * pi)] == [0, 1, 1, 1, 0, 1]
    assert [f for _, f in F.pieces()] == [1]
    assert pc("m < n", "", "n m", weight=n - m)(5, 2) == 3
    assert "n >= 49" in repr(F)


@pytest.mark.parametrize("power", [120, 1000])
def test_the_points_of_a_sheared_simplex(power):
    for d in (2, 3):
        M = (matrix.companion([ZZ(-1)] * d + [ZZ(1)]) ** power).change_ring(ZZ)
        corners = [vector([0] * d), *matrix.identity(d).rows()]
        Q = H([M * v * QQ(4) / 3 for v in corners])
        assert list(Q.integral_points()) == sorted(M * v for v in corners)


def test_long_products():
    segment, triangle = H([(0,), (1,)]), H([(0, 0), (2, 1), (1, 2)])
    assert prod([segment] * 16).integral_points_count() == 2**16
    assert prod([segment] * 40).integral_points_count(2) == 3**40
    assert prod([triangle] * 12).integral_points_count() == 4**12
    assert prod([triangle] * 10).ehrhart_polynomial() == triangle.ehrhart_polynomial() ** 10
    assert prod([segment / 2] * 7).ehrhart_quasipolynomial()(QQ(9) / 2) == 3**7


def test_arrays_of_floats_as_points():
    assert H(numpy.array([[0.0, 0.0], [1.5, 0.0], [0.0, 1.5]])).volume() == QQ(9) / 8
