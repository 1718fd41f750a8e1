"""The sum of a weight over a family of polytopes: a quasi-polynomial on each chamber."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.structure.sage_object import SageObject

from ...arithmetic import formulas, multivariate
from ...arithmetic.weights import Weight
from ...driver.limits import LimitError, at_most
from ...engines.parametric.chamber_sums import ChamberSums
from ...expressions import components as linear
from ...expressions import scalars
from ...expressions.named_terms import terms_by_name
from ...expressions.several.real_points import RealPoint
from ...expressions.several.sums_of_sources import Multivariate
from ...expressions.vanishing import ORDINARY_POINT
from ...lattices.linear_algebra import direction
from ...lattices.sublattices import Vector
from ...regions import descriptions
from ...regions.chambers import Chamber, chambers_of
from ...regions.moving_vertices import MovingVertices
from ...regions.parametric_polytope import ParametricPolytope, solved
from ...rings import printing, records
from ...rings.elements.base import Function
from ...support import arguments
from ...support.reals import real_number
from ...support.versions import check_format, stored_as
from ..polytopes.half_open_polytope import HalfOpenPolytope
from ..sums import ring_for
from ..weight_input import UserWeight
from . import cases
from .comparison import Pieces, Table, agree_on_all_cells, differ_by_renaming

FORMAT = 1
# A function prints as cases if it fits these limits.
_AT_ONCE = {"chambers": 24, "faces": 2000, "cones": 2000, "terms": 10**4}


class Term(NamedTuple):
    """A scalar, times powers of the parameters, times a weight in the variables."""

    scalar: Any
    powers: tuple[int, ...]
    weight: Weight


class PiecewiseQuasiPolynomial(SageObject):
    """
    A function of real parameters that is a quasi-polynomial on each of its chambers.

    Get it from :func:`parametric_count` or :func:`vector_partition_function`. It finds its
    chambers only when they are asked for, and a value needs none.

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: i, n, m = var('i n m')
        sage: F = parametric_count([0 <= i, i <= n, 2*i <= m], [i], [n, m]); F
        Piecewise quasi-polynomial in n, m:
          n - <n> + 1          if m >= 2*n, n >= 0
          1/2*m - <1/2*m> + 1  if m >= 0, 2*n >= m
          0                    elsewhere
        sage: F(5, 7), F(-1, 7)
        (4, 0)
    """

    def __init__(self, family: ParametricPolytope, ring: Any, terms: Sequence[Term]) -> None:
        self._family, self._ring, self._terms = family, ring, terms
        self._names = ring.variable_names()

    def _data(self) -> tuple[Any, ...]:
        terms = [(c, powers, records.plain(tuple(weight))) for c, powers, weight in self._terms]
        return tuple(self._family), self._ring, terms

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_piecewise, (FORMAT, *self._data())

    def __hash__(self) -> int:
        # Equal functions, and a constant that they equal, agree at this point.
        return hash(self._ring(self([QQ(ORDINARY_POINT)] * len(self._names))))

    def __eq__(self, other: object) -> bool:
        """
        Compare with another piecewise function, an element or a number, at all real points.

        Parameters are matched by name. If there is no proof either way, this raises an error.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: F = parametric_count("0 <= j <= i <= n", "i j", "n")
            sage: F == parametric_count("i >= 0, j >= 0, i + j <= n", "i j", "n")
            True
            sage: F == 0, parametric_count("0 <= i <= 1", "i", "n") == 2
            (False, True)
        """
        if isinstance(other, PiecewiseQuasiPolynomial):
            ring = self._ring._joined(other._ring)
            ours, theirs = self._in(ring), other._in(ring)
            if differ_by_renaming(ours._table(), theirs._table(), ours._family.variables):
                return True
            value, restriction = theirs, theirs._restricted
        else:
            try:
                element = other if isinstance(other, Function) else self._ring.one() * other
            except TypeError:
                return False
            if isinstance(element, Expression):
                element = self._ring.change_ring(element.parent())(element)
            if not isinstance(element, Function):
                return False
            ring = self._ring._joined(element.parent())
            ours, value = self._in(ring), ring(element)
            restriction = partial(_restricted_element, value)
        k = ring.ngens()
        if any(ours._differs(value, point) for point in _likely_points(k)):
            return False
        if agree_on_all_cells(k, ours._restricted, restriction):
            return True
        for F in [ours, value] if isinstance(value, PiecewiseQuasiPolynomial) else [ours]:
            if any(ours._differs(value, point) for point in F._telling_points()):
                return False
        raise ValueError("cannot decide whether the functions are equal; compare their pieces()")

    def _differs(self, other: Any, point: Sequence[Any]) -> bool:
        return bool(self._ring(self(*point)) != self._ring(other(*point)))

    def _telling_points(self) -> Iterator[Any]:
        """Yield the corners of each chamber, and points within it and just beyond it."""
        for chamber in self._polyhedra:
            corners = [v.vector() for v in chamber.vertices()]
            steps = [0 * corners[0], *(r.vector() for r in (*chamber.rays(), *chamber.lines()))]
            for corner in [*corners, sum(corners) / len(corners)]:
                yield from (corner + n * step for step in [*steps, sum(steps)] for n in (1, 6, -1))

    def _in(self, ring: Any) -> PiecewiseQuasiPolynomial:
        """Return this function with the parameters of ``ring``, which include its own."""
        names, k = ring.variable_names(), len(self._names)

        def placed(entries: Sequence[int]) -> tuple[int, ...]:
            own = dict(zip(self._names, entries))
            return tuple(own.get(x, 0) for x in names)

        if ring is self._ring:
            return self
        kinds = (
            tuple((row[0], *placed(row[1 : k + 1]), *row[k + 1 :]) for row in rows)
            for rows in self._family[2:]
        )
        terms = [
            Term(a, tuple(map(sum, zip(more, placed(powers)))), weight)
            for c, powers, weight in self._terms
            for more, a in _by_parameters(c, ring).items()
        ]
        family = ParametricPolytope(len(names), self._family.variables, *kinds)
        return PiecewiseQuasiPolynomial(family, ring, terms)

    def _table(self) -> Table:
        """Return the rows and the monomials of the weight, with an entry for each variable."""
        k, n, family = len(self._names), self._family.variables, self._family
        kinds = descriptions.both_ways(family.equations), family.weak, family.strict
        table: Table = [(n, (0,) * n)]
        table += [((i, r[: k + 1]), r[k + 1 :]) for i, rows in enumerate(kinds) for r in rows]
        for c, powers, weight in self._terms:
            table += [((c * QQ(a), powers), e) for e, a in weight.monomials(n).items()]
        return table

    def _restricted(self, lines: Sequence[Vector]) -> Pieces:
        """Return the pieces on the subspace on which the ``lines`` vanish."""
        found = self
        if lines:
            found = PiecewiseQuasiPolynomial(self._family.on(lines), self._ring, self._terms)
        equations = found._vertices.family.equations if found._vertices else ()
        # The powers of the parameters in the weight still involve all of them.
        free = solved(equations, len(self._names))[1]
        elements = [f._at_lines(free, self._ring) if lines else f for f in found._elements()]
        return Pieces(equations, list(zip(found._walls(), elements)), not self._family.strict)

    def parameters(self) -> tuple[Any, ...]:
        """
        Return the parameters, as generators of the ring that holds the pieces.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: K = vector_partition_function([[1, 0, 1], [0, 1, 1]])
            sage: b0, b1 = K.parameters()
            sage: K.pieces()[0][1].constituent(0, 0) == b0 + 1
            True
        """
        return tuple(self._ring.gens())

    def __call__(self, *point: Any, **named: Any) -> Any:
        """
        Return the exact value at a real point, which may lie on a wall or outside all chambers.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: i, n, m = var('i n m')
            sage: F = parametric_count([m < i, i < n], [i], [m, n])
            sage: F(0, 10^20), F(-pi, sqrt(2)), F(n=3, m=3)
            (99999999999999999999, 5, 0)
        """
        if named and (point or set(named) != set(self._names)):
            raise TypeError(
                f"the keywords are {', '.join(named)}; name each of {', '.join(self._names)}"
            )
        given = arguments.point([named[x] for x in self._names] if named else point, self._names)
        where = RealPoint(list(map(real_number, given, self._names)))
        polytope = HalfOpenPolytope._of(self._family.at(where.near))
        sums = {
            w: mpq(QQ(_sum(polytope, w, "t")(1))) for w in {term.weight for term in self._terms}
        }
        constants = {w: multivariate.affine((c,)) for w, c in sums.items()}
        return where.value(self._ring.base_ring(), self._components(constants))

    def _components(self, sums: dict[Weight, Any]) -> Any:
        """Return the function that has the given formula for the sum of each weight."""

        def times(powers: tuple[int, ...], f: Any) -> Any:
            k = multivariate.packed(powers)
            return Multivariate.explicit(multivariate.multiply({(k, ()): mpq(1)}, f) if k else f)

        terms = ((c, times(powers, sums[weight])) for c, powers, weight in self._terms)
        return linear.collect(self._ring.base_ring(), terms)

    @cached_property
    def _vertices(self) -> Any:
        reduced = self._family.reduced()
        return reduced and MovingVertices(reduced, self._family.parameters)

    @cached_property
    def _chambers(self) -> list[Chamber]:
        return chambers_of(self._vertices) if self._vertices else []

    @cached_property
    def _sums(self) -> ChamberSums:
        return ChamberSums(self._vertices, self._chambers)

    def _in_order(self, each: Sequence[Any]) -> list[Any]:
        """Return something for each chamber, sorted by their walls."""
        order = sorted(range(len(each)), key=lambda i: sorted(self._chambers[i].walls))
        return [each[i] for i in order]

    def _walls(self) -> list[Any]:
        return self._in_order([sorted(chamber.walls) for chamber in self._chambers])

    @cached_property
    def _formulas(self) -> list[Any]:
        if not self._chambers:
            return []
        found = {w: self._sums.formulas(w) for w in {term.weight for term in self._terms}}
        each = ({w: f[i] for w, f in found.items()} for i in range(len(self._chambers)))
        return self._in_order(list(map(self._components, each)))

    @cached_property
    def _polyhedra(self) -> tuple[Any, ...]:
        from sage.geometry.polyhedron.parent import Polyhedra

        k, found = len(self._names), []
        space = Polyhedra(QQ, k, "ppl")
        for walls in self._walls():
            rows = walls or [(*[0] * k, 1)], self._vertices.family.equations
            found.append(
                space(None, [[direction((r[-1], *r[:-1])) for r in each] for each in rows])
            )
        return tuple(found)

    def chambers(self) -> list[Any]:
        """
        Return the maximal chambers, as closed polyhedra. Outside them the function is 0.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: K = vector_partition_function([[1, 0, 1, 1], [0, 1, 1, 2]])
            sage: [sorted(C.rays_list()) for C in K.chambers()]
            [[[0, 1], [1, 2]], [[1, 1], [1, 2]], [[1, 0], [1, 1]]]
        """
        return list(self._polyhedra)

    def _elements(self) -> list[Any]:
        ring = self._ring
        return [ring._from_components(linear.apply(ring._component, f)) for f in self._formulas]

    def pieces(self) -> list[tuple[Any, Any]]:
        """
        Return each chamber with the element that equals this function in its relative interior.

        If no relation is strict, they are equal on the walls of the chamber too.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: i, j, n, m = var('i j n m')
            sage: F = parametric_count([0 <= i, i <= j, j <= n, i <= m], [i, j], [n, m])
            sage: [f.in_floors() for C, f in F.pieces() if (1, 2) in C]
            [1/2*floor(n)^2 + 3/2*floor(n) + 1]
        """
        elements = self._elements()
        return list(zip(self._polyhedra, elements))

    def along(self, v: Any, variable: Any = "t") -> Any:
        """
        Return the element that is this function at ``t*v`` for ``t > 0``.

        INPUT:

        - ``v`` -- a rational vector, whose ray crosses no wall; it may lie within one
        - ``variable`` -- (default: ``'t'``) the name of the dilation

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: K = vector_partition_function([[1, 0, 1, 1], [0, 1, 1, 2]])
            sage: f = K.along((2, 3))
            sage: f(5), f.constituents()
            (57, (7/4*t^2 + 5/2*t + 1, 7/4*t^2 + 5/2*t + 3/4))
        """
        v = arguments.rational_vector(v, "v", len(self._names))
        family, name = self._family.along(v), arguments.variable_name(variable)
        terms = [
            Term(c * QQ(math.prod(a**e for a, e in zip(v, powers))), (sum(powers),), weight)
            for c, powers, weight in self._terms
        ]
        scalars = UserWeight(self._ring.base_ring(), [(c, w) for c, _, w in terms])
        ring = ring_for(scalars, (name,))
        if not any(row[0] for rows in family[2:] for row in rows):
            eqns, weak, strict = ([row[1:] for row in each] for each in family[2:])
            dilated = HalfOpenPolytope._of(
                descriptions.from_rows(family.variables, eqns, weak, strict, bounded=False)
            )
            each = (ring(c) * ring.gen() ** e * _sum(dilated, w, name) for c, (e,), w in terms)
            return sum(each, ring.zero())
        ray = PiecewiseQuasiPolynomial(family, ring, terms)
        lines = [*(ray._vertices.family.equations if ray._vertices else ()), *sum(ray._walls(), [])]
        if changes := sorted({QQ(mpq(-b) / a) for a, b in lines if b}):
            raise ValueError(
                f"the ray along v changes its chamber at {name} = {changes[0]}; choose another v, "
                "or substitute into one of the pieces()"
            )
        return sum(ray._elements(), ring.zero())

    def _short_formulas(self) -> list[Any] | None:
        """Return the formulas without their indicators, if they are few and short."""
        base, k, most = self._ring.base_ring(), len(self._names), printing.options("max_terms")
        with suppress(LimitError), at_most(**_AT_ONCE):
            if len(self._chambers) <= _AT_ONCE["chambers"]:
                found = [cases.without_support(base, f, k) for f in self._formulas]
                return found if all(len(f) <= most for f in found) else None
        return None

    @cached_property
    def _support(self) -> list[Any]:
        return list(formulas.atoms_of(self._sums.cones.support))

    def _display(self, typeset: bool) -> str:
        found = self._short_formulas()
        if found is None or not any(found):
            rest = (
                " that is 0 everywhere" if found is not None else " (.pieces() lists its formulas)"
            )
            return printing.sentence(
                f"Piecewise quasi-polynomial in {', '.join(self._names)}{rest}", typeset
            )
        equations, is_closed = self._vertices.family.equations, not self._family.strict
        listed = list(zip(self._walls(), found))
        on_walls = not is_closed and any(map(self._family.meets, set().union(*self._walls())))
        return cases.write(
            self._names, equations, self._support, listed, is_closed, on_walls, typeset
        )

    def _repr_(self) -> str:
        return self._display(typeset=False)

    def _latex_(self) -> str:
        return self._display(typeset=True)

    def plot(self, *ranges: Any, **options: Any) -> Any:
        """
        Return a picture of the chambers, for two parameters.

        Each bears its position in :meth:`pieces`, and short formulas stand beside the frame.

        INPUT:

        - ``ranges`` -- (default: around all vertices) ``(a, b)`` or ``(n, a, b)``, for each
          parameter
        - ``options`` -- ``fontsize``, and those of Sage's ``show``

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: vector_partition_function([[1, 0, 1], [0, 1, 1]]).plot()
            Graphics object consisting of 8 graphics primitives
        """
        from ...plotting.planes import around, chamber_complex, window

        box = window(self._names, ranges, []) or around(self._polyhedra)
        both = descriptions.both_ways(self._vertices.family.equations if self._vertices else ())
        found = self._short_formulas()
        labels = (
            [cases.label(f, self._ring) for f in found] if found else [""] * len(self._chambers)
        )
        return chamber_complex([w + both for w in self._walls()], labels, self._names, box, options)


def _likely_points(k: int) -> Iterator[list[Any]]:
    """Yield a few points: where functions differ, they mostly do so at one of them."""
    for start in range(8):
        yield [(start * start + 3 * i * start + i) % 11 for i in range(k)]
        yield [mpq((start * start + 5 * i * start + i) % 23 - 16, 2) for i in range(k)]


def _by_parameters(c: Any, ring: Any) -> dict[tuple[int, ...], Any]:
    """Return a scalar by the powers of those variables of ``ring`` that it involves."""
    found = terms_by_name(scalars.exact(c), ring.variable_names())
    if found is None:
        raise ValueError(f"cannot compare: the scalar {c} is no polynomial in the parameters")
    return {powers: ring.base_ring()(a) for powers, a in found.items()}


def _restricted_element(f: Any, lines: Sequence[Vector]) -> Pieces:
    """Return an element as one piece, on the subspace on which the ``lines`` vanish."""
    ring = f.parent()
    if (
        descriptions.from_rows(
            ring.ngens(), [(line[-1], *line[:-1]) for line in lines], (), (), bounded=False
        ).dimension
        < 0
    ):
        return Pieces((), [], True)
    equations, free = solved([tuple(map(mpq, line)) for line in lines], ring.ngens())
    return Pieces(equations, [((), f._at_lines(free, ring))], True)


def _sum(polytope: Any, weight: Weight, name: str) -> Any:
    return polytope._sum(UserWeight(QQ, [(QQ.one(), weight)]), None, name)


@stored_as("sage_halfopen.geometry.storage")
def restore_piecewise(version: int, *data: Any) -> Any:
    """Return a saved piecewise quasi-polynomial."""
    check_format(version, FORMAT, "piecewise quasi-polynomial")
    family, ring, terms = data
    found = [Term(c, powers, Weight(*records.working(weight))) for c, powers, weight in terms]
    return PiecewiseQuasiPolynomial(ParametricPolytope(*family), ring, found)
