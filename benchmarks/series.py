"""The rows for whole series: hulls of points, and the families that people study."""

from statistics import geometric_mean

from . import families as F
from . import inputs
from .measure import Result, fastest, measure
from .report import agree, ratio, seconds, table

_NAMED = ("dynamic", "triangulation", "cones")
CONDORCET = [(0, 1), (0, 2), (0, 3)]


def hull_cases():
    for d, count in (
        (3, 10),
        (3, 40),
        (4, 20),
        (5, 10),
        (5, 40),
        (6, 14),
        (6, 30),
        (7, 12),
        (7, 25),
        (8, 14),
        (8, 30),
        (9, 12),
        (9, 20),
        (9, 40),
    ):
        yield (
            f"{count} points; dimension {d}",
            {"points": inputs.random_points(d, count, d + count)},
        )
    for d, count, qs in (
        (2, 8, (2, 3, 5)),
        (3, 10, (1, 2, 3)),
        (4, 8, (1, 2, 3)),
        (4, 14, (1, 2, 4)),
        (5, 10, (1, 2)),
    ):
        label = f"{count} points; dimension {d}; denominators {' '.join(map(str, qs))}"
        yield label, {"points": inputs.random_points(d, count, d + count, qs)}


def structured_cases():
    yield "Birkhoff 4x4", F.birkhoff(4)
    yield "Birkhoff 5x5; shuffled", F.shuffled(F.birkhoff(5))
    yield "transportation 3x4", F.transportation([3, 4, 5], [3, 3, 3, 3])
    yield (
        "transportation 4x5; shuffled",
        F.shuffled(F.transportation([2, 2, 1, 1], [2, 1, 1, 1, 1])),
    )
    yield "magic squares 3x3", F.magic_squares(3)
    yield "magic squares 4x4; shuffled", F.shuffled(F.magic_squares(4))
    yield "hypersimplex (8; 4)", F.hypersimplex(8, 4)
    yield "hypersimplex (12; 5)", F.hypersimplex(12, 5)
    yield "flows on 6 nodes", F.flows(5)
    yield "flows on 9 nodes; shuffled", F.shuffled(F.flows(8))
    yield "order polytope of the 3x3 grid", F.grid(3, 3)
    yield "order polytope of the 4x5 grid; shuffled", F.shuffled(F.grid(4, 5))
    yield "order polytope of the zigzag on 8", F.zigzag(8)
    yield "order polytope of the zigzag on 13; shuffled", F.shuffled(F.zigzag(13))
    yield "stable sets of the 8-cycle", F.stable_sets(8)
    yield "stable sets of the 13-cycle; shuffled", F.shuffled(F.stable_sets(13))
    yield "Gelfand-Tsetlin 3210", F.gelfand_tsetlin([3, 2, 1, 0])
    yield "Gelfand-Tsetlin 321000; shuffled", F.shuffled(F.gelfand_tsetlin([3, 2, 1, 0, 0, 0]))
    yield "Gelfand-Tsetlin 321000 with weight 1^6", F.gelfand_tsetlin([3, 2, 1, 0, 0, 0], [1] * 6)
    yield (
        "Gelfand-Tsetlin 42200000 with weight 1^8",
        F.gelfand_tsetlin([4, 2, 2] + [0] * 5, [1] * 8),
    )
    yield "permutahedron on 5", F.permutahedron(5)
    yield "permutahedron on 7", F.permutahedron(7)
    yield "lecture hall simplex 7", F.lecture_hall(7)
    yield "lecture hall simplex 12; shuffled", F.shuffled(F.lecture_hall(12))
    yield "cross-polytope 6", F.cross_polytope(6)
    yield "cross-polytope 12", F.cross_polytope(12)
    yield "4 candidates; one beats two", F.majorities(CONDORCET[:2])
    yield "4 candidates; a Condorcet winner", F.majorities(CONDORCET)
    # No engine was tuned on the rows from here on.
    yield "transportation 3x7", F.transportation([3, 3, 2], [2, 1, 1, 1, 1, 1, 1])
    yield "hypersimplex (11; 4); shuffled", F.shuffled(F.hypersimplex(11, 4))
    yield "order polytope of the 3x6 grid", F.grid(3, 6)
    yield "stable sets of the 12-cycle", F.stable_sets(12)
    yield "Gelfand-Tsetlin 53100; shuffled", F.shuffled(F.gelfand_tsetlin([5, 3, 1, 0, 0]))


def _rows(cases, ratios, limit):
    for label, polytope in cases:
        ours = measure("ours.constituents", polytope, limit=120)
        normaliz = measure("peers.normaliz_constituents", polytope, limit=limit)
        # A named engine only has to show whether it is quicker than the choice.
        named = {
            name: measure(
                "ours.constituents", polytope, name, limit=ours.seconds + 0.05, repeat=False
            )
            for name in _NAMED
            if ours.seconds < 3
        }
        agree(ours, normaliz, *named.values())
        best = fastest(
            [result for result in named.values() if not result.note] or [Result(ours.seconds)]
        )
        winner = next((name for name, result in named.items() if result is best), "the choice")
        if normaliz.seconds >= 0.3:
            ratios.append(normaliz.seconds / ours.seconds)
        yield [
            label,
            seconds(ours),
            seconds(normaliz),
            ratio(normaliz, ours, 1, 0),
            f"{ours.megabytes:.0f}",
            f"{winner}: {seconds(best)}" + " **(miss)**" * (ours.seconds > 2 * best.seconds + 0.05),
        ]


_HEADER = ["polytope", "ours", "Normaliz", "ratio", "our MB", "best named engine"]


def hulls(seeds):
    title = "From points to all constituents"
    return table(title, _HEADER, _rows(hull_cases(), [], 120))


def structured(seeds):
    def rows():
        ratios = []
        yield from _rows(structured_cases(), ratios, 15)
        mean = geometric_mean(ratios)
        text = f"{mean:.0f}" + " **(miss)**" * (mean < 100)
        yield ["geometric mean where Normaliz takes 0.3 s", "", "", text, "", ""]

    title = "From rows to all constituents"
    return table(title, _HEADER, rows())


def integrals(seeds):
    def rows():
        for d, count, degree in (
            (3, 10, 5),
            (3, 10, 20),
            (4, 10, 10),
            (4, 10, 20),
            (5, 9, 10),
            (5, 9, 20),
            (7, 10, 10),
        ):
            polytope = {"points": inputs.random_points(d, count, d + count)}
            exponents = [(degree + j) // d for j in range(d)]
            ours, latte = (
                measure(job, polytope, exponents)
                for job in ("ours.integral", "peers.latte_integral")
            )
            agree(ours, latte)
            label = f"a monomial of degree {degree} over {count} points in dimension {d}; LattE"
            yield [label, seconds(ours), seconds(latte), ratio(latte, ours)]
        for label, polytope, t in (
            ("a hull in dimension 4", {"points": inputs.random_points(4, 12, 1)}, 10),
            ("Birkhoff 4x4", F.birkhoff(4), 8),
        ):
            ours, bare = (measure(job, polytope, t) for job in ("ours.listing", "ours.vectors"))
            agree(ours, bare)
            label = f"listing {ours.value} points of {label}; building the vectors alone"
            yield [label, seconds(ours), seconds(bare), ratio(bare, ours)]

    return table("Integrals and lists of points", ["job; peer", "ours", "peer", "ratio"], rows())
