"""Ctrl-C that cannot corrupt memory."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cysignals.pysignals import getossignal, setossignal, setsignal
from cysignals.signals import AlarmInterrupt, python_check_interrupt


def _interrupt(number: int, frame: Any) -> None:
    python_check_interrupt(number, frame)  # raises one that Sage's handler had already noted
    raise AlarmInterrupt if number == signal.SIGALRM else KeyboardInterrupt


def _sage_handlers() -> list[tuple[int, Any, Any]]:
    """Return the signals that Sage now handles, with their handlers in Python and in the system."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not python_check_interrupt:
        return []
    # This runs Python's pending handlers. Sage leaves one pending after some interrupts that it
    # has already raised, and ours would take that for a new Ctrl-C.
    signal.pthread_sigmask(signal.SIG_BLOCK, ())
    ctrl_c, alarm = getossignal(signal.SIGINT), getossignal(signal.SIGALRM)
    handlers: list[tuple[int, Any, Any]] = [(signal.SIGINT, python_check_interrupt, ctrl_c)]
    # Other libraries alter a handler's flags, which equality would compare and the text omits.
    if repr(alarm) == repr(ctrl_c):
        # The alarm is taken first and given back last, since Sage reports it to Python as Ctrl-C.
        # It keeps a handler in Python: none would mean the system's default for an instant, and
        # that ends the process.
        handlers.insert(0, (signal.SIGALRM, _interrupt, alarm))
    return handlers


@contextmanager
def between_instructions(wait: bool = False) -> Iterator[None]:
    """
    Let Ctrl-C and Sage's ``alarm`` strike only between two Python instructions.

    Sage's handler jumps out of PARI wherever it is, and that crashes the process if PARI's
    wrapper was making a Python object. Code that makes many short calls spends much of its
    time there, and loses nothing by letting each call finish.

    With ``wait`` they strike only after the block, which must be short and not inside
    another.
    """
    saved = _sage_handlers()
    waiting: list[int] = []

    def restore() -> None:
        for number, handler, system in saved[::-1]:
            if signal.getsignal(number) not in (strike, handler):
                continue  # not taken yet, or given back and taken by another
            if number == signal.SIGINT:
                setsignal(number, handler, system)
            else:  # setsignal blocks the signal, and so diverts it to any other thread
                signal.signal(number, handler)
                setossignal(number, system)

    def strike(number: int, frame: Any) -> None:
        if wait:
            waiting.append(number)
            return
        restore()  # here, since the exception may land in the very code that would do it
        _interrupt(number, frame)

    try:
        for number, _, _ in saved:
            signal.signal(number, strike)
        yield
    finally:
        try:
            restore()
        except KeyboardInterrupt:
            restore()
            raise
        if waiting:
            _interrupt(waiting[0], None)
