"""Tab completion that lists the methods of this package, and few of Sage's generic ones."""

from __future__ import annotations

from collections.abc import Iterable


def useful_names(instance: object, names: Iterable[str], inherited: str) -> list[str]:
    """Keep the private ``names``, the package's own, and those listed in ``inherited``."""
    classes = [c for c in type(instance).__mro__ if c.__module__.startswith("sage_halfopen.")]
    wanted = {name for c in classes for name in vars(c)}.union(inherited.split())
    return [name for name in names if name.startswith("_") or name in wanted]
