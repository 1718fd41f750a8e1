"""The piecewise-polynomial form of a function on its minimal period, and its mean."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..engines.arrays import RationalArray
from ..support.deferred import np
from ..support.rationals import Q
from . import germs, scalars
from .cells import Cells, support
from .germs import Depth, Probe
from .parts import Parts, degree_bound
from .values import coefficients_in_s

_SHOWN = 24  # members of a long sequence that its text shows


class LongSequence(Sequence[Any]):
    """
    A read-only list that makes each member when it is asked for.

    It equals the list of its members, and is saved as that list.

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: L = HalfOpenParallelepiped([(1, 0), (7, 1000)]).ehrhart_quasipolynomial()
        sage: points = L.breakpoints()
        sage: len(points), points[-1], points[:3]
        (1000, 999/1000, [0, 1/1000, 1/500])
    """

    def __init__(self, length: int, member: Callable[[int], Any], separator: str) -> None:
        self._length, self._member, self._separator = length, member, separator

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: Any) -> Any:
        chosen = range(self._length)[index]
        return self._member(chosen) if isinstance(chosen, int) else list(map(self._member, chosen))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (LongSequence, list, tuple)):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def _shown(self, show: Callable[[Any], str], omitted: str) -> list[str]:
        if len(self) <= _SHOWN:
            return list(map(show, self))
        return [*map(show, self[:4]), omitted % (len(self) - 6), *map(show, self[-2:])]

    def __repr__(self) -> str:
        return "[" + self._separator.join(self._shown(repr, "... %d more ...")) + "]"

    def _latex_(self) -> str:
        from sage.misc.latex import latex

        members = self._shown(latex, r"\ldots\text{%d more}\ldots")
        if "\n" in self._separator:
            return r"\begin{array}{l}" + r" \\ ".join(members) + r"\end{array}"
        return r"\left[" + ", ".join(members) + r"\right]"


def _differences(parts: Parts, cells: Cells, x: Any) -> list[dict[Any, germs.Germ]]:
    """Return, by unit, the change of the germ across ``x``, and its miss of the value at ``x``."""
    before, after = (cells.probe(x + step, Depth.GERM) for step in (-cells.nudge, cells.nudge))
    at = cells.probe(x, Depth.CONSTITUENT)
    across, missed = {}, {}
    for unit, f in parts.items():
        across[unit] = germs.accumulate(dict(f.germ(after)), f.germ(before), -1)
        limit = germs.substitute(f.germ(after), {(1, 0): 1}, at.s)
        missed[unit] = germs.accumulate(limit, f.germ(at), -1)
    return [across, missed]


def _breaks(base: Any, parts: Parts, cells: Cells, x: Q) -> bool:
    return any(
        not scalars.is_zero(scalars.join(base, ((u, g.get(key, 0)) for u, g in found.items())))
        for found in _differences(parts, cells, x)
        for key in {key for germ in found.values() for key in germ}
    )


def true_breakpoints(base: Any, parts: Parts, period: Q) -> RationalArray:
    """Return the points of ``[0, period)`` near which some coefficient is no polynomial."""
    if not period:
        return RationalArray.of([])
    cells = Cells(list(parts.values()), period)
    points = cells.points("the table of pieces")
    mask = np.zeros(len(points), dtype=bool)
    for part in cells.chunks(len(points)):
        found = _differences(parts, cells, points[part])
        mask[part] = support([g for each in found for g in each.values()], part.stop - part.start)
    if not scalars.has_independent_units(base):
        for i in np.flatnonzero(mask).tolist():
            mask[i] = _breaks(base, parts, cells, points[i])
    return points if mask.all() else points[mask]


def breakpoint_list(points: RationalArray) -> LongSequence:
    """Return the ``points`` as Sage rationals."""
    return LongSequence(len(points), lambda i: QQ(points[i]), ", ")


def piece_list(
    base: Any, parts: Parts, period: Q, points: RationalArray, name: str, periodic: bool
) -> LongSequence:
    """Return the pieces between the breakpoints ``points``, as pairs (set, polynomial)."""
    from sage.rings.infinity import infinity
    from sage.sets.real_set import RealSet

    inner = name
    if not periodic:
        taken = (
            (name, *base.variable_names_recursive())
            if scalars.is_polynomial_ring(base)
            else (name,)
        )
        inner = next(s for s in ("s", "s_", "s__") if s not in taken)
    ring = PolynomialRing(base, inner)
    nudge = Cells(list(parts.values())).nudge
    skipped = int(not len(points) or points[0] != 0)  # the table starts at 0 in any case

    def polynomial(x: Q, depth: Depth) -> Any:
        found = [ring(c) for c in coefficients_in_s(base, parts, Probe(x, depth))]
        return sum(found[:1], ring.zero()) if periodic else PolynomialRing(ring, name)(found)

    def end(i: int) -> Q:
        return mpq(0) if i == 0 else points[i - skipped] if i - skipped < len(points) else period

    def member(index: int) -> tuple[Any, Any]:
        left, right = end(index // 2), end(index // 2 + 1)
        if not period:
            return RealSet.open(-infinity, infinity), polynomial(left, Depth.CONSTITUENT)
        if index % 2 == 0:
            return RealSet.point(QQ(left)), polynomial(left, Depth.CONSTITUENT)
        return RealSet.open(QQ(left), QQ(right)), polynomial(left + nudge, Depth.GERM)

    return LongSequence(2 * (len(points) + skipped) if period else 1, member, ",\n ")


def mean(base: Any, parts: Parts) -> list[Any]:
    """Return the average of each coefficient over a period."""
    cells = Cells(list(parts.values()))
    lefts = cells.points("the mean")
    last = int(cells.end * lefts.denominator)
    rights = RationalArray(
        np.append(lefts.fit(last)[1:], lefts.fit(last)[:1] + last), lefts.denominator
    )
    totals = [dict.fromkeys(parts, mpq(0)) for _ in range(degree_bound(parts) + 1)]
    for part in cells.chunks(len(lefts)):
        left, right = lefts[part], rights[part]
        probe = cells.probe(left + cells.nudge, Depth.GERM)
        for k, total in enumerate(totals):
            for unit, f in parts.items():
                found = germs.coefficient(f.germ(probe), k, probe.s)
                primitive = {j + 1: {(0, 0): c * mpq(1, j + 1)} for (_, j), c in found.items()}
                for sign, x in ((1, right), (-1, left)):
                    for c in germs.horner(primitive, {(0, 0): x}).values():
                        total[unit] += sign * c.sum() / cells.end
    return [scalars.join(base, total.items()) for total in totals]
