"""Where a function may jump: a finite union of arithmetic progressions of rationals."""

from __future__ import annotations

from collections.abc import Iterable

from gmpy2 import mpq

from ..support.deferred import np
from ..support.rationals import Q, common_denominator, floor
from .arrays import RationalArray, dtype_for

Progression = tuple[Q, Q]  # (step, offset), with 0 <= offset < step
Jumps = frozenset[Progression]


def crossings(a: Q, b: Q = 0) -> Progression:
    """Return the progression of all ``t`` at which ``a*t + b`` is an integer, for ``a != 0``."""
    step = 1 / abs(mpq(a))
    return step, -b / mpq(a) % step


def grid(jumps: Iterable[Progression]) -> int:
    """Return a common denominator of all the jumps."""
    return common_denominator(x for progression in jumps for x in progression)


def _essential(jumps: Jumps) -> list[Progression]:
    """Drop progressions that lie within one of the few densest."""
    kept: list[Progression] = []
    for step, offset in sorted(jumps):
        if not any(step % s == 0 and (offset - o) % s == 0 for s, o in kept[:8]):
            kept.append((step, offset))
    return kept


def _before(end: Q, progression: Progression) -> int:
    step, offset = progression
    return -floor((offset - end) / step)


def count(jumps: Jumps, end: Q) -> int:
    """Return an upper bound on the number of :func:`points`."""
    total = 1 + sum(_before(end, progression) for progression in _essential(jumps))
    return min(total, max(-floor(-end * grid(jumps)), 1))


def points(jumps: Jumps, end: Q) -> RationalArray:
    """Return 0 and the jumps in ``[0, end)``, ascending, over the denominator :func:`grid`."""
    denominator = grid(jumps)
    bound = max(-floor(-end * denominator), 1)
    dtype = dtype_for(2 * bound + 2)
    if count(jumps, end) == bound:
        return RationalArray(np.arange(bound), denominator, bound)
    runs = [np.zeros(1, dtype=dtype)]
    for step, offset in _essential(jumps):
        if offset < end:
            multiples = np.arange(_before(end, (step, offset))).astype(dtype)
            runs.append(multiples * min(int(step * denominator), bound) + int(offset * denominator))
    merged = np.sort(np.concatenate(runs), kind="stable")
    return RationalArray(merged[np.append(True, merged[1:] != merged[:-1])], denominator, bound)
