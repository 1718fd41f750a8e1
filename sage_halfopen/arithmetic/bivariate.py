"""
Local polynomials: what a function is near a point, in two variables.

On the piece that holds ``x``, a quasi-polynomial is ``sum c_k(s) t^k`` with each ``c_k`` an
ordinary polynomial, and ``t - s`` a multiple of the period. Written in ``n = t - s`` and ``s``,
this is its local polynomial: a map from ``(i, j)`` to the coefficient of ``n^i s^j``. In these
variables a sum over lattice points does not depend on ``s`` at all.
"""

from __future__ import annotations

import math

from . import polynomials
from .arrays import Number, RationalArray

LocalPolynomial = dict[tuple[int, int], Number]


def _is_zero(c: Number) -> bool:
    return not isinstance(c, RationalArray) and not c


def accumulate(total: LocalPolynomial, f: LocalPolynomial, scale: Number = 1) -> LocalPolynomial:
    """Add ``scale * f`` to ``total`` in place, and return ``total``."""
    for key, c in f.items():
        c = c if isinstance(scale, int) and scale == 1 else c * scale
        total[key] = total[key] + c if key in total else c
    return total


def multiply(f: LocalPolynomial, g: LocalPolynomial) -> LocalPolynomial:
    """Return ``f * g``."""
    product: LocalPolynomial = {}
    for (i, j), b in g.items():
        if not _is_zero(b):
            accumulate(product, {(i + k, j + m): a for (k, m), a in f.items()}, b)
    return product


def _power(f: LocalPolynomial, exponent: int) -> LocalPolynomial:
    result = f
    for digit in bin(exponent)[3:]:
        result = multiply(result, result)
        if digit == "1":
            result = multiply(result, f)
    return result


def horner(coefficients: dict[int, LocalPolynomial], x: LocalPolynomial) -> LocalPolynomial:
    """Return the sum of ``coefficients[k] * x^k``."""
    total: LocalPolynomial = {}
    powers = sorted(coefficients, reverse=True)
    for k, below in zip(powers, [*powers[1:], 0]):
        accumulate(total, coefficients[k])
        if k > below:
            total = multiply(total, _power(x, k - below))
    return total


def derivative(f: LocalPolynomial) -> LocalPolynomial:
    """Return the derivative of ``f`` in ``s``, which is that of the function."""
    return {(i, j - 1): c * j for (i, j), c in f.items() if j}


def substitute(f: LocalPolynomial, n: LocalPolynomial, s: LocalPolynomial) -> LocalPolynomial:
    """Return ``f`` with the given local polynomials for its two variables."""
    rows: dict[int, dict[int, LocalPolynomial]] = {}
    for (i, j), c in f.items():
        rows.setdefault(i, {})[j] = {(0, 0): c}
    return horner({i: horner(row, s) for i, row in rows.items()}, n)


def coefficient(f: LocalPolynomial, k: int, s: LocalPolynomial) -> LocalPolynomial:
    """Return the coefficients in ``t`` of a local polynomial whose ``s`` is the point ``x``."""
    rows: dict[int, LocalPolynomial] = {}
    for (i, j), c in f.items():
        if i >= k:
            rows.setdefault(i - k, {})[0, j] = c * (math.comb(i, k) * (-1) ** (i - k))
    return horner(rows, s)


def constituent(f: LocalPolynomial, x: Number) -> list[Number]:
    """Return the coefficients in ``t`` of a local polynomial whose ``s`` is the point ``x``."""
    top = max((i for i, _ in f), default=0)
    return polynomials.translate([f.get((i, 0), 0) for i in range(top + 1)], -x)
