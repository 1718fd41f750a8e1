"""Integer matrices in NumPy. Machine words are used only where they fit."""

from __future__ import annotations

from collections.abc import Iterable

from ..support.deferred import np
from .arrays import Array, dtype_for


def largest(array: Array) -> int:
    """Return the largest absolute value in an integer array."""
    return max(int(array.max()), -int(array.min())) if array.size else 0


def fitted(array: Array, bound: int) -> Array:
    """Return ``array`` in a type that holds integers up to ``bound``, which covers its own."""
    return array.astype(dtype_for(bound), copy=False)


def integers(rows: Iterable[object]) -> Array:
    """Return nested lists of integers as an array."""
    array = np.array(rows, dtype=object)
    return fitted(array, largest(array))


def as_tuples(array: Array) -> tuple[tuple[int, ...], ...]:
    """Return the rows of a matrix as tuples of Python integers."""
    return tuple(map(tuple, array.tolist()))


def product(left: Array, right: Array) -> Array:
    """Return the product of a matrix, or a stack of them, and a matrix."""
    bound = max(largest(left), 1) * max(largest(right), 1) * max(len(right), 1)
    left, right = fitted(left, bound), fitted(right, bound)
    if left.dtype != object or not len(right):
        return left @ right
    # On Python's integers, NumPy's own product may crash at Ctrl-C.
    return sum(left[..., k, None] * row for k, row in enumerate(right))


def _keys(array: Array) -> tuple[Array, int]:
    """Return a number for each column, equal just for equal columns, and a bound on them."""
    keys, size = np.zeros(array.shape[1], dtype=np.int64), 1
    for row, low, high in zip(array, array.min(axis=1).tolist(), array.max(axis=1).tolist()):
        width = high - low + 1
        if width > 2**31 or row.dtype == object:
            row, low, width = np.unique(row, return_inverse=True)[1], 0, len(row)
        if size * width >= 2**63:
            distinct, keys = np.unique(keys, return_inverse=True)
            size = len(distinct)
        if width > 1:
            keys *= width
            keys += row - low
            size *= width
    return keys, size


def equal_columns(array: Array) -> tuple[Array, Array]:
    """Return the lexicographic order of the columns, and where each run of equal ones starts."""
    (keys, size), bits = _keys(array), array.shape[1].bit_length()
    if size << bits < 2**63:  # then the index fits beside the key, and a plain sort is quicker
        keys <<= bits
        keys |= np.arange(len(keys))
        keys.sort()
        order, keys = keys & (1 << bits) - 1, keys >> bits
    else:
        order = keys.argsort()
        keys = keys[order]
    return order, np.flatnonzero(np.concatenate([[True], keys[1:] != keys[:-1]]))
