"""
Whether two piecewise functions are equal at every real point. Each answer rests on a proof.

The walls of both cut the space of parameters into open cells, on each of which either function is
one quasi-polynomial. If these agree on every cell, the functions can differ only on the walls. A
wall is a space of parameters of lower dimension, so there the same argument starts again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple, Protocol

from ...arithmetic import multivariate
from ...arithmetic.multivariate import Line
from ...driver.limits import require_so_far
from ...driver.progress import Progress
from ...lattices.linear_algebra import direction, pivots
from ...lattices.sublattices import Vector
from ...regions import descriptions

_JOB = "comparing the piecewise functions"
_MOST_MATCHES = 10**4  # partial matchings of the variables that are tried

#: Rows that describe a function: each has a label, and an entry for each variable.
Table = list[tuple[Any, Vector]]


class Pieces(NamedTuple):
    """
    A function that is 0 unless the ``equations`` hold, as the walls and element of each chamber.

    If it ``is_closed``, an element is right on the walls of its chamber too.
    """

    equations: Sequence[Line]
    chambers: list[tuple[Sequence[Vector], Any]]
    is_closed: bool


class Restriction(Protocol):
    """A function of parameters, which gives its pieces on the subspace where some lines vanish."""

    def __call__(self, lines: Sequence[Vector], /) -> Pieces: ...


def differ_by_renaming(ours: Table, theirs: Table, n: int) -> bool:
    """Tell whether some order of the ``n`` variables is found that makes two tables the same."""
    wanted = [Counter((label, row[:k]) for label, row in ours) for k in range(n + 1)]
    orders: list[tuple[int, ...]] = [()]
    for _ in range(_MOST_MATCHES):
        if not orders:
            break
        order = orders.pop()
        seen = Counter((label, tuple(row[j] for j in order)) for label, row in theirs)
        if seen == wanted[len(order)]:
            if len(order) == n:
                return True
            orders += [(*order, j) for j in reversed(range(n)) if j not in order]
    return False


def _is_open_cell(k: int, lines: Sequence[Vector], walls: Sequence[Vector]) -> bool:
    """Tell whether the ``walls`` are all positive somewhere on the subspace of the ``lines``."""
    equations, strict = ([(row[-1], *row[:-1]) for row in rows] for rows in (lines, walls))
    return descriptions.from_rows(k, equations, (), strict, bounded=False).dimension >= 0


def _differences(k: int, lines: Sequence[Vector], ours: Any, theirs: Any) -> Iterator[Any]:
    """Yield the difference of two lists of chambers on each open cell."""
    for (walls, f), (other_walls, g) in product(ours, theirs):
        is_apart = any(multivariate.negative(wall) in other_walls for wall in walls)
        if not is_apart and _is_open_cell(k, lines, [*walls, *other_walls]):
            yield f - g
    for chambers, others in ((ours, theirs), (theirs, ours)):
        # The chambers of a function fill a convex set, whose facets have no chamber beyond them.
        boundary = [
            [multivariate.negative(wall)]
            for wall in {wall for walls, _ in others for wall in walls}
            if not any(
                _is_open_cell(k, lines, [*walls, multivariate.negative(wall)])
                for walls, _ in others
                if wall not in walls
            )
        ]
        for walls, f in chambers:
            if not others or any(_is_open_cell(k, lines, [*walls, *out]) for out in boundary):
                yield f


def agree_on_all_cells(k: int, ours: Restriction, theirs: Restriction) -> bool:
    """
    Tell whether two functions of ``k`` parameters have the same element on every cell.

    That proves them equal. The converse fails on a narrow cell, where distinct elements may agree.
    """
    waiting: list[tuple[Vector, ...]] = [()]
    seen = set(waiting)
    with Progress("equality", None, "walls") as progress:
        for lines in waiting:
            both = ours(lines), theirs(lines)
            # A function with equations of its own is 0 on the open cells of this subspace.
            further = [[direction(e) for e in f.equations] for f in both]
            is_thin = [len(equations) > len(lines) for equations in further]
            wide = [[] if thin else f.chambers for f, thin in zip(both, is_thin)]
            if any(_differences(k, lines, *wide)):
                return False
            below = [equations for equations, thin in zip(further, is_thin) if thin]
            if any(is_thin) or not all(f.is_closed for f in both):
                walls = {max(w, multivariate.negative(w)) for f in wide for ws, _ in f for w in ws}
                below += [[*lines, wall] for wall in walls]
            for rows in below:
                independent = tuple(sorted(rows[i] for i in pivots(rows)[0]))
                if independent not in seen:
                    seen.add(independent)
                    waiting.append(independent)
            require_so_far("chambers", len(waiting), _JOB)
            progress.advance()
    return True
