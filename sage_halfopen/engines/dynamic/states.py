"""
Tables of states, and the ways to advance them by one coordinate.

``states`` has a row for each entry and a column for each state. ``sums`` has a row for each state.
They are machine integers for as long as a bound proves that they fit.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...arithmetic import matrices
from ...support.deferred import np
from .small_dilates import Meter


def merged(states: Any, sums: Any) -> tuple[Any, Any]:
    """Return each state once, with the sums of its copies added."""
    order, starts = matrices.equal_columns(states)
    longest = len(order) - len(starts) + 1
    sums = matrices.fitted(sums, matrices.largest(sums) * longest) if sums.dtype != object else sums
    return states.take(order[starts], axis=1), np.add.reduceat(sums.take(order, axis=0), starts)


def sort_entries(states: Any, positions: Sequence[int]) -> None:
    """Sort the given entries of each state, in place."""
    if len(positions) > 9 or states.shape[1] < 200:
        states[positions] = np.sort(states[positions], axis=0)
        return
    for k in range(1, len(positions)):
        for i, j in zip(positions[k - 1 :: -1], positions[k::-1]):
            states[i], states[j] = (
                np.minimum(states[i], states[j]),
                np.maximum(states[i], states[j]),
            )


def bytes_for(states: Any, sums: Any) -> int:
    """Estimate the bytes that a step needs for each new state."""
    entry = 48 if states.dtype == object else states.itemsize
    return 56 + 3 * entry * len(states) + sums.shape[1] * (24 if sums.dtype != object else 64)


def along_lines(
    states: Any, sums: Any, column: Any, low: Any, counts: Any, most: int, meter: Meter
) -> Any:
    """
    Move each state by ``low, low + 1, ...`` times the column, as prefix sums along its line.

    Return the distinct new states and their sums, or ``None`` if there are more than ``most``.
    """
    pivot = int(np.where(column != 0, abs(column), matrices.largest(column) + 1).argmin())
    places = states[pivot] // column[pivot]
    feet = states - column[:, None] * places
    order, starts = matrices.equal_columns(feet)
    first = (places + low).astype(np.int64)[order]
    after = first + counts[order]
    begins = np.minimum.reduceat(first, starts)
    lengths = np.maximum.reduceat(after, starts) - begins
    size = (
        int(lengths.sum(dtype=object)) if matrices.largest(lengths) > 2**31 else int(lengths.sum())
    )
    if size > most:
        return None
    meter.expect(size, (size + len(order)) * bytes_for(states, sums))
    runs = np.diff(np.append(starts, len(order)))
    if sums.dtype != object:
        sums = matrices.fitted(sums, 2 * matrices.largest(sums) * int(runs.max()))
    shifts, sums = np.repeat(np.cumsum(lengths) - lengths - begins, runs), sums.take(order, axis=0)
    changes = np.zeros((size + 1, sums.shape[1]), dtype=sums.dtype)
    for column_of_sums, change in zip(sums.T, changes.T):
        np.add.at(change, first + shifts, column_of_sums)
        np.subtract.at(change, after + shifts, column_of_sums)
    line, k = matrices.spread(lengths)
    moves = (begins[line] + k).astype(states.dtype)
    states = feet.take(order[starts], axis=1).take(line, axis=1) + column[:, None] * moves
    sums = np.cumsum(changes[:-1], axis=0)
    reached = (sums != 0).any(axis=1)
    return (states, sums) if reached.all() else (states[:, reached], sums[reached])
