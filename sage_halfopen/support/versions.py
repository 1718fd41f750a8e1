"""The check that every reader of stored data makes first."""

from __future__ import annotations


def check_format(found: object, newest: int, what: str) -> None:
    """Raise unless ``found`` is the number of a format up to ``newest``."""
    if found not in range(1, newest + 1):
        raise ValueError(
            f"this {what} was stored in format {found}, but this sage_halfopen reads formats "
            f"up to {newest}; upgrade sage_halfopen"
        )
