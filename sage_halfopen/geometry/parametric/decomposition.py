"""The cases of a sum of parts: cells of parameters, each with the element that is right on it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from gmpy2 import mpq

from ...arithmetic.multivariate import negative, value
from ...driver.limits import require_so_far
from ...driver.progress import Progress
from ...expressions import components as linear
from ...lattices.linear_algebra import rank
from ...lattices.sublattices import Vector, Vectors
from ...regions import overlays
from ...regions.overlays import Cell
from .parts import Part, total

_FEW = 64  # points of a case at which two formulas are compared one by one


class Case(NamedTuple):
    """A cell, and the element that equals the function in its relative interior."""

    cell: Cell
    element: Any


def restricted(f: Any, equations: Vectors) -> Any:
    """Return an element in the parameters that the ``equations`` leave free."""
    ring = f.parent()
    return f._at_lines(overlays.free_parameters(ring.ngens(), equations), ring) if equations else f


def _sum_at(ring: Any, parts: Sequence[Part], numbers: Sequence[int | None]) -> Any:
    return total(ring, [part.elements[i] for part, i in zip(parts, numbers) if i is not None])


def _chambers_within(part: Part, subspace: Vectors) -> list[Cell]:
    """Return the chambers of a part that lies in a subspace, with only its further equations."""
    further: list[Vector] = []
    for line in part.sums.equations:
        if rank([*subspace, *further, line]) > len(subspace) + len(further):
            further.append(line)
    return [Cell(tuple(further), cell.walls) for cell in part.sums.cells]


def open_cases(ring: Any, parts: Sequence[Part], subspace: Vectors) -> Iterator[tuple[Case, Any]]:
    """
    Yield the cases that are open in a subspace, each with the number of its chamber in each part.
    """
    within = [part.on(subspace) for part in parts]
    complexes = [_chambers_within(part, subspace) for part in within]
    for cell, numbers in overlays.overlay(ring.ngens(), subspace, complexes, False):
        yield Case(cell, restricted(_sum_at(ring, within, numbers), subspace)), numbers


def _subspace(k: int, equations: Sequence[Any]) -> Vectors | None:
    """Return the one form of some equations, or ``None`` if they have no solution."""
    cell = overlays.cell_of(k, equations, [], False)
    return None if cell is None else cell.equations


def real_cases(ring: Any, parts: Sequence[Part]) -> list[Case]:
    """Return the maximal cases at real parameters. A part with equations has cases of its own."""
    parts = [part for part in parts if part.sums.cells]
    if len(parts) == 1:
        return list(map(Case, parts[0].sums.cells, parts[0].elements))
    spans = [_subspace(ring.ngens(), part.sums.equations) or () for part in parts]
    found = [
        case
        for span in set(spans)
        for case, numbers in open_cases(ring, parts, span)
        if any(i is not None and own == span for i, own in zip(numbers, spans))
    ]
    return sorted(found, key=lambda case: case.cell)


def subspaces(ring: Any, parts: Sequence[Part]) -> Iterator[tuple[Vectors, list[Case]]]:
    """
    Yield subspaces with their open cases, wider ones first, until every real point is settled.

    At a point, take the last subspace that holds it. The function is the element of a case whose
    closure holds the point, or else 0. That can fail only on a wall of a part that is not closed,
    or where a part ends within the others. Such a wall is a subspace, and is treated in the same
    way.
    """
    k, waiting = ring.ngens(), [[tuple[Any, ...]()]] + [[] for _ in range(ring.ngens())]
    with Progress("walls", None, "subspaces") as progress:
        for subspace in (each for level in waiting for each in level):
            yield subspace, [case for case, _ in open_cases(ring, parts, subspace)]
            below = []
            for part in parts:
                cells = _chambers_within(part.on(subspace), subspace)
                walls = {wall for cell in cells for wall in cell.walls}
                if cells and cells[0].equations:
                    below.append(cells[0].equations)
                elif part.family.strict or len(parts) > 1:
                    below += [(w,) for w in walls if part.family.strict or negative(w) not in walls]
            for lines in sorted(below):
                found = _subspace(k, [*subspace, *lines])
                if found is not None and found not in waiting[len(found)]:
                    waiting[len(found)].append(found)
            require_so_far("chambers", sum(map(len, waiting)), "following the walls")
            progress.advance()


def _few_points(cell: Cell) -> range:
    """Return the integers of a short interval in one parameter, and none for any other cell."""
    if len(cell.walls) != 2 or len(cell.walls[0]) != 2:
        return range(0)
    (_, last), (_, before) = sorted(cell.walls)  # the lines last - n and n + before
    return range(-before, last + 1) if last + before < _FEW else range(0)


def integer_cases(ring: Any, parts: Sequence[Part]) -> list[Case]:
    """
    Return closed cases, outside which the function is 0 at the integers. Neighbours are merged.
    """
    k, base = ring.ngens(), ring.base_ring()
    located: list[overlays.Located]
    if len(parts) == 1:
        each = (overlays.cell_of(k, *cell, True) for cell in parts[0].sums.cells)
        located = [(cell, (i,)) for i, cell in enumerate(each) if cell is not None]
    else:
        located = overlays.overlay(k, (), [part.sums.cells for part in parts], True)
    found = [Case(cell, restricted(_sum_at(ring, parts, i), cell.equations)) for cell, i in located]
    # Short intervals come last, and take the formula of a neighbour that has their values. So only
    # the formulas that are left need to be brought into their plainest form.
    found.sort(key=lambda case: bool(_few_points(case.cell)))
    plain = cache(lambda i: found[i].element.at_integers())
    formula = cache(lambda i: linear.expand(base, plain(i)._components))

    def vanishes(f: Any, points: range) -> bool:
        parts = f._in_several().values()
        return not any(value(g.formula, [mpq(n)]) for n in points for g in parts)

    def is_zero(i: int) -> bool:
        points = _few_points(found[i].cell)
        return vanishes(found[i].element, points) if points else not plain(i)._components

    @cache
    def serves(i: int, j: int) -> bool:
        if points := _few_points(found[j].cell):
            return vanishes(found[i].element - found[j].element, points)
        if not found[j].cell.equations:
            return bool(formula(i) == formula(j))
        difference = restricted(plain(i), found[j].cell.equations) - plain(j)
        return not difference.at_integers()._components

    kept = [i for i in range(len(found)) if not is_zero(i)]
    joined = overlays.merged(
        k, [found[i].cell for i in kept], lambda i, j: serves(kept[i], kept[j])
    )
    return sorted((Case(cell, plain(kept[i])) for cell, i in joined), key=lambda case: case.cell)
