"""The points of a parallelepiped: membership, dilations and representatives."""

from __future__ import annotations

import math
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...arithmetic import jumps
from ...driver.limits import require
from ...engines.group.listing import scaled_coordinates
from ...regions.moving_parallelepiped import MovingParallelepiped
from ...support.rationals import Q, dot
from ...support.reals import real_number, stand_in
from ..sage_vectors import frozen_vectors, possible_point


def contains(region: MovingParallelepiped, x: Any, bounded: bool = True) -> bool:
    """Tell whether ``x`` lies in the region at ``t = 1``, or in its cone if not ``bounded``."""
    lattice = region.lattice()
    x = possible_point(x, len(region.generators[0]))
    if x is None:
        return False
    if any(stand_in(real_number(c)) for c in lattice.across(x)):
        return False
    top = 1 if bounded else math.inf
    found = [stand_in(real_number(dot(map(QQ, form), x))) for form in lattice.duals]
    return all(
        0 < c <= top if flipped else 0 <= c < top for c, flipped in zip(found, region.flipped)
    )


def dilation(region: MovingParallelepiped, t: Any) -> Q:
    """Return a rational at which the region holds the same lattice points as at ``t >= 0``."""
    x = stand_in(real_number(t), jumps.grid(region.jumps()))
    if x < 0:
        raise ValueError(
            f"t is {t}, which is negative; give t >= 0, or evaluate ehrhart_quasipolynomial() "
            "for the continuation to negative t"
        )
    return x


def representatives(region: MovingParallelepiped) -> tuple[Any, ...]:
    """Return the coordinates of the lattice points of the parallelepiped at ``t = 1``, sorted."""
    lattice = region.lattice()
    require("points", lattice.order, "listing the representatives")
    e = ZZ(lattice.exponent)
    return frozen_vectors(
        [[c / e for c in row] for row in sorted(scaled_coordinates(region, 1))], QQ
    )
