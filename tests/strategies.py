"""Random functions, each built twice: in the ring, and as a plain function of a Fraction."""

import math
import operator
from fractions import Fraction

import brute
from hypothesis import strategies as st
from sage.all import QQ

from sage_halfopen import HalfOpenParallelepiped, RealQuasiPolynomialRing

R = RealQuasiPolynomialRing(QQ)
t = R.gen()

# Every function drawn here has period 2, jumps only at multiples of 1/12, and degree at most
# 12 in t and in the atoms together.
slopes = st.sampled_from([Fraction(a) for a in (1, -1, 2, -2, 3, "1/2", "-1/2")])
offsets = st.sampled_from([Fraction(b) for b in (0, 0, "1/2", "-1/2")])
rationals = st.fractions(-4, 4, max_denominator=12)


def sage(x):
    return QQ(x.numerator) / x.denominator


def _atom(a, b):
    return R.frac(sage(a), sage(b)), lambda x: a * x + b - math.floor(a * x + b)


def _count(generators):
    inverse = brute.left_inverse(generators)
    cosets = [[brute.dot(row, p) for row in inverse] for p in brute.points(generators)]
    L = HalfOpenParallelepiped(generators).ehrhart_quasipolynomial()
    return L, lambda x: sum(math.prod(math.ceil(x - b) for b in beta) for beta in cosets)


def _combine(op, f, g):
    return op(f[0], g[0]), lambda x: op(f[1](x), g[1](x))


def _reflect(f, shift):
    return f[0](shift - t), lambda x: f[1](shift - x)


leaves = st.one_of(
    st.builds(_atom, slopes, offsets),
    st.builds(_atom, slopes, offsets),
    st.builds(lambda c: (R(sage(c)), lambda x: c), rationals),
    st.just((t, lambda x: x)),
    st.builds(_count, st.sampled_from([[(3,)], [(1, 0), (1, 2)], [(1, 0), (1, 4)]])),
)
functions = st.recursive(
    leaves,
    lambda inner: st.one_of(
        st.builds(
            _combine, st.sampled_from([operator.add, operator.sub, operator.mul]), inner, inner
        ),
        st.builds(_reflect, inner, st.integers(0, 1)),
    ),
    max_leaves=5,
)

HALF = Fraction(1, 2)
_on_integers = 1 - R.frac(1) - R.frac(-1)
_zero = R.frac(1) + R.frac(1, sage(HALF)) - R.frac(2) - sage(HALF)
# Changes that are 0, or nonzero only at points or on a short interval.
subtle_changes = st.sampled_from(
    [
        (_zero, lambda x: 0),
        (_on_integers * R.frac(1), lambda x: 0),
        (_on_integers((t - QQ(5) / 12) / 2), lambda x: int(x % 2 == Fraction(5, 12))),
        (
            ((t - QQ(13) / 12) / 2).floor() - ((t - QQ(14) / 12) / 2).floor(),
            lambda x: int(13 <= 12 * (x % 2) < 14),
        ),
    ]
)
