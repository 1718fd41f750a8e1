"""The main job from a shell: ``python -m sage_halfopen '[(1, 0), (1, 2)]'``."""

from __future__ import annotations

import sys

from sage.misc.sage_eval import sage_eval

from . import HalfOpenParallelepiped, LimitError

EXAMPLE_1 = "[(1, 0), (1, 2)]"


def main(generators: str) -> None:
    """Print the count for the ``generators``, written as in Sage, its values and reciprocity."""
    try:
        vectors = sage_eval(generators)
    except (SyntaxError, NameError):
        raise ValueError(f"cannot read the generators {generators}; write {EXAMPLE_1}") from None
    P = HalfOpenParallelepiped(vectors)
    L = P.ehrhart_quasipolynomial()
    print(f"{P}, of volume {P.volume()}\n\nL(t) = {L}\n")
    for t in ("3", "7/5", "sqrt(2)", "pi"):
        print(f"L({t}) = {L(sage_eval(t))}")
    holds = P.reciprocity_map().pushforward(L) == P.opposite().ehrhart_quasipolynomial()
    print(f"\nReciprocity, L(-t) == (-1)^{P.dimension()} L*(t): {holds}")


if __name__ == "__main__":
    try:
        main(" ".join(sys.argv[1:]).strip() or EXAMPLE_1)
    except (TypeError, ValueError, LimitError) as problem:
        sys.exit(f"{type(problem).__name__}: {problem}")
