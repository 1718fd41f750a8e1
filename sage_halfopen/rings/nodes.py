"""Lazy quasi-polynomials with rational values: sums from an engine, and operations on them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from gmpy2 import mpq

from ..engines import formulas, weights
from ..engines.arrays import RationalArray
from ..engines.engine import Engine
from ..engines.formulas import Formula
from ..engines.jumps import Jumps
from ..engines.weights import Weight
from ..support.limits import require
from ..support.rationals import Q, common_multiple
from . import germs
from .germs import Depth, Germ, Probe

_COUNTLESS = 10**200  # where estimates stop, before repeated squaring makes them costly


class Node(ABC):
    """A function that gives germs and an expanded formula on demand."""

    #: At least the degree.
    degree: int
    #: The functions from which this one is made.
    children: tuple[Node, ...] = ()
    #: Nodes with equal identities are the same expression; ``None`` matches no other node.
    identity: tuple[Any, ...] | None = None

    @cached_property
    def _hash(self) -> int:
        return id(self) if self.identity is None else hash(self.identity)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (
            type(other) is type(self)
            and self.identity is not None
            and self.identity == other.identity
        )

    @cached_property
    def period(self) -> Q:
        """A period of the coefficients; 0 only if they are constant."""
        return common_multiple(child.period for child in self.children)

    @cached_property
    def jumps(self) -> Jumps:
        """Between these points each coefficient is a polynomial."""
        return frozenset().union(*(child.jumps for child in self.children))

    @cached_property
    def size(self) -> int:
        """The number of nodes in the expression."""
        return 1 + sum(child.size for child in self.children)

    @cached_property
    def formula(self) -> Formula:
        """The expanded formula. It is shared, so nobody may change it."""
        return self._expand()

    def germ(self, probe: Probe) -> Germ:
        """Return the germ at ``probe``. It is shared, so nobody may change it."""
        if self not in probe.found:
            probe.found[self] = self._germ(probe)
        return probe.found[self]

    def coefficient_formula(self, k: int) -> Formula:
        """Return the expanded formula of the coefficient of ``t^k``."""
        return formulas.coefficient(self.formula, k)

    def terms(self, known: dict[Node, int] | None = None) -> int:
        """Estimate the number of terms that :attr:`formula` has to handle."""
        if "formula" in vars(self):
            return len(self.formula)
        known = {} if known is None else known  # a node may occur many times in an expression
        if self not in known:
            known[self] = self._terms([child.terms(known) for child in self.children])
        return known[self]

    def cost(self, total: int, known: dict[Node, int] | None = None) -> int:
        """Estimate the nanoseconds for the germs at ``total`` points."""
        known = {} if known is None else known
        if self not in known:
            known[self] = self._cost(total) + sum(c.cost(total, known) for c in self.children)
        return known[self]

    def _terms(self, below: list[int]) -> int:
        return sum(below)

    def _cost(self, total: int) -> int:
        return 20_000 + 20 * total * (self.degree + 1) ** 2

    @abstractmethod
    def _germ(self, probe: Probe) -> Germ: ...

    @abstractmethod
    def _expand(self) -> Formula: ...


class LatticeSum(Node):
    """The sum of a weight over the lattice points of an engine's region."""

    def __init__(self, engine: Engine, weight: Weight) -> None:
        self.engine, self.weight = engine, weight
        self.identity = (engine, weight)  # live engines with one key are one object
        self.degree = engine.growth + weights.degree(weight)
        self.period, self.jumps = engine.period, engine.jumps

    def _germ(self, probe: Probe) -> Germ:
        if isinstance(probe.x, RationalArray):
            found = self.engine.polynomials(self.weight, probe.x, probe.total)
        elif probe.depth is Depth.VALUE:
            found = [self.engine.value(self.weight, probe.x)]
        else:
            found = self.engine.polynomial(self.weight, probe.x)
        wanted = found[:1] if probe.depth is Depth.VALUE else found
        return {(i, 0): c for i, c in enumerate(wanted)}

    def _expand(self) -> Formula:
        return self.engine.formula(self.weight, constant_term=False)

    def coefficient_formula(self, k: int) -> Formula:
        if k == 0 and "formula" not in vars(self):
            return self.engine.formula(self.weight, constant_term=True)
        return super().coefficient_formula(k)

    def _terms(self, below: list[int]) -> int:
        return self.engine.terms(self.weight)

    def _cost(self, total: int) -> int:
        return self.engine.cost(self.weight, total)


class Product(Node):
    """The product of two functions."""

    def __init__(self, left: Node, right: Node) -> None:
        self.children = (left, right)
        self.degree = left.degree + right.degree

    def _germ(self, probe: Probe) -> Germ:
        return germs.multiply(*(child.germ(probe) for child in self.children))

    def _expand(self) -> Formula:
        left, right = (child.formula for child in self.children)
        require("terms", len(left) * len(right), "the expanded formula")
        return formulas.multiply(left, right)

    def _terms(self, below: list[int]) -> int:
        return min(below[0] * below[1], _COUNTLESS)


class Substitution(Node):
    """The function ``sum c_k(u + lag) * u^k`` at ``u = a*t + b``, where ``a != 0``."""

    def __init__(self, child: Node, a: Q, b: Q, lag: Q) -> None:
        self.children = (child,)
        self.a, self.b, self.lag = mpq(a), mpq(b), mpq(lag)
        self.identity = (child, a, b, lag)
        self.degree = child.degree
        self.period = child.period / abs(self.a)
        self.jumps = frozenset(
            (step / abs(self.a), (offset - b - lag) / self.a % (step / abs(self.a)))
            for step, offset in child.jumps
        )

    def _germ(self, probe: Probe) -> Germ:
        found = self.children[0].germ(probe.moved(self.a, self.b + self.lag, bool(self.lag)))
        n = {(0, 0): -self.lag, (1, 0): 0 if probe.depth is Depth.VALUE else self.a}
        return germs.substitute(found, n, {(0, 0): self.b + self.lag, (0, 1): self.a})

    def _expand(self) -> Formula:
        return formulas.substitute(self.children[0].formula, self.a, self.b, self.lag)


class Coefficient(Node):
    """The coefficient of ``t^k`` in a function."""

    degree = 0

    def __init__(self, child: Node, k: int) -> None:
        self.children, self.k = (child,), k
        self.identity = (child, k)
        if isinstance(child, LatticeSum) and k == child.degree:
            # The top coefficient of a sum over lattice points is an integral, so a constant.
            self.period, self.jumps = mpq(0), frozenset()

    def _germ(self, probe: Probe) -> Germ:
        found = self.children[0].germ(probe.moved(1, 0, needs_n=True))
        return germs.coefficient(found, self.k, probe.s)

    def _expand(self) -> Formula:
        if not self.period:
            return formulas.polynomial([self.germ(Probe(mpq(0), Depth.VALUE)).get((0, 0), 0)])
        return self.children[0].coefficient_formula(self.k)

    def _terms(self, below: list[int]) -> int:
        return below[0] if self.period else 1
