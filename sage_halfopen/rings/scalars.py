"""
Scalars of any base ring as rational combinations of a few of them, the *units*.

Units are monomials in a polynomial ring, powers of the generator in a number field, and
``1`` and ``I`` in a floating-point field. This keeps all else rational, and so exact.
"""

from __future__ import annotations

from typing import Any

from gmpy2 import mpq
from sage.rings import abc
from sage.rings.fraction_field import FractionField_generic
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, get_coercion_model

from ..support.arguments import rational
from ..support.rationals import Q
from ..support.reals import as_rational, is_float, proved_nonzero, proved_zero

_REAL_FLOATS = (abc.RealField, abc.RealDoubleField)
_COMPLEX_FLOATS = (abc.ComplexField, abc.ComplexDoubleField)


def is_polynomial_ring(ring: Any) -> bool:
    """Tell whether ``ring`` is a ring of polynomials in one or more variables."""
    return isinstance(ring, (PolynomialRing_commutative, MPolynomialRing_base))


def is_fraction_field(ring: Any) -> bool:
    """Tell whether ``ring`` is a field of rational functions."""
    return isinstance(ring, FractionField_generic) and is_polynomial_ring(ring.ring())


def has_independent_units(ring: Any) -> bool:
    """Tell whether the units of ``ring`` are linearly independent over the rationals."""
    if is_polynomial_ring(ring):
        return has_independent_units(ring.base_ring())
    return isinstance(ring, (NumberField, *_REAL_FLOATS, *_COMPLEX_FLOATS))


def _summands(ring: Any, c: Any) -> list[tuple[Any, Q]]:
    if ring is QQ:
        return [(QQ.one(), mpq(c))]
    if isinstance(ring, _REAL_FLOATS):
        return [(ring.one(), as_rational(c, "the scalar"))]
    if isinstance(ring, _COMPLEX_FLOATS):
        parts = (as_rational(x, "the scalar") for x in (c.real(), c.imag()))
        return list(zip((ring.one(), ring.gen()), parts))
    if isinstance(ring, (NumberField, PolynomialRing_commutative, MPolynomialRing_base)):
        if isinstance(ring, MPolynomialRing_base):
            pairs = list(zip(c.monomials(), c.coefficients()))
        else:
            pairs = [(ring.gen() ** i, a) for i, a in enumerate(c.list()) if a]
        below = ring.base_ring()
        return [(x * unit, q) for x, a in pairs for unit, q in _summands(below, below(a))]
    if is_fraction_field(ring):
        return [(unit / c.denominator(), q) for unit, q in _summands(ring.ring(), c.numerator())]
    if isinstance(c, Expression):
        return _symbolic_summands(c.expand())
    if isinstance(ring, abc.AlgebraicField_common):
        from sage.rings.real_mpfi import RIF

        near = c.real().interval(RIF).simplest_rational()
        if abs(near.denominator()) < 2**20 and c == near:
            return [(ring.one(), mpq(near))]
    elif c in QQ:
        return [(ring.one(), mpq(QQ(c)))]
    return [(c, mpq(1))]


def _symbolic_summands(c: Any) -> list[tuple[Any, Q]]:
    from sage.symbolic.operators import add_vararg, mul_vararg

    found = []
    for term in c.operands() if c.operator() is add_vararg else [c]:
        unit, q = c.parent().one(), mpq(1)
        for factor in term.operands() if term.operator() is mul_vararg else [term]:
            if factor.is_numeric() and (is_float(factor.pyobject()) or factor.pyobject() in QQ):
                q *= rational(factor.pyobject(), "the scalar")
            else:
                unit *= factor
        found.append((unit, q))
    return found


def split(ring: Any, c: Any) -> dict[Any, Q]:
    """Return the scalar ``c`` of ``ring`` as a map from units to nonzero rationals."""
    found: dict[Any, Q] = {}
    for unit, q in _summands(ring, ring(c)):
        found[unit] = found.get(unit, 0) + q
    return {unit: q for unit, q in found.items() if q}


def join(ring: Any, pairs: Any) -> Any:
    """Return the scalar that is the sum of ``unit * q`` over the ``pairs``."""
    return sum((unit * QQ(q) for unit, q in pairs if q), ring.zero())


def exact(c: Any) -> Any:
    """Return a float as the rational or Gaussian rational it stands for, and all else as it is."""
    if isinstance(c.parent(), _REAL_FLOATS):
        return QQ(as_rational(c, "the scalar"))
    if isinstance(c.parent(), _COMPLEX_FLOATS):
        from sage.rings.number_field.number_field import GaussianField

        return GaussianField()([exact(c.real()), exact(c.imag())])
    return c


def is_zero(c: Any) -> bool:
    """Tell whether the scalar ``c`` is 0, or raise if that cannot be proved either way."""
    if is_polynomial_ring(c.parent()):
        return all(map(is_zero, c.coefficients()))
    if not isinstance(c, Expression):
        return bool(c.is_zero())
    if not c.is_trivial_zero() and proved_nonzero(c):
        return False
    if proved_zero(c):
        return True
    raise ValueError(f"cannot decide whether the scalar {c} is 0; simplify it, or use QQbar")


def as_scalar(x: Any, name: str) -> Any:
    """Return a number of Sage, Python, NumPy or SymPy as an element of a Sage ring."""
    from sage.categories.commutative_rings import CommutativeRings
    from sage.structure.coerce import py_scalar_to_element

    if not is_float(x) and not isinstance(x, Expression):
        value = as_rational(x, name)
        if value is not None:
            return QQ(value)
    x = py_scalar_to_element(x._sage_() if type(x).__module__.startswith("sympy.") else x)
    ring: Any = x.parent() if hasattr(x, "parent") else None
    if ring not in CommutativeRings() or ring.characteristic() != 0:
        raise TypeError(f"{name} is {x!r}; give a rational, algebraic, floating or symbolic number")
    if isinstance(ring, (*_REAL_FLOATS, *_COMPLEX_FLOATS)):
        for part in (x.real(), x.imag()):
            as_rational(part, name)  # refuses NaN and infinity
    elif isinstance(x, Expression) and (x.is_infinity() or str(x) == "NaN"):
        raise ValueError(f"{name} is {x}; give a finite number")
    return x


def common_ring(values: Any, name: str, start: Any = QQ) -> Any:
    """Return a ring that holds ``start`` and the scalars ``values``."""
    from sage.rings.qqbar import QQbar

    rings = [start, *(x.parent() for x in values)]
    embedded = [QQbar if isinstance(K, NumberField) and K is not QQ else K for K in rings]
    for attempt in (rings, embedded):
        try:
            ring = get_coercion_model().common_parent(*attempt)
        except TypeError:
            continue
        if all(ring.has_coerce_map_from(K) for K in rings):
            return ring
    raise TypeError(f"the entries of {name} lie in no common ring; convert them to one ring")
