"""
Expanded formulas over the rationals, as plain dictionaries.

An atom ``(p, q, r)`` is the fractional part of ``(p*t + q)/r``, in lowest terms with
``p != 0`` and ``0 <= q < r``. A monomial ``(k, atoms)`` is ``t^k`` times a sorted tuple of
atoms, which may repeat. A formula maps monomials to nonzero rationals.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from gmpy2 import mpq

from ..driver.limits import require
from ..support.rationals import Q, floor

#: In several variables the slope is a tuple; see :mod:`.multivariate`.
Atom = tuple[Any, int, int]
Monomial = tuple[int, tuple[Atom, ...]]
Formula = dict[Monomial, Q]

Key = TypeVar("Key")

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


def on_integers(a: Q, b: Q) -> Formula:
    """Return the function that is 1 where ``a*t + b`` is an integer, and else 0; ``a != 0``."""
    return {ONE: mpq(1), (0, (atom(a, b),)): mpq(-1), (0, (atom(-a, -b),)): mpq(-1)}


def accumulate(total: dict[Key, Q], f: dict[Key, Q], scale: Q = 1) -> dict[Key, Q]:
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
    for x in atoms_of(f):
        slope, offset = argument(x)
        moved[x] = atom(slope * a, slope * (b + lag) + offset)
    require("terms", max((k for k, _ in f), default=0) ** 2 // 64 if b else 0, "the substitution")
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


def replace_atoms(f: Formula, images: Mapping[Atom, Formula]) -> Formula:
    """Return ``f`` with the ``images`` in place of their atoms, by Horner's rule in each."""
    total: Formula = {}
    groups: dict[Atom, dict[int, Formula]] = {}
    for (k, atoms), c in f.items():
        first = next((x for x in atoms if x in images), None)
        if first is None:
            total[k, atoms] = c
        else:
            rest = tuple(x for x in atoms if x != first)
            groups.setdefault(first, {}).setdefault(len(atoms) - len(rest), {})[k, rest] = c
    for x, by_power in groups.items():
        value: Formula = {}
        for power in range(max(by_power), 0, -1):
            accumulate(value, replace_atoms(by_power.get(power, {}), images))
            require("terms", len(total) + len(value) * len(images[x]), "rewriting the formula")
            value = multiply(value, images[x])
        accumulate(total, value)
    return total


def atoms_of(f: Formula) -> set[Atom]:
    """Return the atoms that occur in ``f``."""
    return {x for _, atoms in f for x in atoms}


def one_sided(f: Formula, side: int) -> Formula:
    """Return the limit of ``f`` from the right if ``side`` is 1, and from the left if it is -1."""
    mirrors = {
        (p, q, r): {ONE: mpq(1), (0, ((-p, -q % r, r),)): mpq(-1)}
        for p, q, r in atoms_of(f)
        if p * side < 0
    }
    return replace_atoms(f, mirrors)


def derivative(f: Formula) -> Formula:
    """Return a formula that is the derivative of ``f`` wherever no atom jumps."""
    total: Formula = {}
    for (k, atoms), c in f.items():
        accumulate(total, {(k - 1, atoms): c}, k)
        for i, (p, _, r) in enumerate(atoms):
            accumulate(total, {(k, atoms[:i] + atoms[i + 1 :]): c}, mpq(p, r))
    return total
