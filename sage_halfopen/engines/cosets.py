"""
The sum of a weight over the points of one coset in a box, in closed form.

Here points have their coordinates with respect to the generators, so a coset is
``beta + Z^d``, and the box cuts it in a product of ``d`` arithmetic progressions. A monomial
sums to a product of power sums. If every interval slides, there is one point (Lemma 1).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from ..support.rationals import Q, dot
from . import formulas, polynomials, weights
from .arrays import floor
from .barnes import power_sum
from .box import Box
from .formulas import Formula
from .polynomials import Polynomial
from .weights import Weight


def summands(box: Box, weight: Weight) -> dict[Any, Q]:
    """
    Write ``weight`` as a combination of summands, which have a closed form.

    A summand is a weight in the box's coordinates if no interval grows, and else the exponents
    of a monomial in them.
    """
    weight = weights.pull_back(weight, box.generators)
    return weights.monomials(weight, len(box.rates)) if box.growth() else {weight: mpq(1)}


def first_point(beta: Any, bound: Any, flipped: bool) -> Any:
    """Return the least point of ``beta + Z`` from ``bound`` on, or past it if ``flipped``."""
    return beta + floor(bound - beta) + 1 if flipped else beta - floor(beta - bound)


def _power(base: Polynomial, exponent: int) -> Polynomial:
    result: Polynomial = [1]
    for _ in range(exponent):
        result = polynomials.multiply(result, base)
    return result


def coset_polynomials(
    box: Box, beta: Sequence[Any], x: Any, wanted: Sequence[Any]
) -> Iterator[Polynomial]:
    """Yield the polynomial at ``x`` of each wanted summand. ``beta`` and ``x`` may be arrays."""
    speeds = box.speeds()
    ends = [first_point(b, x * r, f) for b, r, f in zip(beta, speeds, box.flipped)]
    if not box.growth():
        for weight in wanted:
            result: Polynomial = [1]
            for form, exponent in weight:
                line = [sum(y * a for y, a in zip(ends, form) if a), dot(form, speeds)]
                result = polynomials.multiply(result, _power(line[: 1 + bool(line[1])], exponent))
            yield result
        return
    factors = {}
    for j, exponent in {pair for alpha in wanted for pair in enumerate(alpha)}:
        if box.rates[j] is None:
            sums = power_sum(exponent)
            factor = polynomials.translate(sums, ends[j])
            factor[0] -= polynomials.evaluate(sums, first_point(beta[j], 0, box.flipped[j]))
        else:
            factor = _power([ends[j], speeds[j]], exponent)
        factors[j, exponent] = factor
    # Neighbours in the list share the product of their common first factors.
    previous: Sequence[int] = ()
    partial: list[Polynomial] = [[1]]
    for alpha in wanted:
        shared = next((j for j, (a, b) in enumerate(zip(alpha, previous)) if a != b), 0)
        del partial[shared + 1 :]
        for j in range(shared, len(alpha)):
            partial.append(polynomials.multiply(partial[-1], factors[j, alpha[j]]))
        previous = alpha
        yield partial[-1]


def _end_formula(beta: Q, speed: Q, flipped: bool, constant_term: bool) -> Formula:
    """Return ``first_point(beta, speed*t, flipped)``, or its coefficient of ``t^0``."""
    line = formulas.polynomial([flipped, 0 if constant_term else speed])
    if flipped:
        return formulas.accumulate(line, formulas.fractional_part(speed, -beta), -1)
    return formulas.accumulate(line, formulas.fractional_part(-speed, beta))


def coset_formulas(
    box: Box, beta: Sequence[Q], wanted: Sequence[Any], constant_term: bool
) -> Iterator[Formula]:
    """Yield the formula of each wanted summand on the coset of ``beta``."""
    ends = [_end_formula(*side, constant_term) for side in zip(beta, box.speeds(), box.flipped)]
    factors: dict[Any, Formula] = {}

    def factor(index: Any, exponent: int) -> Formula:
        monomial = [0] * exponent + [1]
        if not box.growth():
            form: Formula = {}
            for a, end in zip(index, ends):
                formulas.accumulate(form, end, a)
            return formulas.compose(monomial, form)
        if box.rates[index] is not None:
            return formulas.compose(monomial, ends[index])
        sums = power_sum(exponent)
        sums[0] = -polynomials.evaluate(sums, first_point(beta[index], 0, box.flipped[index]))
        return formulas.compose(sums, ends[index])

    for summand in wanted:
        product = formulas.polynomial([1])
        for pair in enumerate(summand) if box.growth() else summand:
            if pair not in factors:
                factors[pair] = factor(*pair)
            product = formulas.multiply(product, factors[pair])
        yield product


def coset_terms(box: Box, weight: Weight) -> int:
    """Estimate how many terms :func:`coset_formulas` writes down for ``weight``."""
    weight = weights.pull_back(weight, box.generators)
    m, growth = weights.degree(weight), box.growth()
    if not growth:
        moving = [(tuple(a * r for a, r in zip(f, box.rates)) + (1,), p) for f, p in weight]
        return weights.count_monomials(tuple(moving))
    # The longest product has even exponents. A term is a power of each atom and one of t.
    atoms = math.prod((m + j) // growth + 2 for j in range(growth))
    return weights.count_monomials(weight) * atoms * (growth + m + 2) // 2
