"""A function over any base ring, held as a map from units to functions with rational values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from ..engines.formulas import Monomial
from ..support.limits import require
from ..support.rationals import Q
from . import scalars
from .combinations import Combination

Parts = dict[Any, Combination]


def _add_up(groups: dict[Any, list[tuple[Q, Combination]]]) -> Parts:
    sums = {
        unit: terms[0][1] if len(terms) == 1 and terms[0][0] == 1 else Combination.sum(terms)
        for unit, terms in groups.items()
    }
    return {unit: f for unit, f in sums.items() if not f.is_empty()}


def collect(base: Any, terms: Iterable[tuple[Any, Combination]]) -> Parts:
    """Return the sum of ``c * f`` over the pairs ``(c, f)``, with ``c`` a scalar of ``base``."""
    groups: dict[Any, list[tuple[Q, Combination]]] = {}
    for c, f in terms:
        for unit, q in scalars.split(base, c).items():
            groups.setdefault(unit, []).append((q, f))
    return _add_up(groups)


def combine(terms: Iterable[tuple[Q, Parts]]) -> Parts:
    """Return the sum of ``q * f`` over the pairs ``(q, f)``, with ``q`` rational."""
    groups: dict[Any, list[tuple[Q, Combination]]] = {}
    for q, parts in terms:
        for unit, f in parts.items():
            groups.setdefault(unit, []).append((q, f))
    return _add_up(groups)


def multiply(base: Any, left: Parts, right: Parts) -> Parts:
    """Return the product of two functions."""
    require("terms", len(left) * len(right), "the product")
    return collect(base, ((u * v, f * g) for u, f in left.items() for v, g in right.items()))


def apply(operation: Callable[[Combination], Combination], parts: Parts) -> Parts:
    """Return the image of a function under a linear ``operation``."""
    images = {unit: operation(f) for unit, f in parts.items()}
    return {unit: f for unit, f in images.items() if not f.is_empty()}


def coefficient(parts: Parts, k: int) -> Parts:
    """Return the coefficient of ``t^k``."""
    return apply(lambda f: f.coefficient(k), parts)


def degree_bound(parts: Parts) -> int:
    """Return a number that is at least the degree."""
    return max((f.degree for f in parts.values()), default=-1)


def estimated_terms(parts: Parts) -> int:
    """Estimate the number of terms that :func:`expand` has to handle."""
    return sum(f.terms() for f in parts.values())


def expand(base: Any, parts: Parts) -> dict[Monomial, Any]:
    """Return the expanded formula, with its coefficients in ``base``."""
    require("terms", max((f.terms() for f in parts.values()), default=0), "the expanded formula")
    pairs: dict[Monomial, list[tuple[Any, Q]]] = {}
    for unit, f in parts.items():
        for monomial, q in f.formula.items():
            pairs.setdefault(monomial, []).append((unit, q))
    formula = {monomial: scalars.join(base, each) for monomial, each in pairs.items()}
    if scalars.has_independent_units(base):
        return formula
    return {m: c for m, c in formula.items() if not getattr(c, "is_trivial_zero", c.is_zero)()}


def count_terms(base: Any, parts: Parts) -> int:
    """Return the number of terms of the expanded formula."""
    if not scalars.has_independent_units(base):
        return len(expand(base, parts))
    if any(f.height > 2 for f in parts.values()):  # an engine knows more than its estimate
        require("terms", max(f.terms() for f in parts.values()), "the expanded formula")
    expanded = [f.formula for f in parts.values()]
    return len(expanded[0]) if len(expanded) == 1 else len(set().union(*expanded))
