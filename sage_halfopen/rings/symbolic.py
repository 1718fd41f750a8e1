"""Functions to and from expressions of Sage's symbolic ring."""

from __future__ import annotations

import math
from operator import pow as pow_operator
from typing import Any

from sage.functions.other import floor
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ..engines.formulas import argument
from . import parts as linear
from .parts import Parts


def to_expression(base: Any, parts: Parts, x: Any) -> Any:
    """
    Return the formula at the symbolic expression ``x``.

    Atoms are written with ``floor``, since Sage's ``frac`` is wrong at negative floats.
    """
    formula = linear.expand(base, parts)
    atoms = {}
    for atom in {atom for _, each in formula for atom in each}:
        a, b = map(QQ, argument(atom))
        atoms[atom] = a * x + b - floor(a * x + b)
    terms = [SR(c).mul(x**k, *(atoms[atom] for atom in each)) for (k, each), c in formula.items()]
    return SR.zero().add(*terms) if terms else SR.zero()


def from_expression(ring: Any, x: Any) -> Any:
    """Return the polynomial ``x`` in floors, ceilings and fractional parts, as an element."""
    name, operator, operands = ring.variable_name(), x.operator(), x.operands()
    if name not in map(str, x.variables()):
        return ring(x)
    if x.is_symbol():
        return ring.gen()
    if operator is add_vararg:
        terms = (from_expression(ring, term)._parts for term in operands)
        return ring._from_parts(linear.combine((1, term) for term in terms))
    if operator is mul_vararg:
        return math.prod(from_expression(ring, factor) for factor in operands)
    if operator is pow_operator and operands[1].is_integer() and operands[1].is_positive():
        return from_expression(ring, operands[0]) ** ZZ(operands[1])
    if str(operator) in ("floor", "ceil", "frac"):
        return getattr(from_expression(ring, operands[0]), str(operator))()
    raise ValueError(
        f"{x} is no quasi-polynomial; use sums, products and powers of {name}, and of floor, "
        f"ceil and frac of a*{name} + b with rational a and b"
    )
