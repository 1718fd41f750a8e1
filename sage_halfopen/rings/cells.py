"""An interval, cut at every point where some function may jump."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from ..engines import jumps
from ..engines.arrays import RationalArray, entry, nonzero
from ..support.deferred import np
from ..support.limits import require
from ..support.progress import Progress
from ..support.rationals import Q, common_multiple
from .germs import Depth, Germ, Probe
from .gluing import Cut
from .nodes import Node


class Cells:
    """
    The point ``start``, and those where ``functions`` may jump, in an interval from there on.

    Its ``length`` defaults to a period. It lacks its right end.
    """

    def __init__(self, functions: Sequence[Node], length: Q = 0, start: Q = 0) -> None:
        self.functions, self.start = functions, mpq(start)
        self.period = common_multiple(f.period for f in functions)
        self.length = length or self.period or mpq(1)
        self.jumps: jumps.Jumps = frozenset().union(*(f.jumps for f in functions))
        self._ahead = frozenset((step, (at - start) % step) for step, at in self.jumps)
        self.grid = jumps.grid(self.jumps)
        self.count = jumps.count(self._ahead, self.length)
        #: A step that leads from one of the points into the gap beside it.
        self.nudge = mpq(1, 2 * self.grid * self.start.denominator)

    def probe(self, x: RationalArray, depth: Depth) -> Probe:
        """Return a probe at ``x``, which is one chunk of a pass over all the points."""
        return Probe(x, depth, 2 * self.count)

    def cost(self) -> int:
        """Estimate the nanoseconds for a pass over all the points."""
        return sum(f.cost(2 * self.count) for f in self.functions)

    def points(self, job: str) -> RationalArray:
        """Return the points, ascending."""
        require("pieces", self.count, job)
        return jumps.points(self._ahead, self.length) + self.start

    def chunks(self, length: int) -> Iterator[slice]:
        """Cut a pass over ``length`` points into slices whose germs are small in memory."""
        width = sum(len(f.descendants()) * (f.degree + 1) for f in self.functions)
        size = min(max(2**22 // max(width, 1), 64), 2**14)
        with Progress("pieces", length, "pieces") as progress:
            for start in range(0, length, size):
                yield slice(start, min(start + size, length))
                progress.advance(min(size, length - start))


def support(found: Sequence[Germ], length: int) -> Any:
    """Tell at which of ``length`` points some of the germs is nonzero."""
    mask = np.zeros(length, dtype=bool)
    for germ in found:
        for c in germ.values():
            mask |= nonzero(c)
    return mask


def cuts(f: Node, job: str) -> list[Cut]:
    """Return the germs of ``f`` at each point of one period where it may jump, and after it."""
    cells, found = Cells([f]), []
    require("points", cells.count, job)
    points = cells.points(job)
    for part in cells.chunks(len(points)):
        xs = points[part]
        at = f.germ(cells.probe(xs, Depth.CONSTITUENT))
        after = f.germ(cells.probe(xs + cells.nudge, Depth.GERM))
        for i in range(len(xs)):
            pair = ({key: q for key, c in g.items() if (q := entry(c, i))} for g in (at, after))
            found.append(Cut(xs[i], *pair))
    return found
