"""Kernels and ranks of integer matrices."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..arithmetic import matrices
from ..support.deferred import np
from ..support.interrupts import between_instructions
from ..support.rationals import Q
from .sublattices import Vector, Vectors, integer_columns, pari_matrix


def direction(vector: Sequence[Q]) -> Vector:
    """Return the shortest integer vector along a rational one; 0 for 0."""
    scale = math.lcm(*[c.denominator for c in vector])
    whole = [int(c * scale) for c in vector]
    divisor = math.gcd(*whole) or 1
    return tuple([c // divisor for c in whole])


def unit_vectors(n: int) -> Vectors:
    """Return the standard basis of ``Z^n``."""
    return tuple(tuple(int(i == j) for j in range(n)) for i in range(n))


@between_instructions()
def kernel(rows: Sequence[Vector], n: int) -> Vectors:
    """
    Return a reduced basis of the integer vectors of length ``n`` on which the ``rows`` vanish.
    """
    if not rows or not n:
        return unit_vectors(n)
    return integer_columns(pari_matrix(rows).mattranspose().matkerint())


def pivots(rows: Sequence[Vector]) -> tuple[list[int], list[int]]:
    """Return the first rows that span all, and as many columns in which they are independent."""
    chosen: list[int] = []
    columns: list[int] = []
    # It takes longer to hand a thousand rows to PARI than to eliminate them here.
    work, left, last = matrices.integers(rows), np.arange(len(rows)), 1
    while work.size and (alive := (work != 0).any(axis=1)).any():
        work, left = (
            matrices.fitted(work[alive], 2 * max(matrices.largest(work), last) ** 2),
            left[alive],
        )
        j = int(np.flatnonzero(work[0])[0])
        chosen.append(int(left[0]))
        columns.append(j)
        pivot = int(work[0, j])
        work, last = (work * pivot - work[:, j, None] * work[0]) // last, abs(pivot)
    return chosen, sorted(columns)
