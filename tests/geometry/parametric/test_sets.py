"""Sets with unions, floors and quantifiers, against brute force and barvinok."""

import itertools
import json
import math
import random
import subprocess
import sys
from fractions import Fraction
from importlib.util import find_spec

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, ceil, dumps, floor, loads, max_symbolic, min_symbolic, pi, sqrt

from benchmarks.measure import BARVINOK
from sage_halfopen import LimitError, parametric_count

needs_isl = pytest.mark.skipif(not find_spec("islpy"), reason="isl comes with the extra [isl]")
BOX = "-3 <= i <= 3, -3 <= j <= 3"
PYTHON = {"floor": math.floor, "ceil": math.ceil}


def random_term(rng, depth, for_isl=False):
    if not depth or rng.random() < 0.5:
        names = rng.sample(["i", "j", "n"], 2)
        return f"({rng.choice([-2, -1, 1, 1])}*{names[0]} + {names[1]} + {rng.randint(-2, 2)})"
    a, b, m = random_term(rng, depth - 1, for_isl), random_term(rng, 0), rng.choice([2, 3])
    options = [f"floor({a}/{m})", f"ceil({a}/{m})", f"({a} % {m})"]
    if not for_isl:
        options += [f"min({a}, {b})", f"-max({a}, {b})", f"abs({a})", f"{a} % -{m} * 2"]
    return rng.choice(options)


def random_formula(rng, depth=2, for_isl=False):
    if not depth or rng.random() < 0.25:
        comparison = rng.choice(["<", "<=", ">=", ">", "==", "!="])
        right = rng.choice(["0", "1", "n", "i"])
        return f"{random_term(rng, 1 + (depth == 2), for_isl)} {comparison} {right}"
    a, b = (random_formula(rng, depth - 1, for_isl) for _ in range(2))
    return rng.choice([f"({a} or {b})", f"({a} and {b})", f"not ({a} or {b})", f"{a} or {b}"])


def solutions(text, n):
    code, box = compile(text, "formula", "eval"), [Fraction(c) for c in range(-3, 4)]
    pairs = itertools.product(box, repeat=2)
    return [(i, j) for i, j in pairs if eval(code, {**PYTHON, "i": i, "j": j, "n": n})]


@pytest.mark.parametrize(
    "text, values",
    [
        ("0 <= i < n, 0 <= j < n, i != j", {5: 20}),
        ("0 <= j <= i < n, (i + j) % 3 = 0", {10: 19, 100: 1684}),
        ("0 <= i < n, 4*floor(i/4) <= j < min(4*floor(i/4) + 4, n)", {10: 36, 101: 401}),
        ("0 <= i <= n, 0 <= j <= n, and i + 2j <= n or 2i + j <= n", {6: 21, 100: 3468}),
    ],
)
def test_known_values(text, values):
    F = parametric_count(text, "i j", "n")
    for n, count in values.items():
        assert F(n) == parametric_count(f"{text}, n = {n}", "i j n") == count
        assert {f(n) for C, f in F.at_integers().pieces() if (n,) in C} == {count}
    assert loads(dumps(F))(7) == F(7)


@pytest.mark.parametrize("seed", range(40))
def test_random_formulas_agree_with_enumeration(seed):
    text = random_formula(random.Random(seed))
    F = parametric_count([BOX, text], "i j", "n")
    for n in (-2, 0, 1, 3, Fraction(1, 2), Fraction(-4, 3)):
        assert F(QQ(str(n))) == len(solutions(text, Fraction(n)))
    # No wall lies between these irrationals and the fractions beside them.
    for n, near in ((sqrt(2), Fraction(14142135, 10**7)), (-pi / 5, Fraction(-6283185, 10**7))):
        assert F(n) == len(solutions(text, near))
    weighted = parametric_count([BOX, text], "i j", "n", QQ["i, j, n"]("i*j + n"))
    assert weighted(2) == QQ(str(sum(i * j + 2 for i, j in solutions(text, Fraction(2)))))
    if seed < 15:
        pieces = F.at_integers().pieces()
        for n in range(-6, 7):
            found = {f(n) for C, f in pieces if (n,) in C} or {0}
            assert found == {len(solutions(text, Fraction(n)))}


IN_BARVINOK = """
import json, os, sys
sys.path.insert(0, sys.argv[1])
import islpy
points = [islpy.Set("[n] -> { : n = %d}" % n).sample_point() for n in range(-4, 5)]
counts = [islpy.Set("[n] -> {[i, j] : %s}" % text).card() for text in json.load(sys.stdin)]
print(json.dumps([[int(str(count.eval(p))) for p in points] for count in counts]), flush=True)
os._exit(0)
"""


