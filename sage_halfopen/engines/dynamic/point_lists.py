"""The lattice points of a dilate, by whichever method finishes first."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ...arithmetic import matrices
from ...driver.choice import first_to_finish
from ...support.deferred import np
from ...support.memory import collection_paused
from ...support.rationals import Q
from .partial_sums import PartialSums
from .projection import Projection


def sorted_points(methods: Sequence[PartialSums | Projection], x: Q) -> list[list[int]]:
    """Return the lattice points at ``x > 0``. The methods take turns of growing length."""
    if not methods[0].polytope.chart.meets_lattice(x):
        return []
    return first_to_finish([partial(_collected, method, x) for method in methods])


def _collected(method: PartialSums | Projection, x: Q) -> list[list[int]]:
    chunks = list(method.points(x))
    if not chunks:
        return []
    points = np.concatenate(chunks)
    if points.dtype == object:
        return sorted(points.tolist())
    with collection_paused():
        return list(points[matrices.equal_columns(points.T)[0]].tolist())
