"""
Exact linear programs over rows ``(b, a...)``, each in the dual form, which is the small one.

Sage's exact solver takes seconds on a thousand rows, and cannot stop at a deadline.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from ..arithmetic import matrices
from ..lattices.sublattices import Vector
from ..support.deadlines import give_way
from ..support.deferred import np
from ..support.rationals import Q


def combination(
    rows: Sequence[Sequence[int]], target: Sequence[int], costs: Sequence[int] = ()
) -> list[Q] | None:
    """Return the cheapest factors ``>= 0`` with which the ``rows`` add up to ``target``, if any."""
    if not rows:
        return None if any(target) else []
    m, k = len(rows), len(target)
    signs = np.array([[-1 if c < 0 else 1] for c in target], dtype=np.int64).reshape(k, 1)
    body = matrices.integers([*rows, target]).reshape(m + 1, k).T * signs
    # The first objective drives out the artificial variables, whose columns only break ties.
    first = -matrices.product(np.ones((1, k), dtype=np.int64), body)
    second = matrices.integers([[*costs, 0] if costs else [0] * (m + 1)])
    table = np.column_stack(
        [np.concatenate([body, first, second]), np.eye(k + 2, k, dtype=np.int64)]
    )
    basis, last = [m] * k, 1
    while True:
        give_way()
        j = int(table[k, :m].argmin())
        if table[k, j] >= 0:
            gains = np.where(table[k, :m] == 0, table[k + 1, :m], 0)
            j = int(gains.argmin())
            if gains[j] >= 0:
                break
        i = _leaving(table[:k, j].tolist(), table[:k, m:])
        if i is None:
            return None
        table = matrices.fitted(table, 2 * max(matrices.largest(table), last) ** 2)
        row, pivot = table[i].copy(), int(table[i, j])
        table = table * pivot - table[:, j, None] * row
        table = table // last if last > 1 else table
        table[i], basis[i], last = row, j, pivot
    if table[k, m]:
        return None
    factors = dict(zip(basis, table[:k, m].tolist()))
    return [mpq(factors.get(j, 0), last) for j in range(m)]


def _leaving(column: list[int], ties: Any) -> int | None:
    """Return the row with the least ratios, in lexicographic order. That rule never cycles."""
    rows = [i for i, c in enumerate(column) if c > 0]
    for entries in ties.T:
        if len(rows) <= 1:
            break
        ratios = [mpq(c, column[i]) for i, c in zip(rows, entries[rows].tolist())]
        least = min(ratios)
        rows = [i for i, ratio in zip(rows, ratios) if ratio == least]
    return rows[0] if rows else None


def dependent_rows(rows: Sequence[Sequence[int]]) -> list[int]:
    """Return the indices of some ``rows`` with a positive combination 0; none if there are none."""
    factors = combination([(*row, 1) for row in rows], [0] * len(rows[0]) + [1])
    return [i for i, c in enumerate(factors or ()) if c]


def maximum(rows: Sequence[Vector], form: Sequence[int]) -> Any:
    """Return the largest value of ``form`` where ``b + a*x >= 0``, or ``None`` if it has none."""
    costs = [row[0] for row in rows]
    factors = combination([row[1:] for row in rows], [-c for c in form], costs)
    return None if factors is None else sum(c * b for c, b in zip(factors, costs))


def propagate(rows: Sequence[Vector], bounds: list[list[Any]]) -> None:
    """Fill in those missing ``bounds``, lower and upper, that one row at a time implies."""
    sparse = [(row[0], [(j, c) for j, c in enumerate(row[1:]) if c]) for row in rows]
    changed = True
    while changed:
        changed = False
        for b, entries in sparse:
            free = [(j, c) for j, c in entries if bounds[j][c > 0] is None]
            wanted = [(j, c) for j, c in free or entries if bounds[j][c < 0] is None]
            if wanted and len(free) <= 1:
                top = b + sum(c * (bounds[j][c > 0] or 0) for j, c in entries)
                for j, c in wanted:
                    bounds[j][c < 0] = (bounds[j][c > 0] or 0) - mpq(top) / c
                changed = True
