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
    ratios = [c.as_integer_ratio() for c in point]
    bottoms = [int(bottom) for _, bottom in ratios]
    q = math.lcm(*bottoms)
    return q, *[int(ratio[0]) * (q // bottom) for ratio, bottom in zip(ratios, bottoms)]


def plain_points(given: Any) -> Vectors | None:
    """Return a list or an integer array of points as ``(q, p...)``, distinct and sorted."""
    if (
        type(given) not in _LISTS
        and is_foreign(given, "numpy.ndarray")
        and given.dtype.kind in "iu"
    ):
        given = given.tolist()
    types = _entry_types(given)
    if not types or not types <= _RATIONALS:
        return None
    if types == {int}:
        return tuple(sorted({(1, *p) for p in given}))
    if types <= _INTEGERS:
        return tuple(sorted({(1, *map(int, p)) for p in given}))
    return tuple(sorted(set(map(_homogeneous, given))))
