"""
Partly open simplicial cones that add up to a tangent cone, up to cones with lines.

A triangulation of the facet normals always gives such cones, each cut out by some of the
polytope's own facets. A triangulation of the edges may give cones of much smaller index.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from ..arithmetic import matrices
from ..lattices.barvinok import SimplicialCone, primitive
from ..lattices.sublattices import Vector, Vectors
from ..support.deadlines import give_way
from ..support.deferred import np
from ..support.limits import LimitError, require
from ..support.rationals import Q, dot
from .double_description import DoubleDescription, incidences, maximal
from .polytope import Hull
from .pulling import Pulling

#: Inner normals, and which of their facets are open.
HalfOpen = tuple[Vectors, tuple[bool, ...]]
#: A vertex, the inner normals of a simplicial cone at it, and which of its facets are open.
VertexCone = tuple[tuple[Q, ...], Vectors, tuple[bool, ...]]

_CHEAP = 40  # unimodular cones to a simplex, up to which no second triangulation is tried


def _simplices(on: Any, rank: int, alike: int) -> list[list[int]]:
    """Triangulate a cone. The limit counts each simplex for the ``alike`` vertices to come."""
    pulling = Pulling(on, rank)
    for limit in ("simplices", "cones"):
        require(limit, alike * pulling.count(), "the triangulation of the tangent cones")
    return list(pulling.simplices(np.arange(pulling.count())).tolist())


def _edges(normals: Sequence[Vector]) -> tuple[Any, Any]:
    """Return the edges of the cone with these normals, and which lies on which facet."""
    edges = DoubleDescription(normals).rays()
    return edges, incidences(edges, matrices.integers(normals))


def _pushed(normals: Sequence[Sequence[int]], levels: Sequence[int]) -> list[list[Q]]:
    """Return the vertices of the polyhedron on which each normal is at least its level."""
    rows = [(1, *[0] * len(normals[0])), *((-b, *a) for a, b in zip(normals, levels))]
    return [[mpq(c, q) for c in p] for q, *p in DoubleDescription(rows).rays().tolist() if q]


def _viewpoint(normals: Vectors, strict: Sequence[bool], edges: Any) -> Sequence[Any] | None:
    """Return a point inside just those facets that are open or closed like the first."""
    if len(set(strict)) == 1:
        return list(map(sum, zip(*edges.tolist())))
    signed = [[c if s == strict[0] else -c for c in a] for a, s in zip(normals, strict)]
    return next(iter(_pushed(signed, [1] * len(normals))), None)


def _chosen(normals: Vectors, strict: Sequence[bool], simplices: Any) -> list[HalfOpen]:
    return [(tuple(normals[i] for i in s), tuple(strict[i] for i in s)) for s in simplices]


def _of_split_vertex(normals: Vectors, strict: Sequence[bool], alike: int) -> list[HalfOpen]:
    """
    Triangulate the normals, where no shift of the apex imitates the open facets.

    To open a facet is to push it a little inwards. That splits the vertex into several, and the
    triangulation has to respect them.
    """
    cones = []
    for v in _pushed(normals, list(map(int, strict))):
        cell, opened = zip(*((a, s) for a, s in zip(normals, strict) if dot(a, v) == int(s)))
        cones += _chosen(cell, opened, _simplices(_edges(cell)[1], len(v), alike))
    return cones


def _of_edges(edges: Vectors, simplices: Any, eye: Sequence[Any], closed: bool) -> list[HalfOpen]:
    """Of two facets that meet, ``eye`` is on the inner side of just one. That one is ``closed``."""
    cones = []
    for simplex in simplices:
        normals = SimplicialCone(tuple(edges[i] for i in simplex)).normals
        inner = [next(c for c in (dot(a, eye), *a) if c) > 0 for a in normals]
        cones.append((normals, tuple(side != closed for side in inner)))
        give_way()
    return cones


def _work(cones: Sequence[HalfOpen]) -> float:
    """Estimate the number of unimodular cones, from a sample."""
    sample = cones[:: len(cones) // 8 + 1]
    found = sum(SimplicialCone(normals, are_normals=True).expected(1)[0] for normals, _ in sample)
    return min(found, 10**200) * len(cones) / len(sample)


def simplicial_cones(normals: Vectors, strict: tuple[bool, ...], alike: int) -> list[HalfOpen]:
    """Split a tangent cone. ``alike`` vertices, with this one, are likely to need as many cones."""
    d = len(normals[0])
    if len(normals) == d:
        return [(normals, strict)]
    edges, on = _edges(normals)
    eye = _viewpoint(normals, strict, edges)
    if eye is None:
        return _of_split_vertex(normals, strict, alike)

    def of_edges() -> list[HalfOpen]:
        simplices = _simplices(on.T[maximal(on.T)], d, alike)
        return _of_edges(matrices.as_tuples(edges), simplices, eye, not strict[0])

    if len(normals) > max(d + 16, len(edges)):
        return of_edges()
    cones = _chosen(normals, strict, _simplices(on, d, alike))
    if _work(cones) <= _CHEAP * len(cones):
        return cones
    try:
        return min(cones, of_edges(), key=_work)
    except LimitError:
        return cones


def vertex_cones(hull: Hull, j: int, alike: int) -> list[VertexCone]:
    """Return the simplicial cones at vertex ``j`` of a hull of full dimension; none for a ray."""
    q, *p = hull.vertices[j].tolist()
    if not q:
        return []
    here = np.flatnonzero(hull.on[:, j])
    rows = zip(map(primitive, hull.rows[here, 1:].tolist()), hull.strict[here].tolist())
    normals, strict = zip(*sorted(rows))
    vertex = tuple(mpq(c, q) for c in p)
    return [(vertex, *cone) for cone in simplicial_cones(normals, strict, alike)]
