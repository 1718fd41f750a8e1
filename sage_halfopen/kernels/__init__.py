"""
The core: algorithms from plain integers to plain integers, each with one source.

A kernel knows no Sage, clock, limit, cache or progress bar, and imports only other kernels. A long
one takes a budget of steps, returns how many it took, and goes on at the next call. A step is about
one operation of an inner loop.

The files are in Cython's pure Python mode. ``setup.py`` joins them into one extension module, which
computes in 64-bit words and raises ``OverflowError`` before any result could be wrong. Imported as
they stand, they compute in Python's integers. ``driver.core`` tries the first and then the second.
"""

from .characters import CharacterSum
from .double_description import DoubleDescription, Skeleton
from .elimination import dual_basis, independent, reduced_echelon
from .half_open_cones import HalfOpenCones
from .heights import HeightSweep
from .hermite import triangular_basis
from .inequalities import Inequalities
from .nested_sums import NestedSum
from .plain_lists import homogeneous_points, integer_rows
from .power_series import SeriesSum
from .pulling import Pulling
from .remainder_tables import combined_tables, product_tables
from .simplex_method import SimplexMethod
from .small_polytopes import h_star_of_points, h_star_of_rows
from .transitions import PartialSums, tightened
from .vectors import incidences, inner_products, maximal, primitive_vectors

__all__ = [
    "CharacterSum",
    "DoubleDescription",
    "HalfOpenCones",
    "HeightSweep",
    "Inequalities",
    "NestedSum",
    "PartialSums",
    "Pulling",
    "SeriesSum",
    "SimplexMethod",
    "Skeleton",
    "combined_tables",
    "dual_basis",
    "h_star_of_points",
    "h_star_of_rows",
    "homogeneous_points",
    "incidences",
    "independent",
    "inner_products",
    "integer_rows",
    "maximal",
    "primitive_vectors",
    "product_tables",
    "reduced_echelon",
    "tightened",
    "triangular_basis",
]
