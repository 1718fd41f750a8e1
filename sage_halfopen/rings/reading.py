"""Conversion into a ring: from other functions, polynomials, expressions, lists and scalars."""

from __future__ import annotations

import re
from typing import Any

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element, Expression, parent

from ..arithmetic import formulas
from ..expressions import components as linear
from ..expressions import scalars
from ..expressions.combinations import Combination
from ..expressions.components import Components
from ..expressions.vanishing import witness
from ..support.messages import shown
from ..support.reals import from_foreign
from .elements import PiecewiseFunction
from .functor import without_variable


def _change_base(base: Any, f: Any) -> Components:
    if f.base_ring() is base:
        return dict(f._components)
    terms = []
    for scalar, part in f._components.items():
        try:
            base(scalar)
            terms.append((scalar, part))
        except (TypeError, ValueError):
            if witness([part]) is not None:
                raise TypeError(
                    f"the function involves {scalar}, which is not in {base}; choose a larger ring"
                ) from None
    return linear.collect(base, terms)


def _polynomial(ring: Any, x: Any) -> Any:
    """Return the polynomial ``x``, some of whose variables may be the base ring's."""
    names = x.parent().variable_names()
    images = [
        ring.gen() if name == ring.variable_name() else ring(ring.base_ring()(name))
        for name in names
    ]
    terms = []
    for exponents, c in x.dict().items():
        term = ring(c)
        for image, k in zip(images, [exponents] if isinstance(x, Polynomial) else exponents):
            term *= image**k
        terms.append((1, term._components))
    return linear.combine(terms)


def _constituents(ring: Any, members: list[Any]) -> Components:
    period = len(members)
    terms = []
    for i, member in enumerate(members):
        # floor(t) is i modulo the period just where this is 1, and elsewhere it is 0.
        indicator = formulas.polynomial([mpq(1, period)])
        for shift, sign in ((i, -1), (i + 1, 1)):
            atom = formulas.fractional_part(mpq(1, period), mpq(-shift, period))
            formulas.accumulate(indicator, atom, sign)
        selected = linear.apply(Combination(indicator).__mul__, member._components)
        terms.append((1, selected))
    return linear.combine(terms)


def read(ring: Any, x: Any) -> Components:
    """Return the components of ``x`` as an element of ``ring``, a ring of quasi-polynomials."""
    base = ring.base_ring()
    if isinstance(x, PiecewiseFunction):
        return _change_base(base, x)
    x = from_foreign(x)
    if isinstance(x, Expression) and ring.variable_name() in map(str, x.variables()):
        from .symbolic import from_expression

        return dict(from_expression(ring, scalars.exact(x))._components)
    if isinstance(x, (list, tuple)):
        members = [ring(member) for member in x]
        if isinstance(x, tuple) or any(linear.degree_bound(f._components) > 0 for f in members):
            if not members:
                raise ValueError("the tuple of constituents is empty; give at least one")
            return _constituents(ring, members)
        return linear.combine((1, (f * ring.gen() ** k)._components) for k, f in enumerate(members))
    if without_variable(parent(x), ring.variable_name()) is not parent(x):
        return _polynomial(ring, x)
    try:
        c = x if isinstance(x, (Element, int)) else scalars.as_scalar(x, "the scalar")
        return linear.collect(base, [(c, Combination.polynomial([1]))])
    except (TypeError, ValueError):
        if isinstance(x, Polynomial):
            return read(ring, x.change_variable_name(ring.variable_name()))
        if isinstance(x, Expression) and re.search(r"\b(floor|ceil|frac)\(", str(x)):
            # A step function of one variable can mean only one thing, whatever that is called.
            free = [v for v in x.variables() if str(v) not in base.gens_dict_recursive()]
            if len(free) == 1:
                return read(ring, x.subs({free[0]: x.parent().symbol(ring.variable_name())}))
        raise TypeError(
            f"cannot convert {shown(x)} to a function over {base}; give a scalar, an expression in "
            f"{ring.variable_name()} or a tuple of constituents, or choose a larger base ring"
        ) from None
