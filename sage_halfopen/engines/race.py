"""
The choice among the engines for a polytope, made anew for each question.

The engines study the polytope in turns of growing length. That ends when each has had a fixed
share of the time that the best of them expects to need. That one then runs, and if it takes far
longer than it said, the choice is made again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from gmpy2 import mpq

from ..arithmetic import jumps
from ..arithmetic.arrays import RationalArray
from ..arithmetic.formulas import Formula
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.weights import Weight
from ..support.deadlines import clock, deadline, give_way
from ..support.deferred import np
from ..support.limits import LimitError
from ..support.rationals import Q
from .cones.of_polytopes import PolytopeCones
from .engine import Engine
from .polytope_engine import UNKNOWN, OverPolytope, PolytopeEngine, Question

T = TypeVar("T")
# Times are in seconds.
_SHARE = 1 / 12  # of the best estimate, for the study of each other engine
_FIRST_TURN = 0.002
_A_MOMENT = 0.25  # of study for an estimate alone, such as a repr needs
_SHORT_FORMULA = 10**5  # terms up to which the formula of the cones is always the one
_NANOSECONDS_PER_TERM = 3000
_NORMALIZ = "; algorithm='normaliz' has no limits, and uses all cores"


class Race(OverPolytope):
    """Each sum over a polytope by the quickest of some engines."""

    def __init__(self, key: tuple[Any, ...], engines: Sequence[PolytopeEngine]) -> None:
        super().__init__(*engines[0].key)
        self.key, self._engines = key, engines
        self._studied: dict[PolytopeEngine | None, float] = {}  # None stands for the hull
        self._answered = 0.0  # time spent on answers, which study and set-ups may match
        self._terms: dict[Weight, int] = {}
        self._estimated: set[Weight] = set()

    def _account(self, engine: PolytopeEngine, question: Question) -> PolytopeEngine | None:
        return None if engine.needs_hull(question) else engine

    def _estimates(self, question: Question, refusals: dict[Any, LimitError]) -> dict[Any, float]:
        """Return the seconds that each engine expects to need, but for those that refuse."""
        found = {}
        for engine in self._engines:
            try:
                if engine not in refusals:
                    estimate = engine.estimate(question)
                    found[engine] = math.inf if estimate is None else min(estimate, UNKNOWN) / 1e9
            except LimitError as refusal:
                refusals[engine] = refusal
        return found

    def _study(self, question: Question, times: dict[Any, float], refusals: dict[Any, Any]) -> bool:
        """Give a turn to the engine that has had the least, unless none deserves one."""
        allowed = _SHARE * (min(times.values()) + self._answered)
        spent = {
            engine: self._studied.get(self._account(engine, question), 0.0)
            for engine, time in times.items()
            if time == math.inf or not engine.is_sure(question)
        }
        engine = min(spent, key=spent.__getitem__, default=None)
        if engine is None or 1.25 * spent[engine] + _FIRST_TURN / 2 > allowed:
            return False
        if min(times.values()) < _FIRST_TURN:
            return False
        _ = np.int64  # its import is no part of a turn
        account, start = self._account(engine, question), clock()
        alone = len({self._account(e, question) for e in times}) == 1
        turn, is_done = min(_FIRST_TURN + spent[engine], allowed - spent[engine]), False
        try:
            with deadline(math.inf if alone else turn):
                if account is None:
                    _ = self.polytope.hull
                else:
                    engine.study(question)
                is_done = True
        except LimitError as refusal:
            refusals.update({e: refusal for e in times if self._account(e, question) is account})
            refusals[engine] = refusal
        finally:
            # A turn that was given up early still counts, or the next would be no longer.
            used = clock() - start
            self._studied[account] = spent[engine] + (used if is_done else max(used, turn))
        return True

    def _best(self, times: dict[Any, float]) -> PolytopeEngine:
        """Return the quickest engine. Many answers may repay a set-up that no single one does."""
        return min(times, key=lambda e: times[e] - min(self._answered, e.setup_cost() / 1e9))

    def _answer(self, question: Question, job: Callable[[Engine], T]) -> T:
        refusals: dict[Any, LimitError] = {}
        wasted: dict[Any, float] = {}
        while times := self._estimates(question, refusals):
            times = {e: max(time, wasted.get(e, 0)) for e, time in times.items()}
            if self._study(question, times, refusals):
                continue
            best = self._best(times)
            allowed = 3 * times[best] + 0.02 if len(times) > 1 else math.inf
            try:
                start = clock()
                with deadline(allowed):
                    found = job(best)
                    self._answered += clock() - start
                    self.report = self._report(question, best, times, refusals)
                    return found
            except LimitError as refusal:
                refusals[best] = refusal
            wasted[best] = allowed
        needs = {e.algorithm: str(refusals[e]) for e in self._engines[::-1]}
        if len(needs) == 1:
            raise refusals[self._engines[0]] from None
        lines = "".join(f"\n- {name!r}: {text}" for name, text in sorted(needs.items()))
        hint = (
            _NORMALIZ if "the triangulation needs" in lines and not question.weight.degree else ""
        )
        raise LimitError(f"no engine can do this within the limits{hint}{lines}") from None

    def _report(self, question: Question, best: Any, times: Any, refusals: Any) -> str:
        def verdict(name: str) -> str:
            own = [times[e] for e in self._engines if e.algorithm == name and e in times]
            if not own:
                return str(next(r for e, r in refusals.items() if e.algorithm == name))
            return f"about {min(own):.2g} s" if min(own) < math.inf else "no estimate in its turns"

        names = dict.fromkeys(e.algorithm for e in self._engines)
        lines = "".join(f"\n- {name!r}: {verdict(name)}" for name in names)
        return f"{best.algorithm!r} gave the last {question.kind}, on these estimates:{lines}"

    def value(self, weight: Weight, x: Q) -> Q:
        return self._answer(Question("value", weight, (x,)), lambda e: e.value(weight, x))

    def polynomial(self, weight: Weight, x: Q) -> Polynomial:
        return self._answer(Question("polynomial", weight, (x,)), lambda e: e.polynomial(weight, x))

    def integral(self, weight: Weight) -> Q:
        return self._answer(Question("integral", weight), lambda e: e.integral(weight))

    def _batch(self, kind: str, weight: Weight, xs: RationalArray, total: int) -> Question:
        few = {xs[i] for i in (*range(min(len(xs), 8)), len(xs) - 1)}
        return Question(kind, weight, tuple(sorted(few)), max(total, len(xs)))

    def values(self, weight: Weight, xs: RationalArray, total: int) -> Any:
        question = self._batch("value", weight, xs, total)
        return self._answer(question, lambda e: e.values(weight, xs, total))

    def polynomials(self, weight: Weight, xs: RationalArray, total: int) -> Polynomial:
        question = self._batch("polynomial", weight, xs, total)
        return self._answer(question, lambda e: e.polynomials(weight, xs, total))

    def cost(self, weight: Weight, total: int) -> int:
        points = tuple(mpq(i, 7) for i in range(2 if total > 1 and self.passes_origin else 1))
        question = Question("polynomial", weight, points, max(total, 1))
        refusals: dict[Any, LimitError] = {}
        if weight not in self._estimated:
            with deadline(_A_MOMENT):
                while (times := self._estimates(question, refusals)) and self._study(
                    question, times, refusals
                ):
                    give_way()
            self._estimated.add(weight)
        return int(min([UNKNOWN, *(1e9 * s for s in self._estimates(question, refusals).values())]))

    def _writer(self, weight: Weight) -> tuple[int, Engine | None]:
        """Return the terms of a formula, and the cones if it is theirs rather than glued."""
        cones = next((e for e in self._engines if isinstance(e, PolytopeCones)), None)
        if weight not in self._terms:
            found = UNKNOWN
            with suppress(LimitError), deadline(_A_MOMENT):
                found = cones.terms(weight) if cones else UNKNOWN
            self._terms[weight] = found
        terms, glued = self._terms[weight], UNKNOWN
        if terms > _SHORT_FORMULA and self.polytope.has_period():
            pieces = jumps.count(self.jumps, self.period)
            work = self.cost(weight, 2 * pieces) // _NANOSECONDS_PER_TERM
            glued = max(super().terms(weight), work)
        return (terms, cones) if terms <= glued else (glued, None)

    def terms(self, weight: Weight) -> int:
        return self._writer(weight)[0]

    def formula(self, weight: Weight, constant_term: bool) -> Formula:
        writer = self._writer(weight)[1]
        if writer is not None:
            return writer.formula(weight, constant_term)
        return self._glued(weight, constant_term)
