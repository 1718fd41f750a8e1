"""What the engines for a moving parallelepiped have in common."""

from __future__ import annotations

from ..regions.moving_parallelepiped import MovingParallelepiped
from .engine import Engine


class ParallelepipedEngine(Engine):
    """An engine for a ``region``, which the registry knows by ``name``."""

    def __init__(self, name: str, region: MovingParallelepiped) -> None:
        super().__init__()
        self.key, self._region = (name, *region), region
        self.dimension, self.period = region.dimension(), region.period()
        self.jumps = region.jumps()
