"""
The work of a survey, from plain integers to plain integers.

A member is ``[generators, flipped]``. Its row is ``[generators, flipped, invariants, periods]``,
all lists of integers. Every period has the form ``1/q`` and is held as ``q``, or as 0 for a
constant. If the member hit a limit, ``periods`` is the message instead.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

from ..engines.box import Box, lattice_of
from ..engines.lattice import Lattice
from ..engines.periods import coefficient_periods
from ..engines.small_periods import count_periods, is_small
from ..support.limits import LimitError, limits

Member = list[Any]
Row = list[Any]


def _periods(lattice: Lattice, flipped: list[int], m: int) -> list[int] | str:
    d = lattice.dimension
    box = Box(lattice.generators, tuple(j in flipped for j in range(d)), (None,) * d)
    try:
        return [int(p.denominator) if p else 0 for p in coefficient_periods(box, m)]
    except LimitError as error:
        return str(error)


def _rows(members: Sequence[Member], m: int) -> list[Row]:
    rows, small, lattices = [], [], []
    # Under this bound a member is within the limits, however it is computed.
    allowed = min(limits.sweep, limits.pieces, limits.table_bytes) / 128
    for generators, flipped in members:
        lattice = lattice_of(tuple(map(tuple, generators)))
        row = [generators, flipped, list(lattice.invariants)]
        if m or flipped or not is_small(lattice) or lattice.order * lattice.dimension > allowed:
            row.append(_periods(lattice, flipped, m))
        else:
            small.append(row)
            lattices.append(lattice)
        rows.append(row)
    for row, periods in zip(small, count_periods(lattices)):
        row.append(periods)
    return rows


def survey_batch(
    members: Sequence[Member], m: int, caps: dict[str, Any]
) -> tuple[list[Row], float]:
    """Return the rows of the ``members`` under the caller's limits, and the seconds they took."""
    start = time.perf_counter()
    with nullcontext() if vars(limits) == caps else limits(**caps):
        rows = _rows(members, m)
    return rows, time.perf_counter() - start
