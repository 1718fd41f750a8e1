"""The points at which expressions are evaluated, and what is wanted of them there."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Flag
from itertools import groupby
from typing import Any

from ..arithmetic.arrays import RationalArray, floor
from ..arithmetic.bivariate import LocalPolynomial, accumulate, horner
from ..arithmetic.formulas import Atom, Formula, argument
from ..driver.limits import require
from ..support.rationals import Q


class Depth(Flag):
    """Which variables are kept. Otherwise ``n`` is 0, and ``s`` is the point."""

    VALUE = 0
    CONSTITUENT = 1  # n
    LOCAL = 2  # s, which is meaningful only away from the jumps
    GERM = 3  # both


class EvaluationPoint:
    """A point, or an array of some of ``total`` points, with the local polynomials found there."""

    def __init__(self, x: Any, depth: Depth, total: int = 1) -> None:
        self.x, self.depth, self.total = x, depth, total
        self.n: LocalPolynomial = {(1, 0): 1} if Depth.CONSTITUENT in depth else {}
        self.s: LocalPolynomial = {(0, 1): 1} if Depth.LOCAL in depth else {(0, 0): x}
        self.t: LocalPolynomial = {**self.s, **self.n}
        self.found: dict[Any, LocalPolynomial] = {}
        self._moved: dict[tuple[Q, Q, Depth], EvaluationPoint] = {}

    def moved(self, a: Q, b: Q, also: Depth) -> EvaluationPoint:
        """Return the evaluation point at ``a*x + b``, which ``also`` keeps the given variables."""
        depth = self.depth | also
        if (a, b, depth) == (1, 0, self.depth):
            return self
        if (a, b, depth) not in self._moved:
            self._moved[a, b, depth] = EvaluationPoint(self.x * a + b, depth, self.total)
        return self._moved[a, b, depth]

    def require_order(self, order: int, bits: int) -> None:
        """Check the work on a product of total degree ``order``, whose factors each add bits."""
        top = self.x.bound if isinstance(self.x, RationalArray) else abs(self.x.numerator)
        size = order * (bits + max(int(top * self.x.denominator).bit_length() - 1, 0))
        variables = bool(self.n) + (Depth.LOCAL in self.depth)
        work = order ** (variables + 1) * (1 + size // 512) if variables else 8 * size
        require("evaluations", work, f"a function of degree {order} in its variable and atoms")


def _sum_of_products(
    terms: Iterable[tuple[Sequence[Atom], Q]], where: EvaluationPoint
) -> LocalPolynomial:
    """Add up sorted products of atoms, with each first factor taken out of its group."""
    total: LocalPolynomial = {}
    for first, group in groupby(terms, key=lambda term: term[0][:1]):
        if not first:
            accumulate(total, {(0, 0): sum(c for _, c in group)})
            continue
        a, b = argument(first[0])
        factor = accumulate({(0, 0): b - floor(where.x * a + b)}, where.s, a)
        by_power: dict[int, list[tuple[Sequence[Atom], Q]]] = {}
        for atoms, c in group:
            power = atoms.count(first[0])
            by_power.setdefault(power, []).append((atoms[power:], c))
        inner = {power: _sum_of_products(rest, where) for power, rest in by_power.items()}
        accumulate(total, horner(inner, factor))
    return total


def of_formula(formula: Formula, where: EvaluationPoint) -> LocalPolynomial:
    """Return the local polynomial of an expanded formula."""
    return horner(
        {
            k: _sum_of_products(((atoms, c) for (_, atoms), c in terms), where)
            for k, terms in groupby(sorted(formula.items()), key=lambda term: term[0][0])
        },
        where.t,
    )
