"""The Dedekind sums of the literature against their definitions and their reciprocity laws."""

import math
import random

import brute
import model
import pytest
from gmpy2 import mpq
from sage.all import AA, QQ, SR, CyclotomicField, bernoulli_polynomial, dedekind_sum, prod

from sage_halfopen import (
    HalfOpenParallelepiped,
    LimitError,
    RealQuasiPolynomialRing,
    dedekind_rademacher_sum,
    fourier_dedekind_sum,
    zagier_sum,
)
from sage_halfopen.engines import bernoulli_sums
from sage_halfopen.geometry.parallelepipeds import named_sums

t = RealQuasiPolynomialRing(QQ).gen()


def periodic(k, x):
    x = x - x.floor()
    return 0 if k == 1 and not x else QQ["x"](bernoulli_polynomial(QQ["x"].gen(), k))(x)


def by_definition(generators, p, x):
    inverse = brute.left_inverse(generators)
    group = [[QQ(brute.dot(row, point)) for row in inverse] for point in brute.points(generators)]
    return sum(prod(periodic(k, c + s) for k, c, s in zip(p, g, x)) for g in group)


def rademacher(a, b, x, y):
    return sum(periodic(1, a * (k + y) / b + x) * periodic(1, (k + y) / b) for k in range(b))


def shift(rng):
    return QQ(rng.randint(-7, 7)) / rng.choice([1, 1, 2, 3, 4])


def coprime(rng, count, digits):
    found = []
    while len(found) < count:
        c = rng.randrange(10 ** (digits - 1), 10**digits)
        found += [c] * (math.gcd(c, math.prod(found)) == 1)
    return found


def test_known_values():
    third, quarter = QQ((1, 3)), QQ((1, 4))
    assert dedekind_rademacher_sum(5, 17) == QQ((1, 17))
    assert dedekind_rademacher_sum(5, 17, x=third, y=quarter) == QQ((-197, 816))
    assert dedekind_rademacher_sum(4, 6, QQ((1, 2))) == QQ((1, 9))
    found = zagier_sum(7, [1, 1]), zagier_sum(17, [1, 5]), zagier_sum(11, [1, 2, 3, 4])
    assert found == (-10, -4, 6)
    assert fourier_dedekind_sum(0, [1], 7) == QQ((3, 7))
    assert fourier_dedekind_sum(0, [5, 1], 17) == QQ((3, 17))
    assert HalfOpenParallelepiped([(1, 0), (2, 5)]).bernoulli_sum((2, 2)) == QQ((581, 22500))
    P = HalfOpenParallelepiped([(2, 0, 0), (0, 2, 0), (1, 1, 3)])
    assert P.bernoulli_sum((1, 1, 2), (third, quarter, 0)) == QQ((-1, 324))


@pytest.mark.parametrize("seed", range(60))
def test_bernoulli_sums(seed):
    rng, d = random.Random(seed), 1 + seed % 5 * 3 // 4
    generators, flipped = brute.random_case(seed, d, 4 if d < 3 else 2, None if d < 4 else 0)
    P = HalfOpenParallelepiped(generators, flipped)
    p, x = rng.choices([0, 1, 1, 1, 2, 3], k=d), [shift(rng) * (seed % 2) for _ in range(d)]
    assert P.bernoulli_sum(p, x) == by_definition(generators, p, x)
    p = tuple(k or 1 for k in p)
    for way in (bernoulli_sums.by_group, bernoulli_sums.by_cones):
        assert QQ(way(P._region, p, list(map(mpq, x)))) == by_definition(generators, p, x)


@pytest.mark.parametrize("seed", range(12))
def test_symbolic_shifts(seed):
    rng, d = random.Random(seed), 1 + seed % 3
    generators, _ = brute.random_case(seed, d)
    p, slopes = rng.choices([0, 1, 1, 2], k=d), [1, *rng.choices([-1, 0, 2], k=d - 1)]
    start = [shift(rng) for _ in range(d)]
    f = HalfOpenParallelepiped(generators).bernoulli_sum(
        p, [a * t + c for a, c in zip(slopes, start)]
    )
    for s in (QQ(0), QQ((1, 2)), shift(rng), AA(2).sqrt()):
        assert f(s) == by_definition(generators, p, [a * s + c for a, c in zip(slopes, start)])


def test_all_that_derives_from_a_symbolic_sum():
    def sawtooth(a, b):
        up, down = (model.fractional_part(1, QQ(s * a), QQ(s * b)) for s in (1, -1))
        return up.combine(lambda p, q: (p - q) / 2, down)

    expected = model.polynomial(1, 0)
    for k in range(5):
        pair = sawtooth(1, QQ((2 * k, 5))), sawtooth(1, QQ((k, 5)))
        expected = expected.combine(
            lambda p, q: p + q, pair[0].combine(lambda p, q: p * q, pair[1])
        )
    f = dedekind_rademacher_sum(2, 5, -t, 5 * t)
    model.check(f, expected, [QQ((1, 5)), QQ((3, 7)), -2])
    assert len(f.plot(0, 1)) > 1


