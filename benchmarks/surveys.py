"""The rows for surveys and dual codes."""

import random

from .inputs import hermite_forms
from .measure import fastest, measure
from .report import agree, ratio, seconds, table


def survey(seeds):
    def rows():
        members = len(hermite_forms(4, 16))
        ours = measure("ours.survey", 4, [16], 0, 0)
        normaliz = measure("peers.normaliz_survey", 4, 16, limit=600)
        agree(ours, normaliz)
        rates = (f"{members / result.seconds:.0f} a second" for result in (ours, normaliz))
        yield ["d = 4; volume 16; m = 0: ours and Normaliz", *rates, ratio(normaliz, ours, 10), 10]
        for m, top in ((0, 32), (1, 16)):
            volumes = list(range(1, top + 1))
            one, two = (
                fastest(measure("ours.survey", 4, volumes, m, n, limit=600) for _ in range(2))
                for n in (1, 2)
            )
            agree(one, two)
            label = f"d = 4; to volume {top}; m = {m}: two workers and one"
            yield [label, *(f"{seconds(x)} s" for x in (two, one)), ratio(one, two, 1.6), 1.6]
        short, long = (
            measure("ours.survey", 4, list(range(1, top + 1)), 0, 0, True) for top in (12, 32)
        )
        sizes = (f"{result.megabytes:.1f} MB" for result in (short, long))
        yield ["memory with a checkpoint: to volume 12 and to 32", *sizes, "", ""]

    return table("Surveys", ["comparison", "first", "second", "ratio", "target"], rows())


def codes(seeds):
    def row(label, result, target=None):
        mark = " **(miss)**" * bool(target and result.seconds > target)
        return [label, seconds(result) + mark, target or "", f"{result.megabytes:.0f}"]

    def rows():
        for rank in (2, 4):
            rng = random.Random(rank)
            matrix = [[rng.randrange(12) for _ in range(40)] for _ in range(rank)]
            for period, (job, target) in enumerate([("a count", 1), ("the least period", 3)]):
                result = measure("ours.congruences", matrix, 12, period)
                label = f"{job} in dimension 40; {rank} rows modulo 12"
                yield row(label, result, target if rank == 2 else None)
        for d, target in ((5, None), (6, 120), (7, None)):
            result = measure("ours.survey", d, None, 0, 2, True, [9, 2], limit=900)
            yield row(f"the survey of the codes ({d}; 9; 2)", result, target)

    return table("Dual codes", ["job", "seconds", "target", "MB"], rows())
