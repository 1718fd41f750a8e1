"""The geometry of a polytope that is not empty. Each part is found when it is first needed."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.misc.weak_dict import WeakValueDictionary

from ..arithmetic import matrices
from ..arithmetic.jumps import Jumps, crossings
from ..lattices.linear_algebra import pivots, unit_vectors
from ..lattices.sublattices import Vector, Vectors
from ..support.deadlines import deadline, give_way
from ..support.deferred import np
from ..support.limits import LimitError
from ..support.rationals import Q, common_multiple, return_time
from . import linear_programs
from .charts import Chart
from .descriptions import Description, both_ways, factors
from .double_description import DoubleDescription, incidences, maximal
from .pulling import Pulling
from .unimodularity import is_provably_unimodular

_A_MOMENT = 0.3  # seconds spent on vertices that would only sharpen a result
_FEW_INCIDENCES = 10**6  # pairs of a point and a facet
_SMALL_FACTOR = 5  # dimension up to which the vertices of a factor are found without being asked


class Hull(NamedTuple):
    """
    The vertices, and the rows that matter: the facets, and after them any other strict ones.

    Both are ambient arrays. ``on[i, j]`` tells whether row ``i`` vanishes at vertex ``j``.
    """

    vertices: Any
    rows: Any
    strict: Any
    on: Any
    facets: int


def return_times(points: Any) -> list[Q]:
    """Return for each point ``(q, p...)`` the least ``t > 0`` that makes it integral; 0 for 0."""
    return [mpq(q, g) if (g := math.gcd(*p)) else mpq(0) for q, *p in points]


def outermost_first(points: Vectors) -> list[Vector]:
    """Order the points so that most of those inside come when they are known to be inside."""
    centre = [sum(column) for column in zip(*points)]
    return sorted(
        points,
        key=lambda p: (
            -mpq(sum((a * centre[0] - c * p[0]) ** 2 for a, c in zip(p, centre)), p[0] ** 2)
        ),
    )


class Polytope:
    """A polytope. :func:`polytope_of` shares one among its users. A point has no hull."""

    def __init__(self, description: Description) -> None:
        self.description = description
        self.ambient, self.dimension = description.ambient, description.dimension
        self.passes_origin = not any(row[0] for row in description.equations)

    @cached_property
    def chart(self) -> Chart:
        """Coordinates on the affine hull."""
        return Chart(self.description.equations, self.ambient)

    @cached_property
    def _columns(self) -> list[int]:
        """Coordinates, the first among them, that determine a point of the affine hull."""
        normals = [row[1:] for row in self.description.equations]
        fixed = pivots(normals)[1]
        return [0, *(j + 1 for j in range(self.ambient) if j not in fixed)]

    @cached_property
    def _conversion(self) -> DoubleDescription:
        given = self.description
        if given.points is None:
            rows = matrices.integers(sorted(self.given_rows[0]))
            return DoubleDescription(matrices.as_tuples(self.chart.rows(rows)))
        points = outermost_first(given.points)
        return DoubleDescription([tuple(p[j] for j in self._columns) for p in points])

    def has_hull(self) -> bool:
        """Tell whether :attr:`hull` is known already."""
        return "hull" in vars(self)

    def has_few_facets(self) -> bool:
        """Tell whether the facets of a hull are quick to find, by the upper bound theorem."""
        half, points = self.dimension // 2, len(self.description.points or ())
        return points * math.comb(points - (self.dimension - half), half) <= _FEW_INCIDENCES

    @cached_property
    def hull(self) -> Hull:
        """The vertices and the facets."""
        given = self.description
        if given.weak is None:
            found, points = self._conversion.rays(), matrices.integers(given.points)
            rows = np.zeros((len(found), self.ambient + 1), dtype=found.dtype)
            rows[:, self._columns] = found
            on = incidences(rows, points)
            extreme = maximal(on.T)
            strict = np.full(len(rows), given.interior)
            return Hull(points[extreme], rows, strict, on[:, extreme], len(rows))
        if given.points is None:
            vertices = self.chart.ambient_points(self._conversion.rays())
        else:
            vertices = matrices.integers(given.points)
        rows, strict = matrices.integers(self.given_rows[0]), np.array(self.given_rows[1])
        on = incidences(rows, vertices)
        # Of two rows for one facet the later counts, and so a strict one.
        facets = maximal(on)
        others = [] if given.interior else np.flatnonzero(strict & on.any(axis=1)).tolist()
        opened = on[[i for i in facets if strict[i]]]
        kept = facets + [i for i in others if not (opened >= on[i]).all(axis=1).any()]
        return Hull(vertices, rows[kept], strict[kept], on[kept], len(facets))

    @cached_property
    def given_rows(self) -> tuple[Vectors, tuple[bool, ...]]:
        """Inequalities that cut out the polytope, and which are strict. Some may be redundant."""
        given = self.description
        if given.weak is None:
            return matrices.as_tuples(self.hull.rows), tuple(self.hull.strict.tolist())
        strict = (given.interior,) * len(given.weak) + (True,) * len(given.strict)
        return given.weak + given.strict, strict

    @cached_property
    def in_chart(self) -> Hull:
        """The :attr:`hull` in the coordinates of the :attr:`chart`."""
        hull, chart = self.hull, self.chart
        return hull._replace(vertices=chart.points(hull.vertices), rows=chart.rows(hull.rows))

    @cached_property
    def triangulation(self) -> Pulling:
        """A triangulation with no new vertices."""
        return Pulling(self.hull.on[: self.hull.facets], self.dimension + 1)

    @cached_property
    def _evident_period(self) -> Q:
        """A period that needs no hull, or 0."""
        given = self.description
        if given.points is not None:
            period = common_multiple(return_times(given.points))
            return period if period.numerator == 1 or given.weak is not None else mpq(0)
        rows = [
            (mpq(b, g), [c // g for c in a])
            for b, *a in given.equations + self.given_rows[0]
            for g in [math.gcd(*a)]
        ]
        period = return_time(b for b, _ in rows)
        # With such a matrix, integer right-hand sides give integer vertices.
        is_proved = period.numerator <= 1000 and is_provably_unimodular(a for _, a in rows)
        if is_proved:
            return period
        # The vertices of a product are far more than those of its factors, which have its period.
        parts = [polytope_of(part) for part in factors(given)]
        if len(parts) > 1 and all(part.dimension <= _SMALL_FACTOR for part in parts):
            each = (p.period if p.dimension else p.chart.step for p in parts)
            return common_multiple(each)
        return mpq(0)

    def has_period(self) -> bool:
        """Tell whether :attr:`period` is known at once."""
        return bool(self._evident_period) or self.has_hull()

    @cached_property
    def period(self) -> Q:
        """A dilation at which all vertices are lattice points."""
        return self._evident_period or common_multiple(return_times(self.hull.vertices.tolist()))

    def denominator(self) -> int:
        """Return the least positive integer that makes lattice points of all vertices."""
        return 1 if self.period.numerator == 1 else math.lcm(*self.hull.vertices[:, 0].tolist())

    @cached_property
    def jumps(self) -> Jumps:
        """The dilations at which a lattice point may enter or leave."""
        if not self.passes_origin or not self.dimension:
            return frozenset([crossings(1 / (self.chart.step or 1))])
        if not self.has_hull() and any(abs(row[0]) > 1 for row in self.given_rows[0]):
            # A redundant row may have far more jumps than the facets.
            with suppress(LimitError), deadline(_A_MOMENT):
                _ = self.hull
        rows = (
            self.in_chart.rows
            if self.has_hull()
            else self.chart.rows(matrices.integers(self.given_rows[0]))
        )
        levels = set(zip(abs(rows[:, 0]).tolist(), np.gcd.reduce(rows[:, 1:], axis=1).tolist()))
        return frozenset(crossings(mpq(b, g)) for b, g in levels if b)

    @cached_property
    def bounds(self) -> list[list[Q]]:
        """A lower and an upper bound on each ambient coordinate."""
        if self.has_hull() or self.description.points is not None:
            points = (
                self.hull.vertices
                if self.has_hull()
                else matrices.integers(self.description.points)
            )
            ends = [
                [mpq(c, q) for c in end(points[points[:, 0] == q, 1:], axis=0).tolist()]
                for q in set(points[:, 0].tolist())
                for end in (np.min, np.max)
            ]
            return [[min(column), max(column)] for column in zip(*ends)]
        rows = [*self.given_rows[0], *both_ways(self.description.equations)]
        found: list[list[Any]] = [[None, None] for _ in range(self.ambient)]
        linear_programs.propagate(rows, found)
        for pair, form in zip(found, unit_vectors(self.ambient)):
            for side, sign in enumerate((-1, 1)):
                if pair[side] is None:
                    give_way()
                    pair[side] = sign * linear_programs.maximum(rows, [sign * c for c in form])
                    linear_programs.propagate(rows, found)
        return found

    def is_closed(self) -> bool:
        """Tell whether no face is open."""
        given = self.description
        rows = [*(given.weak or ()), *given.strict, *both_ways(given.equations)]
        return not given.interior and all(
            linear_programs.maximum(rows, [-c for c in a]) < b for b, *a in given.strict
        )


_alive: dict[Description, Polytope] = WeakValueDictionary()


def polytope_of(description: Description) -> Polytope:
    """Return the polytope with that description, and with all that is known of it."""
    found = _alive.get(description)
    if found is None:
        found = _alive[description] = Polytope(description)
    return found
