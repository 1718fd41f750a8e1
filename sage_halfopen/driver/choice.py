"""
The choice among engines for one region, made anew for each question.

A small job goes straight to the first engine. Otherwise the one with the least estimate runs, and
if a limit stops it, the next. Some engines must study the region before they have an estimate. They
do so in turns of growing length, until each has had a fixed share of the time that the best one
expects to need. If such an engine then takes far longer than it said, the choice is made again.

All times are the nominal nanoseconds of :mod:`.budgets`, so the choice is the same in every run.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Generic, Protocol, TypeVar

from .budgets import budget, spend, spent, turn
from .costs import expected
from .limits import LimitError
from .progress import Progress

T = TypeVar("T")
Question = TypeVar("Question")
Asked = TypeVar("Asked", contravariant=True)

#: An estimate that stands for a job without end.
HOPELESS = 10**30

_SMALL = expected(millisecond=3)  # a job that takes no longer than a comparison of the engines
_NEGLIGIBLE = expected(microsecond=400)  # a job that is small however often it comes
_PATIENCE = 10 * _SMALL  # the work on small jobs after which a comparison may pay
_FIRST_TURN = expected(millisecond=1)
_A_MOMENT = expected(millisecond=250)  # of study for an estimate alone, such as a repr needs
_LONG = expected(millisecond=300)  # a job that may take long enough for a bar
_SHARE = 20  # the best estimate, over the study that each other engine may have
_FAR_BEHIND = 10  # times the best estimate, from which an engine gets only an eighth of that study
_OVERRUN = 3  # times its estimate, after which a studied engine is stopped


class Contender(Protocol[Asked]):
    """What the choice needs to know of an engine."""

    algorithm: str
    #: Whether its estimates rest on study, and so may be far too low.
    studies: bool
    #: The time for which the others study first, since its own first step is long or seldom pays.
    handicap: int

    def estimate(self, question: Asked) -> float | None:
        """Return at once the time for an answer, or ``None``; raise if that is past a limit."""

    def study(self, question: Asked) -> None:
        """Do one more step of the work that makes the estimate possible, or better."""

    def is_sure(self, question: Asked) -> bool:
        """Tell whether more study would leave the estimate, which exists, as it is."""

    def subject(self, question: Asked) -> Hashable:
        """Name what the next step studies. Engines that name the same share their turns."""

    def setup_cost(self) -> int:
        """Return the part of the estimate that only the first answer has to pay."""


Engine = TypeVar("Engine", bound=Contender)


class Refusals(LimitError):
    """A limit has stopped each engine. ``by_engine`` has their errors, in the order they came."""

    def __init__(self, by_engine: dict[Contender, LimitError]) -> None:
        super().__init__(str(next(iter(by_engine.values()))))
        self.by_engine = by_engine


class Choice(Generic[Question, Engine]):
    """The choice among the engines that the ``makers`` return. Only the first is made at once."""

    def __init__(self, makers: Sequence[Callable[[], Engine]]) -> None:
        self._makers, self.first = makers, makers[0]()
        self._studied: dict[Hashable, int] = {}
        self._answered = 0  # the work on answers, which study and set-ups may match
        self._has_failed_trial = False
        self._last: tuple[Engine, dict[Engine, float], dict[Engine, LimitError]] | None = None

    @cached_property
    def engines(self) -> list[Engine]:
        """All the engines."""
        return [self.first, *(make() for make in self._makers[1:])]

    def _estimates(
        self, question: Question, refusals: dict[Engine, LimitError]
    ) -> dict[Engine, float]:
        """Return the time that each engine expects to need, but for those that refuse."""
        found = {}
        for engine in self.engines:
            if engine in refusals:
                continue
            try:
                estimate = engine.estimate(question)
                found[engine] = math.inf if estimate is None else min(estimate, HOPELESS)
            except LimitError as refusal:
                refusals[engine] = refusal
        return found

    def _study(
        self, question: Question, times: dict[Engine, float], refusals: dict[Engine, LimitError]
    ) -> bool:
        """Give a turn to the engine that has had the least, and tell whether any deserved one."""
        allowed = (min(times.values()) + self._answered) / _SHARE
        far_behind = _FAR_BEHIND * min(times.values())
        had = {
            engine: self._studied.get(engine.subject(question), engine.handicap)
            for engine, time in times.items()
            if time == math.inf or not engine.is_sure(question)
        }
        for behind, time in times.items():
            if far_behind < time < math.inf and had.get(behind, 0) > max(allowed / 8, _PATIENCE):
                del had[behind]
        engine = min(had, key=had.__getitem__, default=None)
        if engine is None or 1.25 * had[engine] + _FIRST_TURN / 2 > allowed:
            return False
        subject, start, is_done = engine.subject(question), spent(), False
        alike = [other for other in times if other.subject(question) == subject]
        length = min(_FIRST_TURN + had[engine], allowed - had[engine])
        try:
            with turn(math.inf if len(alike) == len(times) else length):
                engine.study(question)
                spend(call=10)
                is_done = True
        except LimitError as refusal:
            refusals.update(dict.fromkeys(alike, refusal))
        finally:
            # A turn that was given up early still counts, or the next would be no longer.
            used = spent() - start
            self._studied[subject] = had[engine] + int(used if is_done else max(used, length))
        return True

    def _attempt(
        self, engine: Engine, job: Callable[[Engine], T], allowed: float, estimate: float = 0
    ) -> list[T]:
        """
        Return the answer in a list, which is empty if it would take more than is ``allowed``.

        A job with a long ``estimate`` gets one bar, and the bars of its stages stay away.
        """
        if _LONG < estimate < HOPELESS:
            with (
                Progress(engine.algorithm, int(estimate), "steps") as bar,
                turn(math.inf, bar.show),
            ):
                return self._attempt(engine, job, allowed)
        start = spent()
        with turn(allowed):
            found = job(engine)
            self._answered += spent() - start
            return [found]
        return []

    def _small_job(
        self, question: Question, job: Callable[[Engine], T], refusals: dict[Engine, LimitError]
    ) -> list[T]:
        """Let the first engine answer if the job is small. Without an estimate, it just tries."""
        small = _SMALL if self._answered < _PATIENCE else _NEGLIGIBLE
        try:
            estimate = self.first.estimate(question)
            if estimate is None and not self._has_failed_trial and small == _SMALL:
                found = self._attempt(self.first, job, small)
                if not found:
                    self.note_failed_trial(question)
                return found
            if estimate is not None and estimate <= small:
                return self._attempt(self.first, job, _PATIENCE if self.first.studies else math.inf)
        except LimitError as refusal:
            refusals[self.first] = refusal
        return []

    def note_failed_trial(self, question: Question) -> None:
        """
        Record that the algorithm of the first engine has been tried, and was not done at once.
        """
        self._has_failed_trial = True
        self._studied.setdefault(self.first.subject(question), _SMALL)

    def note_small_job(self) -> None:
        """Record that the algorithm of the first engine has answered, with no comparison."""
        self._last = self.first, {}, {}

    def answer(self, question: Question, job: Callable[[Engine], T]) -> T:
        """Return ``job`` of the best engine for the ``question``, or raise :class:`Refusals`."""
        refusals: dict[Engine, LimitError] = {}
        if found := self._small_job(question, job, refusals):
            self.note_small_job()
            return found[0]
        wasted: dict[Engine, float] = {}
        while estimates := self._estimates(question, refusals):
            times = {engine: max(time, wasted.get(engine, 0)) for engine, time in estimates.items()}
            if self._study(question, times, refusals):
                continue
            # Many answers may repay a set-up that no single one does.
            best = min(times, key=lambda e: times[e] - min(self._answered, e.setup_cost()))
            is_watched = best.studies and len(times) > 1
            allowed = _OVERRUN * times[best] + _PATIENCE if is_watched else math.inf
            # To stop it sooner than this would save little beside what any other engine needs.
            others = [time for engine, time in times.items() if engine is not best]
            if (rival := min(others, default=HOPELESS)) < HOPELESS:
                allowed = max(allowed, min(2 * rival / _SHARE, _LONG))
            try:
                if found := self._attempt(best, job, allowed, times[best]):
                    self._last = best, times, refusals
                    return found[0]
            except LimitError as refusal:
                refusals[best] = refusal
            wasted[best] = allowed
        raise Refusals(dict(refusals.items()))

    def estimate(self, question: Question, may_study: bool = False) -> int:
        """Return the least estimate. The first engine's will do, if that is negligible."""
        refusals: dict[Engine, LimitError] = {}
        if not self.first.studies and (first := self.first.estimate(question) or 0) <= _NEGLIGIBLE:
            return int(first)
        with budget(_A_MOMENT):
            while may_study and (times := self._estimates(question, refusals)):
                # No run will correct a hopeful estimate here. So the least one may be studied for
                # as long as it claims to need.
                best = min(times, key=times.__getitem__)
                may_study = self._study(question, times, refusals) or self._study(
                    question, {best: _SHARE * times[best]}, refusals
                )
                spend(call=10)
        return int(min([HOPELESS, *self._estimates(question, refusals).values()]))

    def report(self, what: str) -> str:
        """Say which engine gave the last answer, which is called ``what``, and why."""
        if self._last is None:
            return ""
        best, times, refusals = self._last
        start = f"{best.algorithm!r} gave the last {what}"
        if not times:
            return f"{start}, which was too small to compare"

        def verdict(name: str) -> str:
            own = [time for engine, time in times.items() if engine.algorithm == name]
            if not own:
                return str(next(r for engine, r in refusals.items() if engine.algorithm == name))
            return (
                f"about {min(own) / 1e9:.2g} s"
                if min(own) < math.inf
                else "no estimate in its turns"
            )

        names = dict.fromkeys(engine.algorithm for engine in self.engines)
        return f"{start}, on these estimates:" + "".join(f"\n- {x!r}: {verdict(x)}" for x in names)


def first_to_finish(jobs: Sequence[Callable[[], T]]) -> T:
    """
    Run jobs that have no estimates in turns of growing length, until one finishes in its turn.
    """
    left, length = list(jobs), _SMALL
    while True:
        for job in tuple(left):
            try:
                with turn(length if len(left) > 1 else math.inf):
                    return job()
            except LimitError:
                left.remove(job)
                if not left:
                    raise
        length *= _OVERRUN
