"""
Values that hold within a ``with`` block, and that no interrupt can leave behind.

Python may deliver Ctrl-C just after a block has been entered, or just before it is cleaned up, and
then the clean-up never runs. A budget that was left behind in this way would stop every later job.

So a block remembers the call in which it stands. The interrupt ends that call too, and a block
whose call has ended is dropped when its value is next asked for. For the same reason a block must
not hold a ``yield``, or stand in a function that catches the interrupt.
"""

from __future__ import annotations

import os
import sys
import threading
from types import FrameType
from typing import Generic, TypeVar

T = TypeVar("T")


class _Blocks(threading.local):
    def __init__(self) -> None:
        self.open: list[tuple[FrameType, object]] = []


def _is_running(call: FrameType) -> bool:
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame is not call:
        frame = frame.f_back
    return frame is not None


class Scoped(Generic[T]):
    """A value for each thread, which is the ``default`` outside all blocks."""

    def __init__(self, default: T) -> None:
        self._default, self._blocks = default, _Blocks()
        # A pool forks its workers at its first task, perhaps in a block that is none of theirs.
        os.register_at_fork(after_in_child=self._forget)

    def _forget(self) -> None:
        self._blocks = _Blocks()

    def get(self) -> T:
        """Return the value of the innermost block."""
        blocks = self._blocks.open
        while blocks:
            call, value = blocks[-1]
            if _is_running(call):
                return value  # type: ignore[return-value]
            blocks.pop()
        return self._default


class Block(Generic[T]):
    """A block in which a :class:`Scoped` has another value."""

    def __init__(self, scoped: Scoped[T], value: T) -> None:
        self._open, self._value = scoped._blocks.open, value

    def __enter__(self) -> None:
        self._depth = len(self._open)
        self._open.append((sys._getframe(1), self._value))

    def __exit__(self, *exception: object) -> bool | None:
        del self._open[self._depth :]
        return None
