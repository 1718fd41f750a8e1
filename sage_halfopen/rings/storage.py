"""
The saved form of rings and their elements.

Pickles name only ``restore_ring`` and ``restore_function``, so these two keep their names and
their module for good. In format 1, a function is its ring, a list of records, and pairs
``(unit, index of a record)``. Format 2 adds the last kind of record. A record refers to earlier
records by index, and is one of::

    ("sum", formula, ((index, k, c), ...))    formula + sum of c * t^k * record
    ("lattice", engine key, weight)           a sum over lattice points
    ("product", index, index)
    ("substitution", index, a, b, lag)
    ("coefficient", index, k)
    ("one-sided", index, side, k)             a one-sided limit of the k-th derivative

A formula is a tuple of ``(monomial, c)``. Records hold only tuples, strings, integers,
``Fraction``, booleans and ``None``.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from gmpy2 import mpq

from ..engines.choice import engine_for
from ..support.versions import check_format
from . import parts as linear
from .combinations import Combination, Lazy
from .nodes import Coefficient, LatticeSum, Node, OneSided, Product, Substitution
from .parts import Parts

FORMAT = 2
_MPQ = type(mpq())


def _plain(x: Any) -> Any:
    if isinstance(x, tuple):
        return tuple(map(_plain, x))
    return Fraction(int(x.numerator), int(x.denominator)) if isinstance(x, _MPQ) else x


def _working(x: Any) -> Any:
    if isinstance(x, tuple):
        return tuple(map(_working, x))
    return mpq(x.numerator, x.denominator) if isinstance(x, Fraction) else x


def _record(node: Node, index: dict[Node, int]) -> tuple[Any, ...]:
    children = [index[child] for child in node.children]
    if isinstance(node, Combination):
        lazy = tuple((index[child], k, c) for (child, k), c in node.lazy.items())
        return "sum", tuple(node.explicit.items()), lazy
    if isinstance(node, LatticeSum):
        return "lattice", node.engine.key, node.weight
    if isinstance(node, Substitution):
        return "substitution", *children, node.a, node.b, node.lag
    if isinstance(node, Coefficient):
        return "coefficient", *children, node.k
    if isinstance(node, OneSided):
        return "one-sided", *children, node.side, node.k
    return "product", *children


def _node(record: tuple[Any, ...], nodes: list[Node]) -> Node:
    kind, first, *rest = record
    if kind == "sum":
        lazy: Lazy = {}
        for i, k, c in rest[0]:
            lazy[nodes[i], k] = lazy.get((nodes[i], k), 0) + c
        return Combination(dict(first), lazy)
    if kind == "lattice":
        return LatticeSum(engine_for(first), *rest)
    if kind == "product":
        return Product(nodes[first], nodes[rest[0]])
    kinds = {"substitution": Substitution, "coefficient": Coefficient, "one-sided": OneSided}
    return kinds[kind](nodes[first], *rest)


def reduce_function(ring: Any, parts: Parts) -> tuple[Any, ...]:
    """Return the pickle of the element of ``ring`` with the given ``parts``."""
    index: dict[Node, int] = {}
    records = []
    for f in parts.values():
        for node in f.descendants(index.__contains__) if f not in index else ():
            records.append(_plain(_record(node, index)))
            index[node] = len(index)
    units = [(unit, index[f]) for unit, f in parts.items()]
    return restore_function, (FORMAT, ring, records, units)


def restore_function(version: int, *data: Any) -> Any:
    """Return a saved step polynomial or real quasi-polynomial, as lazy as it was."""
    check_format(version, FORMAT, "function")
    ring, records, units = data
    nodes: list[Any] = []
    for record in records:
        nodes.append(_node(_working(record), nodes))
    return ring._from_parts(linear.collect(ring.base_ring(), ((u, nodes[i]) for u, i in units)))


def restore_ring(version: int, *data: Any) -> Any:
    """Return a saved ring."""
    from .parents import RealQuasiPolynomialRing, StepPolynomialRing

    check_format(version, FORMAT, "ring")
    periodic, base, name = data
    return (StepPolynomialRing if periodic else RealQuasiPolynomialRing)(base, name)
