"""What the rings ask of an engine."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from ..support.rationals import Q
from .arrays import RationalArray
from .formulas import Formula
from .jumps import Jumps
from .polynomials import Polynomial
from .weights import Weight


class Engine(ABC):
    """
    Sums of weights over the lattice points of a region that moves with a real number ``t``.

    Such a sum ``f`` is constant between its jumps. For each ``x`` there is one polynomial in
    ``n`` that equals ``f(x + n)`` whenever ``n`` is a multiple of the period; it is called
    the polynomial at ``x``. An engine does no work until it is asked for a result. So it
    can be made in any thread, as unpickling needs: PARI crashes outside the main one.
    """

    #: Hashable plain data that determine the engine, and from which it is rebuilt.
    key: tuple[Any, ...]
    #: The degree of the count; that of a weighted sum is at most this plus the weight's.
    growth: int
    #: A period of the coefficients, or 0 if the region does not move.
    period: Q
    #: All jumps lie here.
    jumps: Jumps

    def value(self, weight: Weight, x: Q) -> Q:
        """Return the sum at ``t = x``."""
        return self.polynomial(weight, x)[0]

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Any:
        """Return the sums at ``xs``, which are some of ``total`` points to come."""
        return self.polynomials(weight, xs, total)[0]

    @abstractmethod
    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        """Return the polynomial at ``x``."""

    @abstractmethod
    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        """Return the polynomials at ``xs``, which are some of ``total`` points to come."""

    @abstractmethod
    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        """Return the expanded formula, or only its coefficient of ``t^0``."""

    @abstractmethod
    def terms(self, weight: Weight) -> int:
        """Estimate how many terms :meth:`formula` writes down before it collects them."""

    @abstractmethod
    def cost(self, weight: Weight, total: int) -> int:
        """Estimate the nanoseconds for ``total`` polynomials, or for one value if it is 0."""
