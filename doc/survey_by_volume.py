"""The surveys by volume, for ``survey_periods.py``."""

from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor

from sage_halfopen import HalfOpenParallelepiped, parallelepipeds, period_survey

# Every volume up to a bound, for m = 0, 1, 2, with the order of the generators ignored.
BOUNDS = {2: 600, 3: 64, 4: 48, 5: 16}
# Further volumes for m = 0. A collapse needs one that is divisible by a d-th power.
FURTHER = {
    3: [n for n in range(65, 129) if not (n % 8 and n % 27 and n % 125)],
    4: [64, 80, 81],
    5: [32],
}


def periods_taken(survey):
    """Return the denominators of the periods, from that of the third highest coefficient down."""
    taken = defaultdict(set)
    for record in survey:
        for k, period in enumerate(record.periods[:-2]):
            taken[k].add(period.denominator())
    return " / ".join(" ".join(map(str, sorted(taken[k]))) for k in sorted(taken, reverse=True))


def tables(folder):
    ranges, collapses = [], []

    def run(family, d, volumes, m, name):
        with ProcessPoolExecutor() as pool:
            survey = period_survey(family, m, pool, folder / f"{name}-d{d}-m{m}.txt")
        assert not survey.past_limits()
        classes = {}
        for record in survey.collapses():
            P = record.parallelepiped()
            if P in parallelepipeds(d, P.volume(), ordered=False):
                classes[P] = record
        ranges.append([d, volumes, m, len(survey), len(classes), periods_taken(survey)])
        for P, record in classes.items():
            generators = " ".join(map(str, record.generators))
            group, periods = (" ".join(map(str, x)) for x in (record.invariants, record.periods))
            collapses.append([m, P.volume(), generators, group, periods])
        print(*ranges[-1], flush=True)

    for d, bound in BOUNDS.items():
        family = [P.generators() for P in parallelepipeds(d, range(1, bound + 1), ordered=False)]
        for m in range(3):
            run(map(HalfOpenParallelepiped, family), d, f"1 to {bound}", m, "all")
    for d, volumes in FURTHER.items():
        run(parallelepipeds(d, volumes), d, " ".join(map(str, volumes)), 0, "further")
    yield "ranges", "d, volumes, m, members, collapses, denominators", ranges
    yield "collapses", "m, volume, generators, group, periods from `c_0` up", collapses
