"""The points of a parallelepiped: membership, and lists of lattice points."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gmpy2 import mpq
from sage.modules.free_module import FreeModule
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..engines import jumps
from ..engines.arrays import RationalArray
from ..engines.box import Box
from ..engines.cosets import first_point
from ..rings.scalars import common_ring
from ..support import arguments
from ..support.deferred import np
from ..support.limits import require
from ..support.progress import Progress
from ..support.rationals import Q, dot
from ..support.reals import exact_value, real_number, stand_in


def frozen(entries: Iterable[Any], ring: Any = None) -> Any:
    """Return an immutable Sage vector."""
    point = vector(list(entries)) if ring is None else vector(ring, list(entries))
    point.set_immutable()
    return point


def frozen_vectors(rows: Sequence[Sequence[Any]], ring: Any) -> tuple[Any, ...]:
    """Return the ``rows`` as immutable Sage vectors over ``ring``."""
    space = FreeModule(ring, len(rows[0]) if rows else 0)
    points = tuple(space.element_class(space, [ring(c) for c in row]) for row in rows)
    for point in points:
        point.set_immutable()
    return points


def real_vector(x: Any, name: str, length: int) -> Any:
    """Return ``x`` as an immutable Sage vector of exact real numbers."""
    reals = [real_number(c, f"{name}[{i}]") for i, c in enumerate(arguments.sized(x, name, length))]
    entries = list(map(exact_value, reals))
    return frozen(entries, common_ring(entries, name))


def contains(box: Box, x: Any, bounded: bool = True) -> bool:
    """Tell whether ``x`` is a point of the box at ``t = 1``, or of its cone if not ``bounded``."""
    lattice = box.lattice()
    try:
        x = real_vector(x, "x", len(box.generators[0]))
    except (TypeError, ValueError):
        return False
    if any(stand_in(real_number(c)) for c in lattice.across(x)):
        return False
    top = 1 if bounded else math.inf
    found = [stand_in(real_number(dot(map(QQ, form), x))) for form in lattice.duals]
    return all(0 < c <= top if flipped else 0 <= c < top for c, flipped in zip(found, box.flipped))


def dilation(box: Box, t: Any) -> Q:
    """Return a rational at which the box holds the same lattice points as at ``t >= 0``."""
    x = stand_in(real_number(t), jumps.grid(box.jumps()))
    if x < 0:
        raise ValueError(
            f"t is {t}, which is negative; give t >= 0, or evaluate ehrhart_quasipolynomial() "
            "for the continuation to negative t"
        )
    return x


def scaled_coordinates(box: Box, x: Q) -> Iterator[tuple[int, ...]]:
    """Yield the coordinates, times the exponent, of the lattice points of the box at ``x``."""
    lattice = box.lattice()
    e = lattice.exponent
    require("sweep", lattice.order, "listing the points")
    with Progress("points", lattice.order, "cosets") as progress:
        for chunk in lattice.cosets(2**12):
            sides = []
            for row, rate, flipped in zip(chunk, box.rates, box.flipped):
                beta = RationalArray(row, e, e)
                low = first_point(beta, mpq(0) if rate is None else rate * x, flipped)
                high = first_point(beta, x, flipped) if rate is None else low + 1
                sides.append([(end * e).floor().numerators for end in (low, high)])
            for i in np.flatnonzero(np.all([low < high for low, high in sides], axis=0)):
                ranges = [range(int(low[i]), int(high[i]), e) for low, high in sides]
                yield from itertools.product(*ranges)
            progress.advance(chunk.shape[1])


def lattice_points(box: Box, x: Q) -> list[tuple[int, ...]]:
    """Return the lattice points of the box at ``x``, sorted."""
    e, rows = box.lattice().exponent, list(zip(*box.generators))
    return sorted(tuple(dot(row, c) // e for row in rows) for c in scaled_coordinates(box, x))


def representatives(box: Box) -> tuple[Any, ...]:
    """Return the coordinates of the lattice points of the box at ``t = 1``, sorted."""
    lattice = box.lattice()
    require("points", lattice.order, "listing the representatives")
    e = ZZ(lattice.exponent)
    return frozen_vectors([[c / e for c in row] for row in sorted(scaled_coordinates(box, 1))], QQ)
