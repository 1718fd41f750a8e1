"""Points as users give and get them: immutable vectors of Sage."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sage.modules.free_module import FreeModule
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ

from ..expressions.scalars import common_ring
from ..support import arguments
from ..support.memory import collection_paused
from ..support.reals import exact_value, real_number


def frozen(entries: Iterable[Any], ring: Any = None) -> Any:
    """Return an immutable Sage vector."""
    point = vector(list(entries)) if ring is None else vector(ring, list(entries))
    point.set_immutable()
    return point


def frozen_vectors(rows: Sequence[Sequence[Any]], ring: Any) -> tuple[Any, ...]:
    """Return the ``rows`` as immutable Sage vectors over ``ring``."""
    space = FreeModule(ring, len(rows[0]) if rows else 0)
    make = space.element_class
    is_plain = ring is ZZ and all(type(c) is int for row in rows[:1] for c in row)
    with collection_paused():
        points = tuple([make(space, row if is_plain else [ring(c) for c in row]) for row in rows])
    for point in points:
        point.set_immutable()
    return points


def real_vector(x: Any, name: str, length: int) -> Any:
    """Return ``x`` as an immutable Sage vector of exact real numbers."""
    reals = [real_number(c, f"{name}[{i}]") for i, c in enumerate(arguments.sized(x, name, length))]
    entries = list(map(exact_value, reals))
    return frozen(entries, common_ring(entries, name))
