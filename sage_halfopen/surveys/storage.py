"""
The saved form of families, records and surveys.

Pickles name the functions here, so they keep their names and their module for good. In
format 1 a family is its arguments, a record is a row (see ``rows``), and a survey is its order
``m`` and a list of rows. A row may have lists in place of its tuples.
"""

from .code_families import restore_code_family
from .families import restore_family
from .results import restore_record, restore_survey

__all__ = ["restore_code_family", "restore_family", "restore_record", "restore_survey"]
