"""Exact linear programs over rows ``(b, a...)``, each in the dual form, which is the small one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from ..lattices.sublattices import Vector
from ..support.rationals import Q


def combination(
    rows: Sequence[Sequence[int]], target: Sequence[int], costs: Sequence[int] = ()
) -> list[Q] | None:
    """Return the cheapest factors ``>= 0`` with which the ``rows`` add up to ``target``, if any."""
    import ppl

    if not rows:
        return None if any(target) else []
    program = ppl.MIP_Problem(len(rows))
    for j, c in enumerate(target):
        program.add_constraint(ppl.Linear_Expression([row[j] for row in rows], -c) == 0)
    for i in range(len(rows)):
        program.add_constraint(ppl.Variable(i) >= 0)
    program.set_objective_function(ppl.Linear_Expression([-c for c in costs], 0))
    if program.solve()["status"] != "optimized":
        return None
    point = program.optimizing_point()
    return [mpq(c, point.divisor()) for c in point.coefficients()]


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
