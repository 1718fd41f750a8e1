"""The arguments ``z`` and ``weight``, as combinations of weights with rational coefficients."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.arith.misc import multinomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent

from ..arithmetic import weights
from ..arithmetic.weights import Powers, Weight
from ..expressions import scalars
from ..support import arguments
from ..support.limits import require
from ..support.messages import shown
from ..support.rationals import Q
from ..support.reals import from_foreign, is_foreign


class UserWeight(NamedTuple):
    """A polynomial over the ring ``base``, as a sum of scalars times weights."""

    base: Any
    terms: list[tuple[Any, Weight]]
    argument: str = "weight"  # as errors name it


COUNT = UserWeight(QQ, [(QQ.one(), weights.ONE)])


def _collected(base: Any, terms: Iterable[tuple[Any, Powers]], argument: str) -> UserWeight:
    """Return a sum of scalars times products, with a weight for each basic scalar and degree."""
    groups: dict[Any, list[tuple[Q, Powers]]] = {}
    for c, product in terms:
        for scalar, q in scalars.split(base, c).items():
            groups.setdefault(scalar, []).append((q, product))
    found = [
        (scalar * QQ(q), weight)
        for scalar, group in groups.items()
        for q, weight in weights.homogeneous_parts(group)
    ]
    return UserWeight(base, found, argument)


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


def power(z: Any, m: int, n: int) -> UserWeight:
    """Return the ``m``-th power of the inner product with ``z``, in ambient dimension ``n``."""
    base, entries = direction(z, n)
    # Write z as a combination of few rational vectors. A floating z stays exact this way.
    split = [scalars.split(base, c) for c in entries]
    basis = list(dict.fromkeys(scalar for each in split for scalar in each))
    forms = [tuple(mpq(each.get(scalar, 0)) for each in split) for scalar in basis]
    if len(basis) > n and base.is_exact():
        basis, forms = entries, weights.coordinate_forms(n)
    require("terms", math.comb(m + len(basis), m) if len(basis) > 1 else m, "the power of <p, z>")
    one = scalars.exact_ring(base).one()
    terms = (
        (
            math.prod((u**k for u, k in zip(basis, alpha)), start=one) * multinomial(alpha),
            weights.powers(forms, alpha),
        )
        for alpha in weights.compositions(m, len(basis))
    )
    return _collected(base, terms, "z")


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


def _in_symbols(weight: Any, symbols: Sequence[Any]) -> Any:
    """
    Return an expression as a polynomial in the ``symbols``, if it has one. Others are scalars.
    """
    given = from_foreign(weight)
    is_plain = isinstance(given, Expression) and not given.is_callable()
    if not is_plain or not set(map(str, given.variables())) & set(map(str, symbols)):
        return weight
    found = _from_symbols(given, symbols)
    return weight if found is None else found


def polynomial(weight: Any, n: int, symbols: Sequence[Any] = ()) -> UserWeight:
    """Return the polynomial ``weight`` in ``n`` variables, which may be named; ``None`` is 1."""
    if weight is None:
        return COUNT
    weight = _in_symbols(weight, symbols)
    weight = _as_polynomial(weight, n)
    coefficients = [scalars.as_scalar(c, "a coefficient of weight") for c in weight.dict().values()]
    base = scalars.common_ring([weight.base_ring().one(), *coefficients], "weight")
    forms = weights.coordinate_forms(n)
    exponents = [[k] if isinstance(weight, Polynomial) else k for k in weight.dict()]
    products = (weights.powers(forms, k) for k in exponents)
    return _collected(base, zip(coefficients, products), "weight")
