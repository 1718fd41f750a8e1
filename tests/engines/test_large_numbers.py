"""Small polytopes, moved or stretched until their numbers cross the size of a machine word."""

import importlib.util
import random

import brute
import pytest
from sage.all import QQ

from sage_halfopen import HalfOpenPolytope as H

NORMALIZ = ["normaliz"] * bool(importlib.util.find_spec("PyNormaliz"))
OURS = [None, "triangulation", "dynamic", "cones"]
SIZES = [2**k + step for k in (20, 31, 32, 62, 63, 64, 65) for step in (-7, 0)] + [10**330]
X, Y = QQ["x, y"].gens()


@pytest.mark.parametrize("algorithm", OURS + NORMALIZ)
def test_a_triangle_far_from_the_origin(algorithm):
    for a in SIZES:
        L = H([(a, 1), (a + 4, 1), (a, 2)]).ehrhart_quasipolynomial(algorithm)
        assert (L(1), L(2)) == (6, 15)
    a = 2**65 - 7
    assert H([(a, 1), (a + 3, 1), (a, 2)]).ehrhart_quasipolynomial(algorithm)(QQ(5) / 4) == 1


@pytest.mark.parametrize("algorithm", OURS)
def test_partial_sums_that_cancel(algorithm):
    Q = H(ieqs=[(1, 1, 0), (1, -1, 0), (0, 0, 1), (10**20, 0, -1)])
    if algorithm != "triangulation":  # which would visit 10^20 points
        assert Q.ehrhart_quasipolynomial(algorithm, X)(1) == 0
    assert Q.integrate(X * X) == QQ(2 * 10**20) / 3


@pytest.mark.parametrize("height", [10**20, 10**330], ids=["20", "330"])
def test_an_estimate_past_the_range_of_floats(height):
    Q = H([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, height)])
    assert Q.integral_points_count() == 4
    assert Q.h_star_vector() == [1, 0, height - 1]
    assert H([(0,), (height,)]).integral_points_count(QQ(1) / height) == 2
    assert H([(0,), (QQ(1) / height,)]).integral_points_count(height) == 2


@pytest.mark.parametrize("seed", range(45))
def test_a_sheared_and_shifted_polytope_keeps_its_points(seed):
    rng, size, t = random.Random(seed), SIZES[seed % len(SIZES)], QQ(5) / 4
    ieqs, eqns, strict = brute.random_rows(seed)
    n = len(ieqs[0]) - 1
    shift = [4 * rng.choice([0, 1, -1]) * (size // 4) for _ in range(n)]
    shear = rng.choice([0, size]) * (n > 1)

    def moved(row):
        """The row for the image under x[0] += shear * x[-1], and then the shift."""
        b, *a = row
        a[-1] -= shear * a[0]
        return b - brute.dot(a, shift), *a

    Q = H(ieqs=map(moved, ieqs), eqns=map(moved, eqns), strict=map(moved, strict))
    first = QQ[tuple(f"x{j}" for j in range(n))].gen()
    for x in (QQ(1), t):
        points = [
            (p[0] + shear * p[-1] + x * shift[0], *(c + x * s for c, s in zip(p[1:], shift[1:])))
            for p in brute.solutions(ieqs, eqns, strict, 1, x)
        ]
        assert list(map(tuple, Q.integral_points(x))) == sorted(points)
        for algorithm in OURS + NORMALIZ * (not strict or not shear):
            assert Q.ehrhart_quasipolynomial(algorithm)(x) == len(points)
        for algorithm in OURS:
            found = Q.ehrhart_quasipolynomial(algorithm, first)(x)
            assert found == sum(p[0] for p in points)
