"""
Budgets, at which a job gives way to another.

Work is counted in steps, and :mod:`.costs` gives each a nominal time. No clock is read. So a job
that fits a budget on one machine fits it on all, however busy they are.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from .costs import PYTHON_INTEGERS, expected

__all__ = ["budget", "expected", "foresee", "left", "slowdown", "spend", "spent", "turn"]


class _Account(threading.local):
    spent: int = 0
    due: float = math.inf
    decides: bool = False  # whether a result may depend on an open budget


_account = _Account()


class _Overdue(Exception):
    pass


def spent() -> int:
    """Return the nominal nanoseconds that this thread has worked."""
    return _account.spent


def left() -> float:
    """Return the nominal nanoseconds that are left in the innermost :func:`budget`."""
    return _account.due - _account.spent


def spend(**steps: int) -> None:
    """Count steps that are done, and leave a :func:`budget` that is used up."""
    _account.spent += min(expected(**steps), 10**18)
    if _account.spent > _account.due:
        raise _Overdue


def foresee(**steps: int) -> None:
    """Leave a :func:`budget` that so many more steps would exceed."""
    if expected(**steps) > left():
        raise _Overdue


def slowdown() -> int:
    """
    Return what a step counts for in a kernel that has overflowed, and so is interpreted.

    Only the compiled core overflows. A result must not depend on that, so within a :func:`budget`
    such a step counts as any other.
    """
    return 1 if _account.decides else PYTHON_INTEGERS


@contextmanager
def turn(nanoseconds: float, decides: bool = False) -> Iterator[None]:
    """Skip the rest of the block after that much work. Finished steps stay in their caches."""
    outer, own, decided = _account.due, _account.spent + nanoseconds, _account.decides
    try:
        _account.due, _account.decides = min(outer, own), decided or decides
        yield
    except _Overdue:
        if outer <= own:
            raise
    finally:
        _account.due, _account.decides = outer, decided


def budget(nanoseconds: float) -> AbstractContextManager[None]:
    """Return a :func:`turn` on whose outcome more than speed may depend, such as a printed form."""
    return turn(nanoseconds, decides=True)
