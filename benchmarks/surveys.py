"""The rows for surveys."""

from .inputs import hermite_forms
from .measure import measure
from .report import agree, ratio, seconds, table


def survey(seeds):
    def rows():
        members = len(hermite_forms(4, 16))
        ours = measure("ours.survey", 4, [16], 0)
        runs = [measure("peers.normaliz_survey", 4, 16, threads, limit=600) for threads in (1, 2)]
        normaliz = min(runs, key=lambda result: result.seconds)
        agree(ours, normaliz)
        rates = (f"{members / result.seconds:.0f} a second" for result in (ours, normaliz))
        yield ["d = 4 and volume 16: ours and Normaliz", *rates, ratio(normaliz, ours, 10), 10]
        one, two = (measure("ours.survey", 4, list(range(1, 23)), n, limit=600) for n in (1, 2))
        agree(one, two)
        times = (f"{seconds(result)} s" for result in (two, one))
        yield ["d = 4 to volume 22: two workers and one", *times, ratio(one, two, 1.6), 1.6]
        short, long = (measure("ours.survey", 4, list(range(1, n + 1)), 0, True) for n in (12, 22))
        sizes = (f"{result.megabytes:.1f} MB" for result in (short, long))
        yield ["memory with a checkpoint: to volume 12 and to 22", *sizes, "", ""]

    return table("Surveys with m = 0", ["comparison", "first", "second", "ratio", "target"], rows())
