"""Out to SR, SymPy, LaTeX and source code, and back; and what the prompt offers."""

import pytest
import sympy
from hypothesis import given, settings
from sage.all import (
    QQ,
    RDF,
    RR,
    SR,
    CyclotomicField,
    I,
    NumberField,
    QQbar,
    QuadraticField,
    fast_callable,
    floor,
    latex,
    plot,
    sage_eval,
    sage_input,
    sin,
)
from strategies import R, functions, rationals, sage, t

import sage_halfopen
from sage_halfopen import HalfOpenParallelepiped, StepPolynomialRing, limits

P = HalfOpenParallelepiped([(1, 0), (1, 2)])
L = P.ehrhart_quasipolynomial()
y = SR.var("t")


def rebuilt(x):
    *setup, last = str(sage_input(x)).splitlines()
    return sage_eval(("\n".join(setup), last))


@given(functions, rationals)
@settings(max_examples=25)
def test_round_trips(f, x):
    f, x = f[0], sage(x)
    assert R(SR(f)) == R(f._sympy_()) == rebuilt(f) == f
    assert SR(f).subs(t=x) == f(x)
    assert f._sympy_().subs("t", x._sympy_()) == f(x)._sympy_()


@pytest.mark.parametrize(
    "f",
    [
        L[1],
        L[2],
        L[5],
        I * L,
        P.moment(1),
        P.moment(1, (SR.var("u"), 1)),
        HalfOpenParallelepiped([(1, 0), (7, 150)]).ehrhart_quasipolynomial("group"),
    ],
    ids=["step", "constant", "zero", "gaussian", "symbolic z", "SR", "long"],
)
def test_round_trips_over_other_rings(f):
    assert f.parent()(SR(f)) == f.parent()(f._sympy_()) == f
    assert rebuilt(f) == f
    assert rebuilt(f).parent() is f.parent()


@pytest.mark.parametrize(
    "c",
    [
        QuadraticField(2).gen(),
        QuadraticField(-3, "r").gen(),
        CyclotomicField(5).gen(),
        NumberField(QQ["x"]([-2, 0, 0, 1]), "b").gen(),
        NumberField(QQ["x"]([-2, 0, 0, 1]), "c", embedding=RR(1.26)).gen(),
        NumberField(QQ["x"]([-2, 0, 1]), "d", embedding=RR(-1.4)).gen(),
        QQbar(2).sqrt(),
        QQbar["a", "b"].gen() * QQbar(3).sqrt(),
        1 / QQ["a"].gen(),
        RDF(0.1),
    ],
    ids=str,
)
def test_source_code_over_other_rings(c):
    f = c * (t / 2).floor() + 1
    assert rebuilt(f)(QQ(7) / 2) == f(QQ(7) / 2) == c + 1


def test_source_code_of_parents():
    for x in (P, P.opposite(), R, StepPolynomialRing(QQ, "x")):
        assert rebuilt(x) is x


def test_exported_expressions_are_right_at_negative_floats():
    compiled = fast_callable(SR(L), vars=[y], domain=RDF)
    for x in (-2.3, -0.7, 1.2):
        assert abs(compiled(x) - L(x)) < 1e-9
        assert abs(SR(L).subs(t=x) - L(x)) < 1e-9
    curve = plot(SR((-t).frac()), (y, -2.9, -2.1))[0]
    assert all(abs(b - (-a - 2)) < 1e-9 for a, b in curve)


def test_reading_expressions():
    assert R(SR("frac(-t) + ceil(t/2)^2")) == (-t).frac() + (t / 2).ceil() ** 2
    assert R(sympy.frac(sympy.Symbol("t") / 3)) == (t / 3).frac()
    assert y * L == t * L
    assert SR(L) - L == 0
    for bad in (sin(y), 1 / y, y**y):
        with pytest.raises(ValueError, match="no quasi-polynomial; use"):
            R(bad)
    with pytest.raises(ValueError, match="argument of floor"):
        R(floor(y**2))
    assert R(L(SR.var("x"))) == L
    for unclear in ("z0", "z0*floor(x)"):
        with pytest.raises(TypeError, match="expression in t"):
            R(SR(unclear))


def public_objects():
    family = sage_halfopen.parallelepipeds(2, 3)
    survey = sage_halfopen.period_survey(family)
    functions = [L, L[1], L.formula(), L.pieces(), L.breakpoints(), R, L[1].parent()]
    return [
        *functions,
        P,
        P.reciprocity_map(),
        P.tangent_cone([0]),
        family,
        survey,
        survey[0],
        limits,
    ]


@pytest.mark.parametrize("x", public_objects(), ids=lambda x: type(x).__name__)
def test_every_public_object_is_typeset(x):
    code = str(latex(x))
    assert "texttt" not in code and "mathtt" not in code  # Sage's fallback on plain text
    assert code.count("{") == code.count("}")


def test_completion_offers_what_a_user_needs():
    def offered(x):
        return {name for name in dir(x) if not name.startswith("_")}

    assert offered(sage_halfopen) == set(sage_halfopen.__all__)
    assert {"moment", "plot", "save"} <= offered(P)
    assert {"pieces", "simplify", "parent"} <= offered(L)
    assert not {"coerce_map_from", "cartesian_product", "powers", "n"} & (offered(P) | offered(L))
