"""
The names under which pickles find parallelepipeds and polytopes. They stay here for good.

In format 1 a parallelepiped is its generators and its flipped indices. A polytope is the fields of
its ``Description`` and the names of its variables. All are tuples of Python's plain types.
"""

from .parallelepipeds.parallelepiped import restore_parallelepiped
from .polytopes.half_open_polytope import restore_polytope

__all__ = ["restore_parallelepiped", "restore_polytope"]
