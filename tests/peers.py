"""Counts from other systems."""

from sage.all import QQ, ZZ, matrix


def closed_inequalities(generators, t):
    """Return rows (a, b), meaning a.x + b >= 0, whose integer points are those of t*Pi."""
    inverse = matrix(QQ, generators).transpose().inverse()
    e = inverse.denominator()
    rows = [[int(c) for c in row] for row in (e * inverse).change_ring(ZZ)]
    top = int((e * QQ(t)).ceil()) - 1
    return [row + [0] for row in rows] + [[-c for c in row] + [top] for row in rows]


def normaliz_count(inequalities):
    from PyNormaliz import Cone

    return Cone(inhom_inequalities=inequalities).NumberLatticePoints()
