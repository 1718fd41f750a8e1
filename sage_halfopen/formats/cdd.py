"""
The files of cdd and lrs: free text and options, a matrix between ``begin`` and ``end``, and
options.

Rows are as for LattE. In a V-representation, a leading 1 marks a point and a leading 0 a ray.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ..geometry.polytopes.half_open_polytope import HalfOpenPolytope
from ..lattices.linear_algebra import unit_vectors
from ..support.rationals import Q
from .lines import Line, Words, blaming, fail

_LINEARITY = ("linearity", "equality", "partial_enum")
# Options that leave the polytope as it is. Numbers may follow each.
_HARMLESS = """
    adjacency algebraic allbases bound cache combinatorial condensed_list countonly criss-cross
    debug digits dual-simplex dualperturb dynout_off estimates facet_listing
    facet_listing_external find_interior geometric incidence input_adjacency input_incidence
    lexmax lexmin lineshelling logfile_off logfile_on lponly lponly_d lponly_r manual_pivot
    maxcobases maxcutoff maxdepth maximize maxincidence maxindex maxoutput mincutoff mindepth
    minimize minindex minrep mixcutoff nondegenerate output_digits post_analysis preprojection
    printcobasis printslack q quiet random redund redund_list restart round_output_off
    row_decomposition seed show_tableau startingcobasis stdout_off testlin threads tope_listing
    triangulation truncate verbose verify_input vertex_listing vertex_listing_external volume
    zero_tolerance
""".split()  # noqa: SIM905
# lrs writes stars for a number of rows that it does not know yet, and notes between the rows.
_UNKNOWN_ROWS = re.compile(r"\*{3,}\s+[0-9]+\s+(integer|rational|real)\b")
_NOTE = re.compile(r"[*%#]|[VF]#")


def _sections(lines: Iterable[Line]) -> tuple[list[Line], list[Line]]:
    """Return the lines before ``begin``, and those from there on, without comments."""
    before, after, number = list[Line](), list[Line](), 1
    for number, text in lines:
        if _NOTE.match(text) and not (len(after) == 1 and _UNKNOWN_ROWS.match(text)):
            continue
        is_begin = re.fullmatch(r"begin(\s+[0-9*].*)?", text)
        (after if after or is_begin else before).append((number, text))
    if not after:
        fail(number, "there is no line 'begin'; is the file cut short, or in another format?")
    return before, after


def _rows(words: Words) -> list[list[Q]]:
    words.take("begin")
    line = words.line
    count = None if words.next.startswith("***") and words.pop() else words.natural("the rows")
    columns, kind = words.natural("the number of columns", 2), words.next
    if not words.take("integer", "rational", "real"):
        words.expected("integer, rational or real")
    rows = words.matrix(count, columns)
    if not words.take("end"):
        words.expected("'end'")
    if not rows:
        fail(line, "the matrix has no rows; give some")
    for i, row in enumerate(rows if kind == "real" else (), 1):
        if any(c.denominator & (c.denominator - 1) for c in row):
            fail(
                line,
                f"row {i} has real entries that may be rounded, and rounding changes a count; "
                "write the type rational if they are exact",
            )
    return rows


def read(lines: Iterable[Line]) -> Iterator[HalfOpenPolytope]:
    """Yield the polytope of a file."""
    before, after = _sections(lines)
    words, start = Words(after), after[0][0]
    rows, kinds, equations, is_nonnegative = _rows(words), set(), set(), False
    for i, (_, text) in enumerate(before):
        kinds.update(re.findall(r"\b([hv])-representation", text.lower()))
        is_nonnegative |= text == "nonnegative"
        if text.split()[0] in _LINEARITY and text != "equality":
            listed = Words(before[i:])
            listed.pop()
            equations |= listed.indices("a row", len(rows))
            if listed.has_number():
                listed.expected("the end of the list of rows")
    while words.next:
        if words.take(*_LINEARITY):
            equations |= words.indices("a row", len(rows)) if words.has_number() else set()
        elif words.take("hull"):
            kinds.add("v")
        elif words.take("nonnegative", *_HARMLESS):  # here both programs ignore the first
            while words.has_number():
                words.pop()
        else:
            fail(words.line, f"the option {words.next[:30]!r} may change the polytope; remove it")
    if len(kinds) > 1:
        fail(start, "the file is marked both as H and as V; keep one mark")
    with blaming(start):
        if "v" not in kinds:
            signs = unit_vectors(len(rows[0]))[1:] if is_nonnegative else ()
            found = HalfOpenPolytope(ieqs=[*rows, *signs], eqns=[rows[i] for i in equations])
        else:
            found = _hull(rows, bool(equations) or is_nonnegative)
    yield found


def _hull(rows: list[list[Q]], has_options: bool) -> HalfOpenPolytope:
    if has_options:
        raise ValueError("with linearity or nonnegative these points make no polytope; remove it")
    for i, row in enumerate(rows, 1):
        if row[0] != 1:
            cause = "is a ray, so the set is unbounded" if not row[0] else "is no point"
            raise ValueError(f"row {i} {cause}; give rows that start with 1")
    return HalfOpenPolytope([row[1:] for row in rows])
