"""One step of the dynamic count: give a coordinate each value that can still lead to a point."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...arithmetic import matrices
from ...arithmetic.weights import Weight
from ...support.deferred import np
from ...support.limits import require
from ...support.rationals import common_denominator
from . import states
from .lifting import total
from .plans import Step
from .small_dilates import Meter


class Column(NamedTuple):
    """For each row of a step: the coefficient, and the most and least that later steps can add."""

    entries: Any
    most: Any
    least: Any
    is_equation: Any


class Monomials:
    """A weight, taken apart one coordinate at a time: a sum is kept for each remaining monomial."""

    def __init__(self, weight: Weight, order: list[int]) -> None:
        require("terms", weight.count_monomials(), "expanding the weight")
        terms = weight.monomials(len(order))
        self.scale = common_denominator(terms.values())
        rests = sorted((tuple(alpha[j] for j in order[::-1]), c) for alpha, c in terms.items())
        self.start = matrices.integers([[int(c * self.scale) for _, c in rests]])
        #: For each step, the exponent in each monomial, and where each remaining monomial starts.
        self.steps: list[tuple[Any, Any] | None] = []
        current = [rest for rest, _ in rests]
        for _ in order:
            exponents, shorter = [rest[-1] for rest in current], [rest[:-1] for rest in current]
            starts = [i for i, rest in enumerate(shorter) if not i or rest != shorter[i - 1]]
            self.steps.append((np.array(exponents), np.array(starts)) if any(exponents) else None)
            current = [shorter[i] for i in starts]

    @staticmethod
    def substitute(sums: Any, values: Any, exponents: Any, starts: Any) -> Any:
        """Return the sums for the remaining monomials, once the coordinate has its ``values``."""
        top = int(exponents.max())
        bound = (
            max(matrices.largest(sums), 1)
            * max(matrices.largest(values), 1) ** top
            * len(exponents)
        )
        powers = [np.ones(len(values), dtype=np.int64), matrices.fitted(values, bound)]
        for _ in range(top - 1):
            powers.append(powers[-1] * powers[1])
        return np.add.reduceat(
            matrices.fitted(sums, bound) * np.stack(powers, axis=1)[:, exponents], starts, axis=1
        )


def _ranges(table: Any, column: Column, ends: tuple[Any, Any]) -> tuple[Any, Any]:
    """Return for each state the least value of the coordinate, and the number of values."""
    low, high = (np.full(table.shape[1], end, dtype=table.dtype) for end in ends)
    used = np.flatnonzero(column.entries)
    if len(used) > 6:
        both = used[column.is_equation[used]]
        slack = np.concatenate(
            [table[used] + column.most[used, None], -column.least[both, None] - table[both]]
        )
        a = np.concatenate([column.entries[used], -column.entries[both]])
        room = slack // abs(a)[:, None] if matrices.largest(a) > 1 else slack
        low = np.concatenate([low[None], -room[a > 0]]).max(axis=0)
        high = np.concatenate([high[None], room[a < 0]]).min(axis=0)
    for i in used.tolist() if len(used) <= 6 else ():
        sides = [(column.entries[i], table[i] + column.most[i])]
        if column.is_equation[i]:
            sides.append((-column.entries[i], -column.least[i] - table[i]))
        for a, slack in sides:
            room = slack if abs(a) == 1 else slack // abs(a)
            low, high = (np.maximum(low, -room), high) if a > 0 else (low, np.minimum(high, room))
    return low, high - low + 1


def _moved(
    table: Any, sums: Any, entries: Any, low: Any, counts: Any, power: Any, meter: Meter
) -> Any:
    """Return the states after each value, their sums, and whether they are known to be distinct."""
    number, longest = total(counts), matrices.largest(counts)
    if power is None and not entries.any():
        meter.expect(len(counts))
        bound = max(matrices.largest(sums), 1) * longest
        return table, matrices.fitted(sums, bound) * matrices.fitted(counts, bound)[:, None], False
    if power is None and number > 3 * len(counts) + 2000 and table.dtype != object:
        found = states.along_lines(
            table, sums, entries, low, counts.astype(np.int64), number, meter
        )
        if found is not None:
            return *found, True
    meter.expect(
        number * (1 + (len(table) + sums.shape[1]) // 8), number * states.bytes_for(table, sums)
    )
    if longest > 1:
        owner, k = matrices.spread(counts.astype(np.int64))
        table, sums, low = (
            table.take(owner, axis=1),
            sums.take(owner, axis=0),
            low[owner] + k.astype(low.dtype),
        )
    if power is not None:
        sums = Monomials.substitute(sums, low, *power)
    return table + entries[:, None] * low, sums, False


def advance(
    table: Any, sums: Any, step: Step, column: Column, ends: Any, power: Any, meter: Meter
) -> tuple[Any, Any]:
    """Return the states and sums after ``step``. ``power`` is its part in the weight, if any."""
    low, counts = _ranges(table, column, ends)
    if not (alive := counts > 0).all():
        table, sums, low, counts = table[:, alive], sums[alive], low[alive], counts[alive]
        if not len(sums):
            return table, sums
    kept = [position for group in step.groups for position in group]
    table, sums, are_distinct = _moved(
        table[kept], sums, column.entries[kept], low, counts, power, meter
    )
    if not len(sums):
        return table, sums
    if len(kept) > len(step.groups):
        sizes = np.array(list(map(len, step.groups)))
        starts = np.cumsum(sizes) - sizes
        whole, table, are_distinct = table, table[starts], False
        for k in range(1, int(sizes.max())):
            table[sizes > k] = np.minimum(table[sizes > k], whole[starts[sizes > k] + k])
    # An inequality that can no longer fail needs no more than this.
    heads = [group[0] for group in step.groups]
    if not column.is_equation[heads].all():
        tops = table.max(axis=1)
        enough = np.where(column.is_equation[heads], tops, -column.least[heads])
        if (tops > enough).any():
            table, are_distinct = np.minimum(table, enough[:, None]), False
    for positions in step.classes:
        states.sort_entries(table, positions)
    return (
        (table, sums)
        if len(sums) == 1 or (are_distinct and not step.classes)
        else states.merged(table, sums)
    )
