"""
Functions of several variables as plain data, in the manner of :mod:`.records`.

A function is a list of pairs of a basic scalar and its parts. A part is a formula and its factors,
each a source, its lines and its exponent. A formula is a tuple of ``(exponents, atoms, c)``, and a
source is one of::

    ("parallelepiped", slides, generators, flipped, terms, degree)
    ("minkowski", descriptions, terms, degree)
    ("one variable", records, index)
    ("remainder", terms, modulus)                     from format 3 on
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.rings.rational_field import QQ

from ..arithmetic import multivariate
from ..engines.parametric.free_parallelepipeds import FreeParallelepiped
from ..engines.parametric.minkowski_sums import MinkowskiSum
from ..expressions import components as linear
from ..expressions.combinations import Combination
from ..expressions.floor_remainders import FloorRemainder
from ..expressions.several.sums_of_sources import Factor, Multivariate, OneVariable
from ..expressions.sources import Source
from . import records

_SOURCES: dict[str, Callable[..., Source]] = {
    "parallelepiped": FreeParallelepiped,
    "minkowski": MinkowskiSum,
    "remainder": FloorRemainder,
}


def _key(source: Source) -> tuple[Any, ...]:
    if not isinstance(source, OneVariable):
        return source.key
    listed, ((_, index),) = records.write({QQ.one(): Combination.of(source.node)})
    return "one variable", tuple(listed), index


def _source(kind: str, *data: Any) -> Source:
    if kind == "one variable":
        (f,) = records.read(QQ, data[0], [(1, data[1])]).values()
        return OneVariable(f.children[0])
    return _SOURCES[kind](*data)


def write(components: dict[Any, Multivariate], n: int) -> list[tuple[Any, Any]]:
    """Return a function of ``n`` variables as plain data."""

    def part(factors: Any, f: Any) -> tuple[Any, ...]:
        terms = tuple((multivariate.exponents(k, n), atoms, c) for (k, atoms), c in f.items())
        return terms, tuple((_key(x.source), x.lines, e) for x, e in factors)

    return [
        (u, records.plain(tuple(part(*each) for each in f.parts.items())))
        for u, f in components.items()
    ]


def read(base: Any, data: list[tuple[Any, Any]]) -> Any:
    """Return the function that :func:`write` gave, as lazy as it was."""

    def part(terms: Any, factors: Any) -> Any:
        powers = frozenset((Factor(_source(*key), lines), e) for key, lines, e in factors)
        return Multivariate({powers: {(multivariate.packed(k), atoms): c for k, atoms, c in terms}})

    return linear.collect(
        base, ((u, part(*each)) for u, parts in data for each in records.working(parts))
    )
