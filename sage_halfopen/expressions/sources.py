"""Sums that depend on several parameters, and that work only when they are asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ..arithmetic.formulas import Formula
from ..support.rationals import Q


class Source(ABC):
    """A function of some real variables, with rational values at rational points."""

    #: Hashable plain data that determine the function. Pickles hold it.
    key: tuple[Any, ...]
    #: At least the total degree.
    degree: int
    #: If not ``None``: the function is constant between the multiples of these fractions.
    grids: Sequence[int] | None = None

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and self.key == other.key

    @abstractmethod
    def value(self, xs: Sequence[Q]) -> Q:
        """Return the value at a rational point."""

    @abstractmethod
    def terms(self) -> int:
        """Estimate at once how many terms the formula needs."""

    @abstractmethod
    def _expand(self) -> Formula: ...

    @cached_property
    def formula(self) -> Formula:
        """The expanded formula. It is shared, so nobody may change it."""
        return self._expand()
