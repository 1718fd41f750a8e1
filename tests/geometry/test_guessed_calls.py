"""The calls that a user of Sage's ``Polyhedron`` tries first, against Sage's own answers."""

import random

import pytest
from sage.all import AA, QQ, SR, ZZ, Polyhedron, matrix, polytopes, vector

from sage_halfopen import (
    HalfOpenParallelepiped,
    HalfOpenPolytope,
    RealQuasiPolynomialRing,
    barnes_polynomial,
)

t = RealQuasiPolynomialRing(QQ).gen()
P = HalfOpenParallelepiped([(2, 1), (-1, 3)])


def random_polyhedron(rng):
    points = [[QQ(rng.randint(-4, 4)) / rng.choice([1, 1, 2]) for _ in range(3)] for _ in range(6)]
    return Polyhedron(points[: rng.randint(1, 6)])


@pytest.mark.parametrize("seed", range(20))
def test_sums_intersections_and_faces(seed):
    rng = random.Random(seed)
    A, B, v = random_polyhedron(rng), random_polyhedron(rng), vector([1, QQ(1) / 2, -2])
    Q, Q2 = HalfOpenPolytope(A), HalfOpenPolytope(vertices=B.vertices_list())
    assert (Q + Q2).polyhedron() == A + B == (Q + B).polyhedron() == sum([Q, Q2]).polyhedron()
    assert (Q & Q2).polyhedron() == A & B and (v + Q).polyhedron() == A + v
    assert Q.dilation(3).polyhedron() == 3 * A and Q.ambient_dim() == 3
    assert len(Q.inequalities()) == len(A.inequalities()) and len(Q.equations()) == 3 - A.dim()
    assert Q.is_lattice_polytope() == A.is_lattice_polytope()
    assert Q.interior() + Q2.interior() == (Q + Q2).interior()
    inside = [p for p in Q.integral_points(2) if (2 * A).relative_interior_contains(p)]
    assert list(Q.interior().integral_points(2)) == inside
    if A.dim():
        assert Q.volume(measure="ambient") == A.volume()
        assert AA(Q.volume(measure="induced")) == AA(A.volume(measure="induced"))
        assert Q.volume(measure="induced_lattice") == Q.normalized_volume()
        assert Q.integrate(2, measure="induced") == 2 * Q.volume("induced")


def test_open_faces_move_and_meet():
    moved = P + (3, 4)
    assert list(moved.integral_points()) == [p + vector([3, 4]) for p in P.integral_points()]
    assert (P & (P + (2, 1))).dimension() == -1 and (P & P.opposite()) == P.interior()
    with pytest.raises(ValueError, match="closure"):
        P + P
    first = HalfOpenPolytope("0 <= x <= 1, 0 <= y <= 5")
    assert first & HalfOpenPolytope("0 <= x <= 1, 0 <= y <= 5", variables="y x") == first


def test_a_system_of_inequalities():
    Q = HalfOpenPolytope(A=matrix([[1, 1], [-1, 0], [0, -1]]), b=[2, 0, 0])
    assert Q.h_star_polynomial() == ZZ["t"]([1, 3])
    with pytest.raises(TypeError, match="both"):
        HalfOpenPolytope(A=[[1]])
    with pytest.raises(ValueError, match="b has length 1"):
        HalfOpenPolytope(A=[[1], [-1]], b=[1])


@pytest.mark.parametrize(
    "A",
    [
        polytopes.cube(),
        polytopes.octahedron(),
        2 * polytopes.cube(),
        polytopes.hypercube(2, "zero_one"),
    ],
)
def test_reflexive_and_gorenstein(A):
    assert HalfOpenPolytope(A).is_reflexive() == A.is_reflexive()
    assert HalfOpenPolytope(A).is_gorenstein() == (A.is_reflexive() or A.dim() == 2)


def test_the_measure_that_sage_does_not_normalise():
    Q = HalfOpenPolytope(polytopes.simplex(2))
    x, y, z = QQ["x, y, z"].gens()
    # These are in the manual of Sage, for integrate.
    assert Q.integrate(x * y * z * 0 + 1, measure="induced") == AA(3).sqrt() / 2
    assert Q.integrate(1, measure="induced_nonnormalized") == QQ(3) / 2


def test_elements():
    L = HalfOpenPolytope(polytopes.cube()).ehrhart_quasipolynomial()
    assert L.at_integers().roots() == [(-QQ(1) / 2, 3)] and L.period() == 1
    assert L.polynomial_part() == L.mean() and L[2].polynomial_part() == 0
    with pytest.raises(ValueError, match="at_integers"):
        L.factor()


def test_points_of_the_papers_sums():
    v, z, s = vector([1, 2]), (3, 1), SR.var("s")
    mu = P.dedekind_sum(2, z, v)
    assert P.dedekind_sum(2, z, t * v) == mu and P.dedekind_sum(2, z, (t - 1) * v) == mu(t - 1)
    x = QQ(2) / 7
    assert P.dedekind_sum(2, z, (s, 1 - s / 2))(x) == P.dedekind_sum(2, z, (x, 1 - x / 2))(1)
    assert barnes_polynomial(2, t, [1, 1]) == t * t - 2 * t + QQ(5) / 6
