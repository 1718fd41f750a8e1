"""
Sums of products of periodic Bernoulli functions over the group of a parallelepiped.

**Statement.** Write ``S(p)`` for the sum over the group of the product of ``B_(p_j)(g_j + x_j)``,
and ``H(z)`` for the sum of ``S(p)*z^p/p!`` over the ``p`` of one degree ``m``. Decompose the cone
of the generators into signed unimodular cones, with rays ``u_i`` and first point ``v``. Then
``H(z)`` is the product of all ``z_j``, times the signed sum of the Barnes polynomials
``B_m(<v, z>, b)/m!`` with ``b_i = <u_i, z>``.

**Why.** The points of the shifted cone are those of the parallelepiped plus natural multiples of
the generators. So its generating function, times all ``z_j``, is up to a sign the sum over the
group of the products of ``z_j*exp(g_j*z_j)/(exp(z_j) - 1)``, which generate the Bernoulli
polynomials. The sawtooth is the mean of the two conventions for ``B_1`` at the integers. That is
the mean over all choices of closed facets, each made by an infinitesimal shift of the apex.

``S(p)`` is the ``p``-th finite difference of ``H`` at 0. Where some ``z_j`` are 0, the form ``H``
is that of the projection of the group to the other coordinates, which has far fewer cones.

**Cost.** One decomposition in the full dimension, and there as many values of ``H`` as the product
of the ``p_j``. So for a fixed dimension the time is polynomial in the digits of the volume. The
direct sum is linear in the volume, and the smaller estimate decides.

**Source.** [Bar1994]_. That such sums take polynomial time is shown in [GS2003]_.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from ..arithmetic import polynomials
from ..arithmetic.bernoulli import barnes_numerator, bernoulli_numbers, bernoulli_polynomial
from ..driver.costs import expected, worth
from ..driver.limits import require
from ..driver.progress import Progress
from ..lattices.barvinok import SimplicialCone, SmallCone
from ..lattices.linear_algebra import adjugate_of
from ..lattices.rademacher import rademacher_sum
from ..lattices.sublattices import Vector, Vectors
from ..regions.moving_parallelepiped import MovingParallelepiped
from ..support.deferred import np
from ..support.rationals import Q, common_denominator
from .top.projections import projection

_BLOCK = 2**12  # group elements or cones that are evaluated at once
_JOB = "the Bernoulli sum"


def by_group(region: MovingParallelepiped, p: Vector, x: Sequence[Q]) -> Q:
    """Return the sum from its definition."""
    lattice = region.lattice()
    n = math.lcm(lattice.exponent, common_denominator(x))
    scale = common_denominator(bernoulli_numbers(max(p)))
    cleared = [
        [int(c * scale) * n ** (k - i) for i, c in enumerate(bernoulli_polynomial(k))] for k in p
    ]
    total, each = 0, _operations(p)
    require("sweep", worth(expected(object_entry=lattice.order * each), "visit"), _JOB)
    with Progress("group", lattice.order, "points", object_entry=each) as progress:
        for block in lattice.cosets(_BLOCK):
            product = np.ones(block.shape[1], dtype=object)
            for row, k, shift, polynomial in zip(block, p, x, cleared):
                tops = (row.astype(object) * (n // lattice.exponent) + int(shift * n)) % n
                values = polynomials.evaluate(polynomial, tops)
                product = product * (np.where(tops == 0, 0, values) if k == 1 else values)
            total += sum(product)
            progress.advance(block.shape[1])
    return mpq(total, scale ** len(p) * n ** sum(p))


def _operations(p: Vector) -> int:
    return 4 * sum(p) + 8 * len(p)


def _first_points(
    cones: Sequence[SmallCone], generators: Vectors, apex: Vector, n: int
) -> Iterator[tuple[int, int, Vector]]:
    """
    Yield the number of a cone, how many choices of closed facets give a first point, and that
    point.

    It is in the coordinates of the rays, relative to the apex ``-apex/n``, and times ``n``.
    """
    d = len(generators)
    for number, cone in enumerate(cones):
        levels = [sum([a * c for a, c in zip(normal, apex)]) % n for normal in cone.normals]
        # The apex moves along each generator in turn, ever less. A facet that holds lattice points
        # is closed or open according to the first generator that leaves it.
        pushes = {}
        for i, normal in enumerate(cone.normals):
            for j, w in enumerate(() if levels[i] else generators):
                if push := sum([a * c for a, c in zip(normal, w)]):
                    pushes[i] = j, push > 0
                    break
        deciding = sorted({j for j, _ in pushes.values()})
        for sides in itertools.product((False, True), repeat=len(deciding)):
            for i, (j, side) in pushes.items():
                levels[i] = n * (side == sides[deciding.index(j)])
            yield number, cone.sign << (d - len(deciding)), tuple(levels)


def _forms(generators: Vectors, x: Sequence[Q], m: int, zs: Sequence[Vector]) -> list[Q]:
    """Return ``H`` of degree ``m`` at each ``z``. One that meets a pole is a division by zero."""
    d, n = len(generators), common_denominator(x)
    index, duals = adjugate_of(generators)
    apex = tuple(int(sum(w[i] * c for w, c in zip(generators, x)) * n) for i in range(d))
    cones = SimplicialCone(generators).decompose(1)
    # This clears the denominator of H. The shares are rounded down to so many more binary places
    # that their sum misses an integer by less than 2^-16.
    scale = common_denominator(bernoulli_numbers(m))
    clearing = math.factorial(m) * scale**d * math.lcm(n, index) ** m
    places, totals = len(cones).bit_length() + 16, [0] * len(zs)
    with Progress("cones", len(cones), "cones", object_entry=len(zs) * d * m * m) as progress:
        for start in range(0, len(cones), _BLOCK):
            block = cones[start : start + _BLOCK]
            numbers, weights, levels = zip(*_first_points(block, generators, apex, n))
            owners, rays = np.array(numbers), np.array([cone.rays for cone in block], dtype=object)
            starts = np.searchsorted(owners, range(len(block)))
            for k, z in enumerate(zs):
                form = [sum(c * a for c, a in zip(z, column)) for column in zip(*duals)]
                b = (rays * np.array(form, dtype=object)).sum(axis=2)  # times the index
                heights = (np.array(levels, dtype=object) * b[owners]).sum(axis=1)
                numerator, bottom = barnes_numerator(m, list(b.T * n))
                shares = polynomials.evaluate(
                    [(c + 0 * b[:, 0])[owners] for c in numerator], heights
                )
                shares = np.add.reduceat(shares * np.array(weights, dtype=object), starts)
                factor = mpq(clearing * math.prod(z) << places, bottom * math.factorial(m) << d)
                factor /= n**m * mpq(index) ** (m - d)
                divisors = b.prod(axis=1) * int(factor.denominator)
                totals[k] += sum(shares * int(factor.numerator) // divisors)
            progress.advance(len(block))
    rounded = [(total + len(cones)) >> places for total in totals]
    if any(c << places < total for c, total in zip(rounded, totals)):
        raise ArithmeticError("the cones add up to no integer; please report this as a bug")
    return [mpq(c, clearing) for c in rounded]


def _difference(region: MovingParallelepiped, p: Vector, x: Sequence[Q], steps: Vector) -> Q:
    total, d = mpq(0), len(p)
    for S in (S for size in range(1, d + 1) for S in itertools.combinations(range(d), size)):
        fibre, image = projection(region, S)
        ks = list(itertools.product(*(range(1, p[j] + 1) for j in S)))
        zs = [tuple(c * steps[j] for c, j in zip(k, S)) for k in ks]
        for k, value in zip(ks, _forms(image.generators, [x[j] for j in S], sum(p), zs)):
            ways = math.prod(math.comb(p[j], c) for c, j in zip(k, S))
            total += (-1) ** (sum(p) - sum(k)) * ways * fibre * value
    return total / math.prod(step**k for step, k in zip(steps, p))


def by_cones(region: MovingParallelepiped, p: Vector, x: Sequence[Q]) -> Q:
    """Return the sum from the cones, for positive ``p``."""
    rng = random.Random(0)
    for bits in itertools.count(30, 10):
        try:
            return _difference(region, p, x, tuple(rng.getrandbits(bits) + 1 for _ in p))
        except ZeroDivisionError:  # the poles lie on finitely many hyperplanes
            continue
    raise AssertionError("the count has no end")


def _in_the_plane(generators: Vectors, x: Sequence[Q]) -> Q:
    """Return the sum of two sawtooth functions, for a Hermite basis of primitive vectors."""
    (_, _), (a, b) = generators
    # The group consists of the multiples of (-a, 1)/b.
    return rademacher_sum(-a, b, x[0] + a * x[1], b * x[1])


def cones_time(generators: Vectors, p: Vector) -> tuple[int, int]:
    """Estimate the cones of a full-dimensional parallelepiped, and the nanoseconds of their sum."""
    d, m = len(p), sum(p)
    cones, values = SimplicialCone(generators).expected(1)[0], math.prod(k + 1 for k in p)
    each = expected(split_ray=d, object_entry=math.prod(p) * 3 * d * m * m)
    return cones, cones * each + expected(projection=2**d, array_call=values * d * m * m // 4)


def bernoulli_sum(region: MovingParallelepiped, p: Vector, x: Sequence[Q]) -> Q:
    """Return the sum by the quickest way."""
    used = tuple(j for j, k in enumerate(p) if k)
    if not used:
        return mpq(region.lattice().order)
    require("terms", max(p) ** 2, "the Bernoulli polynomials")
    fibre, image = projection(region, used)
    p, x = tuple(p[j] for j in used), [x[j] for j in used]
    if p == (1, 1) and image.generators[0] == (1, 0) and math.gcd(*image.generators[1]) == 1:
        return fibre * _in_the_plane(image.generators, x)
    cones, time = cones_time(image.generators, p)
    if expected(object_entry=image.lattice().order * _operations(p)) <= time:
        return fibre * by_group(image, p, x)
    require("cones", cones, "the cone decomposition")
    require("evaluations", worth(time, "evaluation") // 4, _JOB)
    return fibre * by_cones(image, p, x)
