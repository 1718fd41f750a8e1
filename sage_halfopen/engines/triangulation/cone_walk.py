"""The half-open cones of a polytope: their kernels, run in slices, in both forms, within limits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

from ...driver import core
from ...driver.budgets import foresee, slowdown, spend
from ...driver.limits import require, require_so_far
from ...driver.progress import Progress
from ...kernels import HalfOpenCones
from ...kernels.half_open_cones import Coset
from ...lattices.sublattices import Vector, Vectors
from ...regions import triangulations
from ...regions.polytope import Polytope
from ...support.rationals import Q, common_denominator

JOB = "the sweep of the triangulation"
POINTS_PER_VISIT = 16  # as limits.sweep counts them


def steps_per_point(n: int) -> int:
    """Return the steps that the sweep takes for a point, in a cone of dimension ``n``."""
    return (n + 4) // 2


class ConeWalk:
    """
    One pass over the cones of ``polytope``, whose vertices are on the ``rays``, at some ``starts``.

    Coordinate 0 of a ray is its height. A simplex whose numbers do not fit words goes to the
    interpreted kernel, which shares the triangulation and the sweep of the compiled one.
    """

    def __init__(self, polytope: Polytope, rays: Vectors, starts: Sequence[Q] = (0,)) -> None:
        hull, bottom = polytope.hull, common_denominator(starts)
        self._n = len(rays[0])
        self._pulling, self._sweep = polytope.triangulation.walk(), core.words.HeightSweep(self._n)
        is_open = all(hull.strict)
        strict = [on for on, is_strict in zip(hull.on, hull.strict) if is_strict and not is_open]
        tops = [int(x * bottom) for x in starts]
        heights = [ray[0] for ray in rays]
        self._arguments = rays, heights, self._pulling, self._sweep, is_open, strict, tops, bottom
        self._cones: HalfOpenCones = core.exactly(lambda form: form.HalfOpenCones(*self._arguments))
        self._steps = 0
        spend(call=3, integer_operation=len(rays) * self._n + len(hull.on))

    @cached_property
    def _twin(self) -> HalfOpenCones:
        return core.integers.HalfOpenCones(*self._arguments)

    def _account(self, cones: HalfOpenCones, steps: int, progress: Progress) -> None:
        """Check the work so far, and that of the sweep that has begun."""
        self._steps += steps
        ahead = self._sweep.points_left * steps_per_point(self._n)
        visits = (self._steps + ahead) // (steps_per_point(self._n) * POINTS_PER_VISIT)
        require_so_far("sweep", visits, JOB)
        require_so_far("simplices", max(cones.simplices, cones.cones), triangulations.JOB)
        require("table_bytes", 48 * self._sweep.size, "the numerators of the series")
        progress.advance(steps)
        foresee(kernel_step=ahead)

    def _run(self, cones: HalfOpenCones, goes_on: bool, progress: Progress) -> None:
        while True:
            try:
                steps = cones.run(core.next_slice(), goes_on)
            except OverflowError:
                cones.forget_basis()
                self._twin.enter()
                spend(kernel_step=slowdown() * self._n**3)
                self._run(self._twin, False, progress)
                continue
            except MemoryError:  # the kernel's word for a group with about 2^62 elements or more
                require_so_far("sweep", math.inf, JOB)
                raise
            self._account(cones, steps, progress)
            if cones.is_done:
                return

    def numerators(self, steps: int | None) -> dict[Vector, list[int]]:
        """Return the histograms by the heights of their rays. That may take so many ``steps``."""
        with Progress("simplices", steps, "steps", kernel_step=1) as progress:
            self._run(self._cones, True, progress)
        return self._sweep.histograms()

    def _entered(self) -> Iterator[tuple[HalfOpenCones, int]]:
        """Yield for each simplex the kernel that has entered it, and its determinant."""
        count = 0
        with Progress("simplices", None, "simplices", simplex=10) as progress:
            while self._pulling.advance():
                require_so_far("simplices", count := count + 1, triangulations.JOB)
                try:
                    found = self._cones, self._cones.enter()
                except OverflowError:
                    self._cones.forget_basis()
                    found = self._twin, self._twin.enter()
                yield found
                progress.advance()

    def volumes(self) -> Iterator[tuple[Vector, int]]:
        """Yield the rays of each simplex, and their determinant."""
        return ((self._pulling.rays(), order) for _, order in self._entered())

    def cosets(self) -> Iterator[Coset]:
        """Yield each cone at each start at which it has points."""
        points = 0
        for cones, order in self._entered():
            while (coset := cones.next_coset()) is not None:
                require_so_far("sweep", (points := points + order) // POINTS_PER_VISIT, JOB)
                spend(call=1)
                foresee(object_entry=10 * order)
                yield coset
