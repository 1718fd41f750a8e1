"""Counts, moments and weighted sums over a dilated parallelepiped, by each algorithm."""

from __future__ import annotations

from typing import Any

from ..engines.box import Box
from ..support import arguments
from .barnes_moments import sums_by_theorem_4
from .dedekind import count_by_theorem_2
from .forms import Summand
from .sums import box_sum, element

_ENGINES = {None: "cheapest", "group": "sweep", "cones": "cones"}


def dilate_sum(box: Box, summand: Summand, algorithm: str | None, variable: Any) -> Any:
    """Return the sum of ``summand`` over the lattice points of the dilate."""
    arguments.choice(algorithm, "algorithm", [*_ENGINES, "barnes", "dedekind"])
    if algorithm == "barnes":
        return element(summand, sums_by_theorem_4(box), variable)
    if algorithm == "dedekind":
        if any(weight for _, weight in summand.terms):
            raise ValueError(
                "algorithm 'dedekind' gives the count alone; for weights and moments use "
                f"one of {', '.join(map(repr, [*_ENGINES, 'barnes']))}"
            )
        return element(summand, lambda weight: count_by_theorem_2(box), variable)
    return element(summand, lambda weight: box_sum(box, weight, _ENGINES[algorithm]), variable)
