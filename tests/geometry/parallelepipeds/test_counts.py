"""The count against enumeration, Normaliz and known values."""

import random

import brute
import pytest
from sage.all import AA, QQ, RDF, RR, ZZ, QQbar, QuadraticField, ceil, e, log, pi, prod, sqrt

from benchmarks import peers
from sage_halfopen import HalfOpenParallelepiped, RealQuasiPolynomialRing

t = RealQuasiPolynomialRing(QQ).gen()
EXAMPLE = HalfOpenParallelepiped([(1, 0), (1, 2)])
CASES = [(seed, d) for d in (1, 2, 3, 4) for seed in range(12 if d < 4 else 6)]


@pytest.mark.parametrize("seed, d", CASES)
def test_count_and_points_agree_with_enumeration(seed, d):
    generators, flipped = brute.random_case(seed, d, size={1: 7, 2: 4, 3: 2, 4: 1}[d])
    P = HalfOpenParallelepiped(generators, flipped)
    L = P.ehrhart_quasipolynomial("group")
    rng, N = random.Random(seed), P.volume()
    on_jumps = [QQ(rng.randint(1, 2 * N)) / N for _ in range(3)] + [QQ(1)]
    xs = on_jumps + [x + s / QQ(3 * N) for x in on_jumps[:2] for s in (-1, 1)]
    expected = [brute.points(generators, flipped, x) for x in xs]
    counts = [len(each) for each in expected]
    assert [[tuple(p) for p in P.integral_points(x)] for x in xs] == expected
    assert [P.integral_points_count(x) for x in xs] == counts
    assert [L(x) for x in xs] == counts
    assert counts[3] == N
    # The table and the formula are computed apart from the values, and from each other.
    pieces, period = list(L.pieces()), L.minimal_period()
    for x, count in zip(xs, counts):
        s = x - period * (x / period).floor()
        assert [p(x)(s) for where, p in pieces if s in where] == [count]
    assert [evaluate_text(L, x) for x in xs] == counts


def evaluate_text(f, x):
    from sage.all import sage_eval

    return sage_eval(f.formula("frac"), {"t": x, "frac": lambda y: y - y.floor()})


@pytest.mark.parametrize("d, size", [(2, 300), (3, 25), (4, 7), (5, 3)])
@pytest.mark.parametrize("seed", [0, 1])
def test_count_agrees_with_normaliz(seed, d, size):
    generators, _ = brute.random_case(seed, d, size, extra=0)
    L = HalfOpenParallelepiped(generators).ehrhart_quasipolynomial("group")
    for x in (QQ(5) / 7, QQ(3) / 2):
        assert L(x) == peers.normaliz_count(generators, str(x))()


@pytest.mark.parametrize("seed, d", CASES)
def test_theorem_3(seed, d):
    P = HalfOpenParallelepiped(*brute.random_case(seed, d))
    L, opposite = P.ehrhart_quasipolynomial(), P.opposite().ehrhart_quasipolynomial()
    assert L(-t) == (-1) ** d * opposite == (-1) ** d * P.reciprocity_map().pushforward(L)
    assert sorted(map(P.reciprocity_map(), P.integral_points())) == list(
        P.opposite().integral_points()
    )


@pytest.mark.parametrize("seed, d", [(s, d) for d in (1, 2, 3) for s in (0, 2, 4, 6)])
def test_theorem_1_as_an_identity(seed, d):
    P = HalfOpenParallelepiped(brute.random_case(seed, d)[0])
    formula = sum(prod(ceil(t - b) for b in beta) for beta in P.representatives())
    assert P.ehrhart_quasipolynomial() == formula
    assert hash(P.ehrhart_quasipolynomial()) == hash(formula)


def test_example_1():
    L = EXAMPLE.ehrhart_quasipolynomial()
    assert ceil(t) ** 2 + ceil(t - QQ(1) / 2) ** 2 == L
    assert (L[1].minimal_period(), L.minimal_period()) == (QQ(1) / 2, 1)


