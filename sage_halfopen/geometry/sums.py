"""The bridge from geometry to the engines: sums over moving boxes, as elements of a ring."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

from gmpy2 import mpq

from ..engines import formulas
from ..engines.box import Box
from ..engines.choice import engine_for
from ..engines.weights import Weight
from ..rings.combinations import Combination
from ..rings.nodes import LatticeSum
from ..rings.parents import RealQuasiPolynomialRing, StepPolynomialRing
from ..support.limits import require
from ..support.rationals import Q, return_time
from .forms import Summand


def box_sum(box: Box, weight: Weight, engine: str = "cheapest") -> Combination:
    """Return the sum of ``weight`` over the lattice points of ``box``."""
    return Combination.of(LatticeSum(engine_for((engine, *box)), weight))


def element(
    summand: Summand, summed: Callable[[Weight], Combination], periodic: bool = False
) -> Any:
    """Return the sum of ``summand`` as a ring element, given the sum of each rational weight."""
    ring = (StepPolynomialRing if periodic else RealQuasiPolynomialRing)(summand.base)
    return ring._from_terms((c, summed(weight)) for c, weight in summand.terms)


def when_integral(velocity: Sequence[Q]) -> Combination:
    """Return the function that is 1 where ``t * velocity`` is an integer vector, and else 0."""
    indicator, step = formulas.polynomial([1]), return_time(velocity)
    for sign in (1, -1) if step else ():
        formulas.accumulate(indicator, formulas.fractional_part(sign / step, mpq(0)), -1)
    return Combination(indicator)


def subsets(indices: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Yield all subsets of ``indices``."""
    require("terms", 32 * 2 ** len(indices), "the sum over all subsets")
    for size in range(len(indices) + 1):
        yield from combinations(indices, size)
