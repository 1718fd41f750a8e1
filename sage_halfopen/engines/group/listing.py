"""The lattice points of a moving parallelepiped, coset by coset."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from gmpy2 import mpq

from ...arithmetic.arrays import RationalArray
from ...driver.limits import require
from ...driver.progress import Progress
from ...regions.moving_parallelepiped import MovingParallelepiped
from ...support.deferred import np
from ...support.rationals import Q, dot
from .cosets import first_point


def scaled_coordinates(region: MovingParallelepiped, x: Q) -> Iterator[tuple[int, ...]]:
    """Yield the coordinates, times the exponent, of the lattice points at ``t = x``."""
    lattice = region.lattice()
    e = lattice.exponent
    require("sweep", lattice.order, "listing the points")
    with Progress("points", lattice.order, "cosets", visit=1) as progress:
        for chunk in lattice.cosets(2**12):
            sides = []
            for row, rate, flipped in zip(chunk, region.rates, region.flipped):
                beta = RationalArray(row, e, e)
                low = first_point(beta, mpq(0) if rate is None else rate * x, flipped)
                high = first_point(beta, x, flipped) if rate is None else low + 1
                sides.append([(end * e).floor().numerators for end in (low, high)])
            for i in np.flatnonzero(np.all([low < high for low, high in sides], axis=0)):
                ranges = [range(int(low[i]), int(high[i]), e) for low, high in sides]
                yield from itertools.product(*ranges)
            progress.advance(chunk.shape[1])


def lattice_points(region: MovingParallelepiped, x: Q) -> list[tuple[int, ...]]:
    """Return the lattice points of the parallelepiped at ``x``, sorted."""
    e, rows = region.lattice().exponent, list(zip(*region.generators))
    return sorted(tuple(dot(row, c) // e for row in rows) for c in scaled_coordinates(region, x))
