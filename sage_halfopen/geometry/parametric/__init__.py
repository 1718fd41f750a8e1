"""Polytopes that depend on several parameters, and their piecewise counts."""
