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
import random
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq, mpz

from ...arithmetic import matrices
from ...arithmetic.weights import Weight
from ...lattices.sublattices import Vector
from ...regions.tangent_triangulation import VertexCone
from ...support.limits import require
from ...support.progress import Progress
from ...support.rationals import Q, dot

#: A normal, its value at the vertex, and whether the facet is open.
Facet = tuple[Vector, Q, bool]
NANOSECONDS_PER_FACTOR = 4000


def count_factors(cones: int, d: int, weight: Weight, r: int) -> int:
    """Return the number of products that :func:`factors` adds up."""
    directions = weight.count_powers() * (weight.degree + 1 if weight.is_power() else 1)
    return cones * directions * (math.comb(d + r - 1, r) + d * d // 8)


def _generic_powers(weight: Weight, d: int, duals: Sequence[Any]) -> list[tuple[Vector, Q]]:
    """Write ``weight`` in powers of forms that vanish on no ray."""
    steps = weight.differences(d)
    for attempt in itertools.count():
        rng, bits = random.Random(attempt), (len(duals) * d * len(steps)).bit_length() + 4 + attempt
        start = [rng.getrandbits(bits) for _ in range(d)]
        powers = [(tuple(a + b for a, b in zip(start, step)), c) for step, c in steps.items()]
        forms = matrices.integers([form for form, _ in powers]).reshape(-1, d)
        if all((matrices.product(forms, rays) != 0).all() for rays in duals):
            break
    return powers


def factors(cones: Sequence[VertexCone], weight: Weight, r: int) -> dict[tuple[Facet, ...], Q]:
    """
    Return the factor of each coefficient of ``T`` in the coefficient ``r`` places below the top.

    A key lists ``r`` facets, with repeats, for the monomial. The polytope has full dimension.
    """
    d, m = len(cones[0][0]), weight.degree
    require(
        "evaluations", 10 * count_factors(len(cones), d, weight, r), "the sum over the vertices"
    )
    orders, duals, total = [], [], dict[tuple[int, ...], Q]()
    index: dict[Facet, int] = {}
    with Progress("vertices", 2 * len(cones), "cones") as progress:
        for first in range(0, len(cones), 128):
            stack = matrices.integers([normals for _, normals, _ in cones[first : first + 128]])
            found = matrices.adjugates(stack)
            orders += found[0].tolist()
            duals += list(found[1])
            progress.advance(len(stack))
        powers = _generic_powers(weight, d, duals)
        for (vertex, normals, strict), order, rays in zip(cones, orders, duals):
            facets = [
                index.setdefault((a, dot(a, vertex), s), len(index))
                for a, s in zip(normals, strict)
            ]
            for form, c in powers:
                # These are the values on the dual rays, times the order.
                y = dict(
                    zip(
                        facets,
                        map(mpz, matrices.product(matrices.integers([form]), rays)[0].tolist()),
                    )
                )
                scale = c * mpq(dot(form, vertex)) ** (d + m - r) * mpq(order) ** (d - 1 - r)
                scale /= math.prod(y.values()) * (-1) ** d
                for key in itertools.combinations_with_replacement(sorted(y), r):
                    total[key] = total.get(key, 0) + scale * math.prod([y[i] for i in key])
                progress.advance(0)
            progress.advance()
    listed, scale = list(index), mpq(math.factorial(m), math.factorial(d + m - r))
    return {tuple(listed[i] for i in key): c * scale for key, c in total.items() if c}
