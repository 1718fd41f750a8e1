"""Our side. A job takes plain data and returns the function that is timed."""

from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from tempfile import TemporaryDirectory

from sage.all import QQ, Polyhedron

from sage_halfopen import (
    HalfOpenParallelepiped,
    parallelepipeds,
    period_survey,
    real_ehrhart_quasipolynomial,
)

# This loads what is imported at first use. It shares no cached result with any job.
for _algorithm in ("group", "cones"):
    HalfOpenParallelepiped([(1, 0), (2, 5)]).ehrhart_quasipolynomial(_algorithm).pieces()


def count(generators, t, algorithm=None):
    return lambda: HalfOpenParallelepiped(generators).ehrhart_quasipolynomial(algorithm)(QQ(t))


def function(generators, t, algorithm=None):
    """Build the whole table of pieces, with the minimal period and the true breakpoints."""

    def timed():
        L = HalfOpenParallelepiped(generators).ehrhart_quasipolynomial(algorithm)
        L.pieces()
        L.minimal_period()
        return L(QQ(t))

    return timed


def formula(generators, t, algorithm=None):
    """Expand the formula and collect its terms."""

    def timed():
        L = HalfOpenParallelepiped(generators).ehrhart_quasipolynomial(algorithm)
        L.number_of_terms()
        return L(QQ(t))

    return timed


def polytope(inequalities, equations, n):
    ieqs, eqns = ([[row[-1], *row[:-1]] for row in rows] for rows in (inequalities, equations))
    Q = Polyhedron(ieqs=ieqs, eqns=eqns)
    real_ehrhart_quasipolynomial([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0), (0, 0, 3)])(1)
    return lambda: real_ehrhart_quasipolynomial(Q)(n)


def survey(d, volumes, m, workers, checkpoint=False):
    """Return the number of collapses. The time includes the start of the workers."""
    period_survey(parallelepipeds(2, 3))

    def timed():
        with (
            TemporaryDirectory() as folder,
            ProcessPoolExecutor(workers) if workers else nullcontext() as pool,
        ):
            path = f"{folder}/checkpoint" if checkpoint else None
            return len(period_survey(parallelepipeds(d, volumes), m, pool, path).collapses())

    return timed
