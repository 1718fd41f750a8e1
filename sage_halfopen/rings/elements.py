"""Step polynomials and real quasi-polynomials: the methods that users call."""

from __future__ import annotations

import builtins
from collections.abc import Iterator
from typing import Any

from gmpy2 import mpq
from sage.misc.cachefunc import cached_method
from sage.rings import abc
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import CommutativeAlgebraElement, Expression, parent
from sage.structure.richcmp import op_EQ, op_NE

from ..support import arguments
from ..support.completion import useful_names
from ..support.rationals import Q
from ..support.reals import real_number
from . import parts as linear
from . import periods, pieces, printing, scalars, source_code, storage, values, vanishing
from .parts import Parts
from .simplification import simplify
from .specialisation import specialise


class PiecewiseFunction(CommutativeAlgebraElement):
    r"""
    What :class:`StepPolynomial` and :class:`RealQuasiPolynomial` have in common.

    An element is a function on all of `\RR`. It computes its values, its expanded formula and
    its table of pieces only when they are asked for.

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: R.<t> = RealQuasiPolynomialRing(QQ)
        sage: f, g = floor(t) + floor(t + 1/2), floor(2*t)
        sage: f, g
        (2*t - <t> - <t + 1/2> + 1/2, 2*t - <2*t>)
        sage: f == g, len({f, g})
        (True, 1)
    """

    def __init__(self, ring: Any, parts: Parts) -> None:
        CommutativeAlgebraElement.__init__(self, ring)
        self._parts = parts

    def _new(self, parts: Parts) -> Any:
        return self.parent()._from_parts(parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.reduce_function(self.parent(), self._parts)

    def _display(self, typeset: bool) -> str:
        ring = self.parent()
        return printing.display(
            ring.base_ring(), ring.variable_name(), self._parts, ring._periodic, typeset
        )

    def _repr_(self) -> str:
        return self._display(typeset=False)

    def _latex_(self) -> str:
        return self._display(typeset=True)

    def _add_(self, other: Any) -> Any:
        return self._new(linear.combine([(1, self._parts), (1, other._parts)]))

    def _sub_(self, other: Any) -> Any:
        return self._new(linear.combine([(1, self._parts), (-1, other._parts)]))

    def _neg_(self) -> Any:
        return self._new(linear.combine([(-1, self._parts)]))

    def _mul_(self, other: Any) -> Any:
        return self._new(linear.multiply(self.base_ring(), self._parts, other._parts))

    def _div_(self, other: Any) -> Any:
        return self * ~other

    def __invert__(self) -> Any:
        c = self._constant()
        if c is None:
            raise ArithmeticError(f"cannot divide by {self}; divide by a nonzero constant only")
        if scalars.is_zero(c):
            raise ZeroDivisionError("cannot divide by the zero function")
        base = self.base_ring()
        return self.parent()._sibling(base if c.is_unit() else base.fraction_field())(~c)

    def _constant(self) -> Any:
        """Return the scalar that this function is, or ``None`` if it is not constant."""
        c = self.base_ring()(self(0))
        exact = linear.apply(lambda f: f.polynomial(f.constituent_at(0)[:1]), self._parts)
        return c if self == self._new(exact) else None

    def _rational_(self) -> Any:
        c = self._constant()
        if c is None:
            raise TypeError(f"{self} is not constant; evaluate it at a point")
        return QQ(c)

    def _integer_(self, ring: Any = ZZ) -> Any:
        return ZZ(self._rational_())

    def _richcmp_(self, other: Any, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return bool(self - other) == (op == op_NE)

    @cached_method
    def _is_zero(self) -> bool:
        return vanishing.vanishes(self.base_ring(), self._parts)

    def __bool__(self) -> bool:
        return not self._is_zero()

    @cached_method
    def _hash(self) -> int:
        if isinstance(self.base_ring(), abc.SymbolicRing):
            return 0  # equal expressions need not look alike
        return hash(self.constituent(QQ(vanishing.ORDINARY_POINT)))

    def __hash__(self) -> int:
        return int(self._hash())

    def __call__(self, x: Any = None, **substitutions: Any) -> Any:
        """
        Return the exact value at a real number, or substitute ``a*t + b`` for the variable.

        INPUT:

        - ``x`` -- one of:

          - a real number: rational, algebraic, or a constant such as ``pi``; a float stands
            for the rational that ``QQ`` makes of it
          - ``a*t + b`` with rational ``a`` and ``b``
          - a symbolic expression with a variable, which gives an expression

        - keywords -- as for :meth:`subs`

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L(3), L(7/5), L(pi), L(sqrt(2))
            (18, 5, 25, 5)
            sage: L(3/2), L(3/2 + pi/10^80)
            (5, 8)
            sage: t = L.parent().gen()
            sage: frac(-t)(2.3), frac(t)(pi)
            (7/10, pi - 3)
            sage: floor(t)(1/2 - 2*t)
            -2*t - <1/2 - 2*t> + 1/2
        """
        if substitutions:
            return self.subs(**substitutions) if x is None else self.subs(**substitutions)(x)
        if scalars.is_polynomial_ring(parent(x)) and x.parent().ngens() == 1:
            x = storage.restore_ring(storage.FORMAT, False, QQ, x.parent().variable_name())(x)
        if isinstance(x, PiecewiseFunction):
            a, b = x._affine("the argument")
            ring = x.parent()._sibling(self.base_ring(), self.parent()._periodic)
            if not a:
                return ring(self(QQ(b)))
            return ring._from_parts(linear.apply(lambda f: f.substitute(a, b), self._parts))
        if isinstance(x, Expression) and x.variables():
            return self._at_expression(x)
        name = self.parent().variable_name()
        return values.value(self.base_ring(), self._parts, real_number(x, name))

    def _at_expression(self, x: Any) -> Any:
        from .symbolic import to_expression

        return to_expression(self.base_ring(), self._parts, x)

    def _symbolic_(self, ring: Any) -> Any:
        """
        Return the formula as a symbolic expression, written with ``floor``.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: SR(frac(t)), R(SR(ceil(t/2)))
            (t - floor(t), 1/2*t + <-1/2*t>)
        """
        return self._at_expression(ring.var(self.parent().variable_name()))

    def _sympy_(self) -> Any:
        """
        Return the formula as an expression of SymPy.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: StepPolynomialRing(QQ).frac(2)._sympy_()
            2*t - floor(2*t)
        """
        from sage.symbolic.ring import SR

        return self._symbolic_(SR)._sympy_()

    def _sage_input_(self, sib: Any, coerced: Any) -> Any:
        """
        Return Sage code for the expanded formula.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: sage_input(floor(t/2))
            from sage_halfopen import RealQuasiPolynomialRing
            R.<t> = RealQuasiPolynomialRing(QQ)
            1/2*t - R.frac(1/2, 0)
        """
        return source_code.function_code(self.parent(), self._parts, sib)

    def __dir__(self) -> Any:
        return useful_names(self, super().__dir__(), "base_ring is_zero parent save")

    def plot(self, *interval: Any, **options: Any) -> Any:
        """
        Return the graph. Filled dots belong to it, and hollow ones are limits that do not.

        With more than 200 jumps, the picture is a cloud of exact points of the graph, half of
        them at possible jumps.

        INPUT:

        - ``interval`` -- ``a, b`` or ``(a, b)`` or ``(t, a, b)``; by default three periods
        - ``options`` -- ``size`` of the dots, and those of Sage's ``line`` and ``show``

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: plot(L, 0, 2) + plot(2*x^2, 0, 2, color='gray')
            Graphics object consisting of 7 graphics primitives
        """
        from .graphs import graph

        return graph(self.base_ring(), self._parts, interval, options)

    def _affine(self, what: str) -> tuple[Q, Q]:
        """Return the rationals ``(a, b)`` if this function is ``a*t + b``."""
        line = self.constituent(0)
        try:
            b, a = (arguments.rational(line[k], what) for k in (0, 1))
            ring = self.parent()._sibling(periodic=False)
            if self == ring.gen() * QQ(a) + QQ(b):
                return a, b
        except TypeError:
            pass
        name = self.parent().variable_name()
        raise ValueError(f"{what} is {self}; it must be a*{name} + b with rational a and b")

    def frac(self) -> Any:
        """
        Return the fractional part of this function, which must be ``a*t + b``.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: frac(5/2 - t)
            <1/2 - t>
            sage: frac(t^2)
            Traceback (most recent call last):
            ...
            ValueError: the argument of frac is t^2; it must be a*t + b with rational a and b
        """
        return self.parent().frac(*map(QQ, self._affine("the argument of frac")))

    def floor(self) -> Any:
        """
        Return the floor of this function, which must be ``a*t + b``.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: floor(t/3 + 1)
            1/3*t - <1/3*t> + 1
        """
        return self - self.parent().frac(*map(QQ, self._affine("the argument of floor")))

    def ceil(self) -> Any:
        """
        Return the ceiling of this function, which must be ``a*t + b``.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: ceil(t - 1/2)
            t + <1/2 - t> - 1/2
        """
        a, b = self._affine("the argument of ceil")
        return self + self.parent().frac(QQ(-a), QQ(-b))

    @cached_method
    def _degree(self) -> int:
        return vanishing.degree(self.base_ring(), self._parts)

    def degree(self) -> Any:
        """
        Return the largest ``k`` whose coefficient is not the zero function; -1 for zero.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: hidden_zero = floor(t) + floor(t + 1/2) - floor(2*t)
            sage: (hidden_zero * t^5 + floor(t)).degree(), hidden_zero.degree()
            (1, -1)
        """
        return ZZ(self._degree())

    def __getitem__(self, k: Any) -> Any:
        """
        Return the coefficient of ``t^k``, a step polynomial.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L[2], L[1], L[7]
            (2, 2*<-t> + 2*<1/2 - t> - 1, 0)
        """
        k = arguments.natural(k, "k")
        parts = linear.apply(lambda f: f.coefficient(k), self._parts)
        return self.parent()._sibling(periodic=True)._from_parts(parts)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.list())

    def list(self) -> builtins.list[Any]:
        """
        Return the coefficients up to the true degree, ascending.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: (floor(t)^2).list()
            [<t>^2, -2*<t>, 1]
        """
        return [self[k] for k in range(self._degree() + 1)]

    @cached_method
    def _minimal_period(self) -> Q:
        return periods.minimal_period(self.base_ring(), self._parts)

    def minimal_period(self) -> Any:
        """
        Return the least positive period common to all coefficients; 0 if they are constant.

        Over a polynomial ring this is the period for generic values of the variables.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L.minimal_period(), [c.minimal_period() for c in L.list()]
            (1, [1, 1/2, 0])
        """
        return QQ(self._minimal_period())

    @cached_method
    def _breakpoints(self) -> Any:
        return pieces.true_breakpoints(self.base_ring(), self._parts, self._minimal_period())

    def breakpoints(self) -> Any:
        """
        Return the points of ``[0, minimal period)`` near which a coefficient is no polynomial.

        EXAMPLES:

        The atoms below jump at 0, 1/2 and 1/3, but the jumps at 0 cancel::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: (floor(2*t) - floor(t) + floor(t - 1/3)).breakpoints()
            [1/3, 1/2]
        """
        return pieces.breakpoint_list(self._breakpoints())

    def pieces(self) -> Any:
        """
        Return the piecewise-polynomial form on ``[0, minimal period)``.

        OUTPUT:

        A sequence of pairs of a ``RealSet`` and a polynomial. The sets are, in turn, a point
        (0 or a breakpoint) and the open interval up to the next. For a quasi-polynomial, the
        coefficients are polynomials in ``s``, which is ``t`` modulo the period. With constant
        coefficients there is one piece, the real line. Equal functions have equal pieces.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L[1].pieces()
            [({0}, 0),
             ((0, 1/2), -4*t + 2)]
            sage: L.pieces()
            [({0}, 2*t^2),
             ((0, 1/2), 2*t^2 + (-4*s + 2)*t + 2*s^2 - 2*s + 1),
             ({1/2}, 2*t^2 + 1/2),
             ((1/2, 1), 2*t^2 + (-4*s + 4)*t + 2*s^2 - 4*s + 2)]
        """
        ring = self.parent()
        return pieces.piece_list(
            ring.base_ring(),
            self._parts,
            self._minimal_period(),
            self._breakpoints(),
            ring.variable_name(),
            ring._periodic,
        )

    def constituent(self, x: Any) -> Any:
        """
        Return the ordinary polynomial whose coefficients are those of this function at ``x``.

        It gives the values at ``x`` plus any multiple of the period.

        INPUT:

        - ``x`` -- a real number

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: p = L.constituent(1/3); p
            2*t^2 + 2/3*t + 5/9
            sage: p(10 + 1/3) == L(10 + 1/3)
            True
        """
        name = self.parent().variable_name()
        return values.constituent(self.base_ring(), name, self._parts, real_number(x, "x"))

    def constituents(self) -> tuple[Any, ...]:
        """
        Return the constituents at ``0, 1, ..., p - 1``, for the least period on the integers.

        This is the form in which Sage gives an Ehrhart quasi-polynomial. It is a tuple even
        when ``p`` is 1.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: floor(t/3).constituents()
            (1/3*t, 1/3*t - 1/3, 1/3*t - 2/3)
            sage: R(_) == floor(t/3) + frac(t)/3
            True
        """
        return values.constituents(self.base_ring(), self.parent().variable_name(), self._parts)

    def mean(self) -> Any:
        """
        Return the average of each coefficient over a period.

        OUTPUT: an ordinary polynomial, or a scalar for a step polynomial

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L.mean(), L[1].mean()
            (2*t^2 + t + 5/12, 1)
        """
        ring = PolynomialRing(self.base_ring(), self.parent().variable_name())
        average = ring(pieces.mean(self.base_ring(), self._parts))
        return average[0] if self.parent()._periodic else average

    def number_of_terms(self) -> Any:
        """
        Return the number of monomials, in ``t`` and the atoms, of the expanded formula.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: (floor(t)^3).number_of_terms()
            4
        """
        return ZZ(linear.count_terms(self.base_ring(), self._parts))

    def simplify(self) -> Any:
        """
        Return an equal element that has no more terms, and often fewer.

        This uses the distribution and reflection relations of the Bernoulli functions.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L[1], L[1].simplify()
            (2*<-t> + 2*<1/2 - t> - 1, 2*<-2*t>)
            sage: t = L.parent().gen()
            sage: sum(floor(t + k/6) for k in range(6)).simplify()
            6*t - <6*t>
        """
        return self._new(simplify(self.base_ring(), self._parts))

    def formula(self, brackets: str | None = None) -> Any:
        r"""
        Return the whole expanded formula as a string, however long it is.

        ``latex`` of the result is the whole formula too.

        INPUT:

        - ``brackets`` -- ``'angle'``, ``'braces'`` or ``'frac'``; by default, as the ring's
          ``options`` say

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: ceil(t - 1/2).formula('frac')
            t + frac(1/2 - t) - 1/2
            sage: latex(ceil(t - 1/2).formula('braces'))
            t + \left\{\frac{1}{2} - t\right\} - \frac{1}{2}
            sage: f = floor(t)^200; f
            Real quasi-polynomial of degree 200 in t with 201 terms (.formula() shows all of it)
            sage: f.formula()[:27]
            't^200 - 200*<t>*t^199 + 199'
        """
        arguments.choice(brackets, "brackets", [None, *printing.BRACKETS])
        formula, name = linear.expand(self.base_ring(), self._parts), self.parent().variable_name()
        text = printing.Text(printing.write(formula, printing.style(name, False, brackets)))
        text.typeset = lambda: printing.write(formula, printing.style(name, True, brackets))
        return text

    def change_ring(self, base: Any) -> Any:
        """
        Return this function over the ring ``base``.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: f = StepPolynomialRing(QQ).frac(1).change_ring(RDF)
            sage: f(1/4)
            0.25
        """
        return self.parent()._sibling(base)(self)

    def subs(self, in_dict: Any = None, **keywords: Any) -> Any:
        """
        Substitute for variables of the base ring, or for the function's own.

        INPUT:

        - ``in_dict`` -- (optional) a dictionary from variables to values
        - keywords -- names of variables, with their values

        Once every variable of the base ring has a value, the result is over the values' ring.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: K.<z0, z1> = QQ[]
            sage: R.<t> = RealQuasiPolynomialRing(K)
            sage: f = z0*floor(t) + z1*frac(t)
            sage: f.subs(z0=1)
            t + (z1 - 1)*<t>
            sage: g = f.subs(z0=2, z1=2); g, g.base_ring()
            (2*t, Rational Field)
            sage: f.subs({z1: 0}, t=7/2)
            3*z0
        """
        given = {**{str(x): value for x, value in (in_dict or {}).items()}, **keywords}
        point = given.pop(self.parent().variable_name(), None)
        base, units = specialise(self.base_ring(), [*self._parts], given)
        result = self.parent()._sibling(base)._from_terms(zip(units, self._parts.values()))
        return result if point is None else result(point)

    substitute = subs

    def _test_values(self, **options: Any) -> None:
        """Check that values, coefficients and constituents agree, and repeat with the period."""
        tester = self._tester(**options)
        period = QQ(self._minimal_period() or mpq(1))
        for x in (QQ(0), QQ((1, 2)), QQ((-7, 5))):
            tester.assertEqual(self.constituent(x + period), self.constituent(x))
            if self.base_ring().is_exact():
                tester.assertEqual(self.constituent(x)(x), self(x))
                tester.assertEqual(sum(c(x) * x**k for k, c in enumerate(self.list())), self(x))


class StepPolynomial(PiecewiseFunction):
    """
    A periodic function that is a polynomial in fractional parts ``<a*t + b>``.

    It has all the methods of a :class:`RealQuasiPolynomial`.

    EXAMPLES:

    The second Bernoulli function is even::

        sage: from sage_halfopen import *
        sage: S = StepPolynomialRing(QQ)
        sage: B2 = S.frac(1)^2 - S.frac(1) + 1/6
        sage: B2 == S.frac(-1)^2 - S.frac(-1) + 1/6, B2.mean()
        (True, 0)
    """


class RealQuasiPolynomial(PiecewiseFunction):
    """
    A polynomial in a real variable whose coefficients are step polynomials.

    ``f(x)`` is the exact value at a real number, ``f[k]`` the coefficient of ``t^k``, and
    ``f(a*t + b)`` a substitution. ``==`` compares functions on the whole real line, and answers
    only with a proof: a differing value, the same formula, or the same table of pieces. If none
    is within the :data:`limits`, it raises :class:`LimitError`.

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: R.<t> = RealQuasiPolynomialRing(QQ)
        sage: triangle = (floor(t) + 1) * (floor(t) + 2) / 2; triangle
        1/2*t^2 + (-<t> + 3/2)*t + 1/2*<t>^2 - 3/2*<t> + 1
        sage: triangle(pi)
        10
    """
