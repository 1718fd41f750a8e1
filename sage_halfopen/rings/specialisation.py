"""Substitution of values for the variables of the base ring."""

from __future__ import annotations

from typing import Any

from sage.rings import abc

from . import scalars


def specialise(base: Any, units: list[Any], values: dict[str, Any]) -> tuple[Any, list[Any]]:
    """Return the ring in which the substitution ends, and the images of the ``units``."""
    values = {name: scalars.as_scalar(x, name) for name, x in values.items()}
    if isinstance(base, abc.SymbolicRing):
        return base, [unit.subs({base.var(k): x for k, x in values.items()}) for unit in units]
    has_variables = scalars.is_polynomial_ring(base) or scalars.is_fraction_field(base)
    names = base.variable_names() if has_variables else ()
    for name in values:
        if name not in names:
            known = f"use {', '.join(names)}" if names else "it has none"
            raise ValueError(f"{name} is not a variable of the base ring, {base}; {known}")
    if not values:
        return base, units
    images = [values.get(name, x) for name, x in zip(names, base.gens())]
    ring = scalars.common_ring(images, "the substitution", base.base_ring())
    if scalars.is_fraction_field(base):
        ring = ring.fraction_field()
    try:
        return ring, [ring(unit(*map(ring, images))) for unit in units]
    except ZeroDivisionError:
        raise ValueError("the substitution makes a denominator 0; choose other values") from None
