"""Interrupt a job again and again, as an impatient user does."""

import gc
import itertools
import signal
import sys

from cysignals.alarm import AlarmInterrupt


def _with_an_alarm_at_call(number, job):
    """Run the job, and ring the alarm when it enters a Python function for the given time."""
    calls = itertools.count(1)

    def count(frame, event, argument):
        if event == "call" and next(calls) == number:
            signal.raise_signal(signal.SIGALRM)

    # A finalizer drops an alarm, and pytest would keep it. While the last alarm is kept, an old
    # cysignals collects all garbage whenever an integer is freed, and the job never ends.
    hook, sys.unraisablehook = sys.unraisablehook, lambda dropped: None
    gc.disable()  # its callbacks would be counted too
    try:
        sys.setprofile(count)
        return job()
    finally:
        sys.setprofile(None)
        gc.enable()
        sys.unraisablehook = hook


def after_interrupts(job):
    """
    Interrupt the job later and later, and return its result once it gets through.

    The interrupts are placed by counting calls, so they strike on a machine of any speed.
    """
    for interrupts in itertools.count():
        try:
            found = _with_an_alarm_at_call(2 ** (interrupts + 1), job)
        except AlarmInterrupt:
            continue
        assert interrupts >= 3
        return found
