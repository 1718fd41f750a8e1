"""Engines for a polytope. They must study it before they can say what a sum would cost."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from ..arithmetic.jumps import Jumps
from ..arithmetic.weights import Weight
from ..regions.descriptions import Description
from ..regions.polytope import polytope_of
from ..support.rationals import Q
from .engine import Engine

#: The cost or the number of terms of a job that could not be estimated.
UNKNOWN = 10**30


class Question(NamedTuple):
    """A request of some ``kind`` at ``total`` points, of which ``points`` are a few."""

    kind: str  # "value", "polynomial" or "integral"
    weight: Weight
    points: tuple[Q, ...] = (mpq(0),)
    total: int = 1


class OverPolytope(Engine):
    """An engine whose region is a polytope."""

    def __init__(self, name: str, *description: Any) -> None:
        super().__init__()
        self.key = (name, *description)
        self.polytope = polytope_of(Description(*description))
        self.dimension, self.passes_origin = self.polytope.dimension, self.polytope.passes_origin

    @cached_property
    def period(self) -> Q:
        """That of the polytope."""
        return self.polytope.period

    @cached_property
    def jumps(self) -> Jumps:  # type: ignore[override]
        """Those of the polytope."""
        return self.polytope.jumps

    def samples(self, weight: Weight) -> int:
        return self.dimension + weight.degree + 1


class PolytopeEngine(OverPolytope):
    """One algorithm for a polytope. Its study may be cut short by a deadline, and then resumes."""

    @abstractmethod
    def estimate(self, question: Question) -> float | None:
        """Return at once the nanoseconds for an answer, or ``None``; raise if past a limit."""

    @abstractmethod
    def study(self, question: Question) -> None:
        """Do one more step of the work that makes :meth:`estimate` possible, or better."""

    def is_sure(self, question: Question) -> bool:
        """Tell whether more study would leave the estimate, which exists, as it is."""
        return True

    def needs_hull(self, question: Question) -> bool:
        """Tell whether the next step of study is the hull, which all engines share."""
        return not self.polytope.has_hull()

    def cost(self, weight: Weight, total: int) -> int:
        found = self.estimate(Question("polynomial", weight, total=max(total, 1)))
        return UNKNOWN if found is None else int(found)
