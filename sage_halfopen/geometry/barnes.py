"""Barnes polynomials over any ring, and moments by Theorem 4."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression

from ..engines import weights
from ..engines.barnes import barnes_numerator
from ..engines.box import Box
from ..engines.weights import Exponents, Weight
from ..rings import parts as linear
from ..rings import scalars
from ..rings.combinations import Combination
from ..rings.functor import without_variable
from ..rings.parts import Parts
from ..support import arguments
from ..support.limits import require
from ..support.rationals import dot
from . import forms
from .dedekind import vertex_sum
from .sums import subsets


def barnes_polynomial(k: Any, a: Any) -> Any:
    r"""
    Return the Barnes polynomial `B_k(x, a)`.

    It is defined by

    .. MATH::

        \frac{y^d e^{xy}}{(e^{a_1 y} - 1) \cdots (e^{a_d y} - 1)}
        = \sum_{k \ge 0} B_k(x, a) \frac{y^k}{k!}.

    INPUT:

    - ``k`` -- an integer, at least 0
    - ``a`` -- a list of nonzero parameters, which may repeat: rational, algebraic, complex or
      floating numbers, polynomials or symbolic expressions

    OUTPUT: a polynomial in ``x`` over the field of the parameters

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: barnes_polynomial(2, [1, 1])
        x^2 - 2*x + 5/6
        sage: barnes_polynomial(3, [1]) == bernoulli_polynomial(polygen(QQ), 3)
        True
        sage: K.<a, b> = QQ[]
        sage: (a * b * barnes_polynomial(2, [a, b])).list()
        [1/6*a^2 + 1/2*a*b + 1/6*b^2, -a - b, 1]
    """
    k = arguments.natural(k, "k")
    base, values = forms.scalar_vector(arguments.entries(a, "a", "a list of nonzero numbers"), "a")
    if not values:
        raise ValueError("a is empty; give at least one nonzero parameter")
    for j, value in enumerate(values):
        if scalars.is_zero(value):
            raise ValueError(f"a[{j}] is 0, where B_k has a pole; give nonzero parameters")
    return _barnes(k, base, values)


def barnes_polynomial_of(box: Box, k: int, z: Any) -> Any:
    """Return ``B_k(x, a)``, where ``a`` holds the inner products of the generators with ``z``."""
    base, entries = forms.direction(z, len(box.generators[0]))
    exact = [scalars.exact(c) for c in entries]
    values = [dot(w, exact) for w in box.generators]
    for j, value in enumerate(values):
        if scalars.is_zero(value):
            raise ValueError(
                f"z is orthogonal to generators[{j}], which makes a Barnes parameter 0; "
                "choose another z, or use moment(), which allows this one"
            )
    return _barnes(k, base, values)


def _barnes(k: int, base: Any, values: Sequence[Any]) -> Any:
    symbolic = isinstance(values[0], Expression)
    breadth = len(values) if symbolic else base.ngens() if scalars.is_polynomial_ring(base) else 1
    require("terms", (k + 1) * math.comb(k + breadth - 1, k) * len(values), "the Barnes polynomial")
    exact = [scalars.exact(c) for c in values]
    if symbolic:
        generic = forms.variables("a", len(values))
        numerators, scale = barnes_numerator(k, generic.gens())
        numerators = [generic(c)(*values) for c in numerators]
    else:
        numerators, scale = barnes_numerator(k, exact)
    field, product = base.fraction_field(), math.prod(exact)
    taken = {str(v) for c in values if symbolic for v in c.variables()}
    name = next(
        x for x in ("x", "x_", "x__") if x not in taken and without_variable(base, x) is base
    )
    # Sage does not cancel numbers from a quotient of polynomials, so the scale goes on top.
    return PolynomialRing(field, name)([field(c * QQ((1, scale)) / product) for c in numerators])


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
