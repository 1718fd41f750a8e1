"""Exact arithmetic: arrays of rationals, polynomials, weights, formulas and jumps."""
