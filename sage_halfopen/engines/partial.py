"""Engines that only count, or only know a series. Interpolation gives them the rest."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from ..arithmetic import polynomials
from ..arithmetic.arrays import RationalArray
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.weights import Weight
from ..support.limits import require
from ..support.rationals import Q, common_multiple, floor
from .engine import Engine

_REMEMBERED = 10**5  # values that an engine keeps


def _through(start: Q, step: Q, values: Sequence[Q], x: Q) -> Polynomial:
    """Return the polynomial at ``x`` that has the ``values`` at ``start``, ``start + step``, ..."""
    return polynomials.translate(polynomials.interpolate(values, step), x - start)


class CountingEngine(Engine):
    """An engine that can only sum at one ``t > 0`` at a time, the smaller the quicker."""

    def __init__(self) -> None:
        self._counts: dict[tuple[Weight, Q], Q] = {}

    @abstractmethod
    def count(self, weight: Weight, x: Q) -> Q:
        """Return the sum at one of the :meth:`sample_points`, or at a smaller ``x > 0``."""

    def sample_points(self, weight: Weight, x: Q) -> list[Q]:
        """Return the cheapest points, a period apart, that determine the polynomial at ``x``."""
        first = x % self.period or self.period
        return [first + k * self.period for k in range(self.samples(weight))]

    def _remembered(self, weight: Weight, x: Q) -> Q:
        if (weight, x) not in self._counts:
            found = self.count(weight, x)
            if len(self._counts) > _REMEMBERED:
                self._counts = {}
            self._counts[weight, x] = found
        return self._counts[weight, x]

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        xs = self.sample_points(weight, x)
        found = {y: self._remembered(weight, y) for y in sorted(xs, key=abs)}
        return _through(xs[0], self.period, [found[y] for y in xs], x)

    def is_direct(self, weight: Weight, x: Q) -> bool:
        """Tell whether to count at ``x`` itself, rather than interpolate."""
        return bool(0 < x <= self.sample_points(weight, x)[-1])

    def value(self, weight: Weight, x: Q) -> Q:
        if self.is_direct(weight, x):
            return self._remembered(weight, x)
        return self.polynomial(weight, x)[0]


class SeriesEngine(Engine):
    """An engine that only knows generating functions, along progressions with its ``step``."""

    step: Q

    def __init__(self) -> None:
        self._expansions: dict[tuple[Weight, Q], Sequence[Any]] = {}

    @abstractmethod
    def series(self, weight: Weight, starts: Sequence[Q], length: int) -> list[Sequence[Any]]:
        """Return for each start in ``[0, step)`` the first sums at ``start + n*step``, if > 0."""

    def stride(self) -> int:
        """Return the least number of steps that is a period."""
        return int(common_multiple([self.period, self.step]) / self.step)

    def length(self, weight: Weight) -> int:
        """Return how many terms of a series determine it."""
        return self.stride() * self.samples(weight) + 1

    def _expanded(self, weight: Weight, starts: set[Q]) -> dict[Q, Sequence[Any]]:
        found = {x: self._expansions[weight, x] for x in starts if (weight, x) in self._expansions}
        missing, length = sorted(starts - set(found)), self.length(weight)
        if missing:
            require("pieces", length * len(missing), "expanding the series over its period")
            found.update(zip(missing, self.series(weight, missing, length)))
            if len(self._expansions) * length > _REMEMBERED:
                self._expansions = {}
            self._expansions.update({(weight, x): found[x] for x in missing})
        return found

    def _rows(self, weight: Weight, xs: Sequence[Q]) -> list[Polynomial]:
        step, stride = self.step, self.stride()
        known, rows = self._expanded(weight, {x % step for x in xs}), []
        for x in xs:
            first = floor(x / step) % stride if x % (stride * step) else stride
            values = known[x % step][first::stride][: self.samples(weight)]
            rows.append(_through(x % step + first * step, stride * step, list(map(mpq, values)), x))
        return rows

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        return self._rows(weight, [x])[0]

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        rows = self._rows(weight, [xs[i] for i in range(len(xs))])
        return [RationalArray.of(column) for column in zip(*rows)]
