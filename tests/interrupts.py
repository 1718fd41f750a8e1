"""Interrupt a job again and again, as an impatient user does."""

import gc
import itertools
import signal
import sys

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm


def _with_an_alarm_at_call(number, job):
    """Run the job, and ring the alarm when it enters a Python function for the given time."""
    calls = itertools.count(1)

    def count(frame, event, argument):
        if event == "call" and next(calls) == number:
            signal.raise_signal(signal.SIGALRM)

    gc.disable()  # its callbacks would be counted, and they drop any exception
    try:
        sys.setprofile(count)
        return job()
    finally:
        sys.setprofile(None)
        gc.enable()


def _with_an_alarm_after(seconds, job):
    try:
        alarm(seconds)
        return job()
    finally:
        cancel_alarm()


def after_interrupts(job):
    """
    Interrupt the job later and later, and return its result once it gets through.

    The first interrupts are placed by counting calls, so they strike on a machine of any speed. The
    others come from a timer, which can also strike inside compiled code. A quick job may escape
    those, and nothing is asserted about them.
    """
    for number in (2, 4, 8, 16):
        with pytest.raises(AlarmInterrupt):
            _with_an_alarm_at_call(number, job)
    for attempt in itertools.count():
        try:
            return _with_an_alarm_after(0.0005 * 1.4**attempt, job)
        except AlarmInterrupt:
            continue
