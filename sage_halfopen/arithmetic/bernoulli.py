"""Barnes polynomials, with their denominators cleared so that any commutative ring will do."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

from gmpy2 import mpq
from sage.arith.misc import bernoulli

from ..support.rationals import Q, common_denominator
from .arrays import Number
from .polynomials import Polynomial


@cache
def bernoulli_numbers(order: int) -> tuple[Q, ...]:
    """Return the coefficients of ``y^k/k!`` in ``y/(e^y - 1)``, for ``k`` up to ``order``."""
    return tuple(mpq(bernoulli(k)) for k in range(order + 1))


def bernoulli_polynomial(k: int) -> Polynomial:
    """Return the ``k``-th Bernoulli polynomial."""
    numbers = bernoulli_numbers(k)
    return [math.comb(k, i) * numbers[k - i] for i in range(k + 1)]


def power_sum(exponent: int) -> Polynomial:
    """Return the polynomial ``F`` with ``F(x + 1) - F(x) = x^exponent`` and ``F(0) = 0``."""
    return [mpq(0)] + [c / (exponent + 1) for c in bernoulli_polynomial(exponent + 1)[1:]]


def barnes_numerator(k: int, a: Sequence[Number]) -> tuple[Polynomial, int]:
    r"""
    Return ``(f, c)`` with `B_k(x, a) = f(x) / (c \, a_1 \cdots a_d)` and ``c`` an integer.

    The coefficients of ``f`` come from the ``a`` by sums, products and integer multiples
    alone. So the ``a`` may be integers, polynomials or arrays, and nothing is divided.

    EXAMPLES::

        sage: from sage_halfopen.arithmetic.bernoulli import barnes_numerator
        sage: f, c = barnes_numerator(2, [1, 1])
        sage: QQ['x'](f) / c
        x^2 - 2*x + 5/6
    """
    numbers = bernoulli_numbers(k)
    scale = common_denominator(numbers)
    # The coefficients of y^n/n! in the product so far of scale * a*y/(e^(a*y) - 1).
    series: dict[int, Number] = {0: 1}
    for parameter in a:
        factor: dict[int, Number] = {0: scale}
        power = 1
        for i in range(1, k + 1):
            power = power * parameter
            if numbers[i]:
                factor[i] = power * int(numbers[i] * scale)
        series = {
            n: sum(
                series[n - i] * (c * math.comb(n, i)) for i, c in factor.items() if n - i in series
            )
            for n in range(k + 1)
        }
    return [series.get(k - i, 0) * math.comb(k, i) for i in range(k + 1)], scale ** len(a)
