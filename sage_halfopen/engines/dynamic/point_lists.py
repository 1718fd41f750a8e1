"""The lattice points of a dilate, by whichever method finishes first."""

from __future__ import annotations

from collections.abc import Sequence

from ...arithmetic import matrices
from ...support.deadlines import deadline
from ...support.deferred import np
from ...support.limits import LimitError
from ...support.memory import collection_paused
from ...support.rationals import Q
from .small_dilates import SmallDilates


def sorted_points(methods: Sequence[SmallDilates], x: Q) -> list[list[int]]:
    """Return the lattice points at ``x > 0``. The methods take turns of growing length."""
    if not methods[0].polytope.chart.meets_lattice(x):
        return []
    left, turn = list(methods), 0.01
    while True:
        for method in tuple(left):
            try:
                with deadline(turn if len(left) > 1 else float("inf")):
                    return _collected(method, x)
            except LimitError:
                left.remove(method)
                if not left:
                    raise
        turn *= 3


def _collected(method: SmallDilates, x: Q) -> list[list[int]]:
    chunks = list(method.points(x))
    if not chunks:
        return []
    points = np.concatenate(chunks)
    if points.dtype == object:
        return sorted(points.tolist())
    with collection_paused():
        return list(points[matrices.equal_columns(points.T)[0]].tolist())
