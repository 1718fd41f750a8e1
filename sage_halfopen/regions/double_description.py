"""
The extreme rays of a cone from its inequalities, and so also its facets from its rays.

This is Motzkin's double description method. Sage's own cannot stop at a size or a deadline.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

from gmpy2 import popcount

from ..arithmetic import matrices
from ..lattices.barvinok import adjugate_of, primitive
from ..lattices.linear_algebra import pivots
from ..lattices.sublattices import Vector
from ..support.deadlines import give_way
from ..support.deferred import np
from ..support.limits import require_so_far
from ..support.progress import Progress

_BLOCK = 2**20  # pairs of rays that are compared at once
_FEW = 50  # rays
_JOB = "the convex hull"


def _shared(left: Any, right: Any) -> Any:
    """Count the common members of each two rows of truth values. Small sums are exact in floats."""
    return left.astype(np.float32) @ right.T.astype(np.float32)


def _cut_few(rays: list[tuple[Vector, int]], row: Vector, bit: int) -> list[tuple[Vector, int]]:
    """Cut a cone with few rays, each with a mask of its rows. Here NumPy's calls cost too much."""
    values = [sum(map(mul, ray, row)) for ray, _ in rays]
    if min(values, default=0) >= 0:
        return rays
    masks, n = [mask for _, mask in rays], len(row)
    found = [(ray, mask if v else mask | bit) for (ray, mask), v in zip(rays, values) if v >= 0]
    outside = [(*pair, v) for pair, v in zip(rays, values) if v < 0]
    for (ray, mask), v in zip(rays, values):
        for other, other_mask, w in outside if v > 0 else ():
            common = mask & other_mask
            if popcount(common) >= n - 2 and (
                min(popcount(mask), popcount(other_mask)) < n
                or [common & each for each in masks].count(common) == 2
            ):
                found.append((primitive([v * b - w * a for a, b in zip(ray, other)]), common | bit))
    return found


class DoubleDescription:
    """The cone on which ``rows`` of full rank are at least 0. Work that is cut short resumes."""

    def __init__(self, rows: Sequence[Vector], check: Callable[[int], None] | None = None) -> None:
        """Take the rows, and a further ``check`` on the number of rays."""
        self._check = check
        first, n = pivots(rows)[0], len(rows[0])
        rays = map(primitive, adjugate_of(tuple(rows[i] for i in first))[1])
        self._rows = [row for i, row in enumerate(rows) if i not in first]
        # While the rays are few: rows done, rows that cut, and the rays with their masks.
        self._few = 0, n, [(ray, (1 << n) - 1 - (1 << i)) for i, ray in enumerate(rays)]
        # After that: rows done, rays, on which rows that cut each ray lies, and pairs compared.
        self._state: tuple[int, Any, Any, int] | None = None

    def listed(self) -> list[Vector]:
        """Return the :meth:`rays` as tuples. While they are few, this needs no array."""
        while self._step():
            give_way()
        if self._few[0] == len(self._rows):
            return [ray for ray, _ in self._few[2]]
        return list(matrices.as_tuples(self.rays()))

    def _step(self) -> bool:
        """Cut by the next row, if there is one and the rays are few."""
        done, cuts, few = self._few
        if done == len(self._rows) or len(few) > _FEW:
            return False
        found = _cut_few(few, self._rows[done], 1 << cuts)
        self._few = done + 1, cuts + (found is not few), found
        return True

    def rays(self) -> Any:
        """Return the primitive extreme rays, as the rows of an array."""
        with Progress("hull", len(self._rows), "rows") as progress:
            while self._step():
                progress.advance()
            if self._state is None:
                done, cuts, few = self._few
                packed = b"".join(mask.to_bytes(cuts // 8 + 1, "little") for _, mask in few)
                on = np.unpackbits(np.frombuffer(packed, np.uint8), bitorder="little")
                on = on.reshape(len(few), cuts // 8 * 8 + 8)[:, :cuts].astype(bool)
                self._state = done, matrices.integers([ray for ray, _ in few]), on, 0
            while self._state[0] < len(self._rows):
                if self._check:
                    self._check(len(self._state[1]))
                self._state = self._cut(self._state, progress)
                progress.advance()
        return self._state[1]

    def _cut(self, state: tuple[int, Any, Any, int], progress: Progress) -> Any:
        done, rays, on, pairs = state
        values = matrices.product(rays, matrices.integers(self._rows[done])[:, None])[:, 0]
        inside, outside = np.flatnonzero(values > 0), np.flatnonzero(values < 0)
        if len(outside):
            pairs += len(inside) * len(outside)
            require_so_far("evaluations", pairs // 16, _JOB)
            i, j, doubts = self._edges(on, inside, outside, rays.shape[1], progress)
            pairs += doubts
            bound = 2 * matrices.largest(values) * matrices.largest(rays)
            wide, v = matrices.fitted(rays, bound), matrices.fitted(values, bound)[:, None]
            kept = values >= 0
            rays = np.concatenate(
                [rays[kept], matrices.primitive_rows(v[i] * wide[j] - v[j] * wide[i])]
            )
            column = np.concatenate([values[kept] == 0, np.ones(len(i), dtype=bool)])
            on = np.column_stack([np.concatenate([on[kept], on[i] & on[j]]), column])
        return done + 1, rays, on, pairs

    @staticmethod
    def _edges(on: Any, inside: Any, outside: Any, n: int, progress: Progress) -> Any:
        """Return the pairs of a ray inside and one outside that span a face; and the work."""
        # A ray on just n - 1 rows is adjacent to any that shares n - 2 of them.
        degenerate = on.sum(axis=1) >= n
        rivals, others = on[degenerate], on[outside]
        found, size, step = [(inside[:0], outside[:0])], len(on), max(_BLOCK // len(outside), 1)
        work = 0
        for start in range(0, len(inside), step):
            some = inside[start : start + step]
            a, b = np.divmod(np.flatnonzero(_shared(on[some], others) >= n - 2), len(outside))
            i, j = some[a], outside[b]
            adjacent = ~(degenerate[i] & degenerate[j])
            doubtful, part = np.flatnonzero(~adjacent), max(_BLOCK // max(len(rivals), 1), 1)
            work += len(doubtful) * len(rivals) * (1 + on.shape[1] // 128)
            require_so_far("evaluations", work * len(inside) // (start + len(some)) // 16, _JOB)
            for first in range(0, len(doubtful), part):
                k = doubtful[first : first + part]
                adjacent[k] = (_shared(on[i[k]] & on[j[k]], ~rivals) == 0).sum(axis=1) == 2
                progress.advance(0)
            found.append((i[adjacent], j[adjacent]))
            size += len(found[-1][0])
            require_so_far("faces", size - len(outside), _JOB)
            if start + step < len(inside):
                progress.advance(0)
        i, j = map(np.concatenate, zip(*found))
        return i, j, work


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
