"""The automatic choice among the engines for one region."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

from gmpy2 import mpq

from ..arithmetic.arrays import RationalArray
from ..arithmetic.formulas import Formula
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.weights import ONE, Weight
from ..support.limits import LimitError
from ..support.rationals import Q
from .engine import Engine

T = TypeVar("T")
Key = tuple[Any, ...]
_NEGLIGIBLE = 400_000  # nanoseconds of the first engine that are not worth a comparison
_FIRST_COMPARISON = 1_500_000  # what it takes to make the other engines and ask them
_READABLE = 12  # terms up to which the first engine's formula is always preferred
_AT_ONCE = 2000  # estimated terms of that formula up to which all are written and compared


def first_that_fits(engines: Iterable[Engine], job: Callable[[Engine], T]) -> T:
    """Run ``job`` on each engine in turn, until no limit stops it."""
    refusals = []
    for engine in engines:
        try:
            return job(engine)
        except LimitError as refusal:
            refusals.append(refusal)
    raise refusals[0] from None


class Automatic(Engine):
    """
    Each sum by the engine that is expected to be quickest at it, or else by the next.

    The first candidate is the one for small jobs. The others are made only when one is larger.
    The first two have closed formulas, and only these are compared where a formula is short.
    """

    def __init__(self, key: Key, candidates: Sequence[Key], make: Callable[[Key], Engine]) -> None:
        self.key, self._candidates, self._make = key, candidates, make
        self._first = first = make(candidates[0])
        self.dimension, self.period, self.jumps = first.dimension, first.period, first.jumps
        self._allowance = 10 * _FIRST_COMPARISON  # for sums that cost less than that comparison
        self._writers: dict[int, Engine] = {}
        # For each engine, what the others have cost beyond what it would have, once set up.
        self._regret: dict[Engine, int] = {}

    @cached_property
    def _engines(self) -> list[Engine]:
        return list(map(self._make, self._candidates))

    def _ranked(self, weight: Weight, total: int) -> Iterator[Engine]:
        cost = self._first.cost(weight, total)
        if _NEGLIGIBLE < cost <= min(_FIRST_COMPARISON, self._allowance):
            cost, self._allowance = 0, self._allowance - cost
        if cost <= _NEGLIGIBLE:
            self.report = (
                f"{self._first.algorithm!r} gave the last sum, which was too small to compare"
            )
            yield self._first
            for engine in self._engines[1:]:
                self.report = (
                    f"{engine.algorithm!r} gave the last sum, after a limit stopped another"
                )
                yield engine
            return
        # Many small jobs may repay a set-up that no single one does.
        costs = {engine: engine.cost(weight, total) for engine in self._engines}
        ranked = sorted(costs, key=lambda e: costs[e] - min(self._regret.get(e, 0), e.setup_cost()))
        for other in ranked[1:] if total <= 1 else ():
            missed = costs[ranked[0]] - (costs[other] - other.setup_cost())
            self._regret[other] = self._regret.get(other, 0) + max(missed, 0)
        lines = "".join(
            f"\n- {e.algorithm!r}: about {min(costs[e], 10**30) / 1e9:.2g} s" for e in costs
        )
        for engine in ranked:
            self.report = f"{engine.algorithm!r} gave the last sum, on these estimates:{lines}"
            yield engine

    def value(self, weight: Weight, x: Q) -> Q:
        return first_that_fits(self._ranked(weight, 0), lambda e: e.value(weight, x))

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Any:
        return first_that_fits(self._ranked(weight, total), lambda e: e.values(weight, xs, total))

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        return first_that_fits(self._ranked(weight, 1), lambda e: e.polynomial(weight, x))

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        engines = self._ranked(weight, total)
        return first_that_fits(engines, lambda e: e.polynomials(weight, xs, total))

    def _writer(self, weight: Weight) -> Engine:
        """
        Return the engine with the shortest formula, by the input alone and never by past work.

        Small weights of one degree get the same, so the terms of a symbolic moment share atoms.
        """
        if self._first.terms(weight) > _AT_ONCE:
            return min(self._engines, key=lambda engine: engine.terms(weight))
        m = weight.degree
        if m not in self._writers:
            generic = tuple(mpq(7**i) for i in range(max(map(len, weight.forms()), default=0)))
            self._writers[m] = self._shortest(Weight.of(((generic, m),)) if m else ONE)
        return self._writers[m] if self._writers[m].terms(weight) <= 10 * _AT_ONCE else self._first

    def _shortest(self, weight: Weight) -> Engine:
        def length(engine: Engine) -> float:
            with suppress(LimitError):
                if engine.terms(weight) <= 10 * _AT_ONCE:
                    return len(engine.formula(weight, False))
            return math.inf

        if length(self._first) <= _READABLE:
            return self._first
        return min(self._engines[:2], key=length)

    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        spare = [self._first] if self._first.terms(weight) <= _AT_ONCE else []
        engines = [self._writer(weight), *spare]
        return first_that_fits(engines, lambda engine: engine.formula(weight, constant_term))

    def terms(self, weight: Weight) -> int:
        terms = self._first.terms(weight)
        return terms if terms <= _AT_ONCE else min(e.terms(weight) for e in self._engines)

    def cost(self, weight: Weight, total: int) -> int:
        cost = self._first.cost(weight, total)
        return cost if cost <= _NEGLIGIBLE else min(e.cost(weight, total) for e in self._engines)
