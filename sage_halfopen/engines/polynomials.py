"""Polynomials as lists of coefficients, ascending, where a coefficient may be a whole array."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

Polynomial = list[Any]


def add(f: Sequence[Any], g: Sequence[Any]) -> Polynomial:
    """Return ``f + g``."""
    if len(f) < len(g):
        f, g = g, f
    return [a + b for a, b in zip(f, g)] + list(f[len(g) :])


def multiply(f: Sequence[Any], g: Sequence[Any]) -> Polynomial:
    """Return ``f * g``."""
    product: Polynomial = [0] * (len(f) + len(g) - 1)
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            product[i + j] = a * b + product[i + j]
    return product


def evaluate(f: Sequence[Any], x: Any) -> Any:
    """Return ``f(x)``."""
    value = f[-1]
    for c in f[-2::-1]:
        value = value * x + c
    return value


def translate(f: Sequence[Any], h: Any) -> Polynomial:
    """Return ``f(x + h)``."""
    g = list(f)
    for i in range(len(g) - 1):
        for j in range(len(g) - 2, i - 1, -1):
            g[j] = g[j] + g[j + 1] * h
    return g
