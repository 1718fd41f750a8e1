"""Sums over a polytope as series, one half-open simplicial cone after another."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from ...arithmetic import matrices
from ...arithmetic.weights import Weight
from ...regions.polytope import return_times
from ...support.deferred import np
from ...support.limits import require, require_so_far
from ...support.progress import Progress
from ...support.rationals import Q, common_denominator
from ..partial import SeriesEngine, coarse_enough
from ..polytope_engine import PolytopeEngine, Question
from . import heights, power_sums
from .simplices import HalfOpenCones, half_open_cones

_SAMPLED = 48  # simplices from which the volume is estimated
_AT_ONCE = 16  # points that one machine instruction compares, and that count as one visit
_JOB = "the sweep of the triangulation"


class Triangulation(PolytopeEngine, SeriesEngine):
    """Its time is linear in the number of simplices, and in the volume of the cone's section."""

    algorithm = "triangulation"
    #: The mean volume of a simplex, and the mean of its square root.
    _typical: tuple[int, int] | None = None

    @cached_property
    def step(self) -> Q:
        """
        The unit of height.

        The cones have the least volume if each vertex first meets the lattice at a multiple of it.
        """
        finest = common_denominator(return_times(self.polytope.in_chart.vertices.tolist()))
        return coarse_enough(self.polytope.chart.step or mpq(1, finest))

    @cached_property
    def _rays(self) -> Any:
        vertices = self.polytope.in_chart.vertices
        scales = [int(self.step.denominator)] + [int(self.step.numerator)] * self.dimension
        return matrices.primitive_rows(vertices.astype(object) * np.array(scales, dtype=object))

    def _batches(self) -> Iterator[Any]:
        pulling, size = self.polytope.triangulation, max(2**18 // (self.dimension + 1) ** 2, 1)
        for first in range(0, pulling.count(), size):
            yield pulling.simplices(np.arange(first, min(first + size, pulling.count())))

    def study(self, question: Question) -> None:
        pulling = self.polytope.triangulation
        some = random.Random(0).sample(range(pulling.count()), min(pulling.count(), _SAMPLED))
        orders = matrices.adjugates(self._rays[pulling.simplices(np.array(some))])[0].tolist()
        self._typical = sum(orders) // len(some), sum(map(math.isqrt, orders)) // len(some)

    def estimate(self, question: Question) -> float | None:
        if self._typical is None:
            return None
        (volume, root), n, weight = self._typical, self.dimension + 1, question.weight
        simplices, forms, m = (
            self.polytope.triangulation.count(),
            weight.count_powers(),
            weight.degree,
        )
        fixed = 500_000 + simplices * (2000 + 4 * n**3)
        if question.kind == "integral":
            require("evaluations", simplices * forms * max(m, 1), "the integral")
            return fixed + forms * (2000 + simplices * n * m * 60)
        starts = {x % self.step for x in question.points if self.polytope.chart.meets_lattice(x)}
        missing = sum((weight, x) not in self._expansions for x in starts)
        if len(starts) > 1 and question.total > len(question.points):
            missing = question.total * len(starts) // len(question.points)
        reading = question.total * 3000 * self.samples(weight)
        if not missing:
            return reading
        length = self.length(weight)
        require("pieces", length * missing, "expanding the series over its period")
        require("sweep", simplices * volume * missing // _AT_ONCE, _JOB)
        classes = min(simplices, math.comb(n + len(set(self._rays[:, 0].tolist())) - 1, n))
        if m:
            each = forms * 60 * (volume * (n + 3 * m) + length * n * (m + 1) ** 2)
            require("evaluations", simplices * missing * each // 600, "the weighted series")
            return fixed + reading + missing * simplices * each + classes * n * length * m * 3000
        each = 300 * n + root * n * 50 + volume * (3 + n // 3)
        series = classes * n * (10_000 + 10 * missing * length)
        return fixed + 2_000_000 * (volume > 1) + reading + missing * simplices * each + series

    def _cones(self, starts: Sequence[Q]) -> Iterator[HalfOpenCones]:
        visits = 0

        def check(volume: int) -> None:
            nonlocal visits
            visits += volume
            require_so_far("sweep", -(-visits // _AT_ONCE), _JOB)

        for simplices in self._batches():
            yield from half_open_cones(self.polytope.hull, self._rays, simplices, starts, check)

    def _powers(self, weight: Weight, height: Q) -> tuple[Any, Any, int]:
        """Return forms in the height and the chart, their integer factors, and a denominator."""
        chart = self.polytope.chart
        pulled = weight.pull_back([[c * height for c in chart.drift], *chart.basis])
        powers = pulled.as_powers(self.dimension + 1)
        scale = common_denominator(powers.values())
        factors = np.array([int(c * scale) for c in powers.values()], dtype=object)
        return matrices.integers(list(powers)), factors, scale

    def series(self, weight: Weight, starts: Sequence[Q], length: int) -> list[Sequence[Any]]:
        met = [x for x in starts if self.polytope.chart.meets_lattice(x)]
        drift = self.polytope.chart.drift
        if weight.degree and any(met) and any(drift):
            # The cones do not know a start, which moves all points along the drift. So the weight
            # at t*drift + y is expanded into powers of t times weights at y.
            found = {x: [mpq(0)] * length for x in met}
            for c, part in weight.shifted(drift):
                for x, row in self._series(part, met, length, mpq(0)).items():
                    for n, value in enumerate(row):
                        found[x][n] += (
                            c * value * (x + n * self.step) ** (weight.degree - part.degree)
                        )
        else:
            found = self._series(weight, met, length, self.step) if met else {}
        return [found.get(x) or [0] * length for x in starts]

    def _series(self, weight: Weight, starts: list[Q], length: int, height: Q) -> dict[Q, Any]:
        """Return the sums by their start, where a step moves the points by ``height`` drifts."""
        with Progress("simplices", None, "points") as progress:
            cones, shape = self._cones([x / self.step for x in starts]), (len(starts), length)
            if weight.degree:
                return dict(zip(starts, self._weighted(weight, height, cones, shape, progress)))
            return dict(zip(starts, self._counted(cones, shape, progress)))

    def _counted(self, batches: Any, shape: Any, progress: Progress) -> Any:
        width = (self.dimension + 1) * int(self._rays[:, 0].max()) + 1
        numerators: dict[tuple[int, ...], Any] = {}
        for cones in batches:
            keys, labels = matrices.row_labels(
                np.column_stack([cones.starts, cones.denominators()])
            )
            size = (len(keys) + len(numerators) * shape[0]) * max(width, shape[1])
            require("table_bytes", 16 * size, "the numerators of the series")
            found = heights.histograms(cones, labels, width, progress)
            for (start, *denominator), row in zip(keys.tolist(), found):
                if tuple(denominator) not in numerators:
                    numerators[tuple(denominator)] = np.zeros((shape[0], width), dtype=np.int64)
                numerators[tuple(denominator)][start] += row
        return heights.expand(numerators, shape[1]).tolist() if numerators else []

    def _weighted(
        self, weight: Weight, height: Q, batches: Any, shape: Any, progress: Progress
    ) -> Any:
        forms, factors, scale = self._powers(weight, height)
        total = np.zeros(shape, dtype=object)
        for cones in batches if len(forms) else ():
            power_sums.add_series(total, cones, forms, factors, weight.degree, progress)
        return [[mpq(c, scale) for c in row] for row in total.tolist()]

    def integral(self, weight: Weight) -> Q:
        d, m, vertices = self.dimension, weight.degree, self.polytope.in_chart.vertices
        forms, factors, scale = self._powers(weight, mpq(1))
        q = math.lcm(*vertices[:, 0].tolist())
        corners = vertices.astype(object) * (q // vertices[:, :1].astype(object))
        corners, total = matrices.fitted(corners, matrices.largest(corners)), 0
        for simplices in self._batches() if len(forms) else ():
            volumes = matrices.adjugates(corners[simplices])[0].astype(object)
            total += power_sums.integral(corners[simplices], volumes, forms, factors, m)
        return mpq(total, scale * q ** (d + 1 + m) * math.perm(d + m, d))
