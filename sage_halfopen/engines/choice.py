"""Engines by name, and the automatic choice between them."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

from gmpy2 import mpq
from sage.misc.weak_dict import WeakValueDictionary

from ..support.limits import LimitError
from ..support.rationals import Q
from . import weights
from .arrays import RationalArray
from .box import Box
from .cones import BoxCones, Cones
from .engine import Engine
from .formulas import Formula
from .polynomials import Polynomial
from .sweep import Sweep
from .vertex_cones import PolytopeCones
from .weights import Weight

T = TypeVar("T")

_NEGLIGIBLE = 400_000  # nanoseconds of sweeping that no decomposition undercuts
_READABLE = 12  # terms up to which the sweep's formula, the paper's, is always preferred
_AT_ONCE = 2000  # estimated terms of the sweep's formula up to which both are written and compared


class Cheapest(Engine):
    """Sums over a box, each by the engine that is expected to be quicker at it."""

    def __init__(self, box: Box) -> None:
        self.key = ("cheapest", *box)
        self._sweep = engine_for(("sweep", *box))
        self.growth, self.period, self.jumps = (
            self._sweep.growth,
            self._sweep.period,
            self._sweep.jumps,
        )
        self._writers: dict[int, Engine] = {}
        self._regret = 0  # what the sweep has cost beyond what ready cones would have

    @cached_property
    def _cones(self) -> Cones:
        cones = engine_for(("cones", *self.key[1:]))
        assert isinstance(cones, Cones)
        return cones

    def _either(self, sweep_first: bool, job: Callable[[Engine], T]) -> T:
        """Run ``job`` on the preferred engine, or on the other if a limit stops the first."""
        try:
            return job(self._sweep if sweep_first else self._cones)
        except LimitError as refusal:
            try:
                return job(self._cones if sweep_first else self._sweep)
            except LimitError:
                raise refusal from None

    def _quicker(self, weight: Weight, total: int, job: Callable[[Engine], T]) -> T:
        sweeping = self._sweep.cost(weight, total)
        if sweeping <= _NEGLIGIBLE:
            return self._either(True, job)
        # Many small jobs may repay a decomposition that no single one does.
        cones = self._cones.cost(weight, total)
        sweep_first = sweeping + min(self._regret, self._cones.setup_cost()) <= cones
        if sweep_first and total <= 1:
            self._regret += max(sweeping - (cones - self._cones.setup_cost()), 0)
        return self._either(sweep_first, job)

    def value(self, weight: Weight, x: Q) -> Q:
        return self._quicker(weight, 0, lambda engine: engine.value(weight, x))

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Any:
        return self._quicker(weight, total, lambda engine: engine.values(weight, xs, total))

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        return self._quicker(weight, 1, lambda engine: engine.polynomial(weight, x))

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        return self._quicker(weight, total, lambda engine: engine.polynomials(weight, xs, total))

    def _writer(self, weight: Weight) -> Engine:
        """
        Return the engine with the shorter formula, by the input alone and never by past work.

        Small weights of one degree get the same, so the parts of a symbolic moment share atoms.
        """
        if self._sweep.terms(weight) > _AT_ONCE:
            return min(self._sweep, self._cones, key=lambda engine: engine.terms(weight))
        m = weights.degree(weight)
        if m not in self._writers:
            generic = tuple(mpq(7**i) for i in range(len(self.key[1][0])))
            self._writers[m] = self._shorter(weights.product([generic], [m]))
        return self._writers[m] if self._writers[m].terms(weight) <= 10 * _AT_ONCE else self._sweep

    def _shorter(self, weight: Weight) -> Engine:
        def length(engine: Engine) -> float:
            with suppress(LimitError):
                if engine.terms(weight) <= 10 * _AT_ONCE:
                    return len(engine.formula(weight, False))
            return math.inf

        if length(self._sweep) <= _READABLE:
            return self._sweep
        return min(self._sweep, self._cones, key=length)

    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        try:
            return self._writer(weight).formula(weight, constant_term)
        except LimitError:
            if self._sweep.terms(weight) > _AT_ONCE:
                raise
            return self._sweep.formula(weight, constant_term)

    def terms(self, weight: Weight) -> int:
        terms = self._sweep.terms(weight)
        return terms if terms <= _AT_ONCE else min(terms, self._cones.terms(weight))

    def cost(self, weight: Weight, total: int) -> int:
        sweeping = self._sweep.cost(weight, total)
        return (
            sweeping if sweeping <= _NEGLIGIBLE else min(sweeping, self._cones.cost(weight, total))
        )


_BOX_ENGINES: dict[str, Callable[[Box], Engine]] = {
    "sweep": Sweep,
    "cones": BoxCones,
    "cheapest": Cheapest,
}
_alive: dict[tuple[Any, ...], Engine] = WeakValueDictionary()


def engine_for(key: tuple[Any, ...]) -> Engine:
    """Return the engine with the given key. Functions that are alive share it, and its work."""
    engine = _alive.get(key)
    if engine is None:
        name, *data = key
        engine = PolytopeCones(*data) if name == "polytope" else _BOX_ENGINES[name](Box(*data))
        _alive[key] = engine
    return engine
