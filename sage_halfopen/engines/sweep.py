"""The sweep: sums over a box by one pass over its group, in time linear in the volume."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from ..support.deferred import np
from ..support.limits import limits, require
from ..support.progress import Progress
from ..support.rationals import Q, floor
from . import formulas, jumps, polynomials, weights
from .arrays import RationalArray, dtype_for
from .box import Box
from .cosets import coset_formulas, coset_polynomials, coset_terms, summands
from .counting import count_polynomial, count_table, count_table_bytes
from .engine import Engine
from .formulas import Formula
from .polynomials import Polynomial
from .tables import Table
from .weights import Exponents, Weight

_CHUNK = 2**14  # group elements at a time: small enough for the cache, and for Ctrl-C
_REMEMBERED = 8  # points whose sums are kept, for the other weights of a symbolic moment


def _combine(combination: dict[Any, Q], parts: dict[Any, Polynomial]) -> Polynomial:
    total: Polynomial = [mpq(0)]
    for summand, c in combination.items():
        total = polynomials.add(total, [a * c for a in parts[summand]])
    return total


class Sweep(Engine):
    """
    Sums over a box, coset by coset.

    EXAMPLES:

    The paper's Example 1 has ``2*n^2 + 6*n + 5`` points at ``t = 7/5 + n``::

        sage: from gmpy2 import mpq
        sage: from sage_halfopen.engines.box import Box
        sage: from sage_halfopen.engines.sweep import Sweep
        sage: sweep = Sweep(Box(((1, 0), (1, 2)), (False, False), (None, None)))
        sage: [QQ(c) for c in sweep.polynomial((), mpq(7/5))]
        [5, 6, 2]
    """

    def __init__(self, box: Box) -> None:
        self.key = ("sweep", *box)
        self.growth, self.period, self.jumps = box.growth(), box.period(), box.jumps()
        self._box = box
        self._lattice = box.lattice()
        self._sums: dict[Q, dict[Any, Polynomial]] = {}
        self._summand_columns: dict[Any, Polynomial] = {}
        self._summand_formulas: dict[bool, dict[Any, Formula]] = {False: {}, True: {}}
        self._tables: dict[Weight, Table] = {}
        self._starts: Any = None

    def _is_count(self, weight: Weight) -> bool:
        return not weight and self.growth == len(self._box.rates)

    def _cosets(self, size: int, visits: int = 1) -> Iterator[Any]:
        require("sweep", self._lattice.order * visits, "the sweep over the group")

        def chunks() -> Iterator[Any]:
            with Progress("sweep", self._lattice.order, "cosets") as progress:
                for chunk in self._lattice.cosets(size):
                    yield chunk
                    progress.advance(chunk.shape[1])

        return chunks()

    def _coordinates(self, chunk: Any) -> list[RationalArray]:
        e = self._lattice.exponent
        return [RationalArray(row, e, e) for row in chunk]

    def _breadth(self, weight: Weight) -> tuple[int, int]:
        """Return the number of summands of ``weight``, and the columns of each."""
        columns = self.growth + weights.degree(weight) + 1
        if not self.growth:
            return 1, columns
        return weights.count_monomials(weights.pull_back(weight, self._box.generators)), columns

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        if weight in self._tables:
            return self._tables[weight].row(x)
        if self._is_count(weight):
            return count_polynomial(self._box, self._cosets(_CHUNK), x)
        whole = floor(x / self.period) * self.period if self.period else 0
        x -= whole
        count, columns = self._breadth(weight)
        require("terms", count * columns, "expanding the weight")
        combination = summands(self._box, weight)
        known = self._sums.get(x, {})
        missing = sorted(s for s in combination if s not in known)
        if missing:
            sums: dict[Any, Polynomial] = {s: [mpq(0)] for s in missing}
            for chunk in self._cosets(_CHUNK, len(missing)):
                found = coset_polynomials(self._box, self._coordinates(chunk), x, missing)
                for summand, each in zip(missing, found):
                    size = chunk.shape[1]
                    total = [c.sum() if isinstance(c, RationalArray) else c * size for c in each]
                    sums[summand] = polynomials.add(sums[summand], total)
            if len(self._sums) >= _REMEMBERED:
                self._sums.clear()
            known = self._sums[x] = {**known, **sums}
        return polynomials.translate(_combine(combination, known), whole)

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        if self._table_cost(weight) <= total * self._point_cost(weight):
            fits = self._table_bytes(weight) <= limits.table_bytes
            if fits or self._lattice.order * total > limits.sweep:
                return self.table(weight).rows(xs)
        require("sweep", self._lattice.order * total, f"sweeping the group {total} times")
        rows = [self.polynomial(weight, xs[i]) for i in range(len(xs))]
        return [RationalArray.of(column) for column in zip(*rows)]

    def table(self, weight: Weight) -> Table:
        """Return the table of the sum of ``weight``, and keep it."""
        if weight not in self._tables:
            require("table_bytes", self._table_bytes(weight), "the table of pieces")
            if self._is_count(weight):
                table = count_table(self._box, self._cosets(_CHUNK))
            else:
                combination = summands(self._box, weight)
                table = self._table_of(_combine(combination, self._columns(combination)))
            self._tables[weight] = table
        return self._tables[weight]

    def monomial_tables(self, exponents: list[Exponents]) -> list[Table]:
        """Return the tables of monomials of one degree in the coordinates of the generators."""
        if not any(exponents[0]):
            return [self.table(())]
        m, rows = sum(exponents[0]), 2 * jumps.count(self.jumps, self.period)
        columns = len(exponents) * (self.growth + m + 1)
        require("table_bytes", rows * columns * self._entry_bytes(m), "the table of pieces")
        found = self._columns(exponents)
        return [self._table_of(found[alpha]) for alpha in exponents]

    def _columns(self, wanted: Iterable[Any]) -> dict[Any, Polynomial]:
        missing = sorted(s for s in wanted if s not in self._summand_columns)
        self._summand_columns.update(self._tabulate(missing))
        return self._summand_columns

    def _table_of(self, columns: Polynomial) -> Table:
        return Table(self.period or mpq(1), jumps.grid(self.jumps), self._positions(), columns)

    def _positions(self) -> Any:
        if self._starts is None:
            points = jumps.points(self.jumps, self.period or 1)
            doubled = points.fit(2 * points.bound + 2) * 2
            self._starts = np.stack([doubled, doubled + 1], axis=1).ravel()
        return self._starts

    def _crossings(self) -> list[int]:
        """Bound, for each coordinate, how often one coset crosses its facet in a period."""
        return [-floor(-abs(r) * self.period) for r in self._box.speeds()]

    def _events(self, beta: Sequence[RationalArray]) -> Any:
        """Return, for each coset, 0 and the positions at which its sum changes, ascending."""
        grid = jumps.grid(self.jumps)
        end = -floor(-self.period * grid)
        dtype = dtype_for(2 * end + 2)
        events = [np.zeros((len(beta[0]), 1), dtype=dtype)]
        for b, r, flipped, count in zip(
            beta, self._box.speeds(), self._box.flipped, self._crossings()
        ):
            if count:
                ahead = b if r > 0 else -b - (-b).floor()
                laps = RationalArray(np.arange(count)[None, :])
                times = ((ahead + laps) * (grid / abs(r))).floor().fit(2 * end + 2)
                positions = np.minimum(times, end) * 2 + int((r > 0) != flipped)
                events.append(np.where(times < end, positions, 0).astype(dtype))
        return np.sort(np.concatenate(events, axis=1), axis=1)

    def _tabulate(self, wanted: Sequence[Any]) -> dict[Any, Polynomial]:
        """Return the columns of each summand: its changes at the events, then added up."""
        if not wanted:
            return {}
        starts, states = self._positions(), 1 + sum(self._crossings())
        changes: dict[Any, dict[int, RationalArray]] = {s: {} for s in wanted}
        for chunk in self._cosets(max(_CHUNK // states, 1), states * len(wanted)):
            beta = self._coordinates(chunk[:, :, None])
            events = self._events(beta)
            rows = np.searchsorted(starts, events)
            x = RationalArray(events, 2 * jumps.grid(self.jumps))
            spread = RationalArray(np.zeros(events.shape, dtype=np.int64))
            for summand, each in zip(wanted, coset_polynomials(self._box, beta, x, wanted)):
                for k, c in enumerate(each):
                    before = changes[summand].get(k)
                    changes[summand][k] = _scatter(before, len(starts), rows, spread + c)
        return {
            summand: [RationalArray(np.cumsum(c.numerators), c.denominator) for c in found.values()]
            for summand, found in changes.items()
        }

    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        require("terms", self.terms(weight), "the expanded formula")
        combination, known = summands(self._box, weight), self._summand_formulas[constant_term]
        sums: dict[Any, Formula] = {s: {} for s in combination if s not in known}
        for chunk in self._cosets(256) if sums else ():
            for column in chunk.T.tolist():
                beta = [mpq(b, self._lattice.exponent) for b in column]
                found = coset_formulas(self._box, beta, list(sums), constant_term)
                for total, each in zip(sums.values(), found):
                    formulas.accumulate(total, each)
        known.update(sums)
        result: Formula = {}
        for summand, c in combination.items():
            formulas.accumulate(result, known[summand], c)
        return result

    def terms(self, weight: Weight) -> int:
        return self._lattice.order * coset_terms(self._box, weight)

    def _table_bytes(self, weight: Weight) -> int:
        if self._is_count(weight):
            return count_table_bytes(self._box)
        count, columns = self._breadth(weight)
        rows = 2 * jumps.count(self.jumps, self.period)
        # Besides a table for each summand there is one for the weight, or for each weight of a
        # symbolic moment.
        return (
            rows
            * (count + (count if len(weight) > 1 else 2))
            * columns
            * self._entry_bytes(weights.degree(weight))
        )

    def _entry_bytes(self, degree: int) -> int:
        bits = degree * self._lattice.exponent.bit_length() + self._lattice.order.bit_length()
        return 8 if bits + 2 * (degree + self.growth) < 62 else 40 + bits // 8

    def _point_cost(self, weight: Weight) -> int:
        d, order = len(self._box.rates), self._lattice.order
        if self._is_count(weight):
            return 60_000 + order * (2 + d) + min(order, _CHUNK) * 12 * d
        count, columns = self._breadth(weight)
        operations = 12 * d + count * columns * (self.growth + 2)
        return operations * (
            4000 + order * (2 if self._entry_bytes(weights.degree(weight)) == 8 else 30)
        )

    def _table_cost(self, weight: Weight) -> int:
        if weight in self._tables:
            return 0
        if self._is_count(weight):
            return 100_000 + self._lattice.order * 20 * len(self._box.rates)
        return math.prod((2, 1 + sum(self._crossings()), self._point_cost(weight)))

    def cost(self, weight: Weight, total: int) -> int:
        repeated = max(total, 1) * self._point_cost(weight)
        return min(repeated, self._table_cost(weight) + 200 * total)


def _scatter(
    total: RationalArray | None, length: int, rows: Any, states: RationalArray
) -> RationalArray:
    """Add to ``total`` the change from each state to the next, in the row where it happens."""
    if total is None:
        total = RationalArray(np.zeros(length, dtype=np.int64), states.denominator, 0)
    assert states.denominator == total.denominator, "all chunks share one denominator"
    largest = states.bound if states.bound >= 2**63 else int(abs(states.fit(0)).max())
    # Any partial sum of the changes, in any order, stays below this.
    bound = total.bound + 2 * largest * states.numerators.size
    sums, values = total.fit(bound), states.numerators.astype(dtype_for(bound))
    values[:, 1:] -= values[:, :-1].copy()
    np.add.at(sums, rows.ravel(), values.ravel())
    return RationalArray(sums, total.denominator, bound)