def test_parallelotope_from_sages_doctests():
    generators = [(-3, -2, -3, -2), (-2, -1, -8, 5), (1, 9, -7, -4), (-3, -1, -2, 2)]
    P = HalfOpenParallelepiped(generators)
    assert P.ehrhart_quasipolynomial()(1) == len(P.integral_points()) == 967


def test_generators_that_are_not_primitive():
    L = HalfOpenParallelepiped([(2, 0), (0, 2)]).ehrhart_quasipolynomial()
    assert ceil(2 * t) ** 2 == L
    assert L.minimal_period() == QQ(1) / 2


def test_primitive_generators_with_period_one_half():
    P = HalfOpenParallelepiped([(1, 0, 0, 0), (0, 1, 0, 0), (2, 3, 4, 0), (3, 2, 0, 4)])
    L, x = P.ehrhart_quasipolynomial(), QQ["t"].gen()
    expected = [1, 1, 8, 16, 45, 81, 160, 256, 425, 625, 936, 1296]
    assert [L(QQ(k) / 4) for k in range(1, 13)] == expected
    odd = 16 * x**4 + 2 * x**2 + 2 * x + QQ(5) / 16
    assert [L.constituent(QQ(k) / 4) for k in (1, 2, 3, 4)] == [odd, 16 * x**4] * 2
    assert L.minimal_period() == QQ(1) / 2


@pytest.mark.parametrize("generators", [[(1, 0), (70001, 200003)], [(300, 0), (600, 900)]])
def test_groups_of_several_chunks(generators):
    P = HalfOpenParallelepiped(generators, flipped=[1])
    L = P.ehrhart_quasipolynomial("group")
    (a, _), (b, c) = generators
    x = QQ(22) / 7
    # Row y of the dilate is an interval of length a*x that starts at y*b/c.
    rows = range(1, (c * x).floor() + 1)
    expected = sum((QQ(y * b) / c + a * x).ceil() - (QQ(y * b) / c).ceil() for y in rows)
    assert L(x) == expected
    assert len(L.pieces()) > 1
    assert L(x) == expected  # now from the table


TINY = QQ(1) / 10**80


@pytest.mark.parametrize(
    "x, count",
    [
        (1.5, 5),
        (RR(1.5), 5),
        (RDF(1.6), 8),
        (QQ(3) / 2 + TINY, 8),
        (QQ(3) / 2 - TINY, 5),
        (QQ(3) / 2 + TINY * pi, 8),
        (QQ(3) / 2 - TINY * e, 5),
        (QQ(3) / 2 + TINY * AA(2).sqrt(), 8),
        (QQ(3) / 2 - TINY * sqrt(2), 5),
        (QQbar(sqrt(8)) - 2 * QQbar(sqrt(2)) + 1, 2),
        (QQbar(sqrt(8)) - 2 * QQbar(sqrt(2)) + 1 + TINY, 5),
        ((1 + sqrt(2)) ** 2 - 2 * sqrt(2), 18),
        (log(8) / log(2), 18),
        (log(6) - log(2) - log(3) + 1, 2),
        ((pi + 1) ** 2 - pi**2 - 2 * pi, 2),
        (QuadraticField(2).gen(), 5),
        (-QuadraticField(2, embedding=RR(-1.4)).gen(), 5),
    ],
    ids=str,
)
def test_values_on_and_beside_a_jump(x, count):
    value = EXAMPLE.ehrhart_quasipolynomial()(x)
    assert value == EXAMPLE.integral_points_count(x) == count
    assert value.parent() is ZZ


def test_values_where_other_systems_fail():
    assert (-t).frac()(2.3) == QQ(7) / 10
    assert ceil(t)(QQbar(sqrt(8)) - 2 * QQbar(sqrt(2)) + 1) == 1
    assert (10 * t).floor()(0.1) == 1 == (10 * t).ceil()(0.1)
    assert t.floor() + ceil(-t) == 0 == t + ceil(-t) - t.frac()
    assert t.floor()(10**400 * pi) == ceil(10**400 * pi) - 1
