"""Functions as expressions of Sage's symbolic ring."""

from __future__ import annotations

from typing import Any

from sage.functions.other import floor
from sage.rings.rational_field import QQ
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
