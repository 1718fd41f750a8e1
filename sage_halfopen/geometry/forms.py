"""The arguments ``z`` and ``weight``, as combinations of weights with rational coefficients."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent

from ..engines import weights
from ..engines.weights import Form, Weight
from ..rings import scalars
from ..support import arguments
from ..support.limits import require
from ..support.messages import shown
from ..support.reals import from_foreign, is_foreign


class Summand(NamedTuple):
    """What is summed over the points: ``sum(c * weight for c, weight in terms)``, over ``base``."""

    base: Any
    terms: list[tuple[Any, Weight]]
    argument: str = "weight"  # as errors name it


COUNT = Summand(QQ, [(QQ.one(), ())])


def coordinate_forms(n: int) -> list[Form]:
    """Return the ``n`` coordinates, as linear forms."""
    return [tuple(mpq(int(i == j)) for j in range(n)) for i in range(n)]


def variables(letter: str, n: int) -> Any:
    """Return the polynomial ring over the rationals in ``letter0, ..., letter{n-1}``."""
    return PolynomialRing(QQ, [f"{letter}{i}" for i in range(n)])


def from_exponents(ring: Any, terms: dict[tuple[int, ...], Any]) -> Any:
    """Return the polynomial with the given terms, in a ring of any number of variables."""
    return ring({k[0]: c for k, c in terms.items()} if ring.ngens() == 1 else terms)


def scalar_vector(entries: list[Any], name: str) -> tuple[Any, list[Any]]:
    """Return a ring that holds the rationals and the ``entries``, and the entries made exact."""
    values = [scalars.as_scalar(c, f"{name}[{i}]") for i, c in enumerate(entries)]
    base = scalars.common_ring(values, name)
    return base, [scalars.exact_in(base, c) for c in values]


def direction(z: Any, n: int) -> tuple[Any, list[Any]]:
    """Return the ring and the entries of ``z``; ``None`` stands for ``z0, z1, ...``."""
    if z is None:
        ring = variables("z", n)
        return ring, list(ring.gens())
    return scalar_vector(arguments.sized(z, "z", n), "z")


def power(z: Any, m: int, n: int) -> Summand:
    """Return the ``m``-th power of the inner product with ``z``, in ambient dimension ``n``."""
    base, entries = direction(z, n)
    # Write z as a combination of few rational vectors. A floating z stays exact this way.
    split = [scalars.split(base, c) for c in entries]
    units = list(dict.fromkeys(unit for each in split for unit in each))
    forms = [tuple(mpq(each.get(unit, 0)) for each in split) for unit in units]
    if len(units) > n and base.is_exact():
        units, forms = entries, coordinate_forms(n)
    require("terms", math.comb(m + len(units), m) if len(units) > 1 else m, "the power of <p, z>")
    terms = [
        (
            math.prod((u**k for u, k in zip(units, alpha)), start=scalars.exact_ring(base).one()),
            alpha,
        )
        for alpha in weights.compositions(m, len(units))
    ]
    return Summand(
        base,
        [
            (c, _scaled(weights.product(forms, alpha), weights.multinomial(alpha)))
            for c, alpha in terms
        ],
        "z",
    )


def _scaled(weight: Weight, factor: int) -> Weight:
    """Return ``factor * weight``. The factor joins a form, where no float can round it."""
    if factor == 1:
        return weight
    (form, exponent), *rest = weight
    first = ((form, exponent - 1),) if exponent > 1 else ()
    return (*first, (tuple(c * factor for c in form), 1), *rest)


def in_natural_order(symbols: Any) -> list[Any]:
    """Sort symbols by name, with ``x2`` before ``x10``."""

    def key(x: Any) -> list[Any]:
        return [int(s) if i % 2 else s for i, s in enumerate(re.split(r"(\d+)", str(x)))]

    return sorted(symbols, key=key)


def _from_symbols(weight: Any, symbols: Any) -> Any:
    """Return the expression as a polynomial in the ``symbols``, or ``None`` if it is none."""
    if weight.is_relational() or not all(weight.is_polynomial(x) for x in symbols):
        return None
    weight, names = scalars.exact(weight), list(map(str, symbols))
    try:
        return weight.polynomial(ring=PolynomialRing(QQ, len(names), names))
    except TypeError:
        return weight.polynomial(ring=PolynomialRing(weight.parent(), len(names), names))


def _native(weight: Any, n: int) -> Any:
    """Return ``weight`` in a polynomial ring of Sage, or ``None`` if its type is not listed."""
    if is_foreign(weight, "sympy.Poly"):
        symbols = [from_foreign(x) for x in weight.gens]
        is_plain = all(x.is_symbol() for x in symbols)
        return _from_symbols(from_foreign(weight.as_expr()), symbols) if is_plain else None
    weight = from_foreign(weight)
    if isinstance(weight, Expression) and weight.is_callable():
        return _from_symbols(weight(*weight.arguments()), weight.arguments())
    if isinstance(weight, Expression) and weight.variables():
        return _from_symbols(weight, in_natural_order(weight.variables()))
    ring = parent(weight)
    if scalars.is_polynomial_ring(ring):
        return weight
    if scalars.is_fraction_field(ring):
        return ring.ring()(weight) if weight.denominator().is_constant() else None
    if is_foreign(ring, "sage.LaurentPolynomialRing_generic"):
        powers = (k for key in weight.dict() for k in (key if hasattr(key, "__len__") else [key]))
        return ring.polynomial_ring()(weight.dict()) if min(powers, default=0) >= 0 else None
    try:
        c = scalars.as_scalar(weight, "weight")
    except TypeError:
        return None
    is_number = isinstance(c, Expression) or scalars.is_number_ring(c.parent())
    return variables("x", n).change_ring(c.parent())(c) if is_number else None


def _as_polynomial(weight: Any, n: int) -> Any:
    names = list(variables("x", n).variable_names())
    mend = f"give a polynomial of a ring with {n} variables, such as QQ{names}"
    found = _native(weight, n)
    if found is None:
        raise TypeError(f"weight is {shown(weight)}, which is not a polynomial; {mend}")
    if found.parent().ngens() != n:
        raise ValueError(
            f"weight has {found.parent().ngens()} variables, but the ambient dimension is {n}; "
            + mend
        )
    return found


def polynomial(weight: Any, n: int) -> Summand:
    """Return the polynomial ``weight`` in ``n`` variables; ``None`` stands for 1."""
    if weight is None:
        return COUNT
    weight = _as_polynomial(weight, n)
    coefficients = [scalars.as_scalar(c, "a coefficient of weight") for c in weight.dict().values()]
    base = scalars.common_ring([weight.base_ring().one(), *coefficients], "weight")
    forms = coordinate_forms(n)
    exponents = [[k] if isinstance(weight, Polynomial) else k for k in weight.dict()]
    return Summand(base, [(c, weights.product(forms, k)) for c, k in zip(coefficients, exponents)])
