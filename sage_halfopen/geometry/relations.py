"""Symbolic linear relations, read into rows ``(b, a...)``."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from sage.structure.element import Expression

from ..support import arguments
from ..support.messages import shown
from ..support.rationals import Q
from ..support.reals import is_foreign, without_floats
from .weight_input import in_natural_order

# The kind of row that each relation gives, and the sign of its left side there.
_KINDS = {
    operator.ge: ("ieqs", 1),
    operator.le: ("ieqs", -1),
    operator.gt: ("strict", 1),
    operator.lt: ("strict", -1),
    operator.eq: ("eqns", 1),
}


def is_relation(x: Any) -> bool:
    """Tell whether ``x`` is a symbolic relation, of Sage or SymPy."""
    return (isinstance(x, Expression) and x.is_relational()) or is_foreign(x, "sympy.Relational")


def symbols(given: Any, name: str) -> tuple[Any, ...]:
    """Return a list of symbols or names, or a single one, as distinct symbols."""
    from sage.symbolic.ring import SR

    if isinstance(given, str):
        given = given.replace(",", " ").split()
    elif not arguments.is_list(given):
        given = [given]
    members = arguments.entries(given, name, "a list of symbols, such as [x, y]")
    names = [arguments.variable_name(x, f"{name}[{i}]") for i, x in enumerate(members)]
    if len(set(names)) < len(names):
        raise ValueError(f"{name} is {names}, which has a repeat; list each symbol once")
    return tuple(map(SR.symbol, names))


def _row(side: Any, known: Sequence[Any], where: str, lists: str) -> tuple[Q, ...]:
    found, names = side.variables(), list(map(str, known))
    for x in found:
        if str(x) not in names:
            raise ValueError(f"{where} has the symbol {x}, which is not in {lists}; add it there")
    side = without_floats(side).expand()
    is_polynomial = all(side.is_polynomial(x) and side.degree(x) <= 1 for x in found)
    slopes = {str(x): side.coefficient(x) for x in found} if is_polynomial else {}
    if not is_polynomial or any(c.variables() for c in slopes.values()):
        raise ValueError(f"{where} is not linear; give sums of rational multiples of the symbols")
    for x in found:
        side = side.coefficient(x, 0)
    entries = [side, *(slopes.get(x, 0) for x in names)]
    try:
        return tuple(arguments.rational(c, where) for c in entries)
    except TypeError:
        raise ValueError(
            f"{where} has a coefficient that is not rational; give rational ones"
        ) from None


def read(
    members: Sequence[Any], name: str, known: Any, lists: str = "variables"
) -> tuple[dict[str, list[Any]], tuple[Any, ...]]:
    """Return the rows of each kind, and the symbols: those ``known``, or else all, by name."""
    for i, x in enumerate(members):
        if not is_relation(x):
            cause = ", since Sage has decided it" if isinstance(x, bool) else ""
            raise TypeError(
                f"{name}[{i}] is {shown(x)}{cause}; give a relation in symbols made by var, "
                "such as x + y <= 1"
            )
    found = [x if isinstance(x, Expression) else x._sage_() for x in members]
    if known is None:
        known = tuple(in_natural_order({x for each in found for x in each.variables()}))
    rows: dict[str, list[Any]] = {"ieqs": [], "eqns": [], "strict": []}
    for i, x in enumerate(found):
        where = f"{name}[{i}], {shown(x)},"
        if x.operator() not in _KINDS:
            raise ValueError(f"{where} describes no convex set; use ==, <=, >=, < or >")
        kind, sign = _KINDS[x.operator()]
        rows[kind].append(_row(sign * (x.lhs() - x.rhs()), known, where, lists))
    return rows, known
