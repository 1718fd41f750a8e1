"""
The behaviour of a function near a point.

On the piece that holds ``x``, a quasi-polynomial is ``sum c_k(s) t^k`` with each ``c_k`` an
ordinary polynomial, and ``t - s`` a multiple of the period. Its germ is this polynomial in
``n = t - s`` and ``s``: a map from ``(i, j)`` to the coefficient of ``n^i s^j``. In these
variables a sum over lattice points does not depend on ``s`` at all.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from enum import Flag
from itertools import groupby
from typing import Any

from ..engines import polynomials
from ..engines.arrays import RationalArray, floor
from ..engines.formulas import Atom, Formula, argument
from ..support.limits import require
from ..support.rationals import Q

Germ = dict[tuple[int, int], Any]


class Depth(Flag):
    """Which variables of a germ are kept. Otherwise ``n`` is 0, and ``s`` is the point."""

    VALUE = 0
    CONSTITUENT = 1  # n
    LOCAL = 2  # s, which is meaningful only away from the jumps
    GERM = 3  # both


class Probe:
    """A point, or an array of some of ``total`` points, with the germs found there so far."""

    def __init__(self, x: Any, depth: Depth, total: int = 1) -> None:
        self.x, self.depth, self.total = x, depth, total
        self.n: Germ = {(1, 0): 1} if Depth.CONSTITUENT in depth else {}
        self.s: Germ = {(0, 1): 1} if Depth.LOCAL in depth else {(0, 0): x}
        self.t: Germ = {**self.s, **self.n}
        self.found: dict[Any, Germ] = {}
        self._moved: dict[tuple[Q, Q, Depth], Probe] = {}

    def moved(self, a: Q, b: Q, also: Depth) -> Probe:
        """Return the probe at ``a*x + b``, which ``also`` keeps the given variables."""
        depth = self.depth | also
        if (a, b, depth) == (1, 0, self.depth):
            return self
        if (a, b, depth) not in self._moved:
            self._moved[a, b, depth] = Probe(self.x * a + b, depth, self.total)
        return self._moved[a, b, depth]

    def require_order(self, order: int, bits: int) -> None:
        """Check the work on a germ of total degree ``order``, each factor of which adds bits."""
        top = self.x.bound if isinstance(self.x, RationalArray) else abs(self.x.numerator)
        size = order * (bits + max(int(top * self.x.denominator).bit_length() - 1, 0))
        variables = bool(self.n) + (Depth.LOCAL in self.depth)
        work = order ** (variables + 1) * (1 + size // 512) if variables else 8 * size
        require("evaluations", work, f"a function of degree {order} in its variable and atoms")


def _is_zero(c: Any) -> bool:
    return not isinstance(c, RationalArray) and not c


def accumulate(total: Germ, f: Germ, scale: Any = 1) -> Germ:
    """Add ``scale * f`` to ``total`` in place, and return ``total``."""
    for key, c in f.items():
        c = c if isinstance(scale, int) and scale == 1 else c * scale
        total[key] = total[key] + c if key in total else c
    return total


def multiply(f: Germ, g: Germ) -> Germ:
    """Return ``f * g``."""
    product: Germ = {}
    for (i, j), b in g.items():
        if not _is_zero(b):
            accumulate(product, {(i + k, j + m): a for (k, m), a in f.items()}, b)
    return product


def _power(f: Germ, exponent: int) -> Germ:
    result = f
    for digit in bin(exponent)[3:]:
        result = multiply(result, result)
        if digit == "1":
            result = multiply(result, f)
    return result


def horner(coefficients: dict[int, Germ], x: Germ) -> Germ:
    """Return the sum of ``coefficients[k] * x^k``."""
    total: Germ = {}
    powers = sorted(coefficients, reverse=True)
    for k, below in zip(powers, [*powers[1:], 0]):
        accumulate(total, coefficients[k])
        if k > below:
            total = multiply(total, _power(x, k - below))
    return total


def derivative(f: Germ) -> Germ:
    """Return the derivative of ``f`` in ``s``, which is that of the function."""
    return {(i, j - 1): c * j for (i, j), c in f.items() if j}


def substitute(f: Germ, n: Germ, s: Germ) -> Germ:
    """Return ``f`` with the given germs for its two variables."""
    rows: dict[int, dict[int, Germ]] = {}
    for (i, j), c in f.items():
        rows.setdefault(i, {})[j] = {(0, 0): c}
    return horner({i: horner(row, s) for i, row in rows.items()}, n)


def coefficient(f: Germ, k: int, s: Germ) -> Germ:
    """Return the coefficient of ``t^k``, where ``s`` is the germ of the variable ``s``."""
    rows: dict[int, Germ] = {}
    for (i, j), c in f.items():
        if i >= k:
            rows.setdefault(i - k, {})[0, j] = c * (math.comb(i, k) * (-1) ** (i - k))
    return horner(rows, s)


def constituent(f: Germ, x: Any) -> list[Any]:
    """Return the coefficients in ``t`` of a germ that was found at depth ``CONSTITUENT``."""
    top = max((i for i, _ in f), default=0)
    return polynomials.translate([f.get((i, 0), 0) for i in range(top + 1)], -x)


def _sum_of_products(terms: Iterable[tuple[Sequence[Atom], Q]], probe: Probe) -> Germ:
    """Add up sorted products of atoms, with each first factor taken out of its group."""
    total: Germ = {}
    for first, group in groupby(terms, key=lambda term: term[0][:1]):
        if not first:
            accumulate(total, {(0, 0): sum(c for _, c in group)})
            continue
        a, b = argument(first[0])
        factor = accumulate({(0, 0): b - floor(probe.x * a + b)}, probe.s, a)
        by_power: dict[int, list[tuple[Sequence[Atom], Q]]] = {}
        for atoms, c in group:
            power = atoms.count(first[0])
            by_power.setdefault(power, []).append((atoms[power:], c))
        inner = {power: _sum_of_products(rest, probe) for power, rest in by_power.items()}
        accumulate(total, horner(inner, factor))
    return total


def of_formula(formula: Formula, probe: Probe) -> Germ:
    """Return the germ of an expanded formula."""
    return horner(
        {
            k: _sum_of_products(((atoms, c) for (_, atoms), c in terms), probe)
            for k, terms in groupby(sorted(formula.items()), key=lambda term: term[0][0])
        },
        probe.t,
    )
