"""Checks of what users pass. Each error names the argument, the cause and the mend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, Matrix
from sage.structure.parent import Parent

from .rationals import Q
from .reals import as_rational, is_float


def rational(x: Any, name: str) -> Q:
    """Return ``x`` as an ``mpq``."""
    value = as_rational(x, name)
    if value is not None:
        return value
    if isinstance(x, Element) and (isinstance(x, Expression) or x.parent().is_exact()):
        try:
            if x.parent().characteristic() == 0:
                return mpq(QQ(x))
        except (TypeError, ValueError, AttributeError, NotImplementedError):
            pass
    raise TypeError(f"{name} is {x!r}, which is not a rational number; give one, such as 2 or 1/3")


def integer(x: Any, name: str, mend: str = "give an integer") -> int:
    """Return ``x`` as a Python integer."""
    if type(x) is int:
        return x
    try:
        value = rational(x, name)
    except TypeError:
        raise TypeError(f"{name} is {x!r}, which is not an integer; {mend}") from None
    if is_float(x) and x + 1 == x:
        raise ValueError(f"{name} is the float {x}, too large to name one integer; {mend}")
    if value.denominator != 1:
        raise ValueError(f"{name} is {x}, which is not an integer; {mend}")
    return int(value)


def natural(x: Any, name: str, least: int = 0) -> int:
    """Return ``x`` as a Python integer that is at least ``least``."""
    mend = f"give an integer {name} >= {least}"
    value = integer(x, name, mend)
    if value < least:
        cause = "negative" if value < 0 else "too small"
        raise ValueError(f"{name} is {value}, which is {cause}; {mend}")
    return value


def _is_finite(x: Any) -> bool:
    try:
        return bool(x.is_finite())
    except (AttributeError, NotImplementedError):
        return False


def entries(x: Any, name: str, what: str, ordered: bool = True) -> list[Any]:
    """Return the members of the container ``x``; ``what`` says what it should be."""
    if ordered and isinstance(x, Set):
        raise TypeError(f"{name} is a set, which has no order; give {what}")
    endless = isinstance(x, Parent) and not _is_finite(x)
    if not endless and not isinstance(x, (str, bytes, Mapping, Expression)):
        if isinstance(x, Matrix) and 1 in x.dimensions():
            return list(x.list())
        try:
            members = iter(x)
        except TypeError:
            pass
        else:
            return list(members)
    raise TypeError(f"{name} is {x!r}; give {what}")


def sized(x: Any, name: str, length: int) -> list[Any]:
    """Return the ``length`` entries of the vector ``x``."""
    values = entries(x, name, f"a list or vector of {length} numbers")
    if len(values) != length:
        raise ValueError(
            f"{name} has length {len(values)}, but the ambient dimension is {length}; "
            f"give {length} entries"
        )
    return values


def rational_vector(x: Any, name: str, length: int) -> tuple[Q, ...]:
    """Return the ``length`` entries of the vector ``x``, each an ``mpq``."""
    return tuple(rational(c, f"{name}[{i}]") for i, c in enumerate(sized(x, name, length)))


def index_set(x: Any, name: str, dimension: int) -> tuple[int, ...]:
    """Return the set ``x`` of indices below ``dimension`` as a sorted tuple."""
    mend = f"indices are 0-based, so use 0 to {dimension - 1}"
    members = entries(x, name, "a list or set of indices, such as [0]", ordered=False)
    if any(type(i).__name__ in ("bool", "bool_") for i in members):
        raise TypeError(f"{name} holds truth values; list the indices themselves: {mend}")
    indices = {integer(i, f"an index in {name}", mend) for i in members}
    for i in indices:
        if not 0 <= i < dimension:
            raise ValueError(f"{name} holds the index {i}, which is out of range; {mend}")
    return tuple(sorted(indices))


def flag(x: Any, name: str) -> bool:
    """Return ``x`` as a truth value."""
    if x not in (True, False):
        raise TypeError(f"{name} is {x!r}; give True or False")
    return bool(x)


def choice(x: Any, name: str, options: Sequence[Any]) -> Any:
    """Return ``x`` if it is one of the ``options``."""
    if (x is None or isinstance(x, str)) and x in options:
        return x
    raise ValueError(f"{name} {x!r} is unknown; use one of {', '.join(map(repr, options))}")


def generator_tuples(generators: Any) -> tuple[tuple[int, ...], ...]:
    """Return the members of a list, or the columns of a matrix, as tuples of integers."""
    what = "a list of integer vectors, such as [(1, 0), (1, 2)], or a matrix with them as columns"
    if isinstance(generators, Matrix):
        vectors = generators.columns()
    elif len(getattr(generators, "shape", ())) == 2:
        rows, columns = generators.shape
        vectors = [[generators[i, j] for i in range(rows)] for j in range(columns)]
    else:
        vectors = entries(generators, "generators", what)
    vectors = [
        entries(w, f"generators[{j}]", f"a vector there, and as generators {what}")
        for j, w in enumerate(vectors)
    ]
    if not vectors or not any(vectors):
        raise ValueError(f"generators is empty; give {what}")
    for j, w in enumerate(vectors):
        if len(w) != len(vectors[0]):
            raise ValueError(
                f"generators[{j}] has length {len(w)}, but generators[0] has length "
                f"{len(vectors[0])}; give vectors of one length"
            )
    mend = "give exact integers (to scale the generators, rescale t)"
    return tuple(
        tuple(integer(c, f"generators[{j}][{i}]", mend) for i, c in enumerate(w))
        for j, w in enumerate(vectors)
    )
