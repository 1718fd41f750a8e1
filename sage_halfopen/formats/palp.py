"""
The lists of PALP and of the Kreuzer--Skarke data: matrices of points, and weight systems.

A line that starts with two integers is the header of a matrix, and the smaller is the dimension.
One that starts with more is a weight system. Other lines between the records are passed over, so a
saved web page is read too. Only one record is held at a time.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..geometry.polytopes.half_open_polytope import HalfOpenPolytope
from ..lattices.linear_algebra import unit_vectors
from .lines import Line, blaming, fail, require_size

# Integers, and then text that cannot be the rest of a number.
_RECORD = re.compile(r"((?:[-+]?[0-9]{1,1000}(?:\s+|$))+)((?:[^\W\d]|[/#\[(<*%]).*)?")
_ROW = re.compile(r"[-+]?[0-9]{1,1000}(?:\s+[-+]?[0-9]{1,1000})*")
_QUOTIENT = re.compile(r"\s*/Z([1-9][0-9]{0,99}):((?:\s*[0-9]{1,100}\b)+)")


def _matrix(lines: Iterator[Line], number: int, rows: int, columns: int) -> HalfOpenPolytope:
    if min(rows, columns) < 1:
        fail(number, "the header has no positive size; give the numbers of rows and columns")
    require_size(number, max(rows, columns), min(rows, columns))
    found = []
    for i in range(rows):
        number, text = next(lines, (number, ""))
        if not _ROW.fullmatch(text):
            cause = f"found {text[:30]!r}" if text else "the file is cut short"
            fail(number, f"{cause} where row {i + 1} of {rows} should stand")
        found.append(tuple(map(int, text.split())))
        if len(found[i]) != columns:
            fail(number, f"this row has length {len(found[i])}, but needs length {columns}")
    return HalfOpenPolytope(found if rows > columns else list(zip(*found)))


def _groups(numbers: list[int]) -> list[list[int]] | None:
    """Return the systems of a line, each as its degree and its weights."""
    for length in (k for k in range(3, len(numbers) + 1) if not len(numbers) % k):
        groups = [numbers[i : i + length] for i in range(0, len(numbers), length)]
        if all(2 * group[0] == sum(group) for group in groups):
            return groups
    return [[numbers[-1], *numbers[:-1]]] if 2 * numbers[-1] == sum(numbers) else None


def _weight_system(number: int, numbers: list[int], rest: str) -> HalfOpenPolytope:
    if min(numbers) < 0 or (groups := _groups(numbers)) is None:
        fail(number, "this is no header and no weight system; is a header or a row missing?")
    n, congruences = len(groups[0]) - 1, []
    require_size(number, n, n)
    while quotient := _QUOTIENT.match(rest):
        order, phases = int(quotient[1]), list(map(int, quotient[2].split()))
        if len(phases) != n or sum(phases) % order:
            fail(number, f"/Z{order} needs {n} phases whose sum is a multiple of {order}")
        congruences.append((*phases, order))
        rest = rest[quotient.end() :]
    if "/Z" in rest or rest.lstrip().startswith("/"):
        fail(number, "a quotient is not understood; write it as in /Z3: 0 1 2")
    with blaming(number):
        return HalfOpenPolytope(
            ieqs=unit_vectors(n + 1)[1:],
            eqns=[(-degree, *weights) for degree, *weights in groups],
            congruences=congruences,
        )


def read(lines: Iterable[Line]) -> Iterator[HalfOpenPolytope]:
    """Yield the polytope of each record."""
    lines, count, number, is_in_page = iter(lines), 0, 1, False
    for number, text in lines:
        record = _RECORD.fullmatch(text)
        numbers = list(map(int, record[1].split())) if record else []
        if record and len(numbers) > 1:
            count += 1
            if len(numbers) == 2:
                yield _matrix(lines, number, *numbers)
            else:
                yield _weight_system(number, numbers, record[2] or "")
        elif re.match(r"[-+]?[0-9]", text) and not (record and record[2] and not count):
            fail(number, f"found {text[:30]!r} where a header or a weight system should stand")
        elif text.startswith(("linearity", "nonnegative")):
            fail(number, "this line belongs to another format; is format='latte' meant?")
        else:
            is_in_page = "</pre>" not in text and (is_in_page or "<pre>" in text)
    if is_in_page:
        fail(number, "the saved page is cut short, since it has no </pre>; save it again")
    if not count:
        fail(number, "there is no matrix and no weight system; is the file in another format?")