@pytest.mark.skipif(not BARVINOK.exists(), reason="make test SAGE=local installs barvinok")
def test_random_formulas_agree_with_barvinok():
    formulas = [random_formula(random.Random(seed), 1, True) for seed in range(15)]
    texts = [f"-3 <= i <= 3 and -3 <= j <= 3 and ({text})" for text in formulas]
    theirs = json.dumps([text.replace("==", "=") for text in texts])
    command = [sys.executable, "-c", IN_BARVINOK, BARVINOK]
    output = subprocess.check_output(command, input=theirs, text=True)
    found = [parametric_count(text, "i j", "n")(list(range(-4, 5))) for text in texts]
    assert found == json.loads(output)


def test_sage_and_sympy_say_the_same_as_text():
    i, j, n = map(SR.symbol, "ijn")
    a, b, c = sympy.symbols("i j n")
    text = "abs(i) <= n, max(i, 0) <= j < min(2*floor(i/2) + 3, ceil(n)), i != j"
    in_sage = [abs(i) <= n, max_symbolic(i, 0) <= j, i != j]
    in_sage += [j < min_symbolic(2 * floor(i / 2) + 3, ceil(n))]
    in_sympy = sympy.And(
        sympy.Abs(a) <= c,
        sympy.Max(a, 0) <= b,
        b < sympy.Min(a - sympy.Mod(a, 2) + 3, sympy.ceiling(c)),
        sympy.Not(sympy.And(a <= b, sympy.Or(b <= a, b < a - 5))),
    )
    points = [0, 3, QQ(9) / 2, 10]
    found = [parametric_count(each, "i j", "n")(points) for each in (text, in_sage, in_sympy)]
    assert found[0] == found[1] == found[2] and found[0][-1] > 10


@pytest.mark.parametrize(
    "text, count",
    [
        ("0 <= i < 10, i < 2 or i > 5 and i > 7", 4),
        ("0 <= i < 10\ni < 2\n  or i > 7", 4),
        ("0 <= i < 10, not not (i < 5, i > 1)", 3),
        ("0 <= i < 10, (i + 1) * 2 % 4 = 0", 5),
        ("-9 <= i < 0, -i % 4 = 1", 3),
        ("0 <= i < 10, 1 != i != 2", 8),
        ("0 <= i < max(2, 3), frac(i/2) = 0", 2),
    ],
)
def test_precedence(text, count):
    assert parametric_count(text, "i") == count


@needs_isl
def test_quantifiers():
    F = parametric_count("0 <= i <= n, 0 <= j <= n, x = 3i + 5j", "x", "n", exists="i j")
    assert F([1, 4, 100]) == [4, 25, 793]
    with pytest.raises(ValueError, match="only at the integers"):
        F(QQ(1) / 2)
    assert parametric_count("0 <= x < 10, 3k <= x <= 3k + 1, k > -5", "x", exists="k") == 7


@needs_isl
@pytest.mark.parametrize("seed", range(15))
def test_random_projections_agree_with_enumeration(seed):
    text = random_formula(random.Random(seed), 1)
    F = parametric_count([BOX, text, "x = 2i - 3j + n"], "x", "n", SR("x + 1"), exists="i j")
    for n in (-3, 0, 1, 4):
        image = {2 * i - 3 * j + n for i, j in solutions(text, Fraction(n))}
        assert F(n) == int(sum(x + 1 for x in image))


def test_without_isl_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "islpy", None)
    with pytest.raises(ImportError, match=r"pip install 'sage_halfopen\[isl\]'"):
        parametric_count("0 <= 2k = x < n", "x", "n", exists="k")


@pytest.mark.parametrize(
    "text",
    [
        ", ".join(f"x{a} != x{b}" for a, b in itertools.combinations(range(9), 2)),
        " + ".join(f"abs(x{k % 9} - {k})" for k in range(2000)) + " <= n",
        " or ".join(f"x0 = {k}" for k in range(5000)),
    ],
    ids=["all different", "absolute values", "a long union"],
)
def test_too_many_parts_are_refused(text):
    names = [f"x{k}" for k in range(9)]
    with pytest.raises(LimitError, match="limits.parts"):
        parametric_count([text, *(f"0 <= {x} <= n" for x in names)], names, "n")


WORDS = "i n 0 2 + - * / % ( ) ( ) , < <= != = or and not min( floor( abs(".split()  # noqa: SIM905


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=12).map(" ".join))
def test_any_text_gives_a_count_or_points_at_its_fault(text):
    try:
        assert 0 <= parametric_count(["0 <= i <= 4", text], "i", "n")(2) <= 5
    except ValueError as error:
        assert "constraints[1], at character" in str(error)


@needs_isl
def test_a_hard_projection_is_refused():
    text = "0 <= i <= n, 0 <= j <= n, 0 <= k <= n, x = 1031i + 2053j + 3079k"
    with pytest.raises(LimitError, match="limits.parts"):
        parametric_count(text, "x", "n", exists="i j k")
