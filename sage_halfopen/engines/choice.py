"""Engines by name."""

from __future__ import annotations

from typing import Any
from weakref import WeakValueDictionary

from .box import Box
from .engine import Engine
from .sweep import Sweep

_alive: WeakValueDictionary[tuple[Any, ...], Engine] = WeakValueDictionary()


def engine_for(key: tuple[Any, ...]) -> Engine:
    """Return the engine with the given key. Functions that are alive share it, and its work."""
    engine = _alive.get(key)
    if engine is None:
        engine = _alive[key] = Sweep(Box(*key[1:]))
    return engine
