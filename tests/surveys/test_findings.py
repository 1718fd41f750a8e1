"""The claims on the manual's page of findings, against direct enumeration of lattice points."""

import ast
import itertools
import math
from pathlib import Path

import brute
import pytest
from sage.all import QQ, ZZ, matrix, span, vector

from sage_halfopen import HalfOpenParallelepiped, RealQuasiPolynomialRing, period_survey

TABLE = Path(__file__).parents[2] / "doc" / "tables" / "periods-collapses.txt"
COLLAPSES = [line.strip().split("; ") for line in TABLE.read_text().splitlines()[5:]]
t = RealQuasiPolynomialRing(QQ).gen()


def sums(generators, m, e, last):
    """
    Sum each monomial of degree m over the lattice points of (n/e)*Pi, for n = 1, ..., last.

    The matrix is upper triangular, and e times its inverse is integral.
    """
    rows, found = list(zip(*generators)), [()]
    for j, row in reversed(list(enumerate(rows))):
        found = [
            (c, *b) for b in found for c in range(last) if brute.dot(row[j:], (c, *b)) % e == 0
        ]
    monomials = list(itertools.combinations_with_replacement(range(len(rows)), m))
    layers = [[0] * last for _ in monomials]
    for b in found:
        point = [brute.dot(row, b) // e for row in rows]
        for layer, monomial in zip(layers, monomials):
            layer[max(b)] += math.prod(point[i] for i in monomial)
    return [list(itertools.accumulate(layer)) for layer in layers]


def is_quasipolynomial(values, step, degree):
    for _ in range(degree + 1):
        values = [b - a for a, b in zip(values, values[step:])]
    return not any(values)


@pytest.mark.parametrize("m, volume, generators, group, periods", COLLAPSES)
def test_each_collapse_by_enumeration(m, volume, generators, group, periods):
    m, generators = int(m), ast.literal_eval(generators.replace(") (", "), ("))
    e, degree = int(group.split()[-1]), len(generators) + m
    assert all(math.gcd(*w) == 1 for w in generators)
    assert sums(generators, 0, e, e)[0][-1] == int(volume) == matrix(generators).det()
    # These are degree + 1 values of every constituent, which determine it.
    values = sums(generators, m, e, e * (degree + 1))
    step = next(s for s in range(1, e + 1) if all(is_quasipolynomial(v, s, degree) for v in values))
    (record,) = period_survey([HalfOpenParallelepiped(generators)], m)
    assert record.period == QQ(step) / e < 1
    assert record.periods == tuple(map(QQ, periods.split()))


def member(d):
    u = matrix.identity(d).rows()
    first = [u[0], u[0] + 2 * u[1], u[0] + 4 * u[2], u[0] + 2 * u[1] + 4 * u[3]]
    return first + [(-1) ** j * u[0] + 4 * u[j] for j in range(4, d)]


@pytest.mark.parametrize("d", [4, 6, 8])
def test_the_infinite_family(d):
    generators = member(d)
    n, epsilon = (4 * t).ceil(), (2 * t).ceil() - (2 * t - QQ(1) / 2).ceil()
    L = ((n**2 + epsilon) * (n ** (d - 2) + epsilon) + 4 * epsilon) / 8
    means = [(n - 1) / 8 * c * L for c in sum(generators)]
    plain, last = [tuple(map(int, w)) for w in generators], 12 - d
    assert [[f(QQ(k + 1) / 4) for k in range(last)] for f in [L, *means]] == (
        sums(plain, 0, 4, last) + sums(plain, 1, 4, last)
    )
    P = HalfOpenParallelepiped(generators)
    assert P.ehrhart_quasipolynomial() == L
    assert P.moment(1, matrix.identity(d)[1]) == means[1]
    assert [period_survey([P], m)[0].period for m in (0, 1)] == [QQ(1) / 2] * 2


@pytest.mark.parametrize("d, p", [(4, 2), (4, 3), (4, 10), (6, 3)])
def test_larger_volumes_in_one_dimension(d, p):
    *others, w = member(d)
    L = HalfOpenParallelepiped(member(d)).ehrhart_quasipolynomial()
    P = HalfOpenParallelepiped([*others, [*(c - 4 for c in w[:-1]), 4 * p]])
    assert P.ehrhart_quasipolynomial() == sum(L(t - QQ(k) / (4 * p)) for k in range(p))
    assert P.volume() == 2 * 4 ** (d - 2) * p and all(math.gcd(*w) == 1 for w in P.generators())
    assert [period_survey([P], m)[0].period for m in (0, 1)] == [QQ(1) / 2] * 2


@pytest.mark.parametrize("p", range(1, 8))
def test_every_multiple_of_16_in_dimension_4(p):
    duals = matrix([(1, 0, 0, 0), (0, 1, 0, 0), (2, 3, 4, 0), (3, 2, 0, 4)]).inverse().rows()
    lattice = span([*duals, vector([1] * 4) / (2 * p)], ZZ)
    P = HalfOpenParallelepiped(lattice.basis_matrix().inverse().rows())
    assert P.volume() == 16 * p and all(math.gcd(*w) == 1 for w in P.generators())
    assert P.ehrhart_quasipolynomial().minimal_period() == QQ(1) / 2


@pytest.mark.parametrize("seed, d", [(seed, d) for d in (2, 3, 4) for seed in range(4)])
def test_the_second_highest_coefficient(seed, d):
    generators, _ = brute.random_case(seed, d, size=3, extra=0)
    W = matrix(generators).transpose()
    denominators = [vector(row).denominator() for row in W.inverse()]
    P = HalfOpenParallelepiped(generators)
    expected = sum(abs(W.det()) / e * (-e * t).frac() for e in denominators)
    assert P.ehrhart_quasipolynomial()[d - 1] == expected
    for m in range(3):
        assert period_survey([P], m)[0].periods[-2] == QQ(1) / math.gcd(*denominators)
