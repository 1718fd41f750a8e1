"""The cones: sums by Brion's theorem, in time polynomial in the logarithm of the volume."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Hashable, Sequence
from functools import cached_property

from ...arithmetic import formulas, polynomials
from ...arithmetic.arrays import Array, Number, RationalArray
from ...arithmetic.formulas import Formula
from ...arithmetic.polynomials import Polynomial
from ...arithmetic.weights import Weight
from ...driver.costs import expected
from ...driver.limits import require
from ...lattices.barvinok import SimplicialCone
from ...lattices.sublattices import Vector, Vectors
from ...support.deferred import np
from ...support.rationals import Q, common_denominator
from ..engine import Engine
from .brion import ShiftedCones, TangentCone
from .generic_forms import generic_powers

_REMEMBERED = 4096  # moments that are kept, for the other weights of a symbolic moment


class Cones(Engine):
    """Sums over a region that is a signed sum of shifted cones."""

    algorithm = "cones"
    #: The simplicial cones, whose decompositions make up the sum.
    _simplicial: Sequence[SimplicialCone]
    #: The number of apexes of each.
    _copies: int
    #: The ambient vectors to which the coordinates of the cones refer.
    _basis: Vectors

    def __init__(self) -> None:
        self._shifted: dict[int, ShiftedCones] = {}
        self._estimates: dict[int, tuple[int, int]] = {}
        self._moments: dict[tuple[Vector, int, Hashable], Array] = {}
        self._formulas: dict[tuple[Vector, int, bool], Formula] = {}
        self._chunk: RationalArray | None = None

    @abstractmethod
    def _tangent_cones(self) -> Sequence[TangentCone]:
        """Return the simplicial cones with their apexes."""

    @cached_property
    def _max_index(self) -> int:
        """The index at which summing over a cone's cosets beats splitting it, for values."""
        d = min(len(self._basis), 12)
        balance = int((0.45 * d) ** d) + min(200 * d // self._copies, 96)
        return max(min(balance, 2**17 // self._copies), 1)

    def _expected(self, max_index: int) -> tuple[int, int]:
        """Estimate the number of cones, and of their cosets."""
        if max_index not in self._estimates:
            cones, cosets = zip(*(cone.expected(max_index) for cone in self._simplicial))
            self._estimates[max_index] = sum(cones), sum(cosets)
        return self._estimates[max_index]

    def _cones(self, max_index: int) -> ShiftedCones:
        if max_index not in self._shifted:
            require("cones", self._expected(max_index)[0] * self._copies, "the cone decomposition")
            self._shifted[max_index] = ShiftedCones(self._tangent_cones(), max_index)
        return self._shifted[max_index]

    def _polarise(self, weight: Weight, cones: ShiftedCones) -> dict[Vector, Q]:
        """Write ``weight`` as a combination of powers of generic forms, drawn from a fixed seed."""
        weight, d = weight.pull_back(self._basis), len(self._basis)
        if weight.is_power() and all(map(cones.is_generic, plain := weight.as_powers(d))):
            return plain
        steps = weight.differences(d)
        return generic_powers(steps, d, cones.cones * d, cones.is_generic)

    def _values(
        self, weight: Weight, xs: RationalArray, samples: int, label: Hashable
    ) -> list[Number]:
        """Return the sums at ``xs`` plus ``0, 1, ...`` periods; ``label`` names these points."""
        cones = self._cones(self._max_index)
        combination, m = self._polarise(weight, cones), weight.degree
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
        samples = self.samples(weight)
        values = self._values(weight, RationalArray.of([x]), samples, (x, samples))
        return polynomials.interpolate([each[0] for each in values], self.period)

    def _batch(self, weight: Weight, xs: RationalArray, total: int, samples: int) -> list[Number]:
        work = self._expected(self._max_index)[1] * self._copies * samples * weight.count_powers()
        require("evaluations", work * total, f"evaluating the cones at {total} points")
        if xs is not self._chunk:
            self._moments, self._chunk = {}, xs
        return self._values(weight, xs, samples, samples)

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        return polynomials.interpolate(
            self._batch(weight, xs, total, self.samples(weight)), self.period
        )

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Number:
        return self._batch(weight, xs, total, 1)[0]

    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        require("terms", self.terms(weight), "the expanded formula")
        total: Formula = {}
        cones = self._cones(1)
        for z, c in self._polarise(weight, cones).items():
            key = (z, weight.degree, constant_term)
            if key not in self._formulas:
                self._formulas[key] = cones.formula(*key)
            if not weight.degree:
                return self._formulas[key]
            formulas.accumulate(total, self._formulas[key], c)
        return total

    def _terms_per_cone(self, order: int) -> int:
        return math.comb(order + len(self._basis) + 1, order)

    def terms(self, weight: Weight) -> int:
        order = len(self._basis) + weight.degree
        return self._expected(1)[0] * self._terms_per_cone(order) * weight.count_powers()

    def sizes(self) -> tuple[int, int]:
        """Estimate the shifted cones that one value needs, and their first points."""
        cones, cosets = self._expected(self._max_index)
        return cones * self._copies, cosets * self._copies

    def setup_cost(self) -> int:
        d, max_index = len(self._basis), self._max_index
        if max_index in self._shifted:
            return 0
        pending = sum(
            c.expected(max_index)[0] for c in self._simplicial if not c.is_decomposed(max_index)
        )
        return expected(
            sum_over_cones=1,
            tangent_cone=len(self._simplicial),
            split_ray=pending * d,
            integer_operation=self._expected(max_index)[0] * d * d * (self._copies + d),
        )

    def cost(self, weight: Weight, total: int) -> int:
        d, order = len(self._basis), len(self._basis) + weight.degree
        cones, cosets = self._expected(self._max_index)
        points = self._copies * (total * self.samples(weight) or 1)
        sums = expected(object_entry=points * (10 * cones * d + cosets * (d + 4 * order)))
        barnes = expected(object_entry=(50 + cones) * d * order**2)
        each = expected(array_call=50) + barnes + sums
        return self.setup_cost() + weight.count_powers() * each
