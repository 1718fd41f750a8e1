"""Polytopes as users give them, read into vertices and facets."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..support import arguments
from ..support.rationals import Q, dot
from ..support.reals import is_float
from .parallelepiped import HalfOpenParallelepiped


class Facet(NamedTuple):
    """An inner normal, the indices of the vertices on the facet, and whether it is open."""

    normal: tuple[Q, ...]
    vertices: frozenset[int]
    is_open: bool


class Polytope(NamedTuple):
    """A rational polytope in a space of dimension ``ambient``."""

    ambient: int
    vertices: list[tuple[Q, ...]]
    facets: list[Facet]


def _point(entries: Any, where: str) -> tuple[Q, ...]:
    found = []
    for c in entries:
        if is_float(c):
            raise ValueError(f"{where} has the inexact coordinate {c}; give rationals, such as 1/3")
        try:
            found.append(arguments.rational(c, where))
        except TypeError:
            raise ValueError(
                f"{where} has the coordinate {c!r}, which is not rational, so the count is no "
                "quasi-polynomial; give rational vertices, and put a common factor into t"
            ) from None
    return tuple(found)


def _polyhedron(given: Any) -> Any:
    from sage.geometry.lattice_polytope import LatticePolytopeClass
    from sage.geometry.polyhedron.base import Polyhedron_base
    from sage.geometry.polyhedron.constructor import Polyhedron

    if isinstance(given, Polyhedron_base):
        return given
    if isinstance(given, LatticePolytopeClass):
        vertices = [list(v) for v in given.vertices()]
        return Polyhedron(vertices, ambient_dim=given.lattice_dim(), base_ring=QQ)
    what = "a Polyhedron, a LatticePolytope or a list of vertices"
    if isinstance(given, HalfOpenParallelepiped):
        raise TypeError("Q is a half-open parallelepiped; use its own methods, or give Q.closure()")
    if isinstance(given, Matrix):
        raise TypeError(f"Q is a matrix; give Q.rows() or Q.columns(), or else {what}")
    rows = given.tolist() if len(getattr(given, "shape", ())) == 2 else given
    points = [
        _point(arguments.entries(v, f"Q[{i}]", f"a vector there, and as Q {what}"), f"Q[{i}]")
        for i, v in enumerate(arguments.entries(rows, "Q", what, ordered=False))
    ]
    for i, v in enumerate(points):
        if len(v) != len(points[0]):
            raise ValueError(
                f"Q[{i}] has length {len(v)}, but Q[0] has length {len(points[0])}; "
                "give vertices of one length"
            )
    return Polyhedron([list(map(QQ, v)) for v in points], base_ring=QQ)


def _vertices_on(
    inequality: Any, vertices: list[tuple[Q, ...]]
) -> tuple[tuple[Q, ...], frozenset[int]]:
    """Return the normal of ``inequality``, and the vertices where it is an equation."""
    row = inequality.vector()
    scale = abs(next((c for c in row[1:] if c), 1))  # a number field may hold irrational multiples
    constant, *normal = _point((c / scale for c in row), "an inequality of Q")
    return tuple(normal), frozenset(
        i for i, v in enumerate(vertices) if dot(normal, v) == -constant
    )


def _chosen_inequalities(polyhedron: Any, open_facets: Any) -> list[Any]:
    from sage.geometry.polyhedron.face import PolyhedronFace
    from sage.geometry.polyhedron.representation import Hrepresentation

    mend = "members of Q.inequalities()"
    if isinstance(open_facets, (Hrepresentation, PolyhedronFace)):
        open_facets = [open_facets]
    chosen = []
    for facet in arguments.entries(open_facets, "open_facets", f"a list of {mend}", ordered=False):
        if not isinstance(facet, (Hrepresentation, PolyhedronFace)):
            raise TypeError(f"open_facets holds {facet!r}, which is no inequality; give {mend}")
        owner = facet.polyhedron()
        if owner is not polyhedron and (
            owner.ambient_dim() != polyhedron.ambient_dim() or owner != polyhedron
        ):
            raise ValueError(f"open_facets holds a facet of another polytope, {facet}; give {mend}")
        rows = facet.ambient_Hrepresentation() if isinstance(facet, PolyhedronFace) else [facet]
        inequalities = [row for row in rows if row.is_inequality()]
        if len(inequalities) != 1:
            raise ValueError(f"open_facets holds {facet}, which is not a facet; give {mend}")
        chosen += inequalities
    return chosen


def read_polytope(given: Any, open_facets: Any, interior: Any) -> Polytope:
    """Return the polytope ``given``, with the chosen facets open, or all if ``interior``."""
    polyhedron = _polyhedron(given)
    interior = arguments.flag(interior, "interior")
    if not polyhedron.is_compact():
        raise ValueError("Q is unbounded, so it has no finite count; intersect it with a box")
    vertices = [_point(v, "a vertex of Q") for v in polyhedron.vertices_list()]
    opened = {_vertices_on(h, vertices)[1] for h in _chosen_inequalities(polyhedron, open_facets)}
    normals = {on: a for a, on in (_vertices_on(h, vertices) for h in polyhedron.inequalities())}
    facets = [
        Facet(normal, on, interior or on in opened)
        for on, normal in normals.items()
        if 0 < len(on) < len(vertices)
    ]
    return Polytope(int(polyhedron.ambient_dim()), vertices, facets)
