"""
Lattice points, one coordinate at a time.

Level ``k`` is a matrix with ``k + 1`` columns and a vector of constants. Its rows bound coordinate
``k`` from both sides, once those before it are known.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...arithmetic import matrices
from ...arithmetic.arrays import Array
from ...driver.budgets import spend
from ...support.deferred import np
from .small_dilates import Meter

Level = tuple[Array, Array]
_CHUNK = 2**18  # values of rows at a time


def _fibres(points: Array, level: Level) -> tuple[Array, Array, Array]:
    """Return the points over which the next coordinate has values, the least, and how many."""
    matrix, constants = level
    values = matrices.product(points, matrix[:, :-1].T)
    bound = 2 * (matrices.largest(values) + matrices.largest(constants)) + 1
    values, slopes = matrices.fitted(values, bound) + constants, matrix[:, -1]
    low = -(values[:, slopes > 0] // slopes[slopes > 0]).min(axis=1)
    counts = (values[:, slopes < 0] // -slopes[slopes < 0]).min(axis=1) - low + 1
    kept = (counts > 0) & (values[:, slopes == 0] >= 0).all(axis=1)
    return points[kept], low[kept], counts[kept]


def total(counts: Array) -> int:
    """Return the sum of an array of integers."""
    return int(matrices.fitted(counts, matrices.largest(counts) * len(counts)).sum())


def _lifted(
    fibres: tuple[Array, Array, Array], size: int, work: int, meter: Meter
) -> Iterator[Array]:
    points, low, counts = fibres
    number = total(counts)
    meter.foresee(number * work)
    ends = np.cumsum(counts.astype(np.int64))
    for first in range(0, number, size):
        index = np.arange(first, min(first + size, number))
        owner = np.searchsorted(ends, index, side="right")
        meter.count(len(index) * work)
        spend(array_call=15)
        yield np.column_stack([points[owner], (low + counts - ends)[owner] + index])


def last_fibres(levels: Sequence[Level], meter: Meter) -> Iterator[tuple[Array, Array, Array]]:
    """Yield arrays of all coordinates but the last, with its least value and number of values."""
    stack: list[Iterator[Array]] = [iter([np.zeros((1, 0), dtype=np.int64)])]
    while stack:
        points, k = next(stack[-1], None), len(stack) - 1
        if points is None:
            stack.pop()
        elif k + 1 == len(levels):
            yield _fibres(points, levels[k])
        else:
            rows = len(levels[k + 1][1])
            size = max(_CHUNK // (rows + k), 1)
            stack.append(_lifted(_fibres(points, levels[k]), size, 1 + rows * (k + 5) // 40, meter))


def points(levels: Sequence[Level], meter: Meter, work: int = 1) -> Iterator[Array]:
    """Yield arrays of all the points. Each counts as ``work`` states."""
    for fibres in last_fibres(levels, meter):
        yield from _lifted(fibres, max(_CHUNK // (len(levels) + work), 1), work, meter)
