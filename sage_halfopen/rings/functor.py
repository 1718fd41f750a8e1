"""The construction functor, through which Sage finds a common ring for ``z0 * L``."""

from __future__ import annotations

from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.pushout import ConstructionFunctor
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ..expressions.scalars import is_polynomial_ring


def without_variable(ring: Any, name: str) -> Any:
    """Return the polynomial ``ring`` less the variable ``name``, or ``ring`` if it has none."""
    if not is_polynomial_ring(ring):
        return ring
    below = without_variable(ring.base_ring(), name)
    names = [x for x in ring.variable_names() if x != name]
    if below is ring.base_ring() and len(names) == ring.ngens():
        return ring
    return PolynomialRing(below, names) if names else below


class QuasiPolynomialFunctor(ConstructionFunctor):
    """
    The functor from a base ring to its step polynomials or real quasi-polynomials.

    EXAMPLES:

    A variable of the base with the name of the functor's own becomes that variable::

        sage: from sage_halfopen import *
        sage: F, base = StepPolynomialRing(QQ).construction()
        sage: F(QQ['a'])
        Ring of step polynomials in t over Univariate Polynomial Ring in a over Rational Field
        sage: F(QQ['t'])
        Ring of real quasi-polynomials in t over Rational Field
    """

    rank = 9.7  # after polynomial rings, before matrices and vectors
    #: The classes of the rings, by whether they are periodic. Their module fills this in.
    rings: dict[bool, Any]

    def __init__(self, name: str, periodic: bool) -> None:
        ConstructionFunctor.__init__(self, CommutativeRings(), CommutativeRings())
        self.name, self.periodic = name, periodic

    def _apply_functor(self, ring: Any) -> Any:
        base = without_variable(ring, self.name)
        return self.rings[self.periodic and base is ring](base, self.name)

    def merge(self, other: Any) -> QuasiPolynomialFunctor | None:
        """
        Return the functor that serves for both, if they have the same variable.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: F = StepPolynomialRing(QQ).construction()[0]
            sage: F.merge(RealQuasiPolynomialRing(QQ).construction()[0])
            RealQuasiPolynomials[t]
        """
        if isinstance(other, QuasiPolynomialFunctor) and other.name == self.name:
            return other if self.periodic else self
        return None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, QuasiPolynomialFunctor) and repr(self) == repr(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(repr(self))

    def _repr_(self) -> str:
        return f"{'StepPolynomials' if self.periodic else 'RealQuasiPolynomials'}[{self.name}]"
