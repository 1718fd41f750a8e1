"""
Expanded formulas over the rationals, as plain dictionaries.

An atom ``(p, q, r)`` is the fractional part of ``(p*t + q)/r``, in lowest terms with
``p != 0`` and ``0 <= q < r``. A monomial ``(k, atoms)`` is ``t^k`` times a sorted tuple of
atoms, which may repeat. A formula maps monomials to nonzero rationals.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from gmpy2 import mpq

from ..support.rationals import Q, floor

Atom = tuple[int, int, int]
Monomial = tuple[int, tuple[Atom, ...]]
Formula = dict[Monomial, Q]

ONE: Monomial = (0, ())


def atom(a: Q, b: Q) -> Atom:
    """Return the atom ``<a*t + b>``, for ``a != 0``."""
    r = math.lcm(int(a.denominator), int(b.denominator))
    return int(a * r), int(b * r) % r, r


def argument(x: Atom) -> tuple[Q, Q]:
    """Return ``(a, b)`` for the atom ``<a*t + b>``."""
    return mpq(x[0], x[2]), mpq(x[1], x[2])


def polynomial(coefficients: Sequence[Q]) -> Formula:
    """Return the polynomial in ``t`` with the given coefficients, ascending."""
    return {(k, ()): mpq(c) for k, c in enumerate(coefficients) if c}


def fractional_part(a: Q, b: Q) -> Formula:
    """Return ``<a*t + b>``."""
    return {(0, (atom(a, b),)): mpq(1)} if a else polynomial([b - floor(b)])


def accumulate(total: Formula, f: Formula, scale: Q = 1) -> Formula:
    """Add ``scale * f`` to ``total`` in place, and return ``total``."""
    for monomial, c in f.items():
        c = total.get(monomial, 0) + c * scale
        if c:
            total[monomial] = c
        else:
            total.pop(monomial, None)
    return total


def multiply(f: Formula, g: Formula) -> Formula:
    """Return ``f * g``."""
    product: Formula = {}
    for (i, left), a in f.items():
        for (j, right), b in g.items():
            monomial = (i + j, tuple(sorted(left + right)) if left and right else left + right)
            product[monomial] = product.get(monomial, 0) + a * b
    return {monomial: c for monomial, c in product.items() if c}


def compose(coefficients: Sequence[Q], f: Formula) -> Formula:
    """Return the polynomial with the given coefficients, ascending, at ``f``."""
    value: Formula = {}
    for c in reversed(coefficients):
        value = accumulate(multiply(value, f), polynomial([c]))
    return value


def substitute(f: Formula, a: Q, b: Q, lag: Q = 0) -> Formula:
    """Return ``f`` with ``a*t + b`` for ``t``, and ``a*t + b + lag`` inside atoms; ``a != 0``."""
    moved = {}
    for x in {x for _, atoms in f for x in atoms}:
        slope, offset = argument(x)
        moved[x] = atom(slope * a, slope * (b + lag) + offset)
    powers = {
        k: [(i, math.comb(k, i) * a**i * b ** (k - i)) for i in range(0 if b else k, k + 1)]
        for k in {k for k, _ in f}
    }
    result: Formula = {}
    for (k, atoms), c in f.items():
        atoms = tuple(sorted(moved[x] for x in atoms))
        for i, weight in powers[k]:
            result[i, atoms] = result.get((i, atoms), 0) + c * weight
    return {monomial: c for monomial, c in result.items() if c}


def coefficient(f: Formula, k: int) -> Formula:
    """Return the coefficient of ``t^k`` in ``f``."""
    return {(0, atoms): c for (i, atoms), c in f.items() if i == k}
