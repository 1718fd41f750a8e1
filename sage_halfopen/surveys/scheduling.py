"""Batches of members, sent to an executor a few at a time and collected in order."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

from ..support.limits import current_limits
from .rows import Member, Row, survey_batch

_SECONDS = 0.25  # the time that a batch should take
_LARGEST = 1024  # members in a batch


def _prepare(executor: Any) -> int:
    """Get ``executor`` ready, and return how many batches it can work on at once."""
    client = getattr(executor, "_client", executor)  # Dask's executor wraps its client
    if hasattr(client, "register_worker_callbacks"):
        # Sage can be imported in a main thread only, and Dask runs its tasks in others.
        client.register_worker_callbacks(partial(import_module, "sage_halfopen"))
        return max(sum(client.nthreads().values()), 1)
    return int(getattr(executor, "_max_workers", None) or os.cpu_count() or 1)


def batches(members: Iterator[Member], m: int, executor: Any) -> Iterator[list[Row]]:
    """Yield the rows of the ``members`` in their order, a batch at a time."""
    most = 1 if executor is None else 2 * _prepare(executor)
    in_flight: deque[Any] = deque()
    size = 4
    try:
        while True:
            while len(in_flight) < most and (batch := list(islice(members, size))):
                job = partial(survey_batch, batch, m, dict(current_limits()))
                in_flight.append(job if executor is None else executor.submit(job))
            if not in_flight:
                return
            rows, seconds = in_flight[0]() if executor is None else in_flight[0].result()
            in_flight.popleft()
            size = max(min(int(len(rows) * _SECONDS / max(seconds, 1e-6)), 2 * size, _LARGEST), 1)
            yield rows
    finally:
        for future in in_flight if executor is not None else ():
            future.cancel()
