"""Inputs that once gave a wrong answer, a hang or a false message, with their right results."""

import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy
import pytest
import sympy
from sage.all import (
    AA,
    QQ,
    RBF,
    RDF,
    RIF,
    SR,
    Cone,
    LaurentPolynomialRing,
    MixedIntegerLinearProgram,
    Polyhedron,
    ceil,
    floor,
    pi,
    polytopes,
    prod,
    sage_eval,
    sqrt,
)

from sage_halfopen import (
    HalfOpenParallelepiped,
    LimitError,
    RealQuasiPolynomialRing,
    limits,
    real_ehrhart_quasipolynomial,
)

ehrhart = real_ehrhart_quasipolynomial
P = HalfOpenParallelepiped([(1, 0), (1, 2)])
L = P.ehrhart_quasipolynomial()
R = L.parent()
t = R.gen()
HALF = QQ(1) / 2


def test_coefficients_of_a_sum_add_up():
    assert (L - L[2] * t**2).degree() == 1
    assert (L - L[0])[0] == 0


def test_an_inner_wall_keeps_the_jumps_of_a_parallel_facet():
    cone = Polyhedron([(0, 0, 0), (0, 4, 1), (0, -6, 1), (11, 1, 1), (-8, -5, 1)])
    f = ehrhart(cone & Polyhedron(ieqs=[(2, -1, 0, 0)]))
    assert (f(sqrt(2)), len(f.breakpoints()), f.mean()[2]) == (65, 22, QQ(161) / 242)


def test_numbered_symbols_are_matched_by_their_numbers():
    weight = sum((i + 1) * SR.var(f"x{i}") for i in range(11))
    assert ehrhart([(0,) * 11, (0, 0, 1) + (0,) * 8], weight)(1) == 3


@pytest.mark.parametrize("xy", [sympy.symbols("x y"), LaurentPolynomialRing(QQ, "x, y").gens()])
def test_foreign_polynomials_are_weights(xy):
    assert P.ehrhart_quasipolynomial(weight=xy[0] * xy[1])(3) == 141


@pytest.mark.parametrize(
    "call",
    [
        lambda: RealQuasiPolynomialRing(R, "s"),
        lambda: RealQuasiPolynomialRing(QQ["t"]),
        lambda: P.moment(1, (t, 1)),
        lambda: P.moment(1, (SR.var("t"), 1)),
        lambda: P.moment(1).subs(z0=t),
    ],
)
def test_no_second_t_hides_in_the_base_ring(call):
    with pytest.raises((TypeError, ValueError)):
        call()


def test_a_scalar_can_become_t():
    assert (L * SR.var("a")).subs(a=SR.var("t"))(3) == 54


def test_floats_are_made_exact_first():
    assert HalfOpenParallelepiped([(3, -1)]).moment(2).subs(z0=0.1, z1=0.3)(10**6) == 0
    assert floor(10 * t)(numpy.float32(0.7)) == 7


def test_keywords_and_relations_substitute():
    M = P.moment(1, SR.var("x y"))
    assert M(x=1, y=2) == M.subs(x=1, y=2) == P.moment(1, (1, 2))
    assert L(x=3) == L.subs(SR.var("t") == 3) == 18


@pytest.mark.parametrize(
    "Q",
    [
        Cone([(1, 0), (1, 2)]),
        polytopes.cube().inequalities(),
        Polyhedron([(0, 0)], rays=[(1, 1)]).Vrepresentation(),
    ],
)
def test_other_objects_are_not_read_as_vertices(Q):
    with pytest.raises((TypeError, ValueError), match="^Q"):
        ehrhart(Q)


def test_a_linear_program_is_left_alone():
    program = MixedIntegerLinearProgram(solver="PPL")
    with pytest.raises(TypeError):
        ehrhart(program)
    assert program.number_of_variables() == 0


def test_equality_needs_a_proof_and_hashes_follow_it():
    with pytest.raises(ValueError, match="cannot decide"):
        assert L * RBF(pi) == L * RBF(pi)
    assert hash(L * AA(1)) == hash(L)


def test_huge_powers_and_long_products():
    try:
        assert (t ** (10**9))(1) == 1
    except LimitError as error:
        assert "limits." in str(error)
    assert prod(L(t + k) for k in range(600))(1) == prod(2 * k**2 for k in range(1, 601))


