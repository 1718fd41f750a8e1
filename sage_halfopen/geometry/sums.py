"""The bridge from geometry to the engines: sums over moving boxes, as elements of a ring."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..engines.box import Box
from ..engines.choice import engine_for
from ..engines.weights import Weight
from ..rings.combinations import Combination
from ..rings.nodes import LatticeSum
from ..support.rationals import Q


def box_sum(
    P: Any, weight: Weight, engine: str = "sweep", rates: Sequence[Q | None] | None = None
) -> Combination:
    """Return the sum of ``weight`` over ``t*P``, or over the box of ``P`` with other rates."""
    box: Box = P._box if rates is None else P._box._replace(rates=tuple(rates))
    return Combination.of(LatticeSum(engine_for((engine, *box)), weight))
