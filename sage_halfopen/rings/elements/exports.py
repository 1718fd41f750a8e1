"""
A function as input for other systems, written with floors.

In PARI and Magma the floor of an indeterminate is no function of a real number. So there the result
is a closure, which is called on rationals.
"""

from __future__ import annotations

import re
from typing import Any

from ...expressions import scalars
from ...support.messages import shown
from .base import Function

# Short names that a system has for its own use.
_RESERVED = {
    "Mathematica": r"[CDEIKNO]|Pi|Floor|Ceiling|.*_.*",
    "Maple": r"[DIO]|Pi|gamma|floor|ceil|by|do|fi|if|in|od|or|to",
    "Magma": r"Floor|Ceiling|by|do|eq|ge|gt|if|in|is|le|lt|ne|or|to",
    "PARI": r"[IO]|Pi|eta|psi|zeta|gamma|theta|sigma|omega|floor|ceil|max|min|sum|if|oo",
}


class Exports(Function):
    """The methods by which Sage's interfaces ask for input."""

    def _exported(self, system: str) -> tuple[Any, list[str]]:
        """Return the expression in floors, and its variables with those of the ring first."""
        expression, own = self.in_floors(), list(self.parent().variable_names())
        names = own + sorted(scalars.symbols(expression) - set(own))
        for name in names:
            if re.fullmatch(_RESERVED[system], name):
                raise ValueError(f"{name} cannot be a variable in {system}; give it another name")
        return expression, names

    def _interface_init_(self, interface: Any = None) -> str:
        raise TypeError(
            f"there is no direct export of {shown(self)} to this system; convert f.in_floors()"
        )

    def _maxima_init_(self) -> str:
        """
        Return input for Maxima.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: L._maxima_init_()
            '((ceiling((_SAGE_VAR_t)+(-1/2)))^(2))+((ceiling(_SAGE_VAR_t))^(2))'
        """
        return str(self.in_floors()._maxima_init_())

    def _maxima_lib_init_(self) -> str:
        return self._maxima_init_()

    def _mathematica_init_(self) -> str:
        """
        Return input for Mathematica.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: (ceil(t/2)^2)._mathematica_init_()
            '(Ceiling[(t)*(1/2)])^(2)'
        """
        text = str(self._exported("Mathematica")[0]._mathematica_init_())
        return re.sub(r"\bCeil\[", "Ceiling[", text)  # Sage gives it a name that Mathematica lacks

    def _maple_init_(self) -> str:
        """
        Return input for Maple.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: (ceil(t/2)^2)._maple_init_()
            '(ceil((t)*(1/2)))^(2)'
        """
        return str(self._exported("Maple")[0]._maple_init_())

    def _pari_init_(self) -> str:
        """
        Return a closure of PARI. Variables of the scalars stay indeterminates.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: pari(L)(7/5)
            5
        """
        expression, _ = self._exported("PARI")
        return f"({', '.join(self.parent().variable_names())})->{expression._pari_init_()}"

    def _magma_init_(self, magma: Any = None) -> str:
        """
        Return a function of Magma. Variables of the scalars are further arguments.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: R.<t> = RealQuasiPolynomialRing(QQ)
            sage: (polygen(QQ, 'a') * ceil(t/2))._magma_init_(magma)
            'func< t, a | a*Ceiling(1/2*t) >'
        """
        expression, names = self._exported("Magma")
        text = str(expression)
        if others := set(re.findall(r"[^\W\d]\w*|\.", text)) - {*names, "floor", "ceil"}:
            raise ValueError(
                f"a scalar involves {min(others)}, which Magma would not read; use rational "
                "polynomials as scalars"
            )
        text = re.sub(r"\bceil\(", "Ceiling(", re.sub(r"\bfloor\(", "Floor(", text))
        return f"func< {', '.join(names)} | {text} >"

    def _fast_callable_(self, builder: Any) -> Any:
        """
        Return a node that finds the exact value, so that no rounding decides a floor.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: L = HalfOpenParallelepiped([(1, 0), (1, 2)]).ehrhart_quasipolynomial()
            sage: f = fast_callable(L, vars=['t'])
            sage: f(7/5), fast_callable(L, vars=['t'], domain=RDF)(1.4)
            (5, 5.0)
        """
        names, theirs = self.parent().variable_names(), list(builder._vars)
        if not set(names) <= set(theirs):
            # A plot calls the variable x, whatever its name is here.
            if len(theirs) != len(names) or set(names) & set(theirs):
                raise ValueError(f"vars is {theirs}; list each of {', '.join(names)}")
            names = tuple(theirs)
        return builder.call(lambda *point: self(*point), *map(builder.var, names))