def made_in_a_worker(_):
    return P, P.ehrhart_quasipolynomial("cones"), ehrhart(polytopes.cross_polytope(3))


def test_workers_can_return_results():
    with multiprocessing.Pool(1) as pool, ProcessPoolExecutor(1) as executor:
        returned = [pool.apply_async(made_in_a_worker, [0]).get(60)]
        returned.append(executor.submit(made_in_a_worker, 0).result(60))
    assert returned == [made_in_a_worker(0)] * 2


def test_stored_samples_open_in_a_fresh_helper_thread():
    code = (
        "import sys, sage.all, sage_halfopen; from concurrent.futures import ThreadPoolExecutor; "
        "from test_storage import SAMPLES; import pickle; "
        "kept = [x for name, (x, _) in SAMPLES.items() if name != 'gaussian']; "
        "sys.stdout.buffer.write(pickle.dumps(kept))"
    )
    data = subprocess.check_output([sys.executable, "-c", f"{PATHS}; {code}"])
    code = (
        "import pickle, sage.all, sage_halfopen; from concurrent import futures; "
        "job = futures.ThreadPoolExecutor(1).submit(pickle.loads, sys.stdin.buffer.read()); "
        "print(job.result(60)[4](3))"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", f"{PATHS}; {code}"], input=data) == b"18\n"
    )


PATHS = f"import sys; sys.path.append({str(Path(__file__).parent)!r})"


def test_limits_belong_to_their_thread():
    inside, done = threading.Event(), threading.Event()

    def hold():
        with limits(sweep=1):
            inside.set()
            done.wait(60)

    before, thread = limits.sweep, threading.Thread(target=hold)
    thread.start()
    inside.wait(60)
    seen = limits.sweep
    done.set()
    thread.join()
    assert seen == before


def test_the_default_formula_is_the_short_one():
    Q = HalfOpenParallelepiped([(1, 0), (1, 40)])
    assert Q.ehrhart_quasipolynomial().number_of_terms() <= 8
    assert "<" in repr(Q.ehrhart_quasipolynomial())


def test_the_mend_for_a_floating_polyhedron_works():
    Q = Polyhedron([(0, 0), (1, 0), (0, 0.1)], base_ring=RDF)
    with pytest.raises(ValueError, match="inexact Real Double Field") as error:
        ehrhart(Q)
    assert ehrhart(sage_eval(str(error.value).split("such as ")[1], {"Q": Q}))(10) == 12


def test_polynomials_and_constants_convert():
    assert QQ["t"](t**2 + 1) == QQ["t"]([1, 0, 1])
    assert (QQ(L[2]), float(L[2]), L[2].is_constant(), L.is_constant()) == (2, 2.0, True, False)
    with pytest.raises((TypeError, ValueError)):
        QQ["t"](L)


@pytest.mark.parametrize(
    "Q, text",
    [
        (polytopes.cube(intervals="zero_one"), "(floor(t) + 1)^3"),
        ([(QQ(1) / 3,), (HALF,)], "floor(t/2) - ceil(t/3) + 1"),
    ],
)
def test_in_floors(Q, text):
    f = ehrhart(Q)
    assert f.in_floors().is_trivially_equal(sage_eval(text, {"t": SR.var("t")}))
    assert R(f.in_floors()) == f


def test_division_and_remainders():
    xs = [QQ(k) / 3 for k in range(-9, 10)]
    assert (floor(t) % 2)(xs) == [x.floor() % 2 for x in xs]
    assert (ceil(t) // 3)(xs) == [x.ceil() // 3 for x in xs]
    assert (L * t) / t == L
    with pytest.raises((ValueError, ArithmeticError)):
        L / t


def test_intervals_give_exact_values_away_from_jumps():
    assert L(RIF(1.1, 1.2)) == L(RBF(sqrt(2))) == 5
    with pytest.raises(ValueError, match="breakpoint"):
        L(RIF(0.9, 1.1))


def test_pieces_of_a_count_are_integers():
    assert [value for _, value in L.pieces(HALF, 2)] == [1, 2, 5, 8]
