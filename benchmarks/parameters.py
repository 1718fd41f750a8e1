"""The rows for several parameters: partition functions, tables and loop nests."""

import random
from statistics import geometric_mean

from .measure import Result, measure
from .report import agree, ratio, seconds, table


def kostant(n):
    """Return the positive roots of A_n as columns, in the basis of simple roots."""
    return [[int(i <= k <= j) for i in range(n) for j in range(i, n)] for k in range(n)]


B3 = [[1, 0, 0, 1, 0, 1, 0, 1, 1], [0, 1, 0, 1, 1, 1, 1, 1, 2], [0, 0, 1, 0, 1, 1, 2, 2, 2]]
# All margins of a 3x3 table but the last, which the others determine.
MARGINS = [[int(j // 3 == i) for j in range(9)] for i in range(3)]
MARGINS += [[int(j % 3 == i) for j in range(9)] for i in range(2)]


def _partition(matrix):
    k, n = len(matrix), len(matrix[0])
    ieqs = [[0] * (k + 1) + [int(i == j) for j in range(n)] for i in range(n)]
    eqns = [[0, *(-int(i == j) for j in range(k)), *row] for i, row in enumerate(matrix)]
    point = [sum(c * (10 + 3 * j) for j, c in enumerate(row)) for row in matrix]
    return (k, ieqs, eqns, point), matrix


def _nest(parameters, variables, *forms):
    """Return the rows of affine forms that are at least 0, in variables of one letter."""
    names = parameters + variables

    def row(form):
        b, *at_units = (eval(form, {x: int(x == y) for x in names}) for y in ["", *names])
        return [b, *(c - b for c in at_units)]

    return (len(parameters), list(map(row, forms)), [], [101, 87, 130][: len(parameters)]), None


def _cases():
    yield "Kostant A_3", _partition(kostant(3))
    yield "Kostant A_4", _partition(kostant(4))
    yield "Kostant B_3", _partition(B3)
    yield "3x3 tables with free margins", _partition(MARGINS)
    yield "loops: a cut box", _nest("nm", "ij", "i", "n-i", "j", "m-j", "10-i-j")
    yield (
        "loops: a band matrix product",
        _nest(
            "nmb",
            "ijk",
            "i",
            "n-1-i",
            "j",
            "m-1-j",
            "k",
            "n-1-k",
            "b-i+k",
            "b+i-k",
            "b-j+k",
            "b+j-k",
        ),
    )
    yield (
        "loops: a skewed stencil",
        _nest("nmw", "tijk", "t", "m-t", "i-t", "n+t-i", "j-t", "n+t-j", "k-i", "j-k", "w-t-k"),
    )
    yield (
        "loops: strides 2 3 5 7",
        _nest("nm", "ijkl", "i", "j-i", "k", "l", "n-2*i-3*j-5*k", "m-3*i-j-2*k-7*l"),
    )
    for n in (4, 5):
        rng = random.Random(n)
        matrix = [[rng.randint(1, 100) for _ in range(n)] for _ in range(2)]
        yield f"a 2x{n} matrix with entries up to 100", _partition(matrix)


def chambers(seeds):
    def rows():
        ratios = []
        for label, (family, matrix) in _cases():
            ours = measure("ours.chambers", *family, matrix, limit=120)
            barvinok = measure("peers.barvinok_chambers", *family, limit=30)
            whole = measure("ours.chambers_at_integers", *family, limit=120)
            agree(ours, barvinok, whole)
            if barvinok.seconds >= 0.05:
                ratios.append(barvinok.seconds / ours.seconds)
            times = seconds(ours), seconds(barvinok), ratio(barvinok, ours, "loops" in label, 0)
            at_integers = seconds(whole), ratio(barvinok, whole, "loops" in label, 0)
            yield [label, *times, f"{ours.megabytes:.0f}", *at_integers]
        mean = geometric_mean(ratios)
        text = f"{mean:.1f}" + " **(miss)**" * (mean < 1)
        yield ["geometric mean where barvinok takes 0.05 s", "", "", text, "", "", ""]
        family, matrix = _partition(kostant(5))
        agree(measure("ours.count_chambers", matrix, limit=60), Result(0, 820))  # OEIS A119668
        ours = measure("ours.chambers", *family, matrix, limit=600)
        agree(ours, measure("ours.partitions", matrix, family[-1]))
        memory = f"{ours.megabytes:.0f}"
        yield ["Kostant A_5: 820 chambers", seconds(ours), "not run", "", memory, "not run", ""]

    title = "All chambers with their formulas"
    header = ["family", "ours", "barvinok", "ratio", "our MB", "ours at integers", "ratio"]
    return table(title, header, rows())
