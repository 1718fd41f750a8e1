"""A piecewise function as text and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ

from ...arithmetic import formulas, multivariate
from ...arithmetic.multivariate import Line
from ...expressions import components as linear
from ...expressions.several.shortening import quickly_shortened
from ...rings import printing

_LONGEST_LABEL = 120  # characters
_WIDEST = 40  # characters of a formula after which its conditions stand in the same line


def _relation(line: Sequence[Any], sign: str, how: printing.Style) -> str:
    """Return a relation with 0, with no minus sign on a variable."""
    *slopes, b = line
    left, right = ([max(s * a, 0) for a in slopes] for s in (1, -1))
    sides = [(*left, 0), (*right, -b)] if any(left) else [(*left, b), (*right, 0)]
    return f" {sign} ".join(printing.affine(side, how) for side in sides)


def without_support(base: Any, components: Any, n: int) -> Any:
    """Return a short formula for a function of ``n`` variables, where its indicators are 1."""
    formula = linear.expand(base, linear.apply(lambda f: quickly_shortened(f, n), components))
    return {(k, tuple(x for x in atoms if x[2] > 0)): c for (k, atoms), c in formula.items()}


def write(
    names: tuple[str, ...],
    equations: Sequence[Line],
    support: Sequence[Any],
    cases: Sequence[tuple[Sequence[Line], Any]],
    is_closed: bool,
    on_walls: bool,
    typeset: bool,
) -> str:
    """
    Return the ``cases``, each the walls of a chamber and a formula without the ``support``.

    With ``on_walls`` the function may be neither a formula nor 0 there, and the text says so.
    """
    how = printing.style(names, typeset)
    above = (r"\ge" if typeset else ">=") if is_closed else ">"
    lines = sorted(map(multivariate.line_of, support), reverse=True)
    whole = ", ".join(printing.affine(line, how) for line in lines)
    needs = [
        _relation(max(line, multivariate.negative(line)), "=" if typeset else "==", how)
        for line in equations
    ]
    rows = [
        (printing.write(formula, how), ", ".join(_relation(w, above, how) for w in walls))
        for walls, formula in cases
    ]
    if typeset:
        needs += [rf"{whole} \in {latex(ZZ)}"] * bool(support)
        body = [rf"{f} & \text{{if }} {w}" if w else rf"{f} & \text{{everywhere}}" for f, w in rows]
        body += [r"\text{not shown} & \text{on the walls of these}"] * on_walls
        body += [r"0 & \text{elsewhere}"] * all(w for _, w in rows)
        rest = r" \quad \text{and $0$ unless } %s" % ", ".join(needs) if needs else ""
        return r"\begin{cases} %s \end{cases}" % r" \\ ".join(body) + rest
    needs += [f"{whole} {'are integers' if len(support) > 1 else 'is an integer'}"] * bool(support)
    head = f"Piecewise quasi-polynomial in {', '.join(names)}"
    head += f"; 0 unless {' and '.join(needs)}:" if needs else ":"
    table = [(f, f"if {w}" if w else "everywhere") for f, w in rows]
    table += [("not shown", "on the walls of these; call the function there")] * on_walls
    table += [("0", "elsewhere" if is_closed else "outside these")] * all(w for _, w in rows)
    width = max(len(f) for f, _ in table)
    each = (f"  {f:<{width}}  {w}" if width <= _WIDEST else f"  {f}\n      {w}" for f, w in table)
    return "\n".join([head, *each])


def label(formula: Any, ring: Any) -> str:
    """Return a formula in matplotlib's mathematics, if it has a short form, and else nothing."""
    from sage.symbolic.ring import SR

    f = sum((ring._from_formula({m: mpq(1)}, c) for m, c in formula.items()), ring.zero())
    forms = [f.in_floors()]
    forms += [SR(f).factor()] if f and not formulas.atoms_of(formula) else []
    best = min(forms, key=lambda x: len(str(x)))
    text = re.sub(r"\\(left|right) (?=\\[lr](floor|ceil))", "", latex(best))
    return f"${text}$" if len(str(best)) <= _LONGEST_LABEL else ""
