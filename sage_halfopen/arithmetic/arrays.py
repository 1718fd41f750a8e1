"""Arrays of exact rationals, in machine integers for as long as a bound proves that they fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ForwardRef

from gmpy2 import mpq

from ..support.deferred import np
from ..support.rationals import Q, common_denominator
from ..support.rationals import floor as scalar_floor

_WORD = 2**63

if TYPE_CHECKING:
    from numpy import ndarray as Array
else:
    #: An array of NumPy, which is imported only at its first use.
    Array = ForwardRef("numpy.ndarray")

#: A rational, or a :class:`RationalArray` that stands for many at once. Both have the same
#: arithmetic, which a union of types cannot say, so this one is not checked.
Number = Any


def dtype_for(bound: int) -> type:
    """Return a NumPy type that holds every integer of absolute value at most ``bound``."""
    return np.int64 if bound < _WORD else object


def _largest(numerators: Array) -> int:
    return max(int(numerators.max()), -int(numerators.min())) if numerators.size else 0


class RationalArray:
    """
    An array of rationals over one denominator, with a bound on its numerators.

    It adds and multiplies with its own kind and with rationals, so one piece of code serves
    a single number and a million of them.

    EXAMPLES:

    Machine integers give way to Python's before they would overflow::

        sage: from sage_halfopen.arithmetic.arrays import RationalArray
        sage: a = RationalArray.of([int(2^40), int(-3)])
        sage: a.numerators.dtype, (a * a).numerators.dtype
        (dtype('int64'), dtype('O'))
        sage: QQ((a * a)[int(0)]) == 2^80
        True
    """

    __slots__ = ("bound", "denominator", "numerators")

    def __init__(self, numerators: Array, denominator: int = 1, bound: int | None = None) -> None:
        self.numerators = numerators
        self.denominator = denominator
        self.bound = _largest(numerators) if bound is None else bound

    @classmethod
    def of(cls, numbers: Sequence[Q]) -> RationalArray:
        """Return the array of the given rationals."""
        denominator = common_denominator(numbers)
        numerators = [int(x * denominator) for x in numbers]
        bound = max(map(abs, numerators), default=0)
        return cls(np.array(numerators, dtype=dtype_for(bound)), denominator, bound)

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: int | slice | Array) -> Number:
        if isinstance(index, int):
            return mpq(int(self.numerators[index]), self.denominator)
        return RationalArray(self.numerators[index], self.denominator, self.bound)

    def fit(self, bound: int) -> Array:
        """Return the numerators in a type that also holds integers up to ``bound``."""
        return self.numerators.astype(dtype_for(max(bound, self.bound)), copy=False)

    def append(self, x: Q) -> RationalArray:
        """Return this array with ``x`` at its end."""
        denominator = math.lcm(self.denominator, int(x.denominator))
        factor, last = denominator // self.denominator, int(x * denominator)
        bound = max(max(self.bound, 1) * factor, abs(last))
        tail = np.array([last], dtype=dtype_for(bound))
        return RationalArray(
            np.concatenate([self._scaled(factor, bound), tail]), denominator, bound
        )

    def _tighten(self) -> None:
        if self.numerators.dtype != object:
            self.bound = max(_largest(self.numerators), 1)

    def __neg__(self) -> RationalArray:
        return RationalArray(-self.fit(0), self.denominator, self.bound)

    def __add__(self, other: Number) -> RationalArray:
        many = isinstance(other, RationalArray)
        if not many and not other:
            return self
        denominator = math.lcm(self.denominator, int(other.denominator))
        mine, theirs = denominator // self.denominator, denominator // int(other.denominator)
        if not many:
            term = int(other.numerator) * theirs
            if self.bound * mine + abs(term) >= _WORD:
                self._tighten()
            bound = max(self.bound, 1) * mine + abs(term)
            return RationalArray(self._scaled(mine, bound) + term, denominator, bound)
        if self.bound * mine + other.bound * theirs >= _WORD:
            self._tighten()
            other._tighten()
        bound = max(self.bound, 1) * mine + max(other.bound, 1) * theirs
        total = self._scaled(mine, bound) + other._scaled(theirs, bound)
        return RationalArray(total, denominator, bound)

    def _scaled(self, factor: int, bound: int) -> Array:
        return self.fit(bound) if factor == 1 else self.fit(bound) * factor

    def __mul__(self, other: Number) -> RationalArray:
        if isinstance(other, RationalArray):
            if self.bound * other.bound >= _WORD:
                self._tighten()
                other._tighten()
            bound = max(self.bound, 1) * max(other.bound, 1)
            product = self.fit(bound) * other.fit(bound)
            return RationalArray(product, self.denominator * other.denominator, bound)
        scale = mpq(other) / self.denominator
        factor = int(scale.numerator)
        if self.bound * abs(factor) >= _WORD:
            self._tighten()
        bound = max(self.bound, 1) * max(abs(factor), 1)
        return RationalArray(self._scaled(factor, bound), int(scale.denominator), bound)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Number) -> RationalArray:
        return self + -other

    def __rsub__(self, other: Number) -> RationalArray:
        return -self + other

    def floor(self) -> RationalArray:
        """Return the floor of each entry."""
        floors = self.fit(self.denominator) // self.denominator
        return RationalArray(floors, 1, self.bound // self.denominator + 1)

    def sum(self) -> Q:
        """Return the sum of all entries."""
        size = self.numerators.size
        if self.bound * size >= _WORD:
            self._tighten()
        return mpq(int(self.fit(self.bound * size).sum()), self.denominator)


def floor(x: Number) -> Number:
    """Return the floor of a rational or of a :class:`RationalArray`."""
    return x.floor() if isinstance(x, RationalArray) else scalar_floor(x)


def nonzero(x: Number) -> Array:
    """Tell which entries of an array are nonzero, or whether a rational is."""
    return x.numerators != 0 if isinstance(x, RationalArray) else x != 0


def entry(x: Number, index: int) -> Q:
    """Return an entry of an array; a rational stands for an array that repeats it."""
    return x[index] if isinstance(x, RationalArray) else x
