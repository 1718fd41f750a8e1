"""Coordinates in which a polytope has full dimension, and its lattice is the standard one."""

from __future__ import annotations

import math
from functools import cached_property

from gmpy2 import gcdext, mpq

from ..arithmetic.weights import Weight
from ..kernels.words import Matrix
from ..lattices.linear_algebra import adjugate_of, inner_products, kernel, pivots, primitive_vectors
from ..lattices.sublattices import Vectors
from ..support.rationals import Q, common_denominator, return_time


def _drift(equations: Vectors, n: int) -> tuple[Q, ...]:
    """Return a solution that is an integer vector at each ``t`` where any solution is."""
    scale = next((row[0] for row in equations if row[0]), 0)
    best = [0] * (n + 1)
    # At an integer point t is a multiple of 1/scale.
    for v in kernel([(b, *(scale * c for c in a)) for b, *a in equations], n + 1) if scale else ():
        _, p, q = map(int, gcdext(best[0], v[0]))
        best = [p * a + q * b for a, b in zip(best, v)]
    return tuple(mpq(c * scale, best[0] or 1) for c in best[1:])


def _mapped(vectors: Matrix, forms: Matrix) -> Vectors:
    return tuple(primitive_vectors(inner_products(vectors, forms)))


class Chart:
    """
    The map from ``(t, y)`` to ``t*drift + y*basis``, onto the dilates of an affine subspace.

    If ``t`` is a multiple of ``step``, the integer ``y`` give the lattice points, and otherwise
    there are none. A ``step`` of 0 stands for a subspace through the origin, where any ``t`` does.
    """

    def __init__(self, equations: Vectors, n: int) -> None:
        self._equations, self._n, self._is_identity = equations, n, not equations

    @cached_property
    def basis(self) -> Vectors:
        """A reduced basis of the lattice that is parallel to the subspace."""
        return kernel([row[1:] for row in self._equations], self._n)

    @cached_property
    def drift(self) -> tuple[Q, ...]:
        """A point of the subspace, whose multiple is a lattice point whenever any is."""
        return _drift(self._equations, self._n)

    @cached_property
    def step(self) -> Q:
        """The least dilation at which the subspace holds lattice points."""
        if len(self._equations) == 1 and self._equations[0][0]:
            b, *a = self._equations[0]
            return mpq(math.gcd(*a), abs(b))
        return return_time(self.drift)

    def meets_lattice(self, t: Q) -> bool:
        """Tell whether the dilate of the subspace holds lattice points."""
        return not self.step or not t % self.step

    @cached_property
    def _matrix(self) -> Vectors:
        """A positive multiple of the matrix that takes ``(t, y)`` to ``(t, x)``, from the right."""
        scale = common_denominator(self.drift)
        rows = [(1, *self.drift), *((0, *v) for v in self.basis)]
        return tuple(tuple(int(c * scale) for c in row) for row in rows)

    def rows(self, rows: Matrix) -> Vectors:
        """Return ambient rows in these coordinates."""
        return tuple(map(tuple, rows)) if self._is_identity else _mapped(rows, self._matrix)

    def ambient_points(self, points: Matrix) -> Vectors:
        """Return points ``(q, y...)`` as ambient ones."""
        if self._is_identity:
            return tuple(map(tuple, points))
        return _mapped(points, list(zip(*self._matrix)))

    def points(self, points: Matrix) -> Vectors:
        """Return ambient points ``(q, p...)`` in these coordinates."""
        if self._is_identity:
            return tuple(map(tuple, points))
        columns = pivots(self._matrix)[1]
        _, inverse = adjugate_of([[row[j] for j in columns] for row in self._matrix])
        return _mapped([[p[j] for j in columns] for p in points], inverse)

    def weight(self, weight: Weight) -> Weight:
        """Return an ambient weight as a function of ``(t, y)``."""
        return weight.pull_back([self.drift, *self.basis])
