"""Arguments that may be numbers, or affine forms in the variables of any ring."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent

from ..arithmetic.multivariate import Lines
from ..expressions import scalars
from ..rings.elements.base import Function
from ..rings.parents import RealQuasiPolynomialRing
from ..support import arguments
from ..support.messages import shown
from ..support.reals import from_foreign
from .weight_input import in_natural_order


def variables_of(x: Any) -> list[str]:
    """Return the variables of a function, a polynomial or an expression; none for anything else."""
    x = from_foreign(x)
    if isinstance(x, Function) or scalars.is_polynomial_ring(parent(x)):
        return list(x.parent().variable_names())
    is_symbolic = isinstance(x, Expression) and not x.is_relational()
    return in_natural_order(scalars.symbols(x)) if is_symbolic else []


def affine_forms(
    given: Sequence[Any], labels: Sequence[str], first: Sequence[str] = ()
) -> tuple[tuple[str, ...], Lines]:
    """
    Return the variables that occur in the ``given`` forms, and each form as a line in these.

    The variables among ``first`` come first, in that order. Errors use the ``labels``.
    """
    found = dict.fromkeys(name for x in given for name in variables_of(x))
    names = [x for x in first if x in found] + [x for x in found if x not in first]
    ring, lines = RealQuasiPolynomialRing(QQ, names or "t"), []
    for x, label in zip(given, labels):
        if not variables_of(x):
            lines.append((*[mpq(0)] * len(names), mpq(arguments.rational(x, label))))
            continue
        try:
            line = ring(x)._affine()
        except (TypeError, ValueError):
            line = None
        if line is None:
            raise ValueError(f"{label} is {shown(x)}; give {ring._affine_forms()}")
        lines.append(line)
    used = [j for j in range(len(names)) if any(line[j] for line in lines)]
    kept = tuple(tuple(mpq(line[j]) for j in (*used, -1)) for line in lines)
    return tuple(names[j] for j in used), kept
