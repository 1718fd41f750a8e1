"""Counts and moments of rational polytopes, by Brion's theorem."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from gmpy2 import mpq

from ...arithmetic.weights import Weight
from ...engines.cones.of_polytopes import VertexCone
from ...engines.registry import engine_for
from ...expressions.combinations import Combination
from ...expressions.nodes import LatticeSum
from ...lattices.sublattices import Lattice, Vector, rank
from ...regions.tangent_triangulation import simplicial_cones
from ...support import arguments
from ...support.limits import require
from ...support.progress import Progress
from ...support.rationals import Q as Rational
from ...support.rationals import dot, return_time
from .. import weight_input
from ..sums import element, when_integral
from .polytope_input import Polytope, read_polytope


def _direction(vector: Sequence[Rational]) -> Vector:
    stretch = return_time(vector)
    return tuple(int(c * stretch) for c in vector)


def _directions(polytope: Polytope) -> Lattice:
    """Return the lattice parallel to the affine hull, which is more than a point."""
    first, *others = polytope.vertices
    spanning: list[Vector] = []
    for vertex in others:
        edge = _direction([a - b for a, b in zip(vertex, first)])
        if len(spanning) < polytope.ambient and rank([*spanning, edge]) > len(spanning):
            spanning.append(edge)
    return Lattice(tuple(spanning))


def _vertex_cones(polytope: Polytope, lattice: Lattice) -> tuple[VertexCone, ...]:
    """Return the simplicial cones at all vertices, in the coordinates of the lattice's basis."""
    vertices = [tuple(map(mpq, lattice.along(v))) for v in polytope.vertices]
    centre = [sum(column) / len(vertices) for column in zip(*vertices)]
    facets = sorted(
        (_direction([dot(facet.normal, b) for b in lattice.basis]), facet.is_open, facet.vertices)
        for facet in polytope.facets
    )

    @cache
    def edges(i: int) -> list[Vector]:
        here = [on for _, _, on in facets if i in on]
        everything = frozenset(range(len(vertices)))
        return sorted(
            _direction([a - b for a, b in zip(vertices[j], vertices[i])])
            for j in everything - {i}
            if len(everything.intersection(*(on for on in here if j in on))) == 2
        )

    # With the vertices on the fewest facets first, each foretells the work at all the later ones.
    degrees = Counter(i for _, _, on in facets for i in on)
    order = sorted((degrees[i], vertex, i) for i, vertex in enumerate(vertices))
    cones: list[VertexCone] = []
    with Progress("triangulation", len(vertices), "vertices") as progress:
        for done, (_, vertex, i) in enumerate(order):
            normals, strict = zip(*((a, is_open) for a, is_open, on in facets if i in on))
            inward = [c - x for c, x in zip(centre, vertex)]
            found = simplicial_cones(normals, strict, inward, partial(edges, i), len(order) - done)
            cones += [(vertex, *cone) for cone in found]
            require("simplices", len(cones), "the triangulation")
            progress.advance()
    return tuple(cones)


def _sums(polytope: Polytope) -> Callable[[Weight], Combination]:
    """
    Return the function that sums a weight over the dilates of ``polytope``.

    The polytope is a vector ``drift`` plus a polytope of full dimension in a sublattice. The
    dilate holds lattice points only when ``t * drift`` is one.
    """
    if not polytope.vertices:
        return lambda weight: Combination({})
    drift, engine = polytope.vertices[0], None
    if len(polytope.vertices) > 1:
        lattice = _directions(polytope)
        drift = lattice.lift(lattice.across(drift))
        engine = engine_for(("polytope", lattice.basis, _vertex_cones(polytope, lattice)))

    def in_sublattice(weight: Weight) -> Combination:
        if engine is None:
            return Combination.polynomial([not weight.degree])
        return Combination.of(LatticeSum(engine, weight))

    def sum_of(weight: Weight) -> Combination:
        terms = (
            (c, in_sublattice(w) * Combination.polynomial([0] * (weight.degree - w.degree) + [1]))
            for c, w in weight.shifted(drift)
        )
        return Combination.sum(terms) * when_integral(drift)

    return sum_of


def real_ehrhart_quasipolynomial(
    Q: Any, weight: Any = None, open_facets: Any = (), interior: bool = False, variable: Any = "t"
) -> Any:
    r"""
    Return the number of lattice points of `tQ`, at every real `t > 0`.

    INPUT:

    - ``Q`` -- a bounded ``Polyhedron`` with rational vertices, of any dimension and backend; a
      ``LatticePolytope``; or a list of vertices
    - ``weight`` -- (optional) a polynomial with one variable for each ambient coordinate, to be
      summed over the points
    - ``open_facets`` -- (default: none) members of ``Q.inequalities()`` that are made strict
    - ``interior`` -- (default: ``False``) whether to count in the relative interior only
    - ``variable`` -- (default: ``'t'``) the name of the dilation

    OUTPUT: a :class:`RealQuasiPolynomial`

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: Q = Polyhedron([(0, 0), (1, 0), (0, 1/2)])
        sage: L = real_ehrhart_quasipolynomial(Q)
        sage: L(3), L(pi), L.constituents()
        (6, 6, (1/4*t^2 + t + 1, 1/4*t^2 + t + 3/4))

    Ehrhart--Macdonald reciprocity::

        sage: t = L.parent().gen()
        sage: L(-t) == real_ehrhart_quasipolynomial(Q, interior=True)
        True

    A weight, and an open facet::

        sage: x, y = QQ['x, y'].gens()
        sage: slanted = [h for h in Q.inequalities() if h.b()]
        sage: real_ehrhart_quasipolynomial(Q, weight=x*y, open_facets=slanted)(5)
        3

    If the affine hull misses the origin, there are points only at isolated `t`::

        sage: L = real_ehrhart_quasipolynomial([(2, 0), (0, 2)])
        sage: L(1/2), L(3/4), L(1)
        (2, 0, 3)
    """
    polytope = read_polytope(Q, open_facets, interior)
    return element(weight_input.polynomial(weight, polytope.ambient), _sums(polytope), variable)


def discrete_moment(
    Q: Any,
    m: Any,
    z: Any = None,
    open_facets: Any = (),
    interior: bool = False,
    variable: Any = "t",
) -> Any:
    r"""
    Return the sum of `\langle p, z\rangle^m` over the lattice points `p` of `tQ`.

    INPUT:

    - ``Q``, ``open_facets``, ``interior``, ``variable`` -- as for
      :func:`real_ehrhart_quasipolynomial`
    - ``m`` -- an integer, at least 0
    - ``z`` -- (default: the variables ``z0, z1, ...``) a vector of any numbers

    OUTPUT: a :class:`RealQuasiPolynomial` over the ring of ``z``

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: discrete_moment(polytopes.cube(), 2)(3/2)
        18*z0^2 + 18*z1^2 + 18*z2^2
        sage: discrete_moment([(0,), (1,)], 3, z=[1]).constituents()
        (1/4*t^4 + 1/2*t^3 + 1/4*t^2,)
    """
    polytope = read_polytope(Q, open_facets, interior)
    return element(
        weight_input.power(z, arguments.natural(m, "m"), polytope.ambient),
        _sums(polytope),
        variable,
    )