def test_rademachers_law_in_two_variables():
    x, y = RealQuasiPolynomialRing(QQ, "x, y").gens()

    def second(u):
        return u.frac() ** 2 - u.frac() + QQ((1, 6))

    up, down = x.frac() * y.frac() + (-x).frac() * (-y).frac(), x.frac() * (-y).frac()
    sawteeth = (up - down - (-x).frac() * y.frac()) / 4
    both = (1 - x.frac() - (-x).frac()) * (1 - y.frac() - (-y).frac())
    rest = (second(y) * 9 + second(x) * 25 + second(3 * y + 5 * x)) / 30
    left = dedekind_rademacher_sum(3, 5, x, y) + dedekind_rademacher_sum(5, 3, y, x)
    assert left == sawteeth - both / 4 + rest
    assert left != sawteeth + rest


@pytest.mark.parametrize("seed", range(60))
def test_rademacher_sums(seed):
    rng = random.Random(seed)
    a, b, x, y = rng.randint(-30, 30), rng.randint(1, 24), shift(rng), shift(rng)
    assert dedekind_rademacher_sum(a, b, x, y) == rademacher(a, b, x, y)
    assert dedekind_rademacher_sum(a, b) == rademacher(a, b, QQ(0), QQ(0))
    if seed < 10:
        assert dedekind_rademacher_sum(a, b, *map(SR.symbol, "xy"))(x, y) == rademacher(a, b, x, y)


@pytest.mark.parametrize("is_small", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_sums_over_roots_of_unity(seed, is_small, monkeypatch):
    if not is_small:
        monkeypatch.setattr(named_sums, "_is_short", lambda a, b: False)
        monkeypatch.setattr(named_sums, "_TABLED", 0)
    rng = random.Random(seed)
    b, n = rng.randint(1, 14), rng.randint(-20, 20)
    a = rng.choices([c for c in range(-20, 20) if math.gcd(c, b) == 1], k=seed % 5)
    w = CyclotomicField(b).gen()
    cotangents = sum(prod((w ** (k * c) + 1) / (w ** (k * c) - 1) for c in a) for k in range(1, b))
    assert zagier_sum(b, a) == cotangents
    terms = (w ** (k * n) / prod(1 - w ** (k * c) for c in a) for k in range(1, b))
    expected = sum(terms, QQ(0)) / b
    assert fourier_dedekind_sum(n, a, b) == expected
    if is_small or len(a) < 4:
        assert fourier_dedekind_sum(2 - t, a, b)(2 - n) == expected


@pytest.mark.parametrize("seed", range(4))
def test_the_reciprocity_laws_at_30_digits(seed):
    rng = random.Random(seed)
    a, b, c = map(QQ, coprime(rng, 3, 30))
    s, x, y = dedekind_rademacher_sum, shift(rng), QQ((seed + 1, 7))
    assert s(a, b) == dedekind_sum(a.numerator(), b.numerator())
    assert s(a, b) + s(b, a) == (a / b + b / a + 1 / (a * b) - 3) / 12
    rest = a / b * periodic(2, y) + b / a * periodic(2, x) + periodic(2, a * y + b * x) / (a * b)
    assert s(a, b, x, y) + s(b, a, y, x) == periodic(1, x) * periodic(1, y) + rest / 2
    total = zagier_sum(a, [b, c]) / a + zagier_sum(b, [a, c]) / b + zagier_sum(c, [a, b]) / c
    assert total == 1 - (a * a + b * b + c * c) / (3 * a * b * c)
    assert s(a, b, t, y)(x) == s(a, b, x, y)


def test_zagiers_law_with_four_factors():
    parts = [*map(QQ, coprime(random.Random(1), 2, 7)), QQ(1), QQ(1), QQ(1)]
    total = sum(zagier_sum(c, parts[:j] + parts[j + 1 :]) / c for j, c in enumerate(parts))
    squares, fourth = (sum(c**k for c in parts) for k in (2, 4))
    assert total == 1 - (5 * squares**2 - 7 * fourth) / (90 * prod(parts))


def test_three_factors_at_30_digits():
    """The sums at the poles of 1/prod(1 - z^a) cancel its polynomial part at small negative n."""
    parts = [*coprime(random.Random(1), 2, 30), 1, 1]
    u = QQ[["u"]].gen().add_bigoh(6)
    at_one = (-5 * u).exp() / prod((1 - (-c * u).exp()) / u for c in parts)
    sums = (fourier_dedekind_sum(5, parts[:j] + parts[j + 1 :], c) for j, c in enumerate(parts))
    assert at_one[3] + sum(sums) == 0


@pytest.mark.parametrize(
    "job, error, message",
    [
        (lambda: fourier_dedekind_sum(0, [1, 6], 9), ValueError, "pole at k = 3"),
        (lambda: zagier_sum(9, [0]), ValueError, "pole at k = 1"),
        (lambda: zagier_sum(0, [1]), ValueError, "b is 0"),
        (lambda: zagier_sum(5, 2), TypeError, "list of integers"),
        (lambda: fourier_dedekind_sum(QQ((1, 2)), [1], 3), ValueError, "not an integer"),
        (lambda: dedekind_rademacher_sum(1, 3, t * t), ValueError, "x is"),
        (lambda: HalfOpenParallelepiped([(2,)]).bernoulli_sum([1, 1]), ValueError, "length 2"),
        (lambda: zagier_sum(10**30 + 57, [3**k for k in range(50, 60)]), LimitError, "cones"),
    ],
)
def test_refusals(job, error, message):
    with pytest.raises(error, match=message):
        job()
