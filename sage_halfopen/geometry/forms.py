"""The arguments ``z`` and ``weight``, as combinations of weights with rational coefficients."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, parent

from ..engines import weights
from ..engines.weights import Form, Weight
from ..rings import scalars
from ..rings.functor import without_variable
from ..support import arguments
from ..support.limits import require


class Summand(NamedTuple):
    """What is summed over the points: ``sum(c * weight for c, weight in terms)``, over ``base``."""

    base: Any
    terms: list[tuple[Any, Weight]]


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


def _base_ring(values: list[Any], name: str) -> Any:
    base = scalars.common_ring(values, name)
    symbols = {str(v) for c in values if isinstance(c, Expression) for v in c.variables()}
    if "t" in symbols or without_variable(base, "t") is not base:
        raise ValueError(f"{name} involves a variable t, which names the dilation; rename it")
    return base


def scalar_vector(entries: list[Any], name: str) -> tuple[Any, list[Any]]:
    """Return a ring that holds the rationals and the ``entries``, and the entries in it."""
    values = [scalars.as_scalar(c, f"{name}[{i}]") for i, c in enumerate(entries)]
    base = scalars.common_ring(values, name)
    return base, [base(c) for c in values]


def direction(z: Any, n: int) -> tuple[Any, list[Any]]:
    """Return the ring and the entries of ``z``; ``None`` stands for ``z0, z1, ...``."""
    if z is None:
        ring = variables("z", n)
        return ring, list(ring.gens())
    return scalar_vector(arguments.sized(z, "z", n), "z")


def power(z: Any, m: int, n: int) -> Summand:
    """Return the ``m``-th power of the inner product with ``z``, in ambient dimension ``n``."""
    base, entries = direction(z, n)
    _base_ring(entries, "z")
    # Write z as a combination of few rational vectors. A floating z stays exact this way.
    split = [scalars.split(base, c) for c in entries]
    units = list(dict.fromkeys(unit for each in split for unit in each))
    forms = [tuple(mpq(each.get(unit, 0)) for each in split) for unit in units]
    if len(units) > n and base.is_exact():
        units, forms = entries, coordinate_forms(n)
    require("terms", math.comb(m + len(units), m) if len(units) > 1 else m, "the power of <p, z>")
    terms = [
        (math.prod((u**k for u, k in zip(units, alpha)), start=base.one()), alpha)
        for alpha in weights.compositions(m, len(units))
    ]
    return Summand(
        base,
        [
            (c, _scaled(weights.product(forms, alpha), weights.multinomial(alpha)))
            for c, alpha in terms
        ],
    )


def _scaled(weight: Weight, factor: int) -> Weight:
    """Return ``factor * weight``. The factor joins a form, where no float can round it."""
    if factor == 1:
        return weight
    (form, exponent), *rest = weight
    first = ((form, exponent - 1),) if exponent > 1 else ()
    return (*first, (tuple(c * factor for c in form), 1), *rest)


def _as_polynomial(weight: Any, n: int) -> Any:
    ring = variables("x", n)
    mend = (
        f"give a polynomial of a ring with {n} variables, such as QQ{list(ring.variable_names())}"
    )
    if isinstance(weight, Expression) and (weight.variables() or weight.is_callable()):
        symbols = weight.arguments()
        if len(symbols) != n:
            raise ValueError(
                f"weight has {len(symbols)} variables, but the ambient dimension is {n}; {mend}"
            )
        weight = weight(*symbols) if weight.is_callable() else weight
        if not all(weight.is_polynomial(x) for x in symbols):
            raise TypeError(f"weight is {weight}, which is not a polynomial; {mend}")
        try:
            return weight.polynomial(ring=PolynomialRing(QQ, n, list(map(str, symbols))))
        except TypeError:
            return weight.polynomial(
                ring=PolynomialRing(weight.parent(), n, list(map(str, symbols)))
            )
    if scalars.is_polynomial_ring(parent(weight)):
        if weight.parent().ngens() != n:
            raise ValueError(
                f"weight has {weight.parent().ngens()} variables, but the ambient dimension "
                f"is {n}; {mend}"
            )
        return weight
    if scalars.is_fraction_field(parent(weight)):
        if not weight.denominator().is_constant():
            raise TypeError(f"weight is {weight}, which is not a polynomial; {mend}")
        return _as_polynomial(weight.parent().ring()(weight), n)
    try:
        c = scalars.as_scalar(weight, "weight")
    except TypeError:
        raise TypeError(f"weight is {weight!r}, which is not a polynomial; {mend}") from None
    return ring.change_ring(c.parent())(c)


def polynomial(weight: Any, n: int) -> Summand:
    """Return the polynomial ``weight`` in ``n`` variables; ``None`` stands for 1."""
    if weight is None:
        return COUNT
    weight = _as_polynomial(weight, n)
    coefficients = [scalars.as_scalar(c, "a coefficient of weight") for c in weight.dict().values()]
    base = scalars.common_ring(
        [weight.base_ring().one()], "weight", _base_ring(coefficients, "weight")
    )
    forms = coordinate_forms(n)
    exponents = [[k] if isinstance(weight, Polynomial) else k for k in weight.dict()]
    return Summand(base, [(c, weights.product(forms, k)) for c, k in zip(coefficients, exponents)])
