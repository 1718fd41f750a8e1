"""Substitution of values for the variables of the base ring."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import eq
from typing import Any

from sage.structure.element import Element, Expression

from ..expressions import scalars
from ..support.arguments import variable_name
from ..support.messages import shown
from ..support.reals import from_foreign


def _pairs(given: Any) -> list[tuple[Any, Any]]:
    if isinstance(given, Mapping):
        return list(given.items())
    if isinstance(given, (list, tuple)):
        return [pair for each in given for pair in _pairs(each)]
    if isinstance(given, Expression) and given.operator() is eq:
        return [(given.lhs(), given.rhs())]
    cause = ", since == compares elements of rings" if isinstance(given, bool) else ""
    raise TypeError(
        f"the substitution is {shown(given)}{cause}; give keywords such as t=3, a dictionary, or "
        "equations of symbolic variables"
    )


def substitutions(given: Sequence[Any], keywords: dict[str, Any]) -> dict[str, Any]:
    """Return the values that dictionaries, equations and keywords give to each variable."""
    found: dict[str, Any] = {}
    for variable, value in [*_pairs(given), *keywords.items()]:
        name = variable_name(variable, "the left side of a substitution")
        if name in found and name not in keywords:
            raise ValueError(f"the substitution gives {name} two values; drop one")
        found[name] = value
    return found


def require_apart(values: Mapping[str, Any], replaced: Iterable[str]) -> None:
    """
    Refuse ``values`` for scalars that involve a variable which is ``replaced`` in the same call.

    The scalars are substituted first, so such a value would be substituted into again.
    """
    for name, x in values.items():
        x = from_foreign(x)
        used = scalars.symbols(x) if isinstance(x, Element) else set()
        if clash := used.intersection(replaced):
            raise ValueError(
                f"the value of {name} involves {min(clash)}, which gets a value too; substitute "
                f"for {min(clash)} first, and then for {name}"
            )


def specialised(f: Any, values: dict[str, Any]) -> Any:
    """Return the function ``f`` with the ``values`` for variables of its scalars."""
    base, basis = _specialise(f.base_ring(), [*f._components], values)
    if taken := scalars.variable_names(base).intersection(f.parent().variable_names()):
        raise ValueError(
            f"a value involves {min(taken)}, which names the variable of the function; rename it"
        )
    return f.parent()._sibling(base)._from_terms(zip(basis, f._components.values()))


def _specialise(base: Any, basis: list[Any], values: dict[str, Any]) -> tuple[Any, list[Any]]:
    """Return the ring in which the substitution ends, and the exact images of the ``basis``."""
    values = {name: scalars.as_scalar(x, name) for name, x in values.items()}
    try:
        if scalars.is_symbolic_ring(base):
            exact = {base.symbol(name): scalars.exact(x) for name, x in values.items()}
            return base, [scalar.subs(exact) for scalar in basis]
        return _in_polynomials(base, basis, values)
    except ZeroDivisionError:
        raise ValueError("the substitution makes a denominator 0; choose other values") from None


def _in_polynomials(base: Any, basis: list[Any], values: dict[str, Any]) -> tuple[Any, list[Any]]:
    has_variables = scalars.is_polynomial_ring(base) or scalars.is_fraction_field(base)
    names = base.variable_names() if has_variables else ()
    for name in values:
        if name not in names:
            known = f"use {', '.join(names)}" if names else "it has none"
            raise ValueError(f"{name} is not a variable of the base ring, {base}; {known}")
    if not values:
        return base, basis
    images = [values.get(name, x) for name, x in zip(names, base.gens())]
    ring = scalars.common_ring(images, "the substitution", base.base_ring())
    images = list(map(scalars.exact, images))
    field = scalars.common_ring(images, "the substitution", scalars.exact_ring(base.base_ring()))
    if scalars.is_fraction_field(base):
        ring, field = ring.fraction_field(), field.fraction_field()
    return ring, [field(scalar(*map(field, images))) for scalar in basis]
