"""Limits on the size of a job, checked before the job starts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from decimal import Decimal
from numbers import Real
from typing import Any

from sage.structure.element import Expression, InfinityElement

from .scopes import Block, Scoped

# name: (default, what it counts)
_LIMITS = {
    "points": (2 * 10**6, "listed points"),
    "sweep": (2 * 10**9, "visits to group elements"),
    "pieces": (3 * 10**7, "pieces"),
    "table_bytes": (2 * 10**9, "bytes of tables"),
    "terms": (3 * 10**6, "terms"),
    "faces": (3 * 10**5, "faces"),
    "chambers": (2000, "chambers"),
    "parts": (200, "disjoint parts of a union"),
    "simplices": (10**8, "simplices"),
    "states": (2 * 10**9, "states of partial sums"),
    "cones": (2 * 10**6, "shifted cones"),
    "evaluations": (2 * 10**8, "evaluations of cones or terms"),
    "threads": (math.inf, "threads of one job, but no more than the cores"),
}

_lasting = {name: default for name, (default, _) in _LIMITS.items()}
_in_block: ContextVar[dict[str, Any]] = ContextVar("limits")
_lowered: Scoped[dict[str, Any] | None] = Scoped(None)


def current_limits() -> dict[str, Any]:
    """Return the limits of the innermost ``with`` block of this context, or the lasting ones."""
    return _lowered.get() or _in_block.get(_lasting)


class LimitError(RuntimeError):
    """
    The job is larger than one of the :data:`limits`, and was not started.

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: HalfOpenParallelepiped([(1, 0), (1, 2)]).integral_points(10^6)
        Traceback (most recent call last):
        ...
        LimitError: listing the points needs about 2.0e12 listed points, but the limit is
        2000000; raise it with limits.points = 2000000000000
    """

    #: The name of the limit, where the error is about a single one.
    limit: str | None = None


def _refusal(name: str, message: str) -> LimitError:
    error = LimitError(message)
    error.limit = name
    return error


# Tracebacks and pickles show the name that users import.
LimitError.__module__ = "sage_halfopen"


def _size(number: Any) -> str:
    digits = str(int(number)) if number < 10**100 else None
    if digits is None:
        return f"10^{int(math.log10(int(number)))}"
    return digits if len(digits) <= 9 else f"{digits[0]}.{digits[1]}e{len(digits) - 1}"


class Limits:
    """
    The limits on the size of a job. Use the one instance, ``limits``.

    Assign to a limit to change it for good, or call ``limits`` in a ``with`` statement to
    change it for that block, in that thread alone. ``Infinity`` lifts a limit.

    EXAMPLES::

        sage: from sage_halfopen import *
        sage: limits
        points      = 2000000     listed points
        sweep       = 2000000000  visits to group elements
        pieces      = 30000000    pieces
        table_bytes = 2000000000  bytes of tables
        terms       = 3000000     terms
        faces       = 300000      faces
        chambers    = 2000        chambers
        parts       = 200         disjoint parts of a union
        simplices   = 100000000   simplices
        states      = 2000000000  states of partial sums
        cones       = 2000000     shifted cones
        evaluations = 200000000   evaluations of cones or terms
        threads     = inf         threads of one job, but no more than the cores
        sage: P = HalfOpenParallelepiped([(1, 0), (1, 2)])
        sage: with limits(points=10):
        ....:     P.integral_points(3)
        Traceback (most recent call last):
        ...
        LimitError: listing the points needs about 18 listed points, but the limit is 10;
        raise it with limits.points = 18
        sage: len(P.integral_points(3))
        18
    """

    def __getattr__(self, name: str) -> Any:
        if name not in _LIMITS:
            raise AttributeError(f"there is no limit {name!r}; use one of {', '.join(_LIMITS)}")
        return current_limits()[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *_LIMITS]

    def __setattr__(self, name: str, value: Any) -> None:
        self.__getattr__(name)
        if not isinstance(value, (Real, Decimal, Expression, InfinityElement)) or (
            isinstance(value, Expression) and value.variables()
        ):
            raise TypeError(f"limits.{name} must be a number, not {value!r}")
        number: Any = value
        if not number > 0:
            raise ValueError(f"limits.{name} must be positive, not {value}; Infinity lifts it")
        lifted = number == math.inf or int(number) >= 10**300
        current_limits()[name] = math.inf if lifted else int(number)

    def __call__(self, **changes: Any) -> AbstractContextManager[None]:
        @contextmanager
        def changed() -> Iterator[None]:
            token = _in_block.set(dict(current_limits()))
            try:
                for name, value in changes.items():
                    setattr(self, name, value)
                yield
            finally:
                _in_block.reset(token)

        return changed()

    def __repr__(self) -> str:
        return "\n".join(
            f"{name:<11} = {getattr(self, name):<11} {unit}" for name, (_, unit) in _LIMITS.items()
        )

    def _latex_(self) -> str:
        rows = (
            r"\verb|%s| & %s & \text{%s}" % (name, getattr(self, name), unit)
            for name, (_, unit) in _LIMITS.items()
        )
        return r"\begin{array}{lrl} %s \end{array}" % r" \\ ".join(rows)


limits = Limits()


def require(name: str, size: Any, job: str) -> None:
    """Raise :class:`LimitError` if ``size`` is past the limit called ``name``."""
    limit = current_limits()[name]
    if size > limit:
        enough = int(size) if size < 10**18 else "Infinity"
        raise _refusal(
            name,
            f"{job} needs about {_size(size)} {_LIMITS[name][1]}, but the limit is {limit}; "
            f"raise it with limits.{name} = {enough}",
        )


def require_so_far(name: str, size: Any, job: str) -> None:
    """Do as :func:`require` does, for a job whose size is still growing, to an unknown end."""
    limit = current_limits()[name]
    if size > limit:
        raise _refusal(
            name,
            f"{job} needs more {_LIMITS[name][1]} than the limit of {limit}; "
            f"lift it with limits.{name} = Infinity",
        )


def at_most(**sizes: int) -> Block[Any]:
    """Return a block in which no limit is above the given size. That keeps an attempt short."""
    now = current_limits()
    return Block(_lowered, now | {name: min(size, now[name]) for name, size in sizes.items()})
