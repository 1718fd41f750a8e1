"""Ctrl-C that cannot corrupt memory."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from cysignals.pysignals import changesignal, getossignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt


def _raise_interrupt(number: int, frame: Any) -> None:
    python_check_interrupt(number, frame)  # raises one that Sage's handler had already noted
    raise KeyboardInterrupt


def _raise_alarm(number: int, frame: Any) -> None:
    raise AlarmInterrupt


@contextmanager
def between_instructions() -> Iterator[None]:
    """
    Let Ctrl-C and Sage's ``alarm`` strike only between two Python instructions.

    Sage's handler jumps out of PARI wherever it is, and that crashes the process if PARI's
    wrapper was making a Python object. Code that makes many short calls spends much of its
    time there, and loses nothing by letting each call finish.
    """
    with ExitStack() as stack:
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and signal.getsignal(signal.SIGINT) is python_check_interrupt:
            if getossignal(signal.SIGALRM) == getossignal(signal.SIGINT):
                stack.enter_context(changesignal(signal.SIGALRM, _raise_alarm))
            stack.enter_context(changesignal(signal.SIGINT, _raise_interrupt))
        yield
