"""
The saved form of families, records and surveys.

Pickles name the three functions here, so they keep their names and their module for good. In
format 1 a family is its arguments, a record is a row (see ``rows``), and a survey is its order
``m`` and a list of rows. A row may have lists in place of its tuples.
"""

from __future__ import annotations

from typing import Any

from ..support.versions import check_format
from .rows import frozen

FORMAT = 1


def restore_family(version: int, *data: Any) -> Any:
    """Return a saved family."""
    from .families import parallelepipeds

    check_format(version, FORMAT, "family")
    return parallelepipeds(*data)


def restore_record(version: int, *data: Any) -> Any:
    """Return a saved record."""
    from .results import PeriodRecord

    check_format(version, FORMAT, "record")
    return PeriodRecord._from_row(*data)


def restore_survey(version: int, *data: Any) -> Any:
    """Return a saved survey."""
    from .results import PeriodSurvey

    check_format(version, FORMAT, "survey")
    m, stored = data
    rows = frozen(stored)
    return PeriodSurvey(m, rows.__iter__, len(rows))
