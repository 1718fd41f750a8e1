"""
The rational factors in the top coefficients of a polytope.

At a vertex ``s``, take a simplicial cone with primitive normals, of determinant ``D``, and let
``y`` be the values of a form on the dual rays. The cone's generating function is
``exp(t*s) * T(y) / (D * prod(-y))``. Here ``T`` is a power series that starts with 1, and its
coefficient of a monomial depends only on the facets that occur in that monomial.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from gmpy2 import mpq, mpz

from ...arithmetic.weights import Weight
from ...driver.limits import require
from ...driver.progress import Progress
from ...lattices.linear_algebra import adjugate_of, inner_products
from ...lattices.sublattices import Vector
from ...regions.tangent_triangulation import VertexCone
from ...support.rationals import Q, dot
from .generic_forms import generic_powers

#: A normal, its value at the vertex, and whether the facet is open.
Facet = tuple[Vector, Q, bool]


def count_factors(cones: int, d: int, weight: Weight, r: int) -> int:
    """Return the number of products that :func:`factors` adds up."""
    directions = weight.count_powers() * (weight.degree + 1 if weight.is_power() else 1)
    return cones * directions * (math.comb(d + r - 1, r) + d * d // 8)


def factors(cones: Sequence[VertexCone], weight: Weight, r: int) -> dict[tuple[Facet, ...], Q]:
    """
    Return the factor of each coefficient of ``T`` in the coefficient ``r`` places below the top.

    A key lists ``r`` facets, with repeats, for the monomial. The polytope has full dimension.
    """
    d, m = len(cones[0][0]), weight.degree
    require(
        "evaluations", 10 * count_factors(len(cones), d, weight, r), "the sum over the vertices"
    )
    total: dict[tuple[int, ...], Q] = {}
    index: dict[Facet, int] = {}
    inverses = []
    each = count_factors(1, d, weight, r) // 2 + 1
    with Progress("vertices", 2 * len(cones), "cones", factor=each) as progress:
        for _, normals, _ in cones:
            inverses.append(adjugate_of(normals))
            progress.advance()
        all_rays = list({ray for _, rays in inverses for ray in rays})
        powers = generic_powers(
            weight.differences(d),
            d,
            8 * len(all_rays),
            lambda z: all(inner_products([z], all_rays)[0]),
        )
        for (vertex, normals, strict), (order, rays) in zip(cones, inverses):
            facets = [
                index.setdefault((a, dot(a, vertex), s), len(index))
                for a, s in zip(normals, strict)
            ]
            for (form, c), values in zip(powers.items(), inner_products(list(powers), rays)):
                # These are the values on the dual rays, times the order.
                y = dict(zip(facets, map(mpz, values)))
                scale = c * mpq(dot(form, vertex)) ** (d + m - r) * mpq(order) ** (d - 1 - r)
                scale /= math.prod(y.values()) * (-1) ** d
                for key in itertools.combinations_with_replacement(sorted(y), r):
                    total[key] = total.get(key, 0) + scale * math.prod([y[i] for i in key])
            progress.advance()
    listed, scale = list(index), mpq(math.factorial(m), math.factorial(d + m - r))
    return {tuple(listed[i] for i in key): c * scale for key, c in total.items() if c}
