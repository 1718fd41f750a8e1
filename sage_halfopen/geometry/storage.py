"""
The saved form of parallelepipeds.

Pickles name ``restore_parallelepiped``, so it keeps its name and its module for good. Format 1
is the generators and the flipped indices, as tuples of Python integers.
"""

from .parallelepipeds.parallelepiped import restore_parallelepiped

__all__ = ["restore_parallelepiped"]
