"""
Partly open simplicial cones that add up to a tangent cone, up to cones with lines.

A triangulation of the facet normals always gives such cones, each cut out by some of the
polytope's own facets. A triangulation of the edges may give cones of much smaller index.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ..lattices.barvinok import SimplicialCone
from ..lattices.sublattices import Vector, Vectors
from ..support.limits import LimitError, require
from ..support.rationals import Q, dot

#: Inner normals, and which of their facets are open.
HalfOpen = tuple[Vectors, tuple[bool, ...]]

_CHEAP = 40  # unimodular cones to a simplex, up to which no second triangulation is tried
_FEW = 16  # vectors beyond those of a simplex, up to which Sage triangulates in a moment


def _polyhedron(normals: Sequence[Sequence[int]], levels: Sequence[int]) -> Any:
    from sage.geometry.polyhedron.constructor import Polyhedron

    rows = [[-level, *normal] for normal, level in zip(normals, levels)]
    return Polyhedron(ieqs=rows, base_ring=QQ, backend="ppl")


def _placing(points: list[list[Any]]) -> list[Sequence[int]]:
    from sage.geometry.triangulation.point_configuration import PointConfiguration

    # Without an order, Sage spends most of its time in search of a large first simplex.
    return list(PointConfiguration(points).placing_triangulation(list(range(len(points)))))


def _simplices(vectors: Sequence[Vector], positive: Sequence[Q], alike: int) -> list[Sequence[int]]:
    """
    Triangulate the cone of ``vectors``, on all of which the form ``positive`` is positive.

    The limit counts each simplex ``alike`` times, for the vertices that will need as many.
    """
    if len(vectors) == len(positive):
        return [range(len(vectors))]
    section = [[QQ(c) / QQ(dot(v, positive)) for c in v] for v in vectors]
    # Sage cannot be stopped at a size, so growing samples show where the size is heading.
    extra, taken = len(vectors) - len(positive), _FEW
    while 3 * taken < 2 * extra:
        sample = random.Random(0).sample(section, len(positive) + taken)
        size = len(_placing(sample))
        require("simplices", alike * size * extra // taken, "the triangulation")
        taken *= 2
    simplices = _placing(section)
    require("simplices", alike * len(simplices), "the triangulation")
    return simplices


def _viewpoint(
    normals: Vectors, strict: Sequence[bool], inward: Sequence[Q]
) -> Sequence[Any] | None:
    """Return a point inside just those facets that are open or closed like the first."""
    if len(set(strict)) == 1:
        return inward
    signed = [[c if s == strict[0] else -c for c in a] for a, s in zip(normals, strict)]
    return next(iter(_polyhedron(signed, [1] * len(normals)).vertices_list()), None)


def _of_normals(
    normals: Vectors, strict: Sequence[bool], inward: Sequence[Q], alike: int, split: bool
) -> list[HalfOpen]:
    """
    Triangulate the normals.

    To open a facet is to push it a little inwards. If no shift of the apex imitates that, it
    will ``split`` the vertex into several, and the triangulation has to respect them.
    """
    cells = [list(range(len(normals)))]
    if split:
        vertices = _polyhedron(normals, list(map(int, strict))).vertices_list()
        cells = [[i for i in cells[0] if dot(normals[i], v) == int(strict[i])] for v in vertices]
    return [
        (tuple(normals[cell[i]] for i in simplex), tuple(strict[cell[i]] for i in simplex))
        for cell in cells
        for simplex in _simplices([normals[i] for i in cell], inward, alike)
    ]


def _of_edges(
    edges: Sequence[Vector], facets: Vectors, alike: int, eye: Sequence[Any], sees_closed: bool
) -> list[HalfOpen]:
    """Triangulate the edges. Of two facets that meet, ``eye`` is on the inner side of just one."""
    cones = []
    for simplex in _simplices(edges, [sum(column) for column in zip(*facets)], alike):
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
    alike: int,
) -> list[HalfOpen]:
    """
    Split the tangent cone with the given facets and ``edges``; ``inward`` points into it.

    ``alike`` is the number of vertices, with this one, that are likely to need as many cones.
    """
    d = len(inward)
    if len(normals) == d:
        return [(normals, strict)]
    eye = _viewpoint(normals, strict, inward)
    if eye is None:
        return _of_normals(normals, strict, inward, alike, split=True)
    if len(normals) > d + _FEW and len(normals) > len(edges()):
        return _of_edges(edges(), normals, alike, eye, not strict[0])
    cones = _of_normals(normals, strict, inward, alike, split=False)
    if _work(cones) <= _CHEAP * len(cones):
        return cones
    try:
        return min(cones, _of_edges(edges(), normals, alike, eye, not strict[0]), key=_work)
    except LimitError:
        return cones
