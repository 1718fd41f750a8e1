"""The rows for stretched coefficients, for the largest series, and for several cores."""

import math
from itertools import accumulate

from . import families as F
from .inputs import random_points
from .measure import Result, fastest, measure
from .report import agree, ratio, seconds, table

# Each with its degree, and its values at 1, 2, 3 and 6 by Pieri's rule or by lrcalc.
KOSTKA = [
    ([4, 3, 2], 13, [168, 10368, 252720, 184152276]),
    ([4, 3, 2, 1], 21, [768, 231336, 22222176, 370717867632]),
    ([5, 3, 3, 1], 26, [4158, 4596075, 1179633532, 154341889304064]),
]
HIVES = [
    ([3, 2, 1], [2, 1], [2, 1], 1, [2, 3, 4, 7]),
    ([8, 6, 5, 4, 2, 1], [5, 4, 3, 1], [5, 4, 2, 1, 1], 8, [33, 440, 3206, 189354]),
    ([8, 7, 5, 4, 3, 2, 1], [5, 4, 3, 2, 1], [5, 4, 3, 2, 1], 13, [160, 10050, 254656, 200925962]),
]
BIRKHOFF_VOLUMES = {  # OEIS A037302
    6: 14666561365176,
    7: 17832560768358341943028,
    8: 12816077964079346687829905128694016,
    9: 7658969897501574748537755050756794492337074203099,
}


def _as_skew_shape(shape):
    """Return three partitions whose Littlewood-Richardson coefficient counts standard tableaux."""
    outer = list(accumulate([1] * sum(shape)))[::-1]
    return outer, [c - 1 for c in outer[:-1]], shape


def stretched(seeds):
    def row(label, ours, peers, values):
        agree(ours, *peers, Result(0, sum(values)))
        peer = fastest(peers)
        target = 10 if peer.seconds >= 1 else 1
        times = seconds(ours), seconds(peer), ratio(peer, ours, target, 0)
        return [label, *times, f"{ours.megabytes:.0f}"]

    def rows():
        for shape, degree, values in KOSTKA:
            ones = [1] * sum(shape)
            ours = measure("ours.stretched", "gelfand_tsetlin", [shape, ones])
            limit = max(3, 11 * ours.seconds)
            patterns = F.gelfand_tsetlin((shape + [0] * len(ones))[: len(ones)], ones)
            peers = [
                measure("peers.lrcalc_stretched", _as_skew_shape(shape), degree, limit=limit),
                measure("peers.normaliz_stretched", patterns, degree, limit=limit),
            ]
            yield row(
                f"Kostka {''.join(map(str, shape))}; weight 1^{len(ones)}", ours, peers, values
            )
        for *partitions, degree, values in HIVES:
            ours = measure("ours.stretched", "hive", partitions)
            limit = max(3, 11 * ours.seconds)
            peers = [measure("peers.lrcalc_stretched", partitions, degree, limit=limit)]
            label = "hives " + "; ".join("".join(map(str, p)) for p in partitions)
            yield row(label, ours, peers, values)

    header = ["polynomial", "ours", "best peer", "ratio", "our MB"]
    return table("Stretched Kostka and Littlewood-Richardson polynomials", header, rows())


def reach(seeds):
    """Follow families as far as they go, and check the published values."""

    def row(label, ours, value, peer=None, target=0):
        if not ours.note:
            agree(ours, Result(0, value))
        if ours.note.startswith("limits"):
            return [label, ours.note, "", "", ""]
        beside = (seconds(peer), ratio(peer, ours, target)) if peer else ("", "")
        return [label, seconds(ours), f"{ours.megabytes:.0f}", *beside]

    def rows():
        fifth = measure("peers.normaliz_constituents", F.birkhoff(5))
        for k, volume in BIRKHOFF_VOLUMES.items():
            ours = measure("ours.h_star_sum", F.birkhoff(k), limit=3600)
            if k == 7:
                yield row("Birkhoff 7x7; Normaliz has the 5x5", ours, volume, fifth, 5)
            else:
                yield row(f"Birkhoff {k}x{k}", ours, volume)
        for n in range(8, 11):  # Zeilberger's product of Catalan numbers
            volume = math.prod(math.comb(2 * i, i) // (i + 1) for i in range(n - 1))
            yield row(f"flows on {n + 1} nodes", measure("ours.h_star_sum", F.flows(n)), volume)
        ours = measure("ours.series_terms", F.magic_squares(5), limit=300)
        normaliz = measure("peers.normaliz_series", F.magic_squares(5), limit=2 * ours.seconds)
        yield row("magic squares 5x5", ours, 20 + 449 + 6792 + 2750715, normaliz, 1)  # A111158
        ours = measure("ours.h_star_sum", F.base_simplex(8, 10))
        yield row("the base-8 simplex in dimension 10", ours, 8**10)

    header = ["polytope", "seconds", "MB", "Normaliz", "ratio"]
    return table("How far the series reaches", header, rows())


def cores(seeds):
    def rows():
        for label, polytope in (
            ("16 points in dimension 10", {"points": random_points(10, 16, 26)}),
            ("the base-8 simplex in dimension 10", F.base_simplex(8, 10)),
            ("Birkhoff 8x8", F.birkhoff(8)),
        ):
            one, *two = (
                measure("ours.on_cores", polytope, how, limit=120)
                for how in ("one thread", "two threads", "dask")
            )
            agree(one, *two)
            yield [label, seconds(one), *(ratio(one, each, 1.6, 2) for each in two)]

    header = ["polytope", "one thread", "gain by two threads", "gain by two Dask workers"]
    return table("One h*-vector on two cores", header, rows())
