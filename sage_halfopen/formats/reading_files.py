"""The functions that open a file, and the choice of its format."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any

from ..geometry.polytopes.half_open_polytope import HalfOpenPolytope
from ..support import arguments
from ..support.memory import collection_paused
from ..support.messages import shown
from . import cdd, latte, normaliz_meaning, palp
from .lines import BadLine, Line, fail, lines_of, require_size
from .normaliz_syntax import is_type

_READERS = {
    "normaliz": normaliz_meaning.read,
    "latte": latte.read_rows,
    "latte-vrep": latte.read_vertices,
    "cdd": cdd.read,
    "palp": palp.read,
}
# The first suffix that fits decides.
_SUFFIXES = {
    ".vrep.latte": "latte-vrep",
    ".vrep": "latte-vrep",
    ".latte": "latte",
    ".hrep": "latte",
    ".in": "normaliz",
    ".ine": "cdd",
    ".ext": "cdd",
    ".palp": "palp",
}
_GLANCE = 500  # lines that are read for a guess, before and after a first matrix


def _guessed(lines: Iterator[Line]) -> tuple[str, list[Line]]:
    """Return the format that the content shows, and the lines that were read to find it."""
    head = list(islice(lines, _GLANCE))
    start = next(
        (i for i, (_, text) in enumerate(head) if re.match(r"[0-9]+(\s+[0-9]|$)", text)), 0
    )
    firsts = {text.split()[0] for _, text in head}
    if "begin" in firsts:
        return "cdd", head
    if "amb_space" in firsts or any(text.startswith("/*") for _, text in head):
        return "normaliz", head
    header = re.fullmatch(r"([0-9]{1,30})(?:\s+([0-9]{1,30}))?", head[start][1]) if head else None
    if header is None:
        return "palp", head
    rows, columns = int(header[1]), int(header[2] or 0)
    require_size(head[start][0], max(rows, columns), min(rows, columns))
    head += islice(lines, rows)
    words = [word for _, text in head[start:] if text[0] not in "#*%/" for word in text.split()]
    if not columns or any(map(is_type, words)):
        return "normaliz", head
    if not set(words).isdisjoint(latte.TRAILERS):
        return "latte", head
    # With fewer rows than columns, neither reading of LattE gives a solid polytope.
    if rows >= columns and len(words) == 2 + rows * columns:
        fail(
            head[start][0],
            "a bare matrix fits several formats; say which with format='latte', "
            "format='latte-vrep' or format='palp'",
        )
    return "palp", head


def _polytopes(path: str, kind: str | None) -> Iterator[HalfOpenPolytope]:
    name, head = path.lower().removesuffix(".gz"), list[Line]()
    kind = kind or next((k for suffix, k in _SUFFIXES.items() if name.endswith(suffix)), None)
    source: Any = lines_of(path)
    with closing(source):
        try:
            if kind is None:
                kind, head = _guessed(source)
            found = _READERS[kind](chain(head, source))
            if kind != "palp":
                with collection_paused():  # or its passes would grow with the file
                    found = iter(list(found))
            yield from found
        except BadLine as error:
            read_as = f", read with format={kind!r}" if kind else ""
            raise ValueError(f"{path}{read_as}, {error}") from None


def read_polytopes(path: Any, format: str | None = None) -> Iterator[HalfOpenPolytope]:
    r"""
    Yield each polytope of a file, as it is read. So a list of millions needs little memory.

    The arguments are those of :func:`read_polytope`.

    EXAMPLES:

    A matrix of points in PALP's format, and a weight system::

        sage: from sage_halfopen import *
        sage: path = tmp_filename()
        sage: with open(path, 'w') as file:
        ....:     print("2 3  M:4 3", "1 0 -1", "0 1 -1", "4 1 1 2", sep="\n", file=file)
        sage: list(h_star_vectors(read_polytopes(path)))
        [[1, 1, 1], [1, 6, 1]]
    """
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path is {shown(path)}; give the name of a file, as text or as a Path")
    arguments.choice(format, "format", (None, *_READERS))
    name = os.path.expanduser(os.fsdecode(path))
    os.stat(name)  # a missing file is reported now, and not at the first polytope
    return _polytopes(name, format)


def read_polytope(path: Any, format: str | None = None) -> HalfOpenPolytope:
    r"""
    Return the polytope in a file of Normaliz, LattE, cdd, lrs or PALP. See :doc:`files`.

    INPUT:

    - ``path`` -- the name of the file, which may be gzipped
    - ``format`` -- (default: by the suffix, or else by the content) ``'normaliz'``, ``'latte'``,
      ``'latte-vrep'``, ``'cdd'`` or ``'palp'``

    EXAMPLES:

    A graded cone gives its section at degree 1, whose series is the Hilbert series::

        sage: from sage_halfopen import *
        sage: path = tmp_filename(ext='.in')
        sage: with open(path, 'w') as file:
        ....:     print("amb_space 2", "cone [[1, 0], [1, 3]]", "grading [1, 1]", file=file)
        sage: read_polytope(path).vertices()
        ((1/4, 3/4), (1, 0))
    """
    found = list(islice(read_polytopes(path, format), 2))
    if len(found) > 1:
        raise ValueError(f"{os.fsdecode(path)} holds several polytopes; use read_polytopes")
    return found[0]
