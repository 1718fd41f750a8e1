"""Algorithms on lattices: Smith forms, cosets, and Barvinok's decomposition of a cone."""
