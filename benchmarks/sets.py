"""The rows for sets that are no single polytope, and for reading files."""

from statistics import geometric_mean

from .measure import measure
from .report import agree, figure, ratio, seconds, table


def _union(count):
    shapes = ["x + 2y <= n", "2x + y <= n", "x >= 3y", "y >= 4x + 1", "x + y >= n + 5"]
    return f"0 <= x <= n and 0 <= y <= n and ({' or '.join(shapes[:count])})", "x y", "n", ""


# Each text is in the language of both sides, and is followed by its variables, its parameters,
# and the names under a quantifier.
CASES = {
    "a tiled loop": ("0 <= i < n and 4*floor(i/4) <= j < min(4*floor(i/4) + 4, n)", "i j", "n", ""),
    "a tiled triangle": (
        "0 <= 32a < n and 0 <= b <= a and 32a <= i < min(32a + 32, n) "
        "and 32b <= j <= min(32b + 31, i)",
        "a b i j",
        "n",
        "",
    ),
    "a tiled matrix product": (
        "0 <= 8a < n and 0 <= 8b < m and 8a <= i < min(8a + 8, n) and 8b <= j < min(8b + 8, m) "
        "and 0 <= k < n",
        "a b i j k",
        "n m",
        "",
    ),
    "a stride": ("0 <= j <= i < n and (i + j) % 3 = 0", "i j", "n", ""),
    "two strides and a min": (
        "0 <= i < n and i % 2 = 0 and 0 <= j < min(i, m) and j % 3 = 1",
        "i j",
        "n m",
        "",
    ),
    "a band without its diagonal": (
        "0 <= i < n and max(0, i - m) <= j < min(n, i + m) and i != j",
        "i j",
        "n m",
        "",
    ),
    **{f"a union of {count} polytopes": _union(count) for count in range(2, 6)},
    "the footprint of 3i + 5j": ("0 <= i <= n and 0 <= j <= n and x = 3i + 5j", "x", "n", "i j"),
    "the cache lines of a triangle": (
        "0 <= j <= i < n and x = i and y = floor(j/8)",
        "x y",
        "n",
        "i j",
    ),
}


def sets(seeds):
    def rows():
        ratios = []
        for label, case in CASES.items():
            ours, barvinok = (
                measure(job, *case) for job in ("ours.set_formula", "peers.barvinok_set")
            )
            agree(ours, barvinok)
            ratios.append(barvinok.seconds / ours.seconds)
            yield [label, seconds(ours), seconds(barvinok), ratio(barvinok, ours, 1 / 3, 0)]
        yield ["geometric mean", "", "", figure(geometric_mean(ratios), 1)]

    return table(
        "From text to a formula at the integers", ["set", "ours", "barvinok", "ratio"], rows()
    )


def files(seeds):
    def rows():
        for kind, usual in (
            ("normaliz", 10**4),
            ("latte-vrep", 10**4),
            ("cdd", 10**4),
            ("palp", 10**5),
        ):
            small, large = (
                measure("ours.reading", kind, count, limit=300, repeat=count == usual)
                for count in (usual, 10 * usual)
            )
            sizes = f"{small.megabytes:.0f}", f"{large.megabytes:.0f}"
            yield [kind, usual, seconds(small), figure(large.seconds / small.seconds), *sizes]

    header = [
        "format",
        "points or matrices",
        "seconds",
        "growth at 10 times",
        "MB",
        "MB at 10 times",
    ]
    return table("Reading files; a PALP list also gives its h*-vectors", header, rows())
