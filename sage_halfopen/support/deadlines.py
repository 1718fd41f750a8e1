"""Deadlines, at which a job gives way to another. Counting progress is what notices them."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_due: ContextVar[float] = ContextVar("deadline", default=math.inf)


class _Overdue(Exception):
    pass


def clock() -> float:
    """Return the seconds that this thread has worked. A busy machine does not move them."""
    return time.thread_time()


def give_way(ahead: float = 0.0) -> None:
    """
    Leave the :func:`deadline` that has passed, or that a step of ``ahead`` seconds would pass.
    """
    due = _due.get()
    if due < math.inf and clock() + ahead > due:
        raise _Overdue


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Skip the rest of the block after about that long. Finished steps stay in their caches."""
    outer, own = _due.get(), clock() + seconds
    token = _due.set(min(outer, own))
    try:
        yield
    except _Overdue:
        if outer <= own:
            raise
    finally:
        _due.reset(token)
