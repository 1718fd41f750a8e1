"""The moving parallelepipeds whose lattice points give counts, moments and Dedekind sums alike."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple, Optional

from gmpy2 import mpq

from ..arithmetic.jumps import Jumps, crossings
from ..lattices.sublattices import Lattice, Vectors
from ..support.rationals import Q, common_multiple, return_time

lattice_of = lru_cache(maxsize=64)(Lattice)


class MovingParallelepiped(NamedTuple):
    """
    The combinations of ``generators`` whose coordinates lie in intervals that move with ``t``.

    Coordinate ``j`` grows, over ``[0, t)``, if ``rates[j]`` is ``None``. Otherwise it slides,
    over ``[r*t, r*t + 1)`` with ``r = rates[j]``. Where ``flipped[j]`` holds, the interval
    has its right end in place of its left.
    """

    generators: Vectors
    flipped: tuple[bool, ...]
    rates: tuple[Optional[Q], ...]

    def lattice(self) -> Lattice:
        """Return the lattice of the generators."""
        return lattice_of(self.generators)

    def speeds(self) -> tuple[Q, ...]:
        """Return the speed of the right end of each interval."""
        return tuple(mpq(1) if r is None else r for r in self.rates)

    def dimension(self) -> int:
        """Return the number of coordinates that grow."""
        return sum(r is None for r in self.rates)

    def period(self) -> Q:
        """Return the least time in which each vertex moves by an integer vector."""
        drift = self.lattice().combine([r or 0 for r in self.rates])
        growing = [w for w, r in zip(self.generators, self.rates) if r is None]
        return common_multiple(map(return_time, [drift, *growing]))

    def jumps(self) -> Jumps:
        """Return the times at which the hyperplane of a moving facet meets a lattice point."""
        speeds = zip(self.speeds(), self.lattice().denominators)
        return frozenset(crossings(r * n) for r, n in speeds if r)
