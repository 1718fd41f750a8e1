"""The local h*-vector against published values, brute force and its known properties."""

import itertools
import random
from collections import Counter

import brute
import pytest
from sage.all import QQ, Polyhedron, polytopes

from sage_halfopen import HalfOpenPolytope
from sage_halfopen.engines import local_h_star


@pytest.mark.parametrize(
    "points, expected",
    [
        ([(0, 0), (4, 0), (0, 4)], [0, 3, 3]),
        ([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 5)], [0, 0, 4]),
        (list(itertools.product((0, 1), repeat=3)), [0, 0, 1]),
        (polytopes.octahedron(), [0, 1, 3, 1]),
        (list(itertools.product((0, 2), repeat=4)), [0, 1, 68, 68, 1]),
        ([(0,), (10**30,)], [0, 10**30 - 1]),
        ("0 <= x <= 3, 0 <= y <= 3, z = x + y", [0, 4, 4]),
        ([(3, 4)], []),
        ("x = 2", []),
        ("0 <= x <= -1", [1]),
    ],
)
def test_known_values(points, expected):
    assert HalfOpenPolytope(points).local_h_star_vector() == expected


@pytest.mark.parametrize("seed", range(24))
def test_simplices_count_their_open_parallelepiped(seed, monkeypatch):
    edges, _ = brute.random_case(seed, 1 + seed % 3, 2)
    points = [(0,) * len(edges[0]), *edges]
    rays = [(1, *p) for p in points]
    inside = set(brute.points(rays)) & set(brute.points(rays, range(len(rays))))
    heights = Counter(p[0] for p in inside)
    expected = [heights[k] for k in range(max(heights, default=-1) + 1)]
    assert HalfOpenPolytope(points).local_h_star_vector() == expected
    monkeypatch.setattr(local_h_star, "SWEPT", 0)
    assert HalfOpenPolytope(points).local_h_star_vector() == expected


@pytest.mark.parametrize("seed", range(20))
def test_it_is_symmetric_and_natural_and_vanishes_on_pyramids(seed):
    rng, n = random.Random(seed), 2 + seed % 4
    points = [[rng.randint(0, 3) for _ in range(n)] for _ in range(n + 4)]
    Q, P = HalfOpenPolytope(points), Polyhedron(points)
    found = (Q.local_h_star_vector() + [0] * 9)[: Q.dim() + 2]
    assert found == found[::-1] and min(found) == 0
    assert found[1] == sum(map(P.relative_interior_contains, P.integral_points()))
    pyramid = [[*p, 0] for p in points] + [[*range(n), 1]]
    assert HalfOpenPolytope(pyramid).local_h_star_vector() == []


@pytest.mark.parametrize(
    "given, cause", [("0 < x <= 2", "not closed"), ([(0,), (QQ((1, 2)),)], "fractional")]
)
def test_other_polytopes_are_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        HalfOpenPolytope(given).local_h_star_vector()
