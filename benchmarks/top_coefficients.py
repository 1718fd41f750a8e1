"""The rows for the highest coefficients alone."""

import math
from statistics import geometric_mean

from . import inputs
from .measure import measure
from .report import agree, ratio, seconds, table


def top(seeds):
    def rows():
        for kind, make, size, dimensions, allowed in (
            ("parallelepiped", inputs.random_matrix, 50, (4, 5, 10, 20, 30), {20: 10}),
            ("simplex", inputs.random_simplex, 100, (3, 5, 10, 11, 20), {10: 60, 11: 60}),
        ):
            before = None
            for d in dimensions:
                data = make(d, size, 1)
                ours = measure("ours.top", kind, data, 3, limit=120)
                whole = measure("ours.top", kind, data, 3, True, limit=10, repeat=False)
                agree(ours, whole)
                slope = (
                    math.log(ours.seconds / before[1]) / math.log(d / before[0]) if before else None
                )
                before = d, ours.seconds
                yield [
                    f"{kind} of dimension {d}; entries up to {size}",
                    seconds(ours) + " **(miss)**" * (ours.seconds > allowed.get(d, math.inf)),
                    f"{ours.megabytes:.0f}",
                    "" if slope is None else f"{slope:.1f}",
                    "past the limits" if whole.note.startswith("limits") else seconds(whole),
                ]

    header = ["input", "seconds", "MB", "exponent", "whole constituent"]
    return table("The top three coefficients at t = 22/7", header, rows())


def knapsacks(seeds):
    def rows():
        ratios = []
        for n, k in ((10, 3), (10, 8), (20, 6), (20, 12), (30, 10), (50, 3), (50, 10), (50, 20)):
            for label, parts in (
                ("1 to n", list(range(1, n + 1))),
                ("random to 1000", inputs.random_parts(n, 1000, n)),
                ("smooth", inputs.smooth_parts(n, n)),
            ):
                ours = measure("ours.top", "knapsack", parts, k)
                latte = measure("peers.latte_knapsack", parts, k, limit=10)
                agree(ours, latte)
                if 0.3 <= latte.seconds < math.inf:
                    ratios.append(latte.seconds / ours.seconds)
                times = seconds(ours), seconds(latte), ratio(latte, ours, 1, 0)
                yield [f"top {k} of {n} parts; {label}", *times]
        yield ["geometric mean where LattE takes 0.3 s", "", "", f"{geometric_mean(ratios):.0f}"]

    title = "Knapsacks"
    return table(title, ["job", "ours", "LattE", "ratio"], rows())
