"""Counts by dynamic programming over the partial sums of the rows."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from gmpy2 import mpq

from ...arithmetic import matrices
from ...arithmetic.weights import Weight
from ...support.deferred import np
from ...support.rationals import Q, floor
from ..polytope_engine import Question
from . import lifting, plans
from .small_dilates import Meter, SmallDilates, constants
from .transitions import Column, Monomials, advance

_WORTH_A_SEARCH = 20_000  # states of one count from which a better plan is looked for
_BEAM = 6


class Plan(NamedTuple):
    """The steps, and for each coordinate a label that those it is exchanged with share."""

    steps: list[plans.Step]
    orbits: list[int]


class System(NamedTuple):
    """The rows at one dilation: their constants, and bounds on the coordinates."""

    constants: Any
    low: Any
    high: Any


def _tightened(matrix: Any, offsets: Any, low: Any, high: Any) -> tuple[Any, Any] | None:
    """Return the bounds that ``matrix * x + offsets >= 0`` implies row by row, or ``None``."""
    i, j = np.nonzero(matrix.T)[::-1]
    a, starts = matrix[i, j], np.flatnonzero(np.diff(j, prepend=-1))
    up, down = np.maximum(matrix, 0), np.minimum(matrix, 0)
    for _ in range(2 * len(low) + 2):
        slack = offsets + (up * high + down * low).sum(axis=1)
        if (slack < 0).any() or (low > high).any():
            return None
        room, width = slack[i] // abs(a), (high - low)[j]
        rise = np.minimum.reduceat(np.where(a < 0, np.minimum(room, width), width), starts)
        fall = np.minimum.reduceat(np.where(a > 0, np.minimum(room, width), width), starts)
        if (rise == high - low).all() and (fall == rise).all():
            break
        low, high = high - fall, low + rise
    return None if (low > high).any() else (low, high)


class PartialSums(SmallDilates):
    """Its time grows with the dilation to the power of the number of rows that are open at once."""

    def __init__(self, *key: Any) -> None:
        super().__init__(*key)
        self._plans: dict[tuple[int, bool], Plan] = {}
        self._monomials: dict[tuple[Weight, int], Monomials] = {}
        self._beam = 1

    @cached_property
    def _rows(self) -> tuple[Any, int, list[int]]:
        """
        The equations and then the inequalities; how many equations; the rows in several columns.
        """
        equations = self.polytope.description.equations
        rows = matrices.integers([*equations, *self.polytope.given_rows[0]])
        linking = np.flatnonzero((rows[:, 1:] != 0).sum(axis=1) > 1).tolist()
        return rows, len(equations), linking

    def _plan(self, is_count: bool) -> Plan:
        key = self._beam, is_count and self._beam > 1
        if key not in self._plans:
            (rows, equations, linking), n = self._rows, self.polytope.ambient
            normals = matrices.as_tuples(rows[linking, 1:])
            sides = (None,) * equations + self.polytope.given_rows[1]
            kinds: list[set[Any]] = [set() for _ in range(n)]
            for i in set(range(len(rows))) - set(linking):
                j = int(np.flatnonzero(rows[i, 1:])[0])
                kinds[j].add((int(rows[i, 0]), int(rows[i, j + 1]), sides[i]))
            order = plans.search_order(normals, n, self._beam if len(normals) < 200 else 1)
            own = sum(i < equations for i in linking)
            found = plans.steps(
                normals, own, order, list(map(frozenset, kinds)) if key[1] else None
            )
            self._plans[key] = Plan(*found)
        return self._plans[key]

    def _lists_fibres(self) -> bool:
        # With so many dense rows of unlike entries, a state determines the coordinates so far.
        rows, _, linking = self._rows
        entries = abs(rows[linking, 1:])
        return len(linking) >= self.polytope.ambient and bool(entries.all() and entries.max() > 9)

    def study(self, question: Question) -> None:
        self._plan(not question.weight.degree)  # outside the timed counts
        _ = self.polytope.bounds
        super().study(question)

    def _system(self, x: Q, reverse: bool) -> System | None:
        rows, equations, _ = self._rows
        strict = [False] * equations + [s != reverse for s in self.polytope.given_rows[1]]
        offsets = constants(rows[:, 0].tolist(), strict, x)
        ends = [
            [-floor(-a * x) for a, _ in self.polytope.bounds],
            [floor(b * x) for _, b in self.polytope.bounds],
        ]
        size = matrices.largest(rows[:, 1:])
        reach = max(map(abs, offsets)) + size * sum(max(map(abs, pair)) + 1 for pair in zip(*ends))
        bound = 8 * reach * (size + 1)
        kind = next((t for t in (np.int16, np.int32, np.int64) if bound <= np.iinfo(t).max), object)
        matrix, shifts = rows[:, 1:].astype(kind), np.array(offsets, dtype=kind)
        found = _tightened(
            np.concatenate([matrix, -matrix[:equations]]),
            np.concatenate([shifts, -shifts[:equations]]),
            *(np.array(end, dtype=kind) for end in ends),
        )
        return found and System(shifts, *(end.astype(kind) for end in found))

    def _remainders(self, system: System, order: list[int]) -> tuple[Any, Any, Any]:
        """
        Return the rows in the order of the steps, and the most and least that is left after each.
        """
        kind = system.low.dtype
        matrix = self._rows[0][self._rows[2], 1:].astype(kind)[:, order]
        ends = matrix * system.low[order], matrix * system.high[order]
        most, least = (
            (part.sum(axis=1)[:, None] - np.cumsum(part, axis=1)).astype(kind)
            for part in (np.maximum(*ends), np.minimum(*ends))
        )
        return matrix, most, least

    def count(self, weight: Weight, x: Q) -> Q:
        if self._beam == 1 and any(
            r.states > _WORTH_A_SEARCH for r in self._runs.get(weight, {}).values()
        ):
            self._beam = _BEAM
            # The costs of the first plan say nothing about the second.
            self._runs[weight] = {y: r._replace(states=-1) for y, r in self._runs[weight].items()}
        self._plan(not weight.degree)
        return super().count(weight, x)

    def _sum(self, weight: Weight, x: Q, reverse: bool, meter: Meter) -> Q:
        system, plan = self._system(x, reverse), self._plan(not weight.degree)
        order = [step.variable for step in plan.steps]
        if (weight, self._beam) not in self._monomials:
            self._monomials[weight, self._beam] = Monomials(weight, order)
        monomials = self._monomials[weight, self._beam]
        if system is None or not monomials.start.size:
            return 0
        # Columns that are exchanged must have the same bounds.
        orbits = np.array(plan.orbits)
        for label in np.flatnonzero(np.bincount(orbits) > 1):
            alike = orbits == label
            system.low[alike], system.high[alike] = (
                system.low[alike].min(),
                system.high[alike].max(),
            )
        matrix, most, least = self._remainders(system, order)
        offsets = system.constants[self._rows[2]]
        is_equation = np.array(self._rows[2], dtype=np.int64) < self._rows[1]
        table, sums = np.zeros((0, 1), dtype=matrix.dtype), monomials.start
        for k, step in enumerate(plan.steps):
            rows = np.array(step.rows, dtype=np.int64)
            if len(rows) > len(table):
                table = np.concatenate(
                    [table, np.repeat(offsets[rows[len(table) :], None], len(sums), axis=1)]
                )
            ends = system.low[step.variable], system.high[step.variable]
            column = Column(matrix[rows, k], most[rows, k], least[rows, k], is_equation[rows])
            table, sums = advance(table, sums, step, column, ends, monomials.steps[k], meter)
            if not len(sums):
                return 0
        return mpq(int(sums[0, 0]), monomials.scale)

    def points(self, x: Q) -> Iterator[Any]:
        system = self._system(x, False)
        if system is None:
            return
        order = [step.variable for step in self._plan(False).steps]
        matrix, most, least = self._remainders(system, order)
        offsets, levels = system.constants[self._rows[2]], []
        is_equation = np.array(self._rows[2], dtype=np.int64) < self._rows[1]
        for k, j in enumerate(order):
            used, unit = matrix[:, k] != 0, np.eye(k + 1, dtype=np.int64)[k:]
            both = used & is_equation
            rows = [matrix[used, : k + 1], -matrix[both, : k + 1], unit, -unit]
            ends = [
                (offsets + most[:, k])[used],
                -(offsets + least[:, k])[both],
                -system.low[j : j + 1],
                system.high[j : j + 1],
            ]
            levels.append((np.concatenate(rows), np.concatenate(ends)))
        with Meter() as meter:
            yield from (p[:, np.argsort(order)] for p in lifting.points(levels, meter))
