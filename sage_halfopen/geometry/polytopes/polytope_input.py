"""Polytopes as users give them, read into vertices and facets."""

from __future__ import annotations

from typing import Any, NamedTuple

from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ...support import arguments
from ...support.messages import shown
from ...support.rationals import Q, dot
from ...support.reals import is_float, is_foreign
from ..parallelepipeds.parallelepiped import HalfOpenParallelepiped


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


_ROUNDING = "[[QQ(c).n(30).simplest_rational() for c in v] for v in %s]"


def _point(entries: Any, where: str, source: str = "Q") -> tuple[Q, ...]:
    found = []
    for c in entries:
        if is_float(c) and arguments.rational(c, where).denominator != 1:
            raise ValueError(
                f"{where} has the inexact coordinate {c}; give rationals, such as "
                + _ROUNDING % source
            )
        try:
            found.append(arguments.rational(c, where))
        except TypeError:
            raise ValueError(
                f"{where} has the coordinate {shown(c)}, which is not rational, so the count is no "
                "quasi-polynomial; give rational vertices, and put a common factor into t"
            ) from None
    return tuple(found)


def _listed_points(given: Any, what: str) -> list[tuple[Q, ...]]:
    rows = arguments.matrix_rows(given) if arguments.is_foreign_matrix(given) else given
    points: list[tuple[Q, ...]] = []
    for i, v in enumerate(arguments.entries(rows, "Q", what, ordered=False)):
        if is_foreign(v, "sage.Ray", "sage.Line"):
            raise ValueError(f"Q[{i}] is {shown(v)}, so Q is unbounded; give vertices alone")
        entries = arguments.entries(v, f"Q[{i}]", f"a vector there, and as Q {what}")
        points.append(_point(entries, f"Q[{i}]"))
        if len(points[i]) != len(points[0]):
            raise ValueError(
                f"Q[{i}] has length {len(points[i])}, but Q[0] has length {len(points[0])}; "
                "give vertices of one length"
            )
    return points


def _polyhedron(given: Any) -> Any:
    from sage.geometry.lattice_polytope import LatticePolytopeClass
    from sage.geometry.polyhedron.base import Polyhedron_base
    from sage.geometry.polyhedron.constructor import Polyhedron

    what = "a Polyhedron, a LatticePolytope or a list of vertices"
    ambient = None
    if isinstance(given, Polyhedron_base):
        if not given.is_compact():
            raise ValueError(
                "Q is unbounded, and only polytopes are counted; intersect it with a box, as in "
                "Q & (100 * polytopes.hypercube(Q.ambient_dim()))"
            )
        if given.base_ring().is_exact():
            return given
        for v in given.vertices_list():
            _point(v, "a vertex of Q", "Q.vertices()")
        raise ValueError(
            f"each vertex of Q was found in the inexact {given.base_ring()}; give rationals, such "
            f"as {_ROUNDING % 'Q.vertices()'}"
        )
    if isinstance(given, LatticePolytopeClass):
        points, ambient = list(given.vertices()), given.lattice_dim()
    elif isinstance(given, HalfOpenParallelepiped):
        raise TypeError("Q is a half-open parallelepiped; use its own methods, or give Q.closure()")
    elif isinstance(given, Matrix):
        raise TypeError(f"Q is a matrix; give Q.rows() or Q.columns(), or else {what}")
    else:
        points = _listed_points(given, what)
    return Polyhedron([list(map(QQ, v)) for v in points], ambient_dim=ambient, base_ring=QQ)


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
            raise TypeError(
                f"open_facets holds {shown(facet)}, which is no inequality; give {mend}"
            )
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
    vertices = [_point(v, "a vertex of Q") for v in polyhedron.vertices_list()]
    opened = {_vertices_on(h, vertices)[1] for h in _chosen_inequalities(polyhedron, open_facets)}
    normals = {on: a for a, on in (_vertices_on(h, vertices) for h in polyhedron.inequalities())}
    facets = [
        Facet(normal, on, interior or on in opened)
        for on, normal in normals.items()
        if 0 < len(on) < len(vertices)
    ]
    return Polytope(int(polyhedron.ambient_dim()), vertices, facets)
