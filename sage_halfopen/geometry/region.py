"""What parallelepipeds and polytopes have in common."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..support.completion import useful_names
from .vectors import real_vector


class Region(Parent):
    """A bounded convex set with rational vertices, of which some faces may be open."""

    _ambient: int
    _kind: str  # as messages name it

    def ambient_dimension(self) -> Any:
        """
        Return the number of coordinates of a point.

        EXAMPLES::

            sage: from sage_halfopen import *
            sage: HalfOpenParallelepiped([(1, 0, 1), (1, 2, 3)]).ambient_dimension()
            3
        """
        return ZZ(self._ambient)

    def __dir__(self) -> Any:
        return useful_names(self, super().__dir__(), "an_element category save")

    def _element_constructor_(self, x: Any) -> Any:
        point = real_vector(x, "x", self._ambient)
        if point not in self:
            raise ValueError(f"x = {point} is not in this {self._kind}; give one of its points")
        return point
