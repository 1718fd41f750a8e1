"""
Partly open simplicial cones that add up to a tangent cone, up to cones with lines.

A triangulation of the facet normals always gives such cones, each cut out by some of the
polytope's own facets. A triangulation of the edges may give cones of much smaller index.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ..engines.decomposition import SimplicialCone
from ..engines.lattice import Vector, Vectors
from ..support.rationals import Q, dot

#: Inner normals, and which of their facets are open.
HalfOpen = tuple[Vectors, tuple[bool, ...]]

_CHEAP = 40  # unimodular cones to a simplex, up to which no second triangulation is tried


def _polyhedron(normals: Sequence[Sequence[int]], levels: Sequence[int]) -> Any:
    from sage.geometry.polyhedron.constructor import Polyhedron

    rows = [[-level, *normal] for normal, level in zip(normals, levels)]
    return Polyhedron(ieqs=rows, base_ring=QQ, backend="ppl")


def _simplices(vectors: Sequence[Vector], positive: Sequence[Q]) -> list[Sequence[int]]:
    """Triangulate the cone of ``vectors``, on all of which the form ``positive`` is positive."""
    from sage.geometry.triangulation.point_configuration import PointConfiguration

    if len(vectors) == len(positive):
        return [range(len(vectors))]
    section = [[QQ(c) / QQ(dot(v, positive)) for c in v] for v in vectors]
    return list(PointConfiguration(section).placing_triangulation())


def _viewpoint(
    normals: Vectors, strict: Sequence[bool], inward: Sequence[Q]
) -> Sequence[Any] | None:
    """Return a point inside just those facets that are open or closed like the first."""
    if len(set(strict)) == 1:
        return inward
    signed = [[c if s == strict[0] else -c for c in a] for a, s in zip(normals, strict)]
    return next(iter(_polyhedron(signed, [1] * len(normals)).vertices_list()), None)


def _of_normals(
    normals: Vectors, strict: Sequence[bool], inward: Sequence[Q], split: bool
) -> list[HalfOpen]:
    """
    Triangulate the normals.

    To open a facet is to push it a little inwards. If no shift of the apex imitates that, it
    will ``split`` the vertex into several, and the triangulation has to respect them.
    """
    cells = [list(range(len(normals)))]
    if split:
        corners = _polyhedron(normals, list(map(int, strict))).vertices_list()
        cells = [[i for i in cells[0] if dot(normals[i], v) == int(strict[i])] for v in corners]
    return [
        (tuple(normals[cell[i]] for i in simplex), tuple(strict[cell[i]] for i in simplex))
        for cell in cells
        for simplex in _simplices([normals[i] for i in cell], inward)
    ]


def _of_edges(
    edges: Sequence[Vector], positive: Sequence[Q], eye: Sequence[Any], sees_closed: bool
) -> list[HalfOpen]:
    """Triangulate the edges. Of two facets that meet, ``eye`` is on the inner side of just one."""
    cones = []
    for simplex in _simplices(edges, positive):
        normals = SimplicialCone(tuple(edges[i] for i in simplex)).normals
        inner = [next(c for c in (dot(a, eye), *a) if c) > 0 for a in normals]
        cones.append((normals, tuple(side != sees_closed for side in inner)))
    return cones


def _work(cones: Sequence[HalfOpen]) -> int:
    return sum(SimplicialCone(normals, are_normals=True).expected(1)[0] for normals, _ in cones)


def simplicial_cones(
    normals: Vectors,
    strict: tuple[bool, ...],
    inward: Sequence[Q],
    edges: Callable[[], Sequence[Vector]],
) -> list[HalfOpen]:
    """Split the tangent cone with the given facets and ``edges``; ``inward`` points into it."""
    if len(normals) == len(inward):
        return [(normals, strict)]
    eye = _viewpoint(normals, strict, inward)
    cones = _of_normals(normals, strict, inward, split=eye is None)
    if eye is None or _work(cones) <= _CHEAP * len(cones):
        return cones
    positive = [sum(column) for column in zip(*normals)]
    return min(cones, _of_edges(edges(), positive, eye, not strict[0]), key=_work)
