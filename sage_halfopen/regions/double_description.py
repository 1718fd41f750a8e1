"""
The extreme rays of a cone from its inequalities, and so also its facets from its rays.

This is Motzkin's double description method. Sage's own cannot stop at a size or a deadline.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..arithmetic import matrices
from ..lattices.barvinok import adjugate_of
from ..lattices.linear_algebra import pivots
from ..lattices.sublattices import Vector
from ..support.deferred import np
from ..support.limits import require
from ..support.progress import Progress

_BLOCK = 2**20  # pairs of rays that are compared at once
_JOB = "the convex hull"


def _shared(left: Any, right: Any) -> Any:
    """Count the common members of each two rows of truth values. Small sums are exact in floats."""
    return left.astype(np.float32) @ right.T.astype(np.float32)


class DoubleDescription:
    """The cone on which ``rows`` of full rank are at least 0. Work that is cut short resumes."""

    def __init__(self, rows: Sequence[Vector]) -> None:
        first, n = pivots(rows)[0], len(rows[0])
        rays = matrices.integers(adjugate_of(tuple(rows[i] for i in first))[1])
        self._rows = matrices.integers([row for i, row in enumerate(rows) if i not in first])
        # Rows done, rays, on which of the rows that cut each ray lies, and pairs compared.
        self._state = 0, matrices.primitive_rows(rays), ~np.eye(n, dtype=bool), 0

    def rays(self) -> Any:
        """Return the primitive extreme rays, as the rows of an array."""
        with Progress("hull", len(self._rows) - self._state[0], "rows") as progress:
            while self._state[0] < len(self._rows):
                self._cut(progress)
                progress.advance()
        return self._state[1]

    def _cut(self, progress: Progress) -> None:
        done, rays, on, pairs = self._state
        values = matrices.product(rays, self._rows[done, :, None])[:, 0]
        inside, outside = np.flatnonzero(values > 0), np.flatnonzero(values < 0)
        if len(outside):
            pairs += len(inside) * len(outside)
            require("evaluations", pairs // 16, _JOB)
            i, j = self._edges(on, inside, outside, rays.shape[1], progress)
            bound = 2 * matrices.largest(values) * matrices.largest(rays)
            wide, v = matrices.fitted(rays, bound), matrices.fitted(values, bound)[:, None]
            kept = values >= 0
            rays = np.concatenate(
                [rays[kept], matrices.primitive_rows(v[i] * wide[j] - v[j] * wide[i])]
            )
            column = np.concatenate([values[kept] == 0, np.ones(len(i), dtype=bool)])
            on = np.column_stack([np.concatenate([on[kept], on[i] & on[j]]), column])
        self._state = done + 1, rays, on, pairs

    @staticmethod
    def _edges(on: Any, inside: Any, outside: Any, n: int, progress: Progress) -> tuple[Any, Any]:
        """Return the pairs of a ray inside and one outside that span a face."""
        # A ray on just n - 1 rows is adjacent to any that shares n - 2 of them.
        degenerate = on.sum(axis=1) >= n
        rivals, others = on[degenerate], on[outside]
        found, size, step = [(inside[:0], outside[:0])], len(on), max(_BLOCK // len(outside), 1)
        for start in range(0, len(inside), step):
            some = inside[start : start + step]
            a, b = np.divmod(np.flatnonzero(_shared(on[some], others) >= n - 2), len(outside))
            i, j = some[a], outside[b]
            adjacent = ~(degenerate[i] & degenerate[j])
            doubtful, part = np.flatnonzero(~adjacent), max(_BLOCK // max(len(rivals), 1), 1)
            require(
                "evaluations", len(doubtful) * len(rivals) * (len(inside) // len(some)) // 64, _JOB
            )
            for first in range(0, len(doubtful), part):
                k = doubtful[first : first + part]
                adjacent[k] = (_shared(on[i[k]] & on[j[k]], ~rivals) == 0).sum(axis=1) == 2
                progress.advance(0)
            found.append((i[adjacent], j[adjacent]))
            size += len(found[-1][0])
            require("faces", size - len(outside), _JOB)
            if start + step < len(inside):
                progress.advance(0)
        i, j = map(np.concatenate, zip(*found))
        return i, j


def incidences(rows: Any, rays: Any) -> Any:
    """Tell which of the ``rows`` vanish on which of the ``rays``."""
    step = max(_BLOCK // len(rays), 1)
    blocks = (matrices.product(rows[i : i + step], rays.T) == 0 for i in range(0, len(rows), step))
    return np.concatenate([np.zeros((0, len(rays)), dtype=bool), *blocks])


def maximal(sets: Any) -> list[int]:
    """
    Return the indices of the rows of truth values that no other one includes, without repeats.
    """
    packed = {row.tobytes(): i for i, row in enumerate(np.packbits(sets, axis=1))}
    distinct = np.array(sorted(packed.values()), dtype=np.int64)
    step, rest = max(_BLOCK // max(len(distinct), 1), 1), ~sets[distinct]
    return [
        int(i)
        for start in range(0, len(distinct), step)
        for some in [distinct[start : start + step]]
        for i in some[(_shared(sets[some], rest) == 0).sum(axis=1) == 1]
    ]
