"""
Budgets, at which a job gives way to another.

Work is counted in steps, and :mod:`.costs` gives each a nominal time. No clock is read. So a job
that fits a budget on one machine fits it on all, however busy they are.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NoReturn

from .costs import PYTHON_INTEGERS, expected


class Account:
    """The work of one thread."""

    spent: int = 0
    due: float = math.inf
    decides: bool = False  # whether a result may depend on an open budget
    listener: Callable[[int], None] | None = None  # which is told of all work


class _Local(threading.local):
    def __init__(self) -> None:
        self.account = Account()


_local = _Local()
# A pool forks its workers at its first task, perhaps within a turn that is none of their concern.
os.register_at_fork(after_in_child=lambda: setattr(_local, "account", Account()))


class _Overdue(Exception):
    pass


def spent() -> int:
    """Return the nominal nanoseconds that this thread has worked."""
    return _local.account.spent


def left() -> float:
    """Return the nominal nanoseconds that are left in the innermost :func:`budget`."""
    return _local.account.due - _local.account.spent


def account() -> Account:
    """Return the account of this thread."""
    return _local.account


def spend(**steps: int) -> None:
    """Count steps that are done, and leave a :func:`budget` that is used up."""
    own, nanoseconds = _local.account, min(expected(**steps), 10**18)
    own.spent += nanoseconds
    if own.listener is not None:
        own.listener(nanoseconds)
    if own.spent > own.due:
        raise _Overdue


def foresee(**steps: int) -> None:
    """Leave a :func:`budget` that so many more steps would exceed."""
    if expected(**steps) > left():
        raise _Overdue


def give_up() -> NoReturn:
    """Leave the innermost :func:`budget`, which work that was done elsewhere has exceeded."""
    raise _Overdue


def slowdown() -> int:
    """
    Return what a step counts for in a kernel that has overflowed, and so is interpreted.

    Only the compiled core overflows. A result must not depend on that, so within a :func:`budget`
    such a step counts as any other.
    """
    return 1 if _local.account.decides else PYTHON_INTEGERS


@contextmanager
def turn(nanoseconds: float, decides: bool = False) -> Iterator[None]:
    """Skip the rest of the block after that much work. Finished steps stay in their caches."""
    own = _local.account
    outer, due, decided = own.due, own.spent + nanoseconds, own.decides
    try:
        own.due, own.decides = min(outer, due), decided or decides
        yield
    except _Overdue:
        if outer <= due:
            raise
    finally:
        own.due, own.decides = outer, decided


def budget(nanoseconds: float) -> AbstractContextManager[None]:
    """Return a :func:`turn` on whose outcome more than speed may depend, such as a printed form."""
    return turn(nanoseconds, decides=True)
