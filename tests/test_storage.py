"""Saved objects open again. The files in ``stored`` are never rewritten: add new ones."""

import pickle
import pickletools
from pathlib import Path

import pytest
from sage.all import QQ, I, ceil, dumps, load, loads

from sage_halfopen import (
    HalfOpenParallelepiped,
    RealQuasiPolynomialRing,
    StepPolynomialRing,
    parallelepipeds,
    period_survey,
    real_ehrhart_quasipolynomial,
)

STORED = Path(__file__).parent / "stored"
t = RealQuasiPolynomialRing(QQ).gen()
HALF = QQ(1) / 2
P = HalfOpenParallelepiped([(1, 0), (1, 2)])
COUNT = ceil(t) ** 2 + ceil(t - HALF) ** 2


def samples():
    """Return what the format 1 files hold, by name, each with what it must equal."""
    L, z0 = P.ehrhart_quasipolynomial("group"), QQ["z0", "z1"].gen()
    segment = HalfOpenParallelepiped([(2, 4, 6)], [0])
    family = parallelepipeds(2, [3, 4], ordered=False)
    return {
        "parallelepiped": (segment, segment),
        "map": (P.reciprocity_map(), P.reciprocity_map()),
        "ring": (StepPolynomialRing(QQ, "x"), StepPolynomialRing(QQ, "x")),
        "formula": (COUNT, COUNT),
        "count": (L, COUNT),
        "operations": (L[1] * L(HALF - t) + t, COUNT[1] * COUNT(HALF - t) + t),
        "symbolic": (z0 * L + 1, z0 * COUNT + 1),
        "gaussian": (I * L, I * COUNT),
        "automatic": (P.ehrhart_quasipolynomial(), COUNT),
        "cones": (P.moment(1, algorithm="cones"), P.moment(1, algorithm="group")),
        "dedekind": (P.dedekind_sum(1, (0, 1), (0, 1)), 2 * (-t).frac() + 1),
        "cone": (P.tangent_cone([0]), P.tangent_cone([0])),
        "polytope": (real_ehrhart_quasipolynomial([(0,), (HALF,)]), (t / 2).floor() + 1),
        "family": (family, family),
        "survey": (period_survey(family, 1), period_survey(family, 1)),
        "record": (period_survey([P])[0], (P._region.generators, (), (2,), (1, HALF, 0), 1, None)),
    }


@pytest.mark.parametrize("name", samples())
def test_round_trip(name):
    saved, expected = samples()[name]
    assert loads(dumps(saved)) == expected


@pytest.mark.parametrize("path", sorted(STORED.glob("format1-*.sobj")), ids=lambda p: p.stem)
def test_stored_samples_open(path):
    stored = load(str(path))
    assert stored
    for name, found in stored.items():
        assert found == samples()[name][1]


def test_there_are_stored_samples():
    names = {name for path in STORED.glob("format1-*.sobj") for name in load(str(path))}
    assert names == set(samples())


def test_pickles_name_only_the_stable_constructors():
    data = pickle.dumps([saved for saved, _ in samples().values()], protocol=2)
    names = {arg for op, arg, _ in pickletools.genops(data) if op.name == "GLOBAL"}
    assert {name for name in names if "halfopen" in name or "gmpy" in name} == {
        "sage_halfopen.geometry.storage restore_parallelepiped",
        "sage_halfopen.rings.storage restore_function",
        "sage_halfopen.rings.storage restore_ring",
        "sage_halfopen.surveys.storage restore_family",
        "sage_halfopen.surveys.storage restore_record",
        "sage_halfopen.surveys.storage restore_survey",
    }


def test_a_pickle_stays_lazy():
    L = HalfOpenParallelepiped([(1, 0), (7, 10**5)]).ehrhart_quasipolynomial("group")
    assert len(L.pieces()) > 10**5
    assert len(dumps(L)) < 1000


@pytest.mark.parametrize("x", [P, COUNT, COUNT.parent()])
def test_a_newer_format_is_refused(x):
    constructor, (_, *data) = x.__reduce__()
    with pytest.raises(ValueError, match="format 99.*upgrade"):
        constructor(99, *data)
