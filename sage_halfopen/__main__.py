"""The main job from a shell: ``python -m sage_halfopen '[(1, 0), (1, 2)]'``."""

from __future__ import annotations

import sys

from sage.all import QQ, pi, sqrt

from . import HalfOpenParallelepiped, LimitError
from .geometry.text import read_vectors

EXAMPLE_1 = "[(1, 0), (1, 2)]"


def main(generators: str) -> None:
    """Print the count for the ``generators``, given as text, its values and reciprocity."""
    P = HalfOpenParallelepiped(read_vectors(generators, "generators"))
    L = P.ehrhart_quasipolynomial()
    print(f"{P}, of volume {P.volume()}\n\nL(t) = {L}\n")
    for t in (QQ(3), QQ((7, 5)), sqrt(2), pi):
        print(f"L({t}) = {L(t)}")
    holds = P.reciprocity_map().pushforward(L) == P.opposite().ehrhart_quasipolynomial()
    print(f"\nReciprocity, L(-t) == (-1)^{P.dimension()} L*(t): {holds}")


if __name__ == "__main__":
    try:
        main(" ".join(sys.argv[1:]).strip() or EXAMPLE_1)
    except (TypeError, ValueError, LimitError) as problem:
        sys.exit(f"{type(problem).__name__}: {problem}")
