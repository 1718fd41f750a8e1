"""
The plainest formula for the values of a function at the integers.

At integer points an atom takes only the values ``k/r``, where ``r`` is the denominator of its
slope. So atoms can be reduced one by one, and relations among their products can be found, with
proof, by looking at every class of residues.

In one variable there is a second form, which needs no formula to start from. A function of period
``p`` on the integers is, in just one way, a constant plus a combination of the atoms
``<(t - j)/q>`` with ``q > 1`` dividing ``p`` and ``j < phi(q)``. For the differences of such an
atom have the series ``-x^j/(1 - x^q)`` up to a constant, and these are the partial fractions that
belong to the cyclotomic polynomial of order ``q``.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress

from gmpy2 import mpq
from sage.arith.misc import divisors
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..arithmetic import formulas, multivariate
from ..arithmetic.formulas import ONE, Atom, Formula
from ..driver.limits import LimitError, require
from ..support.rationals import Q, from_sage
from . import values
from .combinations import Combination
from .several.shortening import in_basis, products_in

_SHORT_PERIOD = 10**4  # up to which the constituents are listed
_SHORT_FORMULA = 5000  # estimated terms up to which the formula is tried beside them
_FEW_VALUES = 200_000  # classes of residues, times products, up to which relations are looked for


def _reduced_atom(x: Atom) -> Formula:
    """Return an atom at the integers by one whose slopes are the least possible."""
    *slopes, b = multivariate.line_of(x)
    r = math.lcm(*[int(a.denominator) for a in slopes])
    tops, (level, rest) = [int(a * r) % r for a in slopes], divmod(b * r, 1)
    mirrored = [-a % r for a in tops]
    is_mirrored = (sum(mirrored), mirrored) < (sum(tops), tops)
    if multivariate.is_indicator(x):
        line = (*mirrored, -level) if is_mirrored else (*tops, level)
        return {} if rest else multivariate.on_integers(tuple(mpq(c, r) for c in line))
    # For an integer y, the remainders of y and of -y - 1 modulo r add up to r - 1.
    if is_mirrored or (r == 2 and level % 2):
        sign, line, rest = -1, (*mirrored, -level - 1), rest + r - 1
    else:
        sign, line = 1, (*tops, level)
    found = multivariate.fractional_part(tuple(mpq(c, r) for c in line))
    return formulas.accumulate(formulas.polynomial([mpq(rest) / r]), found, sign)


def _by_residues(f: Formula, n: int) -> Formula:
    """
    Return ``f`` in the simplest products that are independent on the integers, if that is short.
    """
    atoms = sorted(formulas.atoms_of(f))
    moduli = [math.lcm(*[r // math.gcd(p[j], r) for p, _, r in atoms]) for j in range(n)]
    if not atoms or math.prod(moduli) * len({each for _, each in f}) > _FEW_VALUES:
        return f
    with suppress(LimitError):
        products = products_in(f, multivariate.common_indicators(f))
        require("evaluations", math.prod(moduli) * len(products) ** 2, "simplifying the formula")
        classes = {
            tuple([(sum(map(int.__mul__, p, point)) + q) % abs(r) for p, q, r in atoms])
            for point in itertools.product(*map(range, moduli))
        }
        rows = []
        for residues in sorted(classes):
            at = {x: QQ((y, x[2])) if x[2] > 0 else QQ(not y) for x, y in zip(atoms, residues)}
            rows.append([math.prod(map(at.__getitem__, each)) for each in products])
        return min(in_basis(f, products, matrix(QQ, rows)), f, key=len)
    return f


def reduced(f: Formula, n: int) -> Formula:
    """Return a formula of :mod:`..arithmetic.multivariate` that equals ``f`` at the integers."""
    images = {x: _reduced_atom(x) for x in formulas.atoms_of(f)}
    products: dict[tuple[Atom, ...], Formula] = {}
    total: Formula = {}
    for (k, atoms), c in f.items():
        if atoms not in products:
            products[atoms] = multivariate.product(map(images.__getitem__, atoms))
        formulas.accumulate(total, {(k, each): a for (_, each), a in products[atoms].items()}, c)
    return _by_residues(total, n)


def _of_table(table: Sequence[Q]) -> Formula:
    """Return the function of that period which has the values ``table`` at ``0, 1, ...``."""
    period, ring = len(table), QQ["x"]
    x, found = ring.gen(), {ONE: table[0]}
    steps = ring([QQ(table[n] - table[n - 1]) for n in range(period)])
    for q in map(int, reversed(divisors(period)[1:])):
        folded = steps % (x**q - 1) % ring.cyclotomic_polynomial(q) * QQ((-q, period))
        steps += folded * ((x**period - 1) // (x**q - 1))
        for j, c in enumerate(map(from_sage, folded.list())):
            found[0, (formulas.atom(mpq(1, q), mpq(-j, q)),)] = c
            found[ONE] -= c * mpq(-j % q, q)
    return {monomial: c for monomial, c in found.items() if c}


def with_constituents(listed: Sequence[Sequence[Q]]) -> Combination:
    """
    Return a function that has these polynomials at the integers ``0, 1, ...`` modulo their number.
    """
    found: Formula = {}
    for k in range(max(map(len, listed))):
        coefficient = _of_table([p[k] if k < len(p) else mpq(0) for p in listed])
        found.update({(k, atoms): c for (_, atoms), c in coefficient.items()})
    return Combination(found)


def in_one_variable(f: Combination) -> Combination:
    """Return the shorter of the two forms of a function of one variable."""
    forms = []
    if not f.lazy and not formulas.atoms_of(f.explicit):
        return f
    if f.period.numerator <= _SHORT_PERIOD:
        listed = values.constituents(QQ, "t", {QQ.one(): f})
        forms.append(with_constituents([list(map(from_sage, p.list())) for p in listed]).explicit)
        if len(formulas.atoms_of(forms[0])) <= 1 or f.terms() > _SHORT_FORMULA:
            return Combination(forms[0])
    require("terms", f.terms(), "the expanded formula")
    plain = reduced(multivariate.from_one_variable(f.formula), 1)
    return Combination(min([*forms, multivariate.in_one_variable(plain)], key=len))
