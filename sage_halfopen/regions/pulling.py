"""
The pulling triangulation of a cone, from the incidences of its rays and facets alone.

A face is the join of its first ray with those of its facets that miss that ray. Only the faces
are held, each once, so the simplices can be counted, sampled and listed in batches.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

from gmpy2 import popcount

from ..support.deferred import np
from ..support.limits import require, require_so_far
from ..support.progress import Progress

_JOB = "the triangulation"


def _facets_of(face: int, neighbours: list[int], rank: int) -> list[int]:
    """
    Return the largest proper intersections of a ``face`` of that rank with its ``neighbours``.
    """
    common = {c for other in neighbours if popcount(c := face & other) >= rank - 1} - {face}
    found: list[int] = []
    larger: list[int] = []
    for c in sorted(common, key=popcount, reverse=True):
        for big in larger:
            if c & big == c:
                break
        else:
            found.append(c)
            if popcount(c) >= rank:
                larger.append(c)
    return found


class Pulling:
    """
    A cone of the given ``rank``, where ``on[i, j]`` tells whether facet ``i`` holds ray ``j``.
    """

    def __init__(self, on: Any, rank: int) -> None:
        self.rank, self._whole = rank, (1 << on.shape[1]) - 1
        packed = np.packbits(on, axis=1, bitorder="little")
        self._facets = [int.from_bytes(row.tobytes(), "little") for row in packed]
        # For each face that is no simplex: its number of simplices, and the facets that are used.
        self._faces: dict[int, tuple[int, list[int]]] = {}
        self._held = 0

    @cached_property
    def _size(self) -> int:
        faces = self._faces

        def visit(face: int, facets: list[int], rank: int) -> None:
            used, size = [f for f in facets if not f & face & -face], 0
            for f in used:
                if popcount(f) >= rank and f not in faces:
                    visit(f, _facets_of(f, facets, rank - 1), rank - 1)
                size += faces[f][0] if f in faces else 1
            faces[face] = size, used
            self._held += len(used)
            require_so_far("faces", self._held, _JOB)
            require_so_far("simplices", size, _JOB)
            progress.advance()

        if popcount(self._whole) == self.rank:
            return 1
        with Progress("triangulation", None, "faces") as progress:
            visit(self._whole, self._facets, self.rank)
        return faces[self._whole][0]

    def count(self) -> int:
        """Return the number of simplices."""
        require("simplices", self._size, _JOB)
        return self._size

    @cached_property
    def _tree(self) -> tuple[Any, Any, Any, Any]:
        """Each face's first ray and first position; and the facet that starts at each position."""
        order, index = [self._whole], {self._whole: 0}
        bases, starts, children, position = [], [], [], 0
        for face in order:
            bases.append(position)
            # A simplex is the join of its first ray with the rest.
            for f in self._faces[face][1] if face in self._faces else [face & face - 1]:
                if f not in index:
                    index[f] = len(order)
                    order.append(f)
                starts.append(position)
                children.append(index[f])
                position += self._faces[f][0] if f in self._faces else 1
        firsts = [(face & -face).bit_length() - 1 for face in order]
        return np.array(firsts), np.array(bases), np.array(starts), np.array(children)

    def simplices(self, indices: Any) -> Any:
        """Return the rays of the simplices with the given indices, below :meth:`count`."""
        self.count()
        firsts, bases, starts, children = self._tree
        faces, columns = np.zeros(len(indices), dtype=np.int64), []
        for _ in range(self.rank):
            columns.append(firsts[faces])
            positions = bases[faces] + indices
            slots = np.searchsorted(starts, positions, side="right") - 1
            faces, indices = children[slots], positions - starts[slots]
        return np.stack(columns, axis=1)
