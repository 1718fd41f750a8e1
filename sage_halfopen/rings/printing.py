"""Text and LaTeX, from one formatter."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from typing import Any, NamedTuple

from sage.misc.latex import latex, latex_variable_name
from sage.rings.rational_field import QQ
from sage.structure.global_options import GlobalOptions

from ..arithmetic.formulas import Atom, Monomial, argument
from ..expressions import components as linear
from ..expressions.components import Components
from ..expressions.evaluation_points import Depth, EvaluationPoint
from ..expressions.vanishing import ORDINARY_POINT, vanishes
from ..support.deadlines import deadline
from ..support.limits import LimitError, limits

BRACKETS = {  # in text, in LaTeX, and in LaTeX around a fraction
    "angle": ("<%s>", r"\langle %s\rangle", r"\left\langle %s\right\rangle"),
    "braces": ("{%s}", r"\{%s\}", r"\left\{%s\right\}"),
    "frac": ("frac(%s)", r"\operatorname{frac}(%s)", r"\operatorname{frac}\left(%s\right)"),
}
_A_MOMENT = 0.5  # seconds spent on the leading term in a summary
_LEADING_TERMS = 12  # up to which it is shown


class options(GlobalOptions):
    r"""
    Choose how step polynomials and real quasi-polynomials print.

    @OPTIONS@

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: R.<t> = RealQuasiPolynomialRing(QQ)
        sage: R.options.brackets = 'braces'
        sage: floor(t), latex(floor(t))
        (t - {t}, t - \{t\})
        sage: R.options._reset()
    """

    NAME = "RealQuasiPolynomialRing"
    module = "sage_halfopen"
    brackets = {
        "default": "angle",
        "description": "How the fractional part of ``x`` is written",
        "values": {"angle": "``<x>``", "braces": "``{x}``", "frac": "``frac(x)``"},
    }
    max_terms = {
        "default": 100,
        "description": "A formula with more terms than this prints as a summary",
        "checker": lambda value: not isinstance(value, str) and value >= 0,
    }


class Style(NamedTuple):
    """What differs between text and LaTeX."""

    scalar: Callable[[Any], str]
    variable: str
    atom: str
    tall_atom: str
    power: str
    times: str
    group: str


def _latex(c: Any) -> str:
    return str(latex(c))


def style(name: str, typeset: bool, brackets: str | None = None) -> Style:
    """Return the style of text or of LaTeX, for a variable called ``name``."""
    text, atom, tall = BRACKETS[brackets or options("brackets")]
    if typeset:
        variable = latex_variable_name(name)
        return Style(_latex, variable, atom, tall, "%s^{%d}", " ", r"\left(%s\right)")
    return Style(repr, name, text, text, "%s^%d", "*", "(%s)")


def _sum(terms: list[str]) -> str:
    signed = [f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in terms[1:]]
    return "".join(terms[:1] + signed) or "0"


def _is_sum(text: str) -> bool:
    """Tell whether ``text`` has a plus or minus between terms, outside all parentheses."""
    depth = 0
    for i, letter in enumerate(text):
        depth += (letter == "(") - (letter == ")")
        if letter in "+-" and i and not depth and text[i - 1] == " ":
            return True
    return False


def _term(c: Any, factors: list[str], how: Style) -> str:
    if not factors:
        return how.scalar(c)
    plain = repr(c)
    if plain in ("1", "-1"):
        return plain[:-1] + how.times.join(factors)
    scalar = how.group % how.scalar(c) if _is_sum(plain) else how.scalar(c)
    return how.times.join([scalar, *factors])


def _power(base: str, exponent: int, how: Style) -> list[str]:
    return [how.power % (base, exponent)] if exponent > 1 else [base] * exponent


def _atom(x: Atom, how: Style) -> str:
    a, b = map(QQ, argument(x))
    terms = [_term(a, [how.variable], how)] + [how.scalar(b)] * bool(b)
    brackets = how.atom if a.is_integer() and b.is_integer() else how.tall_atom
    return brackets % _sum(terms[::-1] if a < 0 else terms)


def _atom_order(x: Atom) -> tuple[Any, ...]:
    a, b = argument(x)
    return abs(a), a < 0, b


def write(formula: dict[Monomial, Any], how: Style) -> str:
    """Return the whole ``formula``, by descending powers of the variable."""
    atoms = sorted({x for _, each in formula for x in each}, key=_atom_order)
    rank = {x: i for i, x in enumerate(atoms)}
    names = [_atom(x, how) for x in atoms]
    rows = sorted((-k, -len(each), sorted(rank[x] for x in each), (k, each)) for k, each in formula)
    summands = []
    for minus_k, group in groupby(rows, key=lambda row: row[0]):
        power = _power(how.variable, -minus_k, how)
        terms = [
            (
                formula[monomial],
                [f for i, run in groupby(ranks) for f in _power(names[i], len(list(run)), how)],
            )
            for _, _, ranks, monomial in group
        ]
        if power and len(terms) > 1:
            inside = _sum([_term(c, factors, how) for c, factors in terms])
            summands.append(how.times.join([how.group % inside, *power]))
        else:
            summands.extend(_term(c, factors + power, how) for c, factors in terms)
    return _sum(summands)


def _leading_term(base: Any, name: str, components: Components) -> tuple[str, str]:
    """Return what can be said at once of the degree, and of the leading term."""
    bound = linear.degree_bound(components)
    top = linear.coefficient(components, bound)
    with suppress(LimitError), deadline(_A_MOMENT):
        if sum(f.cost(1) for f in top.values()) <= 1e9 * _A_MOMENT:
            if linear.estimated_terms(top) <= _LEADING_TERMS and not vanishes(base, top):
                formula = {(bound, atoms): c for (_, atoms), c in linear.expand(base, top).items()}
                rest = f" + ..., and f[{bound - 1}] gives the next coefficient" if bound else ""
                return (
                    f"of degree {bound}",
                    f"; it begins {write(formula, style(name, False))}{rest}",
                )
            where = EvaluationPoint(ORDINARY_POINT, Depth.VALUE)
            if any(f.local(where).get((0, 0)) for f in top.values()):
                return f"of degree {bound}", ""
    return f"of degree at most {bound}", ""


def display(
    base: Any,
    name: str,
    components: Components,
    shortest: Components | None,
    periodic: bool,
    typeset: bool,
) -> str:
    """Return the ``shortest`` formula if there is a short one, and else a summary."""
    most, terms = options("max_terms"), linear.estimated_terms(components)
    if shortest is None and terms <= min(100 * most, limits.terms):
        shortest = components
    size = "a long formula (.formula() expands it)"
    if terms > limits.terms:
        size = "a long formula, past limits.terms"
    try:
        if shortest is not None:
            if sum(len(f.formula) for f in shortest.values()) <= most:
                return write(linear.expand(base, shortest), style(name, typeset))
            size = f"{linear.count_terms(base, shortest)} terms (.formula() shows all of it)"
    except LimitError:
        size = "a formula past the limits"
    if periodic:
        summary = f"Step polynomial in {name} with {size}"
    else:
        degree, start = _leading_term(base, name, components)
        summary = f"Real quasi-polynomial {degree} in {name} with {size}{start}"
    return r"\text{%s}" % summary.replace("_", " ").replace("^", "**") if typeset else summary


class Text(str):
    """A formula as a string, which the prompt shows bare and a notebook typesets."""

    typeset: Callable[[], str]

    def __repr__(self) -> str:
        return str(self)

    def _latex_(self) -> str:
        return self.typeset()

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)
