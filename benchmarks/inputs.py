"""Seeded inputs, made with the standard library so that every system gets the same ones."""

import itertools
import math
import random
from fractions import Fraction


def inverse(generators):
    """Return the determinant, up to sign, and the rows of the inverse of the matrix W."""
    d = len(generators)
    rows = [
        [Fraction(w[i]) for w in generators] + [Fraction(i == j) for j in range(d)]
        for i in range(d)
    ]
    determinant = 1
    for j in range(d):
        rows[j:] = sorted(rows[j:], key=lambda row: not row[j])
        if not rows[j][j]:
            return 0, None
        determinant *= rows[j][j]
        pivot = [c / rows[j][j] for c in rows[j]]
        rows = [[a - row[j] * b for a, b in zip(row, pivot)] for row in rows]
        rows[j] = pivot
    return abs(int(determinant)), [row[d:] for row in rows]


def cyclic(d, volume, seed):
    """Return all unit vectors but the last, and a primitive random vector ending in volume."""
    rng = random.Random(seed)
    while True:
        last = [rng.randrange(volume) for _ in range(d - 1)] + [volume]
        if math.gcd(*last) == 1:
            return [[int(i == j) for i in range(d)] for j in range(d - 1)] + [last]


def dense(d, volume, seed):
    """Return a random matrix whose determinant is within a factor of 1.25 of volume."""
    rng = random.Random(seed)
    size = max(round(1.7 * (volume / math.sqrt(math.factorial(d))) ** (1 / d)), 1)
    while True:
        bound = rng.randint(size, size + 1)
        generators = [[rng.randint(-bound, bound) for _ in range(d)] for _ in range(d)]
        if 4 * volume <= 5 * inverse(generators)[0] <= 25 * volume // 4:
            return generators


def scaled_inverse(generators):
    """Return the exponent e and e*W^-1. With n = ceil(e*t), t*Pi is 0 <= e*W^-1*x <= n - 1."""
    rows = inverse(generators)[1]
    e = math.lcm(*(c.denominator for row in rows for c in row))
    return e, [[int(c * e) for c in row] for row in rows]


# A polytope is a pair: inequalities and equations, as rows (a, b) that mean a.x + b >= 0 or = 0.


def _orthant(n):
    return [[int(i == j) for i in range(n)] + [0] for j in range(n)]


def squares(n, diagonals):
    """Return the n by n squares with line sum 1: the Birkhoff polytope, or the magic squares."""
    lines = [range(i * n, i * n + n) for i in range(n)] + [range(i, n * n, n) for i in range(n)]
    if diagonals:
        lines += [range(0, n * n, n + 1), range(n - 1, n * n - 1, n - 1)]
    return _orthant(n * n), [[int(i in line) for i in range(n * n)] + [-1] for line in lines]


def knapsack(sizes):
    """Return the nonnegative solutions of sizes.x = 1."""
    return _orthant(len(sizes)), [[*sizes, -1]]


def random_knapsack(count, size, seed):
    """Return a knapsack with coefficients between size and twice that."""
    return knapsack(random.Random(seed).sample(range(size, 2 * size), count))


def random_vertices(d, count, seed):
    """Return points with numerators up to 9 and denominators up to 4, as strings."""
    rng = random.Random(seed)
    return [
        [str(Fraction(rng.randint(-9, 9), denominator)) for _ in range(d)]
        for denominator in (rng.randint(1, 4) for _ in range(count))
    ]


def hermite_forms(d, volume):
    """Return the generators of all Hermite normal forms with primitive columns."""
    forms = []
    for diagonal in itertools.product(range(1, volume + 1), repeat=d):
        if math.prod(diagonal) == volume:
            columns = [
                [[*head, h] + [0] * (d - j - 1) for head in itertools.product(range(h), repeat=j)]
                for j, h in enumerate(diagonal)
            ]
            forms += itertools.product(*([w for w in c if math.gcd(*w) == 1] for c in columns))
    return forms


def random_points(d, count, seed, denominators=(1,)):
    """Return points with coordinates from 0 to 5, as strings."""
    rng = random.Random(seed)
    return [
        [str(Fraction(rng.randint(0, 5 * q), q)) for _ in range(d)]
        for q in rng.choices(denominators, k=count)
    ]


def random_matrix(d, size, seed):
    rng = random.Random(seed)
    return [[rng.randint(-size, size) for _ in range(d)] for _ in range(d)]


def random_simplex(d, size, seed):
    rng = random.Random(seed)
    return [[rng.randint(0, size) for _ in range(d)] for _ in range(d + 1)]


def random_parts(count, size, seed):
    """Return parts of a knapsack from 1 to size."""
    return random.Random(seed).sample(range(1, size + 1), count)


def smooth_parts(count, seed):
    """Return parts that share many factors, and so have many poles of high order."""
    rng = random.Random(seed)
    return [1] + [math.prod(p ** rng.randint(0, 2) for p in (2, 3, 5)) for _ in range(count - 1)]


def relations_as_text(names, ieqs, eqns):
    """Return rows ``(b, a...)`` as text that barvinok and this package both read."""
    return " and ".join(
        " + ".join([str(b), *(f"{c}*{x}" for c, x in zip(a, names) if c)]) + f" {relation} 0"
        for relation, rows in ((">=", ieqs), ("=", eqns))
        for b, *a in rows
    )
