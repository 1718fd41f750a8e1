"""The groups of many simplicial cones at once. Each is the span of an adjugate's columns."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..arithmetic import matrices
from ..support.deferred import np


def _extended_gcd(a: Any, b: Any) -> tuple[Any, Any, Any]:
    """Return arrays ``g, p, q`` with ``p*a + q*b = g``, for positive ``a`` and ``b``."""
    old, new = np.stack([a, 0 * a + 1]), np.stack([b, 0 * a])
    while (going := new[0] != 0).any():
        rest = old - old[0] // np.where(going, new[0], 1) * new
        old, new = np.where(going, new, old), np.where(going, rest, new)
    return old[0], old[1], (old[0] - old[1] * a) // b


class Groups(NamedTuple):
    """
    Groups of vectors modulo their orders. The first axis of each array is the group.

    Every element is, in just one way, a sum of ``k[i] * generators[i]`` with ``k[i] < radices[i]``.
    """

    orders: Any
    radices: Any
    generators: Any

    def take(self, index: Any) -> Groups:
        """Return some of the groups."""
        return Groups(*(array[index] for array in self))

    def digits(self, numbers: Any) -> list[Any]:
        """Return the ``k`` of the elements with these numbers, a row of them for each group."""
        found = []
        for radix in self.radices.T:
            found.append(numbers % radix[:, None])
            numbers = numbers // radix[:, None]
        return found

    def elements(self, digits: list[Any], shift: Any) -> Any:
        """
        Return the elements with these digits, plus ``shift``, by coordinate, group and number.
        """
        total = shift.T[:, :, None]
        for i, digit in enumerate(digits):
            if i == 0 or digit.any():
                total = total + self.generators[:, i].T[:, :, None] * digit
        return total % self.orders[:, None]


def groups_of(orders: Any, adjugates: Any) -> Groups:
    """Return the groups in echelon form. One that is not cyclic only needs more rounds."""
    size, n, _ = adjugates.shape
    bound = (n + 2) * matrices.largest(orders) ** 2
    orders = matrices.fitted(orders, bound)
    radices = np.ones((size, n), dtype=orders.dtype)
    generators = np.zeros((size, n, n), dtype=orders.dtype)
    active, used = np.flatnonzero(orders > 1), np.zeros(size, dtype=np.int64)
    left = modulus = orders[active]
    span = matrices.fitted(adjugates[active].transpose(0, 2, 1) % modulus[:, None, None], bound)
    for j in range(n):
        if not len(active):
            break
        # Find the element whose coordinate j is least, and go on with those where it is 0.
        least, element = modulus.copy(), np.zeros((len(active), n), dtype=orders.dtype)
        for k in range(span.shape[1]):
            some = np.flatnonzero(span[:, k, j] % least)
            if len(some):
                least[some], p, q = _extended_gcd(least[some], span[some, k, j])
                combined = p[:, None] * element[some] + q[:, None] * span[some, k]
                element[some] = combined % modulus[some, None]
        radix = modulus // least
        radices[active, used[active]], generators[active, used[active]] = radix, element
        used[active] += radix > 1
        left = left // radix
        going = left > 1
        active, left, modulus, span, least, element, radix = (
            array[going] for array in (active, left, modulus, span, least, element, radix)
        )
        span = span - (span[:, :, j] // least[:, None])[:, :, None] * element[:, None]
        span = np.concatenate([span, (radix[:, None] * element)[:, None]], axis=1)
        span %= modulus[:, None, None]
    rank = max(int(used.max()), 1)
    return Groups(orders, radices[:, :rank], generators[:, :rank])
