"""Exact values and constituents, at real numbers of every kind."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq
from sage.arith.misc import divisors
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..engines import jumps
from ..engines.arrays import RationalArray, entry
from ..support.deferred import np
from ..support.limits import require
from ..support.rationals import Q, to_sage
from ..support.reals import Irrational
from . import germs, scalars
from .cells import Cells
from .germs import Depth, Probe
from .parts import Parts, degree_bound
from .periods import minimal_period


def _probe(parts: Parts, x: Q | Irrational, depth: Depth) -> Probe:
    """Return a probe at ``x``, or one for the whole germ at a rational on the same piece."""
    if not isinstance(x, Irrational):
        return Probe(x, depth)
    near, exact = x.locate(jumps.grid(pair for f in parts.values() for pair in f.jumps))
    return Probe(near, depth if exact else Depth.GERM)


def in_s(base: Any, found: dict[Any, germs.Germ]) -> list[Any]:
    """Return the coefficients in ``s``, over ``base``, of the germs of all units at ``n = 0``."""
    top = max(
        (j for germ in found.values() for (i, j), c in germ.items() if c and not i), default=0
    )
    return [
        scalars.join(base, ((unit, germ.get((0, j), 0)) for unit, germ in found.items()))
        for j in range(top + 1)
    ]


def _evaluate(coefficients: Sequence[Any], x: Any) -> Any:
    """Return a polynomial at ``x``. A constant stays in its ring, whatever ``x`` is."""
    if len(coefficients) == 1:
        return coefficients[0]
    ring = scalars.common_ring([x.value], "the point and the base ring", coefficients[0].parent())
    return sum(ring(c) * ring(x.value) ** j for j, c in enumerate(coefficients))


def value(base: Any, parts: Parts, x: Q | Irrational) -> Any:
    """Return the value at ``x``."""
    probe = _probe(parts, x, Depth.VALUE)
    result = _evaluate(in_s(base, {unit: f.germ(probe) for unit, f in parts.items()}), x)
    return to_sage(mpq(result)) if result.parent() is QQ else result


def coefficients_in_s(base: Any, parts: Parts, probe: Probe) -> list[list[Any]]:
    """Return each coefficient near the point of ``probe``, as a list of coefficients in ``s``."""
    found = {unit: f.germ(probe) for unit, f in parts.items()}
    return [
        in_s(base, {unit: germs.coefficient(germ, k, probe.s) for unit, germ in found.items()})
        for k in range(degree_bound(parts) + 1)
    ]


def constituent(base: Any, name: str, parts: Parts, x: Q | Irrational) -> Any:
    """Return the polynomial whose coefficients are those of the function at ``x``."""
    probe = _probe(parts, x, Depth.CONSTITUENT)
    values = [_evaluate(c, x) for c in coefficients_in_s(base, parts, probe)]
    ring = scalars.common_ring(values, "the constituent", base)
    return PolynomialRing(ring, name)(values)


def constituents(base: Any, name: str, parts: Parts) -> tuple[Any, ...]:
    """Return the constituents at ``0, 1, ...``, for the least integer period."""
    cells = Cells(list(parts.values()))
    period = int(cells.period.numerator) or 1
    if period > 10**4:
        period = int(minimal_period(base, parts).numerator) or 1
    require("points", period, "listing the constituents (f.constituent(x) gives any one)")
    ring, found = PolynomialRing(base, name), []
    for part in cells.chunks(period):
        probe = Probe(RationalArray(np.arange(part.start, part.stop)), Depth.CONSTITUENT, period)
        columns = {unit: f.constituent(probe) for unit, f in parts.items()}
        for i in range(len(probe.x)):
            each = (ring([QQ(entry(c, i)) for c in row]) * unit for unit, row in columns.items())
            found.append(sum(each, ring.zero()))
    least = next(p for p in divisors(period) if found[p:] == found[: period - p])
    return tuple(found[:least])
