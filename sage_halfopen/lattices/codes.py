"""
Linear codes over ``Z/e``, as the lattices that their words span together with ``e * Z^d``.

The group of a parallelepiped is such a code, and the rows of its matrix span the dual code.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from .linear_algebra import hermite_basis
from .sublattices import Vector, Vectors


def hermite_rows(rows: Sequence[Sequence[int]], e: int, d: int) -> Vectors:
    """
    Return the Hermite basis of the span of the ``rows`` and ``e * Z^d``, which is triangular.

    EXAMPLES::

        sage: from sage_halfopen.lattices.codes import hermite_rows
        sage: hermite_rows([(3, 1, 2)], 4, 3)
        ((1, 3, 2), (0, 4, 0), (0, 0, 4))
    """
    basis = hermite_basis([[c % e for c in row] for row in rows], d, d, e)
    return tuple(map(tuple, basis.values()))


def digits(rows: Sequence[Sequence[int]], e: int, d: int) -> list[tuple[int, Vector]]:
    """Return pairs ``(n, v)``: each word is one sum of ``k * v`` with ``0 <= k < n``."""
    return [(e // v[j], v) for j, v in enumerate(hermite_rows(rows, e, d)) if v[j] < e]


def characters(generators: Vectors, denominators: Vector) -> tuple[list[Vector], int]:
    """
    Return rows and a modulus ``f`` for the dual code, with a scale for each coordinate.

    The lattice points have the coordinates ``b[j] / denominators[j]``, for the integer vectors
    ``b`` that the rows annihilate modulo ``f``.
    """
    f = math.lcm(*(n // math.gcd(n, *w) for w, n in zip(generators, denominators)))
    return list(zip(*([c * f // n % f for c in w] for w, n in zip(generators, denominators)))), f
