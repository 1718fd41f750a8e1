"""Engines that only count, or only know a series. Interpolation gives them the rest."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence

from gmpy2 import mpq

from ..arithmetic import polynomials
from ..arithmetic.arrays import Number, RationalArray
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.weights import Weight
from ..driver.limits import require
from ..support.rationals import Q, common_multiple, floor
from .engine import Engine

_REMEMBERED = 10**5  # values that an engine keeps
_FINEST = 10**5  # steps of a series in a unit of t


def _through(start: Number, step: Q, values: Sequence[Number], x: Number) -> Polynomial:
    """Return the polynomial at ``x`` that has the ``values`` at ``start``, ``start + step``, ..."""
    return polynomials.translate(polynomials.interpolate(values, step), x - start)


class CountingEngine(Engine):
    """An engine that can only sum at one ``t > 0`` at a time, the smaller the quicker."""

    def __init__(self) -> None:
        self._counts: dict[tuple[Weight, Q], Q] = {}
        self._polynomials: dict[tuple[Weight, Q], Polynomial] = {}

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
        rest = x % self.period
        if (weight, rest) not in self._polynomials:
            xs = self.sample_points(weight, rest)
            found = [self._remembered(weight, y) for y in xs]
            if len(self._polynomials) > _REMEMBERED:
                self._polynomials = {}
            self._polynomials[weight, rest] = _through(xs[0], self.period, found, rest)
        return polynomials.translate(self._polynomials[weight, rest], x - rest)

    def is_direct(self, weight: Weight, x: Q) -> bool:
        """Tell whether to count at ``x`` itself, rather than interpolate."""
        return bool(0 < x <= self.samples(weight) * self.period)

    def value(self, weight: Weight, x: Q) -> Q:
        if self.is_direct(weight, x):
            return self._remembered(weight, x)
        return self.polynomial(weight, x)[0]

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Number:
        return RationalArray.of([self.value(weight, xs[i]) for i in range(len(xs))])


def coarse_enough(step: Q) -> Q:
    """
    Return ``step``, or its least integer multiple if a series in such steps would be too long.

    A polytope far from the origin meets the lattice at very many ``t`` between two integers.
    """
    return step if step.denominator <= _FINEST else mpq(step.numerator)


class SeriesEngine(Engine):
    """An engine that only knows generating functions, along progressions with its ``step``."""

    step: Q

    def __init__(self) -> None:
        self._expansions: dict[tuple[Weight, Q], Sequence[Number]] = {}

    @abstractmethod
    def series(self, weight: Weight, starts: Sequence[Q], length: int) -> list[Sequence[Number]]:
        """Return for each start in ``[0, step)`` the first sums at ``start + n*step``, if > 0."""

    def stride(self) -> int:
        """Return the least number of steps that is a period."""
        return int(common_multiple([self.period, self.step]) / self.step)

    def length(self, weight: Weight) -> int:
        """Return how many terms of a series determine it."""
        return self.stride() * self.samples(weight) + 1

    def _expanded(self, weight: Weight, starts: set[Q]) -> dict[Q, Sequence[Number]]:
        found = {x: self._expansions[weight, x] for x in starts if (weight, x) in self._expansions}
        missing, length = sorted(starts - set(found)), self.length(weight)
        if missing:
            require("pieces", length * len(missing), "expanding the series over its period")
            found.update(zip(missing, self.series(weight, missing, length)))
            if len(self._expansions) > 64 and len(self._expansions) * length > _REMEMBERED:
                self._expansions = {}
            self._expansions.update({(weight, x): found[x] for x in missing})
        return found

    def _samples_for(self, weight: Weight, xs: Sequence[Q]) -> tuple[list[Q], list[Sequence[Q]]]:
        """Return for each ``x`` the first positive point of its class, and the sums from there."""
        step, stride = self.step, self.stride()
        known = self._expanded(weight, {x % step for x in xs})
        firsts = [x % (stride * step) or stride * step for x in xs]
        return firsts, [
            known[x % step][floor(x / step) :: stride][: self.samples(weight)] for x in firsts
        ]

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        (first,), (values,) = self._samples_for(weight, [x])
        return _through(first, self.stride() * self.step, list(map(mpq, values)), x)

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        firsts, rows = self._samples_for(weight, [xs[i] for i in range(len(xs))])
        columns = [RationalArray.of(column) for column in zip(*rows)]
        return _through(RationalArray.of(firsts), self.stride() * self.step, columns, xs)
