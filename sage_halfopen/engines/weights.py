"""Weights to sum over lattice points: products of powers of rational linear forms."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from ..support.rationals import Q, dot

Form = tuple[Q, ...]
Weight = tuple[tuple[Form, int], ...]  # the empty product counts the points
Exponents = tuple[int, ...]


def degree(weight: Weight) -> int:
    """Return the degree of ``weight``."""
    return sum(power for _, power in weight)


def product(forms: Sequence[Form], exponents: Sequence[int]) -> Weight:
    """Return the product of the ``forms`` to the given powers."""
    return tuple((form, int(power)) for form, power in zip(forms, exponents) if power)


def compositions(total: int, length: int) -> Iterator[Exponents]:
    """Yield the tuples of ``length`` natural numbers that add up to ``total``."""
    if length <= 1:
        if length or not total:
            yield (total,) * length
        return
    for first in range(total, -1, -1):
        for rest in compositions(total - first, length - 1):
            yield (first, *rest)


def multinomial(exponents: Sequence[int]) -> int:
    """Return the multinomial coefficient of ``exponents``."""
    return math.factorial(sum(exponents)) // math.prod(map(math.factorial, exponents))


def pull_back(weight: Weight, vectors: Sequence[Sequence[Q]]) -> Weight:
    """Return ``weight`` as a function of the coordinates with respect to ``vectors``."""
    return tuple((tuple(mpq(dot(form, w)) for w in vectors), power) for form, power in weight)


def monomials(weight: Weight, variables: int) -> dict[Exponents, Q]:
    """Return ``weight`` expanded, as a map from exponents to nonzero coefficients."""
    terms: dict[Exponents, Q] = {(0,) * variables: mpq(1)}
    for form, power in weight:
        for _ in range(power):
            raised: dict[Exponents, Q] = {}
            for alpha, c in terms.items():
                for j, a in enumerate(form):
                    if a:
                        beta = (*alpha[:j], alpha[j] + 1, *alpha[j + 1 :])
                        raised[beta] = raised.get(beta, 0) + a * c
            terms = raised
    return {alpha: c for alpha, c in terms.items() if c}


def count_monomials(weight: Weight) -> int:
    """Return an upper bound on the number of :func:`monomials`."""
    used = {j for form, _ in weight for j, a in enumerate(form) if a}
    each = math.prod(math.comb(power + sum(map(bool, f)) - 1, power) for f, power in weight)
    return max(min(each, math.comb(max(degree(weight) + len(used) - 1, 0), degree(weight))), 1)
