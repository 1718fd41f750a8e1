"""
The saved form of parallelepipeds.

Pickles name ``restore_parallelepiped``, so it keeps its name and its module for good. Format 1
is the generators and the flipped indices, as tuples of Python integers.
"""

from __future__ import annotations

from typing import Any

from ..support.versions import check_format

FORMAT = 1


def restore_parallelepiped(version: int, *data: Any) -> Any:
    """Return a saved parallelepiped."""
    from .parallelepiped import HalfOpenParallelepiped

    check_format(version, FORMAT, "parallelepiped")
    return HalfOpenParallelepiped(*data)
