"""The engine ``'triangulation'``: half-open simplicial cones over a polytope, in batches."""
