"""A quick proof that a matrix is totally unimodular, for the kinds that counting problems have."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

Sparse = tuple[tuple[int, int], ...]


def _reduced(rows: Iterable[Sparse]) -> list[Sparse]:
    """Drop unit rows, and repeated ones up to sign. Neither changes the answer."""
    return list({tuple((j, c * row[0][1]) for j, c in row): 0 for row in rows if len(row) > 1})


def _transposed(rows: Sequence[Sparse]) -> list[Sparse]:
    columns: dict[int, list[tuple[int, int]]] = {}
    for i, row in enumerate(rows):
        for j, c in row:
            columns.setdefault(j, []).append((i, c))
    return [tuple(columns[j]) for j in sorted(columns)]


def _is_digraph(rows: Sequence[Sparse]) -> bool:
    """Tell whether signs on the columns make each row the difference of two unit vectors."""
    if any(len(row) > 2 for row in rows):
        return False
    arcs: dict[int, list[tuple[int, int]]] = {}
    for (i, a), (j, b) in rows:
        arcs.setdefault(i, []).append((j, -a * b))
        arcs.setdefault(j, []).append((i, -a * b))
    signs: dict[int, int] = {}
    for start in arcs:
        stack = [] if start in signs else [(start, 1)]
        while stack:
            i, sign = stack.pop()
            if i not in signs:
                signs[i] = sign
                stack += [(j, sign * factor) for j, factor in arcs[i]]
            elif signs[i] != sign:
                return False
    return True


def _has_consecutive_ones(rows: Sequence[Sparse]) -> bool:
    return all(all(c == 1 for _, c in row) and row[-1][0] - row[0][0] < len(row) for row in rows)


def is_provably_unimodular(matrix: Iterable[Sequence[int]]) -> bool:
    """Tell whether ``matrix``, or its transpose, reduces to that of a digraph or of intervals."""
    rows = [tuple((j, c) for j, c in enumerate(row) if c) for row in matrix]
    if any(abs(c) > 1 for row in rows for _, c in row):
        return False
    for _ in range(4):
        rows = _reduced(rows)
        if _is_digraph(rows) or _has_consecutive_ones(rows):
            return True
        rows = _transposed(rows)
    return False
