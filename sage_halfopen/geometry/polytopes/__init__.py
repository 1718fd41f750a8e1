"""Rational polytopes, of which any faces may be open."""
