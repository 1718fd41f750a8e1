"""The rows for rational polytopes."""

from statistics import geometric_mean

from . import inputs
from .measure import measure
from .report import agree, ratio, seconds, table


def _hull(vertices):
    from sage.all import QQ, Polyhedron

    Q = Polyhedron([list(map(QQ, v)) for v in vertices])
    return [[[*map(int, h.A()), int(h.b())] for h in part] for part in (Q.inequalities(), ())]


def _cases(seeds):
    yield "Birkhoff 4x4", inputs.squares(4, diagonals=False), 1000
    yield "magic squares 4x4", inputs.squares(4, diagonals=True), 1000
    for count in (4, 5):
        for exponent in (2, 3, 4, 5):
            rows = inputs.random_knapsack(count, 10**exponent, 1)
            yield f"knapsack: {count} coefficients near 10^{exponent}", rows, 10 ** (exponent + 4)
    for d, count in ((3, 10), (4, 7)):
        for seed in range(1, seeds + 1):
            rows = _hull(inputs.random_vertices(d, count, seed))
            yield f"hull of {count} points in dimension {d}; seed {seed}", rows, 1001


def polytopes(seeds):
    def rows():
        ratios = []
        for label, polytope, n in _cases(seeds):
            ours, barvinok, normaliz = (
                measure(job, *polytope, n, limit=30)
                for job in ("ours.polytope", "peers.barvinok_polytope", "peers.normaliz_polytope")
            )
            agree(ours, barvinok, normaliz)
            if barvinok.note != "fails":
                ratios.append(barvinok.seconds / ours.seconds)
            times = map(seconds, (ours, barvinok, normaliz))
            yield [label, *times, ratio(barvinok, ours, 1, 0), ratio(normaliz, ours)]
        mean = geometric_mean(ratios)
        yield ["geometric mean", "", "", "", f"{mean:.1f}" if mean > 1 else "**(miss)**", ""]

    return table(
        "A value of the whole function",
        ["polytope", "ours", "barvinok", "Normaliz", "ratio to barvinok", "ratio to Normaliz"],
        rows(),
    )
