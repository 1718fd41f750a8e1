"""The cones: sums by Brion's theorem, in time polynomial in the logarithm of the volume."""

from __future__ import annotations

import itertools
import math
import random
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

from gmpy2 import mpq

from ..support.deferred import np
from ..support.limits import require
from ..support.rationals import Q, common_denominator, dot, return_time
from . import formulas, polynomials, weights
from .arrays import RationalArray
from .box import Box
from .brion import Apex, Corner, ShiftedCones
from .decomposition import SimplicialCone
from .engine import Engine
from .formulas import Formula
from .lattice import Vector, Vectors
from .polynomials import Polynomial
from .weights import Weight

_REMEMBERED = 4096  # moments that are kept, for the other weights of a symbolic moment


def _primitive_forms(weight: Weight) -> tuple[Q, dict[Vector, int]]:
    """Return ``weight`` as a rational times powers of distinct primitive integer forms."""
    scale = mpq(1)
    powers: dict[Vector, int] = {}
    for form, power in weight:
        stretch = return_time(form)
        if not stretch:
            return mpq(0), {}
        key = tuple(int(c * stretch) for c in form)
        scale, powers[key] = scale / stretch**power, powers.get(key, 0) + power
    return scale, powers


def _interpolate(values: Sequence[Any], step: Q) -> Polynomial:
    """Return the polynomial that takes the ``values`` at the multiples of ``step``."""
    differences, leading = list(values), []
    while differences:
        leading.append(differences[0])
        differences = [b - a for a, b in zip(differences, differences[1:])]
    result = leading[-1:]
    for i in range(len(leading) - 2, -1, -1):
        result = polynomials.multiply(result, [mpq(-i, i + 1), 1 / (step * (i + 1))])
        result[0] = result[0] + leading[i]
    return result


