"""Arrays, polynomials, weights, jumps and formulas, against fractions and Sage's polynomials."""

import math
import operator
from fractions import Fraction

import brute
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, bernoulli_polynomial

from sage_halfopen.arithmetic import bernoulli, formulas, jumps, matrices, multivariate, polynomials
from sage_halfopen.arithmetic.arrays import RationalArray
from sage_halfopen.arithmetic.roots_of_unity import lifted, primes_for, roots
from sage_halfopen.arithmetic.weights import Weight

near_a_bound = st.builds(
    lambda k, step, sign: sign * (2**k + step),
    st.sampled_from([0, 3, 31, 32, 62, 63, 64]),
    st.integers(-1, 1),
    st.sampled_from([1, -1]),
)
wide = st.builds(mpq, near_a_bound, st.sampled_from([1, 1, 3, 2**31, 2**63 + 1]))
small = st.fractions(-4, 4, max_denominator=6).map(lambda x: mpq(x.numerator, x.denominator))
slopes = small.filter(bool)
triples = st.lists(wide, min_size=3, max_size=3)


@given(triples, triples, wide, st.sampled_from([operator.add, operator.sub, operator.mul]))
def test_arrays_stay_exact_across_the_word_size(xs, ys, c, op):
    left, right = RationalArray.of(xs), RationalArray.of(ys)
    found = op(op(left, right), c).append(c)
    expected = [op(op(x, y), c) for x, y in zip(xs, ys)] + [c]
    assert [found[i] for i in range(4)] == expected
    assert [found.floor()[i] for i in range(4)] == [x.numerator // x.denominator for x in expected]
    assert (-found).sum() == -sum(expected)


@given(st.lists(st.lists(near_a_bound, min_size=3, max_size=3), min_size=3, max_size=3))
def test_products_of_matrices(rows):
    found = matrices.product(matrices.integers(rows), matrices.integers(rows).T)
    assert found.tolist() == [[brute.dot(u, v) for v in rows] for u in rows]


@given(st.lists(small, min_size=1, max_size=5), small, slopes)
def test_polynomials(f, h, step):
    p = QQ["x"](list(map(QQ, f)))
    assert QQ["x"](list(map(QQ, polynomials.translate(f, h)))) == p(p.parent().gen() + QQ(h))
    assert QQ["x"](list(map(QQ, polynomials.multiply(f, f)))) == p * p
    values = [polynomials.evaluate(f, k * step) for k in range(len(f))]
    assert polynomials.interpolate(values, step) == f


def test_bernoulli_polynomials_and_power_sums():
    x = QQ["x"].gen()
    for k in range(8):
        assert x.parent()(list(map(QQ, bernoulli.bernoulli_polynomial(k)))) == bernoulli_polynomial(
            x, k
        )
        assert polynomials.evaluate(bernoulli.power_sum(k), 9) == sum(i**k for i in range(9))
        numerator, scale = bernoulli.barnes_numerator(k, [1])
        assert x.parent()(numerator) / scale == bernoulli_polynomial(x, k)


@given(
    st.lists(st.tuples(st.tuples(small, small), st.integers(1, 2)), min_size=1, max_size=3),
    small,
    small,
)
def test_every_form_of_a_weight_has_its_values(product, x, y):
    weight, expected = (
        Weight.of(tuple(product)),
        math.prod((a * x + b * y) ** k for (a, b), k in product),
    )
    m = weight.degree
    assert weight.at((x, y)) == expected
    assert sum(c * x**i * y**j for (i, j), c in weight.monomials(2).items()) == expected
    assert sum(c * (a * x + b * y) ** m for (a, b), c in weight.as_powers(2).items()) == expected
    steps = weight.differences(2).items()
    assert sum(c * ((a + 5) * x + (b - 3) * y) ** m for (a, b), c in steps) == expected
    parts = weight.shifted((x, mpq(1)))
    assert sum(c * w.at((0, y - 1)) for c, w in parts) == expected


@given(st.lists(st.tuples(slopes, small), min_size=1, max_size=3), slopes.map(abs))
def test_jumps_are_where_a_line_is_an_integer(lines, end):
    progressions = frozenset(jumps.crossings(a, b) for a, b in lines)
    found, grid = jumps.points(progressions, end), jumps.grid(progressions)
    expected = {x for a, b in lines for k in range(-21, 22) if 0 <= (x := (k - b) / a) < end}
    assert len(found) in (len(expected | {0}), math.ceil(Fraction(str(end)) * grid))
    assert jumps.count(progressions, end) >= len(found)
    assert expected <= {found[i] for i in range(len(found))}


@given(slopes, small, slopes, small, small)
def test_formulas_multiply_and_substitute(a, b, c, d, x):
    def value(f):
        return multivariate.value(multivariate.from_one_variable(f), [x])

    def part(y):
        return Fraction(int(y.numerator), int(y.denominator)) % 1

    f = formulas.multiply(formulas.fractional_part(a, b), formulas.polynomial([1, 2]))
    assert value(f) == part(a * x + b) * Fraction(str(1 + 2 * x))
    y = c * x + d
    assert value(formulas.substitute(f, c, d)) == part(a * y + b) * Fraction(str(1 + 2 * y))
    assert value(formulas.on_integers(a, b)) == (part(a * x + b) == 0)


@given(st.integers(2, 40), near_a_bound)
def test_roots_of_unity_and_lifting(order, n):
    primes = primes_for(order, 66)
    powers, reciprocals = (each.tolist() for each in roots(order, primes[0]))
    assert len(set(powers)) == order and pow(powers[1], order, primes[0]) == 1
    assert all((z - 1) * r % primes[0] == 1 for z, r in zip(powers[1:], reciprocals[1:]))
    assert lifted(matrices.integers([[n % p] for p in primes]), primes).tolist() == [n]
