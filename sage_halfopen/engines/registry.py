"""Engines by their keys. A key is a name followed by a region, and pickles hold it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.misc.weak_dict import WeakValueDictionary

from ..regions.moving_parallelepiped import MovingParallelepiped
from .choice import Automatic
from .cones.of_parallelepipeds import ParallelepipedCones
from .cones.of_polytopes import PolytopeCones
from .engine import Engine
from .sweep.group_sweep import Sweep


def _automatic(name: str, candidates: tuple[str, ...]) -> Callable[..., Engine]:
    def build(*region: Any) -> Engine:
        keys = [(each, *region) for each in candidates]
        return Automatic((name, *region), keys, engine_for)

    return build


_BUILDERS: dict[str, Callable[..., Engine]] = {
    "sweep": lambda *region: Sweep(MovingParallelepiped(*region)),
    "cones": lambda *region: ParallelepipedCones(MovingParallelepiped(*region)),
    "cheapest": _automatic("cheapest", ("sweep", "cones")),
    "polytope": PolytopeCones,
}
_alive: dict[tuple[Any, ...], Engine] = WeakValueDictionary()


def engine_for(key: tuple[Any, ...]) -> Engine:
    """Return the engine with the given key. Functions that are alive share it, and its work."""
    engine = _alive.get(key)
    if engine is None:
        engine = _alive[key] = _BUILDERS[key[0]](*key[1:])
    return engine
