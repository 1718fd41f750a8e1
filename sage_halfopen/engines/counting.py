"""
The count of a dilated parallelepiped by Theorem 1, as a histogram over the group.

Write ``t = n + s`` with ``n`` an integer and ``0 <= s < 1``. The coset of ``beta`` meets
``[0, t)^d`` in ``(n + 1)^k * n^(d - k)`` points, where ``k`` of its coordinates lie below ``s``.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from gmpy2 import mpq

from ..support.deferred import np
from ..support.rationals import Q, floor
from . import polynomials
from .arrays import RationalArray, dtype_for
from .box import Box
from .polynomials import Polynomial
from .tables import Table


def count_polynomial(box: Box, cosets: Iterable[Any], x: Q) -> Polynomial:
    """Return the polynomial of the count at ``x``."""
    d, e = len(box.generators), box.lattice().exponent
    whole = floor(x)
    level = (x - whole) * e
    histogram = [0] * (d + 1)
    for chunk in cosets:
        below = np.zeros(chunk.shape[1], dtype=np.min_scalar_type(d))
        for beta, flipped in zip(chunk, box.flipped):
            below += (beta > 0) & (beta <= floor(level)) if flipped else beta < -floor(-level)
        histogram = polynomials.add(histogram, np.bincount(below).tolist())
    # (n + 1)^k * n^(d - k), reversed, is (1 + n)^k.
    coefficients = polynomials.translate(histogram, 1)[::-1]
    return [mpq(c) for c in polynomials.translate(coefficients, whole)]


def _shape(box: Box) -> tuple[int, Any]:
    """Return the number of rows of the table, and the type of its entries."""
    lattice, d = box.lattice(), len(box.generators)
    rows = lattice.exponent * len(set(box.flipped)) + 1
    bound = lattice.order * math.comb(d, d // 2)
    return rows, np.int32 if bound < 2**31 else dtype_for(bound)


def count_table_bytes(box: Box) -> int:
    """Return the size of :func:`count_table`."""
    rows, dtype = _shape(box)
    return rows * (8 + len(box.generators) * {np.int32: 4, np.int64: 8, object: 48}[dtype])


def count_table(box: Box, cosets: Iterable[Any]) -> Table:
    """Return the table of the count."""
    lattice, d = box.lattice(), len(box.generators)
    e = lattice.exponent
    rows, dtype = _shape(box)
    # A coordinate counts from just after beta on; a flipped one, in (0, 1], from beta on.
    if not any(box.flipped):
        spacing, starts = 1, np.arange(-1, 2 * e, 2)
        starts[0] = 0
    elif all(box.flipped):
        spacing, starts = 1, np.arange(0, 2 * e + 1, 2)
    else:
        spacing, starts = 2, np.arange(rows)
    # passed[k][i] counts the cosets with more than k coordinates behind them in row i.
    passed = np.zeros((d, rows), dtype=dtype)
    for chunk in cosets:
        events = np.empty((chunk.shape[1], d), dtype=np.int64)
        for j, (beta, flipped) in enumerate(zip(chunk, box.flipped)):
            events[:, j] = np.where(beta == 0, e, beta) * spacing if flipped else beta * spacing + 1
        events.sort(axis=1)
        for k in range(d):
            if rows <= 16 * len(events):
                passed[k] += np.bincount(events[:, k], minlength=rows).astype(dtype)
            else:
                np.add.at(passed[k], events[:, k], np.ones(len(events), dtype=dtype))
    for k in range(d):
        np.cumsum(passed[k], out=passed[k])
    # The coefficient of n^(d-1-i) is the sum of binomial(k, i) * passed[k]: a Taylor shift.
    for i in range(d - 1):
        for k in range(d - 2, i - 1, -1):
            passed[k] += passed[k + 1]
    columns = [
        RationalArray(passed[i], 1, lattice.order * math.comb(d, i + 1)) for i in reversed(range(d))
    ]
    return Table(mpq(1), e, starts, [*columns, mpq(lattice.order)])
