"""
The integers and arrays of the kernels, as the interpreter has them: Python's integers, in lists.

The compiled core takes the same names from ``words.pyx``, where they are 64-bit integers in C
arrays. Only there can a number be too large, so here the checks have nothing to do.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import popcount

Word = int
Words = list[int]
Flag = bool

#: An integer vector, and what a kernel takes for a matrix.
Vector = tuple[int, ...]
Matrix = Sequence[Sequence[int]]

#: The members of a set that one word holds, and the word that has them all.
BITS = 62
FULL = (1 << BITS) - 1


class Workspace:
    """The owner of some arrays. They live as long as it does."""

    def zeros(self, length: Word) -> Words:
        """Return a new array."""
        return [0] * length

    def with_room(self, array: Words, length: Word) -> Words:
        """Return ``array``, filled up with zeros to at least that length. It may have moved."""
        if length > len(array):
            array += [0] * max(length - len(array), len(array) // 2)
        return array

    def renewed(self, array: Words, length: Word) -> Words:
        """Give up ``array``, and return a new one."""
        return [0] * length


def require_small(array: Words, start: Word, count: Word) -> Word:
    """Raise ``OverflowError`` if a compiled entry has reached ``2^31``, where products overflow."""
    return 0


def require_large(x: Word) -> Word:
    """Raise ``OverflowError`` if a compiled ``x`` has reached ``2^62``, where sums overflow."""
    return 0


def bit_count(x: Word) -> Word:
    """Return the number of members of a set."""
    return popcount(x)


def lowest_bit(x: Word) -> Word:
    """Return the least member of a set that is not empty."""
    return (x & -x).bit_length() - 1


def allow_interrupt() -> Word:
    """Let Ctrl-C strike here. The interpreter does that everywhere."""
    return 0
