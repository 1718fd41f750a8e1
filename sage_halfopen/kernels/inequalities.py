"""
Systems of weak and strict inequalities: whether they have a real solution, and which rows matter.

A row ``(a..., b, s)`` says that ``a*x + b`` is positive if ``s`` is 1, and at least 0 if it is 0.

**Statement.** Add the strict row ``1 > 0``. The system has no solution just if some combination of
its rows, with factors ``>= 0`` and with a strict row among them, says ``0 > 0``. That is, just if
``(0, ..., 0, 1)`` lies in the cone of the rows. A row is needless just if the system has no
solution once this row is replaced by its negation.

**Cost.** One run of :mod:`.simplex_method` for each question. A row needs none if it alone bounds
some coordinate from one side, since far along that axis all the others still hold.

**Source.** Motzkin's transposition theorem; see [Sch1986]_.
"""

from __future__ import annotations

import cython

from .simplex_method import SimplexMethod
from .words import Vector, Word, allow_interrupt


class TooMuchWork(Exception):
    """A kernel has given up, since its job is past the budget or grows too fast."""


@cython.final
@cython.cclass
class Inequalities:
    """
    Answers about small systems, and the count of the ``steps`` that these have taken.

    Past the ``budget``, if there is one, a question raises :class:`TooMuchWork`.
    """

    budget: Word
    steps = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, budget: Word = 0) -> None:
        self.budget, self.steps = budget, 0

    def is_solvable(self, rows: list[Vector]) -> bool:
        """Tell whether the ``rows`` have a real solution."""
        if not rows:
            return True
        zeros: tuple = (0,) * (len(rows[0]) - 2)
        method: SimplexMethod = SimplexMethod([*rows, (*zeros, 1, 1)], (*zeros, 0, 1), ())
        while not method.is_done:
            allow_interrupt()
            if 0 < self.budget < self.steps:
                raise TooMuchWork
            self.steps += method.run(1000000)
        self.steps += 10 * len(rows) * len(rows[0])
        return method.solution() is None

    def irredundant(self, rows: list[Vector]) -> list[Vector] | None:
        """Return those ``rows`` that the others do not imply; ``None`` if there is no solution."""
        kept: list = list(dict.fromkeys(rows))
        if not self.is_solvable(kept):
            return None
        i: Word
        for i in range(len(kept) - 1, -1, -1):
            row: tuple = kept.pop(i)
            if _is_alone(row, kept) or self.is_solvable([*kept, negated(row)]):
                kept.insert(i, row)
        return kept


@cython.cfunc
def negated(row: tuple) -> tuple:
    """Return the row that holds just where this one fails."""
    return tuple([-c for c in row[:-1]]) + (1 - row[-1],)


@cython.cfunc
def _is_alone(row: tuple, others: list) -> cython.bint:
    """Tell whether some entry of a row has a sign that none of the ``others`` has in its place."""
    j: Word
    other: tuple
    for j in range(len(row) - 2):
        if row[j]:
            is_positive: cython.bint = row[j] > 0
            for other in others:
                if other[j] > 0 if is_positive else other[j] < 0:
                    break
            else:
                return True
    return False
