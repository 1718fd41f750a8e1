"""The methods for sums that have a variable for each generator, or for each coordinate."""

from __future__ import annotations

from typing import Any

from ...engines.parametric.free_parallelepipeds import FreeParallelepiped
from ...support import arguments
from .. import weight_input
from ..sums import element_of_sources, numbered
from .shape import Shape


class FreeSums(Shape):
    """Counts and Dedekind sums in several variables."""

    def multivariate_ehrhart_quasipolynomial(self, weight: Any = None, variable: Any = "t") -> Any:
        r"""
        Return the number of lattice points when generator `j` is scaled by its own `t_j \ge 0`.

        INPUT:

        - ``weight`` -- (optional) a polynomial, as for :meth:`ehrhart_quasipolynomial`
        - ``variable`` -- (default: ``'t'``) a letter to be numbered, or a list of names

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: P = HalfOpenParallelepiped([(1, 0), (1, 2)])
            sage: L = P.multivariate_ehrhart_quasipolynomial()
            sage: L(3, 1/2), L.in_floors()
            (3, ceil(t0 - 1/2)*ceil(t1 - 1/2) + ceil(t0)*ceil(t1))
            sage: t = polygen(QQ, 't')
            sage: L(t, t) == P.ehrhart_quasipolynomial()
            True
        """
        return element_of_sources(
            weight_input.polynomial(weight, self._ambient),
            lambda w: FreeParallelepiped(False, *self._region[:2], *w),
            numbered(variable, len(self._region.generators)),
        )

    def dedekind_function(self, k: Any, z: Any = None, variable: Any = "x") -> Any:
        r"""
        Return `\mu_k(\Pi, z, x)`, a step polynomial in the coordinates of `x` on the torus.

        It is the sum of `\langle p, z\rangle^k` over the points `p` of `\ZZ^n - x` in `\Pi`.

        INPUT:

        - ``k``, ``z`` -- as for :meth:`dedekind_sum`
        - ``variable`` -- (default: ``'x'``) a letter to be numbered, or a list of names

        EXAMPLES:

        On the line `x = tv` it is the Dedekind sum::

            sage: from sage_halfopen import *
            sage: P = HalfOpenParallelepiped([(1, 0), (1, 2)])
            sage: mu = P.dedekind_function(1, (0, 1)); mu
            2*<-1/2*x1> + 2*<1/2 - 1/2*x1>
            sage: t = polygen(QQ, 't')
            sage: P.dedekind_function(2)(t, 3*t) == P.dedekind_sum(2, v=(1, 3))
            True
        """
        return element_of_sources(
            weight_input.power(z, arguments.natural(k, "k"), self._ambient),
            lambda w: FreeParallelepiped(True, *self._region[:2], *w),
            numbered(variable, self._ambient),
            periodic=True,
        )
