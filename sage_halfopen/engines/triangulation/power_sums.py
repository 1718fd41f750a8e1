"""
Powers of linear forms, summed over half-open cones by height, and integrated over simplices.

To add a ray to every point moves the series by the ray's height, and changes the sums of all
powers of a form by the binomial theorem.
"""

from __future__ import annotations

import math
from typing import Any

from ...arithmetic import matrices
from ...support.deferred import np
from ...support.progress import Progress
from .simplices import HalfOpenCones

_CHUNK = 2**18  # integers at a time


def _in_parallelepipeds(
    cones: HalfOpenCones, slopes: Any, shape: tuple[int, ...], progress: Any
) -> Any:
    """Return the sums of the powers, by cone, height, form and exponent."""
    sums, orders = np.zeros(shape, dtype=object), cones.groups.orders.astype(np.int64)
    ends, step = np.cumsum(orders), max(_CHUNK // (shape[2] * shape[3]), 1)
    for first in range(0, int(ends[-1]), step):
        numbers = np.arange(first, min(first + step, int(ends[-1])))
        owner = np.searchsorted(ends, numbers, side="right")
        some = cones.take(owner)
        digits = some.groups.digits((numbers - (ends - orders)[owner])[:, None])
        residues = some.groups.elements(digits, some.offsets % orders[owner, None])[:, :, 0].T
        scaled = (residues - some.offsets).astype(object)
        heights = ((scaled * some.rays[:, :, 0]).sum(axis=1) // orders[owner]).astype(np.int64)
        kept = ~(some.absent & (residues != 0)).any(axis=1) & (heights < shape[1])
        owner, heights, scaled = owner[kept], heights[kept], scaled[kept]
        values = (scaled[:, :, None] * slopes[owner]).sum(axis=1) // orders[owner, None]
        powers = [np.ones_like(values)]
        for _ in range(shape[3] - 1):
            powers.append(powers[-1] * values)
        np.add.at(sums, (owner, heights), np.stack(powers, axis=2))
        progress.advance(len(numbers))
    return sums


def _series(cones: HalfOpenCones, forms: Any, m: int, length: int, progress: Progress) -> Any:
    """Return the sums of the ``m``-th powers, by cone, height and form. The cones are alike."""
    slopes = matrices.product(cones.rays, forms.T).astype(object)
    sums = _in_parallelepipeds(cones, slopes, (len(slopes), length, len(forms), m + 1), progress)
    heights = np.where(cones.absent, 0, cones.rays[:, :, 0]).astype(np.int64)
    each = np.arange(len(slopes))
    for ray in np.argsort(heights, axis=1).T:
        q, a = int(heights[0, ray[0]]), slopes[each, ray][:, None, :, None]
        for h in range(q, length, q) if q else ():
            moved = sums[:, h - q : min(h, length - q)].copy()
            for k in range(m):
                moved[..., k + 1 :] += a * moved[..., k:-1]
            sums[:, h : h + q] += moved
            progress.advance(0)
    return sums[..., m]


def add_series(
    total: Any, cones: HalfOpenCones, forms: Any, factors: Any, m: int, progress: Any
) -> None:
    """Add to ``total``, by start and height, the sums of a combination of ``m``-th powers."""
    length = total.shape[1]
    labels = matrices.row_labels(cones.denominators())[1]
    breadth = max(_CHUNK // (length * (m + 1)), 1)
    step = max(breadth // len(forms), 1)
    for label in range(int(labels.max()) + 1):
        alike = np.flatnonzero(labels == label)
        for first in range(0, len(alike), step):
            some = cones.take(alike[first : first + step])
            for i in range(0, len(forms), breadth):
                found = _series(some, forms[i : i + breadth], m, length, progress)
                np.add.at(total, some.starts, (found * factors[i : i + breadth]).sum(axis=2))


def integral(corners: Any, volumes: Any, forms: Any, factors: Any, m: int) -> Any:
    """
    Return ``(m + d)!/m!`` times the integral of a combination of powers over some simplices.

    Over one of normalised volume 1, that is the complete symmetric polynomial of the form's values
    at the corners (Baldoni, Berline, De Loera, Köppe and Vergne 2011).
    """
    total, breadth = 0, max(_CHUNK // (len(corners) * (m + 1)), 1)
    with Progress("integral", len(forms), "forms") as progress:
        for i in range(0, len(forms), breadth):
            values = matrices.product(corners, forms[i : i + breadth].T)
            bound = matrices.largest(values) ** m * math.comb(m + values.shape[1], m)
            values = matrices.fitted(values, max(bound, matrices.largest(values)))
            complete = [np.ones_like(values[:, 0])] + [0] * m
            for j in range(values.shape[1]):
                for k in range(1, m + 1):
                    complete[k] = complete[k] + values[:, j] * complete[k - 1]
            total += ((complete[m] * volumes[:, None]).sum(axis=0) * factors[i : i + breadth]).sum()
            progress.advance(values.shape[2])
    return total
