"""Kernels and ranks of integer matrices, by PARI."""

from __future__ import annotations

from collections.abc import Sequence

from ..support.interrupts import between_instructions
from ..support.rationals import Q, return_time
from .sublattices import Vector, Vectors, integer_columns, pari_matrix


def direction(vector: Sequence[Q]) -> Vector:
    """Return the shortest integer vector along a rational one; 0 for 0."""
    stretch = return_time(vector)
    return tuple(int(c * stretch) for c in vector)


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


@between_instructions()
def pivots(rows: Sequence[Vector]) -> tuple[list[int], list[int]]:
    """Return the indices of the rows and the columns of a largest invertible submatrix."""
    if not rows or not rows[0]:
        return [], []
    columns, chosen = pari_matrix(rows).matindexrank()
    return [int(i) - 1 for i in chosen], [int(j) - 1 for j in columns]
