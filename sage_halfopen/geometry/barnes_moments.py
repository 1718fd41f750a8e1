"""Moments by Theorem 4: Barnes polynomials times Dedekind sums."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ

from ..engines import weights
from ..engines.barnes import barnes_numerator
from ..engines.box import Box
from ..engines.weights import Exponents, Weight
from ..rings import parts as linear
from ..rings.combinations import Combination
from ..rings.parts import Parts
from ..support.limits import require
from ..support.rationals import dot
from . import forms
from .dedekind import vertex_sum
from .sums import subsets


def _theorem_4(
    box: Box, m: int, base: Any, a: Sequence[Any], powers: Callable[[int], list[tuple[Any, Weight]]]
) -> Parts:
    """
    Return the right side of Theorem 4(a), times the product of the parameters ``a``.

    ``powers(k)`` is the ``k``-th power of the inner product with ``z``, as scalars and weights.
    """
    d = len(a)
    vertices = list(subsets(range(d)))
    require("terms", len(vertices) * sum(len(powers(k)) for k in range(d + m + 1)) * 8, "Theorem 4")
    terms = []
    for k in range(d + m + 1):
        numerator, scale = barnes_numerator(k, a)
        factor = mpq(math.factorial(m) * math.comb(d + m, k), math.factorial(d + m) * scale)
        for I in vertices:
            height = sum((a[i] for i in I), base.zero())
            barnes = linear.collect(
                base,
                (
                    (c * height**i, Combination.polynomial([0] * i + [1]))
                    for i, c in enumerate(numerator)
                ),
            )
            mu = linear.collect(base, ((c, vertex_sum(box, I, w)) for c, w in powers(d + m - k)))
            terms.append((factor * (-1) ** (d - len(I)), linear.multiply(base, barnes, mu)))
    return linear.combine(terms)


def _monomial_sums(box: Box, m: int) -> dict[Exponents, Combination]:
    """Return the sum of each monomial of degree ``m`` in the coordinates of the generators."""
    duals = box.lattice().duals
    ring = forms.variables("a", len(duals))

    def monomial(exponents: Exponents, more: int = 0) -> Any:
        return forms.from_exponents(ring, {tuple(k + more for k in exponents): 1})

    @cache
    def powers(k: int) -> list[tuple[Any, Weight]]:
        return [
            (monomial(gamma) * weights.multinomial(gamma), weights.product(duals, gamma))
            for gamma in weights.compositions(k, len(duals))
        ]

    require("terms", 8 * 2 ** len(duals) * math.comb(2 * len(duals) + m, len(duals)), "Theorem 4")
    numerator = _theorem_4(box, m, ring, ring.gens(), powers)
    # The moment is a polynomial in the a_j, so their product divides the numerator.
    return {
        alpha: Combination.sum(
            [(mpq(1, weights.multinomial(alpha)), numerator[monomial(alpha, 1)])]
        )
        for alpha in weights.compositions(m, len(duals))
    }


def sums_by_theorem_4(box: Box) -> Callable[[Weight], Combination]:
    """Return the function that sums a weight over the dilate by Theorem 4."""
    monomial_sums = cache(lambda m: _monomial_sums(box, m))

    def summed(weight: Weight) -> Combination:
        m = weights.degree(weight)
        # The count does not depend on z, and takes the one that makes every parameter 1.
        form = weight[0][0] if weight else tuple(map(sum, zip(*box.lattice().duals)))
        a = [QQ(dot(w, form)) for w in box.generators]
        if len(weight) <= 1 and all(a):
            parts = _theorem_4(box, m, QQ, a, lambda k: [(1, ((form, k),) if k else ())])
            return Combination.sum((1 / mpq(math.prod(a)), f) for f in parts.values())
        expanded = weights.monomials(weights.pull_back(weight, box.generators), len(a))
        return Combination.sum((c, monomial_sums(m)[alpha]) for alpha, c in expanded.items())

    return summed
