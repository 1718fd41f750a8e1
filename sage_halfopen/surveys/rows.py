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

from ..engines.box import Box
from ..engines.periods import coefficient_periods
from ..support.limits import LimitError, limits

Member = list[Any]
Row = list[Any]


def _row(member: Member, m: int) -> Row:
    generators, flipped = member
    d = len(generators)
    box = Box(tuple(map(tuple, generators)), tuple(j in flipped for j in range(d)), (None,) * d)
    periods: list[int] | str
    try:
        periods = [int(p.denominator) if p else 0 for p in coefficient_periods(box, m)]
    except LimitError as error:
        periods = str(error)
    return [generators, flipped, list(box.lattice().invariants), periods]


def survey_batch(
    members: Sequence[Member], m: int, caps: dict[str, Any]
) -> tuple[list[Row], float]:
    """Return the rows of the ``members`` under the caller's limits, and the seconds they took."""
    start = time.perf_counter()
    with nullcontext() if vars(limits) == caps else limits(**caps):
        rows = [_row(member, m) for member in members]
    return rows, time.perf_counter() - start
