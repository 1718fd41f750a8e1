"""
The count: a histogram of the heights in each half-open parallelepiped.

A group is swept as all sums of two lists, each about the square root of its size. The height of a
sum is the sum of the heights, less that of each ray whose coordinate carries. So one element costs
a comparison for each ray, in small integers, whatever the structure of the group.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...arithmetic import matrices
from ...arithmetic.arrays import dtype_for
from ...lattices.batched_groups import Groups
from ...support.deadlines import give_way
from ...support.deferred import np
from ...support.progress import Progress
from .simplices import HalfOpenCones

_CHUNK = 2**17  # group elements at a time


def _smallest_type(bound: int) -> Any:
    return next((t for t in (np.int8, np.int16, np.int32) if bound <= np.iinfo(t).max), np.int64)


def _two_lists(groups: Groups, length: int) -> tuple[Groups, Groups]:
    """Split each group in two. At most one factor is cut, and its two parts overshoot it."""
    room, low = np.full(len(groups.orders), length), groups.radices.copy()
    for i in range(low.shape[1]):
        low[:, i] = np.minimum(low[:, i], room)
        room = room // low[:, i]
    generators = groups.generators * low[:, :, None] % groups.orders[:, None, None]
    return Groups(groups.orders, -(-groups.radices // low), generators), groups._replace(
        radices=low
    )


def _heights(cones: HalfOpenCones, outer: Groups, inner: Groups, width: int) -> Iterator[Any]:
    """Yield one more than the height of each point, and 0 for padding, with a row for each cone."""
    orders, n = cones.groups.orders[:, None], cones.rays.shape[1]
    sizes = [g.radices.prod(axis=1)[:, None] for g in (outer, inner)]
    rows, columns = (np.arange(int(size.max()))[None] for size in sizes)
    high, low = outer.digits(rows), inner.digits(columns)
    left, right = (
        outer.elements(high, 0 * cones.offsets),
        inner.elements(low, cones.offsets % orders),
    )
    q = cones.rays[:, :, 0].T[:, :, None]
    bound = width * (2 * matrices.largest(orders) + matrices.largest(cones.offsets))
    wide, small = matrices.fitted(q, bound), _smallest_type(matrices.largest(orders) + 1)
    below = (wide * left).sum(axis=0) // orders
    shifted = matrices.fitted(right, bound) - matrices.fitted(cones.offsets, bound).T[:, :, None]
    beside = (wide * shifted).sum(axis=0) // orders + 1
    # A sum lies in the group if its inner digit in the factor that was cut is below ``room``.
    cut = (inner.radices > 1) & (outer.radices > 1)
    digit = sum(d * cut[:, i, None] for i, d in enumerate(low))
    room = (
        sum(
            (cones.groups.radices[:, i, None] - d * inner.radices[:, i, None]) * cut[:, i, None]
            for i, d in enumerate(high)
        )
        + ~cut.any(axis=1)[:, None]
    )
    room = np.where(rows < sizes[0], np.minimum(room, sizes[1]), 0).astype(np.int16)[:, :, None]
    digit = np.where(columns < sizes[1], digit, sizes[1]).astype(np.int16)[:, None]
    kind = _smallest_type(2 * width + 2)
    below, beside, q = below.astype(kind)[:, :, None], beside.astype(kind)[:, None], q.astype(kind)
    left, gap = left.astype(small)[..., None], (orders - right).astype(small)[:, :, None]
    is_flat, step = bool((q == 1).all()), max(_CHUNK // right[0].size, 1)
    for first in range(0, rows.size, step):
        part = slice(first, first + step)
        heights, kept = below[:, part] + beside, digit < room[:, part]
        for j in range(n):
            carries = (left[j, :, part] >= gap[j]).view(np.int8)
            heights -= carries if is_flat else carries * q[j, :, :, None]
            if cones.absent[:, j].any():
                on_face = left[j, :, part] == gap[j] % orders[:, :, None].astype(small)
                kept &= on_face | ~cones.absent[:, j, None, None]
        heights *= kept.view(np.int8)
        yield heights.reshape(len(orders), -1)


def histograms(cones: HalfOpenCones, labels: Any, width: int, progress: Progress) -> Any:
    """Return for each label how many points of its cones have each height below ``width``."""
    total = np.zeros((int(labels.max()) + 1, width + 1), dtype=np.int64)
    orders = cones.groups.orders
    scales = np.searchsorted(2 ** np.arange(0, 62, 2), orders.astype(np.int64), side="right")
    for scale in np.unique(scales).tolist():
        alike = np.flatnonzero(scales == scale)
        outer, inner = _two_lists(cones.groups.take(alike), min(2 ** (scale + 2), 2**12))
        rows, columns = (g.radices.prod(axis=1).astype(np.int64) for g in (outer, inner))
        order, first = np.argsort(-rows, kind="stable"), 0
        while first < len(order):
            size = int(rows[order[first]]) * int(columns.max())
            some = order[
                first : first
                + max(_CHUNK // max(size, 4 * cones.rays.shape[1] * int(columns.max()), width), 1)
            ]
            present, local = np.unique(labels[alike[some]], return_inverse=True)
            for heights in _heights(
                cones.take(alike[some]), outer.take(some), inner.take(some), width
            ):
                cells = heights + local[:, None] * (width + 1) if len(present) > 1 else heights
                found = np.bincount(cells.ravel(), minlength=len(present) * (width + 1))
                total[present] += found.reshape(-1, width + 1)
                progress.advance(heights.size)
            first += len(some)
    return total[:, 1:]


def expand(numerators: dict[tuple[int, ...], Any], length: int) -> Any:
    """Return the series of a sum of arrays of numerators, each over a product of ``1 - z^q``."""
    pending = {}
    for denominator, rows in numerators.items():
        pending[denominator] = np.zeros((len(rows), length), dtype=rows.dtype)
        pending[denominator][:, : rows.shape[1]] = rows[:, :length]
    while any(pending):
        # Fractions that share their first factors are added before they are divided by those.
        shorter: dict[tuple[int, ...], Any] = {}
        for (*others, q), rows in pending.items():
            if 0 < q < length:
                laps = -(-length // q)
                padded = np.zeros(
                    (len(rows), laps * q), dtype=dtype_for(matrices.largest(rows) * laps)
                )
                padded[:, :length] = rows
                rows = (
                    padded.reshape(len(rows), laps, q)
                    .cumsum(axis=1)
                    .reshape(len(rows), -1)[:, :length]
                )
            if (before := shorter.get(tuple(others))) is not None:
                rows = (
                    matrices.fitted(rows, matrices.largest(rows) + matrices.largest(before))
                    + before
                )
            shorter[tuple(others)] = rows
            give_way()
        pending = shorter
    return pending[()]
