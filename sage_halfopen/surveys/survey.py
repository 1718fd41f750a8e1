"""The survey itself: members in, records out, by way of an executor and a checkpoint."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing
from typing import Any

from ..geometry.parallelepiped import HalfOpenParallelepiped
from ..support import arguments
from ..support.progress import Progress
from .checkpoints import Checkpoint
from .families import ParallelepipedFamily
from .results import PeriodSurvey
from .rows import Member, Row
from .scheduling import batches


def _members(family: Any) -> Iterator[Member]:
    if isinstance(family, ParallelepipedFamily):
        for generators in family._generator_tuples():
            yield generators, ()
        return
    for i, P in enumerate(family):
        if not isinstance(P, HalfOpenParallelepiped):
            raise TypeError(f"member {i} of family is {P!r}; give a HalfOpenParallelepiped")
        yield P._box.generators, tuple(P._flipped)


def _size(family: Any) -> int | None:
    """Return the number of members, if that takes no work."""
    if isinstance(family, ParallelepipedFamily):
        return int(family.cardinality()) if family._ordered else None
    return len(family) if isinstance(family, (list, tuple)) else None


def period_survey(family: Any, m: Any = 0, executor: Any = None, checkpoint: Any = None) -> Any:
    r"""
    Return the minimal period of every coefficient of the ``m``-th moment, over a family.

    For ``m > 0`` these are the exact periods for generic `z`. The records and their order do
    not depend on how the survey ran. A member that hits one of the :data:`limits` is recorded
    as such.

    INPUT:

    - ``family`` -- an iterable of parallelepipeds, such as :func:`parallelepipeds` gives
    - ``m`` -- (default: 0) the order of the moment
    - ``executor`` -- (optional) a ``concurrent.futures`` executor or a Dask client
    - ``checkpoint`` -- (optional) the name of a file to which records go as they are found.
      After any interruption, the same call goes on where the file ends.

    OUTPUT: a :class:`PeriodSurvey`

    EXAMPLES:

    Among primitive generators, the first collapse of the common period is in dimension 4::

        sage: from sage_halfopen import *
        sage: period_survey(parallelepipeds(3, range(1, 9))).collapses()
        Periods for m = 0: 0 records
        sage: found = period_survey(parallelepipeds(4, 16, ordered=False)).collapses()
        sage: [(record.generators, record.period) for record in found]
        [(((1, 0, 0, 0), (0, 1, 0, 0), (2, 3, 4, 0), (3, 2, 0, 4)), 1/2)]
    """
    m = arguments.natural(m, "m")
    if isinstance(family, (HalfOpenParallelepiped, str)) or not hasattr(family, "__iter__"):
        raise TypeError(f"family is {family!r}; give parallelepipeds(d, volume), or a list of them")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor is {executor!r}; give ProcessPoolExecutor() or a Dask client")
    members = _members(family)

    def run(keep: Callable[[list[Row]], None], done: int) -> None:
        work: Any = batches(members, m, executor)
        with closing(work), Progress("survey", _size(family), "members") as progress:
            progress.advance(done)
            for rows in work:
                keep(rows)
                progress.advance(len(rows))

    if checkpoint is None:
        found: list[Row] = []
        run(found.extend, 0)
        return PeriodSurvey(m, found.__iter__, len(found))
    file = Checkpoint(
        checkpoint, m, family._label() if isinstance(family, ParallelepipedFamily) else None
    )
    file.skip_recorded(members)
    if not file.finished:
        with file.writing():
            run(file.append, file.count)
    return PeriodSurvey(m, file.rows, file.count)