class Cones(Engine):
    """Sums over a region that is a signed sum of shifted cones."""

    #: The simplicial cones, whose decompositions make up the sum.
    _simplicial: Sequence[SimplicialCone]
    #: The number of apexes of each.
    _copies: int
    #: The ambient vectors to which the coordinates of the cones refer.
    _basis: Vectors

    def __init__(self) -> None:
        self._shifted: dict[int, ShiftedCones] = {}
        self._estimates: dict[int, tuple[int, int]] = {}
        self._moments: dict[tuple[Vector, int, Any], Any] = {}
        self._formulas: dict[tuple[Vector, int, bool], Formula] = {}
        self._chunk: RationalArray | None = None

    @abstractmethod
    def _corners(self) -> Sequence[Corner]:
        """Return the simplicial cones with their apexes."""

    @cached_property
    def _stop(self) -> int:
        """The index at which summing over a cone's cosets beats splitting it, for values."""
        d = min(len(self._basis), 12)
        balance = int((0.45 * d) ** d) + min(200 * d // self._copies, 96)
        return max(min(balance, 2**17 // self._copies), 1)

    def _expected(self, stop: int) -> tuple[int, int]:
        """Estimate the number of cones, and of their cosets."""
        if stop not in self._estimates:
            cones, cosets = zip(*(cone.expected(stop) for cone in self._simplicial))
            self._estimates[stop] = sum(cones), sum(cosets)
        return self._estimates[stop]

    def _cones(self, stop: int) -> ShiftedCones:
        if stop not in self._shifted:
            require("cones", self._expected(stop)[0] * self._copies, "the cone decomposition")
            self._shifted[stop] = ShiftedCones(self._corners(), stop)
        return self._shifted[stop]

    def _polarise(self, weight: Weight, cones: ShiftedCones) -> dict[Vector, Q]:
        """
        Write ``weight`` as a combination of powers of generic linear forms.

        A product of ``m`` forms is an ``m``-fold difference of ``<p, z>^m / m!`` with the forms
        as steps, taken at any ``z`` at all. So ``z`` is drawn, from a fixed seed, until it serves.
        """
        scale, powers = _primitive_forms(weights.pull_back(weight, self._basis))
        if not scale:
            return {}
        if len(powers) == 1 and cones.is_generic(*powers):
            return dict.fromkeys(powers, scale)
        m, d = weights.degree(weight), len(self._basis)
        require("terms", math.prod(k + 1 for k in powers.values()), "polarising the weight")
        steps = []
        for gamma in itertools.product(*(range(k + 1) for k in powers.values())):
            c = (-1) ** (m - sum(gamma)) * math.prod(map(math.comb, powers.values(), gamma))
            steps.append(([dot(gamma, (f[j] for f in powers)) for j in range(d)], c))
        for attempt in itertools.count():
            rng, bits = random.Random(attempt), (cones.cones * d).bit_length() + 2 * attempt
            start = [rng.getrandbits(bits + 2) - 2 ** (bits + 1) for _ in range(d)]
            combination: dict[Vector, Q] = {}
            for step, c in steps:
                z = tuple(a + b for a, b in zip(start, step))
                combination[z] = combination.get(z, 0) + c * scale / math.factorial(m)
            if all(map(cones.is_generic, combination)):
                break
        return combination

    def _samples(self, weight: Weight) -> int:
        """Return how many values, a period apart, determine a polynomial."""
        return self.growth + weights.degree(weight) + 1 if self.period else 1

    def _values(self, weight: Weight, xs: RationalArray, samples: int, label: Any) -> list[Any]:
        """Return the sums at ``xs`` plus ``0, 1, ...`` periods; ``label`` names these points."""
        cones = self._cones(self._stop)
        combination, m = self._polarise(weight, cones), weights.degree(weight)
        known = {z: self._moments.get((z, m, label)) for z in combination}
        missing = [z for z, found in known.items() if found is None]
        if missing:
            bottom = common_denominator([xs, self.period])
            first = xs.numerators.astype(object) * (bottom // xs.denominator)
            tops = np.concatenate([first + int(i * self.period * bottom) for i in range(samples)])
            require("evaluations", cones.size * len(missing) * samples, "the sum over cones")
            known.update(zip(missing, cones.moments(missing, m, tops, bottom)))
            if len(self._moments) > _REMEMBERED:
                self._moments = {}
            self._moments.update({(z, m, label): known[z] for z in missing})
        total = RationalArray(np.zeros(samples * len(xs), dtype=np.int64))
        for z, c in combination.items():
            total += RationalArray(known[z]) * c
        return [total[i * len(xs) : (i + 1) * len(xs)] for i in range(samples)]

    def value(self, weight: Weight, x: Q) -> Q:
        return self._values(weight, RationalArray.of([x]), 1, (x, 1))[0][0]

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        samples = self._samples(weight)
        values = self._values(weight, RationalArray.of([x]), samples, (x, samples))
        return _interpolate([each[0] for each in values], self.period)

    def _batch(self, weight: Weight, xs: RationalArray, total: int, samples: int) -> list[Any]:
        work = self._expected(self._stop)[1] * self._copies * samples * self._directions(weight)
        require("evaluations", work * total, f"evaluating the cones at {total} points")
        if xs is not self._chunk:
            self._moments, self._chunk = {}, xs
        return self._values(weight, xs, samples, samples)

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        return _interpolate(self._batch(weight, xs, total, self._samples(weight)), self.period)

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Any:
        return self._batch(weight, xs, total, 1)[0]

    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        require("terms", self.terms(weight), "the expanded formula")
        total: Formula = {}
        cones = self._cones(1)
        for z, c in self._polarise(weight, cones).items():
            key = (z, weights.degree(weight), constant_term)
            if key not in self._formulas:
                self._formulas[key] = cones.formula(*key)
            if not weight:
                return self._formulas[key]
            formulas.accumulate(total, self._formulas[key], c)
        return total

    def _directions(self, weight: Weight) -> int:
        return math.prod(power + 1 for _, power in weight) if len(weight) > 1 else 1

    def _terms_per_cone(self, order: int) -> int:
        return math.comb(order + len(self._basis) + 1, order)

    def terms(self, weight: Weight) -> int:
        order = len(self._basis) + weights.degree(weight)
        return self._expected(1)[0] * self._terms_per_cone(order) * self._directions(weight)

    def setup_cost(self) -> int:
        """Estimate the nanoseconds that remain to be spent before the first sum."""
        d, stop = len(self._basis), self._stop
        if stop in self._shifted:
            return 0
        pending = sum(c.expected(stop)[0] for c in self._simplicial if not c.is_decomposed(stop))
        arranging = self._expected(stop)[0] * 50 * d * d * (self._copies + d)
        return 1_200_000 + 150_000 * len(self._simplicial) + pending * 27_000 * d + arranging

    def cost(self, weight: Weight, total: int) -> int:
        d, order = len(self._basis), len(self._basis) + weights.degree(weight)
        cones, cosets = self._expected(self._stop)
        points = self._copies * (total * self._samples(weight) or 1)
        sums = points * (cones * 300 * d + cosets * (30 * d + 120 * order))
        barnes = (1500 + 40 * cones) * d * order**2
        return self.setup_cost() + self._directions(weight) * (200_000 + barnes + sums)


@lru_cache(maxsize=4)
def _cone_of(rays: Vectors) -> SimplicialCone:
    return SimplicialCone(rays)


class BoxCones(Cones):
    """
    Sums over a box. All ``2^d`` vertices shift one cone, so it is decomposed once.

    EXAMPLES::

        sage: from gmpy2 import mpq
        sage: from sage_halfopen.engines.box import Box
        sage: from sage_halfopen.engines.cones import BoxCones
        sage: generators = ((int(1), int(0)), (int(1), int(2)))
        sage: cones = BoxCones(Box(generators, (False, False), (None, None)))
        sage: [QQ(c) for c in cones.polynomial((), mpq(7/5))]
        [5, 6, 2]
    """

    def __init__(self, box: Box) -> None:
        super().__init__()
        self.key = ("cones", *box)
        self.growth, self.period, self.jumps = box.growth(), box.period(), box.jumps()
        self._box, self._copies = box, 2 ** len(box.rates)

    @cached_property
    def _basis(self) -> Vectors:  # type: ignore[override]
        return self._box.lattice().basis

    @cached_property
    def _generators(self) -> Vectors:
        return tuple(map(self._box.lattice().along, self._box.generators))

    @cached_property
    def _simplicial(self) -> Sequence[SimplicialCone]:  # type: ignore[override]
        return [_cone_of(self._generators)]

    def _corners(self) -> Sequence[Corner]:
        origin = (0,) * len(self._generators)
        drift = [dot(row, (r or 0 for r in self._box.rates)) for row in zip(*self._generators)]
        apexes = [Apex(1, tuple(drift), origin)]
        for w, rate in zip(self._generators, self._box.rates):
            faster, further = (w, origin) if rate is None else (origin, w)
            apexes += [
                Apex(-sign, tuple(map(sum, zip(v, faster))), tuple(map(sum, zip(offset, further))))
                for sign, v, offset in apexes
            ]
        return [Corner(self._simplicial[0], self._box.flipped, apexes)]

    def _terms_per_cone(self, order: int) -> int:
        # In a box that slides, t itself is left out, and all apexes have the same atoms.
        terms = super()._terms_per_cone(order)
        return self._copies * terms if any(self._box.speeds()) else self._copies
