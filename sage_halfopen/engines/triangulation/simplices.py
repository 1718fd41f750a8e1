"""
A batch of simplices, cut into disjoint half-open cones.

The cone over the polytope has a height, which is ``t`` in steps. Its points at the heights
``start + n`` are a shifted lattice. In a simplicial cone they are the points of one half-open
parallelepiped plus multiples of the rays.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...arithmetic import matrices
from ...arithmetic.arrays import RationalArray
from ...lattices.batched_groups import Groups, groups_of
from ...regions.polytope import Hull
from ...support.deferred import np
from ...support.limits import require_so_far
from ...support.rationals import Q


class HalfOpenCones(NamedTuple):
    """
    Cones at several starts. The first axis of each array is the cone, and the second the ray.

    A group element ``b`` of order ``D`` gives the lattice point with the coefficients
    ``((b + offsets) % D - offsets) / D``. It counts if ``b + offsets`` is a multiple of ``D``
    wherever a ray is ``absent``.
    """

    groups: Groups
    rays: Any
    offsets: Any
    absent: Any
    starts: Any  # indices

    def take(self, index: Any) -> HalfOpenCones:
        """Return some of the cones."""
        return HalfOpenCones(self.groups.take(index), *(array[index] for array in self[1:]))

    def denominators(self) -> Any:
        """Return the heights of the rays that are present, and 0 for the others, ascending."""
        return np.sort(np.where(self.absent, 0, self.rays[:, :, 0]).astype(np.int64), axis=1)


def _open_facets(adjugates: Any, eye: Any) -> Any:
    """Tell which facets have the ``eye`` behind them, once it is moved into general position."""
    sides = matrices.product(adjugates, eye[:, None])[:, :, 0]
    first = np.take_along_axis(adjugates, (adjugates != 0).argmax(axis=2)[:, :, None], axis=2)
    return np.where(sides != 0, sides < 0, first[:, :, 0] < 0)


def _off_faces(opened: int, needs: list[int]) -> list[tuple[int, int]]:
    """
    Split a cone into the faces in which each of the ``needs`` has a ray that is used.

    All are bit masks. A face is the rays that it must use, and those that it lacks.
    """
    faces = [(opened, 0)]
    for need in sorted(set(needs), key=lambda mask: bin(mask).count("1")):
        split = []
        for used, lacking in faces:
            choices = 0 if used & need else need & ~lacking
            split += [(used, lacking)] if used & need else []
            while choices:
                ray = choices & -choices
                split.append((used | ray, lacking))
                choices, lacking = choices ^ ray, lacking | ray
        faces = split
        require_so_far("simplices", len(faces), "the open faces")
    return faces


def _pieces(hull: Hull, simplices: Any, opened: Any) -> tuple[Any, Any, Any]:
    """Return the simplex, the open facets and the absent rays of each piece of the polytope."""
    whole, n = np.arange(len(simplices)), simplices.shape[1]
    if hull.strict.all() or not hull.strict.any():
        return whole, opened != bool(hull.strict[0]), np.zeros_like(opened)
    bits = matrices.integers([[1 << j] for j in range(n)])
    needs = np.concatenate(
        [matrices.product((~on[simplices]).astype(np.int64), bits) for on in hull.on[hull.strict]],
        axis=1,
    )
    masks = matrices.product(opened.astype(np.int64), bits)
    found = [
        (i, *face)
        for i, unmet in enumerate((needs & masks) == 0)
        for face in _off_faces(int(masks[i, 0]), needs[i, unmet].tolist())
    ]
    columns = matrices.integers(found).reshape(-1, 3).T
    return columns[0].astype(np.int64), *((mask[:, None] & bits.T) != 0 for mask in columns[1:])


def half_open_cones(hull: Hull, rays: Any, simplices: Any, starts: Sequence[Q], check: Any) -> Any:
    """
    Yield the cones of the ``simplices``, for a few starts at a time; ``check`` sees their volume.
    """
    orders, adjugates = matrices.adjugates(rays[simplices].transpose(0, 2, 1))
    eye = matrices.product(np.ones((1, len(rays)), dtype=np.int64), rays)[0]
    owner, opened, absent = _pieces(hull, simplices, _open_facets(adjugates, eye))
    check(sum(orders[owner].tolist()) * len(starts))
    if not len(owner):
        return
    groups, size = groups_of(orders, adjugates), max(2**12 // len(owner), 1)
    for first in range(0, len(starts), size):
        some = RationalArray.of(starts[first : first + size])
        # The coefficients of the point at height 1 above the origin, times the order.
        speeds = adjugates[owner, :, 0]
        bound = max(matrices.largest(speeds), 1) * some.denominator
        levels = matrices.fitted(speeds, bound) * some.fit(bound)[:, None, None]
        is_whole = levels % some.denominator == 0
        offsets = levels // some.denominator - (opened & is_whole).astype(np.int64)
        start, piece = np.nonzero((is_whole | ~absent).all(axis=2))
        offsets = offsets[start, piece]
        if len(piece):
            yield HalfOpenCones(
                groups.take(owner[piece]),
                rays[simplices[owner[piece]]],
                matrices.fitted(offsets, matrices.largest(offsets)),
                absent[piece],
                start + first,
            )
