"""
Lists of plain integers and fractions, read with as little work as possible.

In a loop over small polytopes, the general readers would take longer than the mathematics. These
return ``None`` for anything unusual or wrong, and the general readers then read it or say why not.
"""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import chain
from typing import Any

from sage.modules.vector_integer_dense import Vector_integer_dense
from sage.modules.vector_rational_dense import Vector_rational_dense
from sage.rings.integer import Integer
from sage.rings.rational import Rational

from ...driver import core
from ...lattices.sublattices import Vector, Vectors
from ...support.reals import is_foreign

_LISTS = {list, tuple}
_VECTORS = {list, tuple, Vector_integer_dense, Vector_rational_dense}
_INTEGERS = {int, Integer}
_RATIONALS = {int, Integer, Rational, Fraction}


def _entry_types(given: Any) -> set[type] | None:
    """Return the types of the entries, if ``given`` is a list of vectors of one length."""
    if type(given) not in _LISTS or not _VECTORS.issuperset(map(type, given)):
        return None
    return set(map(type, chain.from_iterable(given))) if len(set(map(len, given))) <= 1 else None


def plain_rows(given: Any) -> list[Vector] | None:
    """Return a list of rows of integers."""
    types = _entry_types(given)
    if types is None or not types <= _INTEGERS:
        return None
    return [tuple(map(int, row)) for row in given] if Integer in types else list(map(tuple, given))


def _homogeneous(point: Any) -> Vector:
    q, tops = 1, list[int]()
    for c in point:
        top, bottom = c.as_integer_ratio()
        if q % (bottom := int(bottom)):
            factor = bottom // math.gcd(q, bottom)
            q, tops = q * factor, [a * factor for a in tops]
        tops.append(int(top) * (q // bottom))
    return q, *tops


def plain_points(given: Any) -> Vectors | None:
    """Return a list or an integer array of points as ``(q, p...)``, distinct and sorted."""
    if type(given) not in _LISTS:
        if (
            not is_foreign(given, "numpy.ndarray")
            or given.dtype.kind not in "iu"
            or given.ndim != 2
        ):
            return None
        given = given.tolist()
    if found := core.words.at_height_one(given, Integer):
        return tuple(found)
    types = _entry_types(given)
    if not types or not types <= _RATIONALS:
        return None
    if types <= _INTEGERS:
        return tuple(sorted({(1, *map(int, p)) for p in given}))
    return tuple(sorted(set(map(_homogeneous, given))))
