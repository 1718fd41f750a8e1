"""Text and LaTeX, from one formatter."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from typing import Any, NamedTuple

from sage.misc.latex import latex, latex_variable_name
from sage.rings.rational_field import QQ
from sage.structure.global_options import GlobalOptions

from ..arithmetic import multivariate
from ..arithmetic.formulas import Atom, Monomial
from ..arithmetic.multivariate import Line
from ..driver.budgets import budget
from ..driver.costs import expected
from ..driver.limits import LimitError, limits
from ..expressions import components as linear
from ..expressions.components import Components
from ..expressions.evaluation_points import Depth, EvaluationPoint
from ..expressions.vanishing import ORDINARY_POINT, vanishes

BRACKETS = {  # in text, in LaTeX, and in LaTeX around a fraction
    "angle": ("<%s>", r"\langle %s\rangle", r"\left\langle %s\right\rangle"),
    "braces": ("{%s}", r"\{%s\}", r"\left\{%s\right\}"),
    "frac": ("frac(%s)", r"\operatorname{frac}(%s)", r"\operatorname{frac}\left(%s\right)"),
}
_A_MOMENT = expected(millisecond=500)  # for the leading term in a summary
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
        sage: R.options(brackets='angle', max_terms=100)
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
    variables: tuple[str, ...]
    atom: str
    tall_atom: str
    power: str
    times: str
    group: str


def _latex(c: Any) -> str:
    return str(latex(c))


def style(names: str | tuple[str, ...], typeset: bool, brackets: str | None = None) -> Style:
    """Return the style of text or of LaTeX, for one variable or several."""
    text, atom, tall = BRACKETS[brackets or options("brackets")]
    names = (names,) if isinstance(names, str) else names
    if typeset:
        variables = tuple(map(latex_variable_name, names))
        return Style(_latex, variables, atom, tall, "%s^{%d}", " ", r"\left(%s\right)")
    return Style(repr, names, text, text, "%s^%d", "*", "(%s)")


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


def affine(line: Line, how: Style) -> str:
    """Return an affine form, with a positive term first if it has one."""
    *slopes, b = map(QQ, line)
    pairs = sorted(zip(slopes, how.variables), key=lambda pair: pair[0] < 0)
    terms, constant = [_term(a, [x], how) for a, x in pairs if a], [how.scalar(b)] * bool(b)
    return _sum(terms + constant if max(slopes) > 0 else constant + terms)


def _atom(x: Atom, how: Style) -> str:
    line = multivariate.line_of(x)
    if multivariate.is_indicator(x):
        both = (multivariate.atom(y) for y in (line, multivariate.negative(line)))
        return how.group % " - ".join(["1", *(_atom(y, how) for y in both)])
    return (how.atom if abs(x[2]) == 1 else how.tall_atom) % affine(line, how)


def _atom_order(x: Atom) -> tuple[Any, ...]:
    *slopes, b = multivariate.line_of(x)
    return sum(map(bool, slopes)), [(not a, abs(a), a < 0) for a in slopes], b


def write(formula: dict[Monomial, Any], how: Style) -> str:
    """Return the whole ``formula``, by descending powers. Indicators are taken out as factors."""
    groups: dict[tuple[Atom, ...], dict[Monomial, Any]] = {}
    for (k, each), c in formula.items():
        indicators = tuple([x for x in each if x[2] < 0])
        rest = tuple([x for x in each if x[2] > 0]) if indicators else each
        groups.setdefault(indicators, {})[k, rest] = c
    summands = []
    for indicators, part in sorted(groups.items(), key=lambda group: group[0]):
        factors = [_atom(x, how) for x in sorted(indicators, key=_atom_order)]
        if factors and len(part) > 1:
            summands.append(how.times.join([*factors, how.group % _sum(_summands(part, [], how))]))
        else:
            summands += _summands(part, factors, how)
    return _sum(summands)


def _summands(formula: dict[Monomial, Any], first: list[str], how: Style) -> list[str]:
    atoms = sorted({x for _, each in formula for x in each}, key=_atom_order)
    rank = {x: i for i, x in enumerate(atoms)}
    names = [_atom(x, how) for x in atoms]
    powers = {k: multivariate.exponents(k, len(how.variables)) for k in {k for k, _ in formula}}
    place = {k: i for i, k in enumerate(sorted(powers, key=lambda k: (sum(powers[k]), powers[k])))}
    rows = sorted(
        (-place[k], -len(each), sorted(rank[x] for x in each), (k, each)) for k, each in formula
    )
    summands = []
    for k, group in groupby(rows, key=lambda row: row[3][0]):
        power = [f for x, e in zip(how.variables, powers[k]) for f in _power(x, e, how)]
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
            summands.extend(_term(c, first + factors + power, how) for c, factors in terms)
    return summands


def _leading_term(base: Any, name: str, components: Components) -> tuple[str, str]:
    """Return what can be said at once of the degree, and of the leading term."""
    bound = linear.degree_bound(components)
    top = linear.coefficient(components, bound)
    with suppress(LimitError), budget(_A_MOMENT):
        if sum(f.cost(1) for f in top.values()) <= _A_MOMENT:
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
    names: tuple[str, ...],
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
                return write(linear.expand(base, shortest), style(names, typeset))
            size = f"{linear.count_terms(base, shortest)} terms (.formula() shows all of it)"
    except LimitError:
        size = "a formula past the limits"
    name = ", ".join(names)
    if periodic or len(names) > 1:
        summary = f"{'Step ' if periodic else 'Real quasi-'}polynomial in {name} with {size}"
    else:
        degree, start = _leading_term(base, name, components)
        summary = f"Real quasi-polynomial {degree} in {name} with {size}{start}"
    return sentence(summary, typeset)


def sentence(text: str, typeset: bool) -> str:
    """Return ``text`` as it is, or for LaTeX."""
    return r"\text{%s}" % text.replace("_", " ").replace("^", "**") if typeset else text


class Text(str):
    """A formula as a string, which the prompt shows bare and a notebook typesets."""

    typeset: Callable[[], str]

    def __repr__(self) -> str:
        return str(self)

    def _latex_(self) -> str:
        return self.typeset()

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)
